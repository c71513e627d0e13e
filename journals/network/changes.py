"""Set-up in the technologist's words, and the difference between two states of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from journals.network import words
from journals.network.models import Section, Station, User
from journals.rules.layout import Layout, Place, StationSetup, km_text
from journals.rules.people import TITLES, Person
from journals.rules.track_table import StationTrack
from journals.rules.trains import Category

Names = Mapping[str, str]  # of stations, by code
ADDED, CHANGED, REMOVED = "Добавление", "Изменение", "Удаление"


@dataclass(frozen=True, slots=True)
class Facts:
    subject: str
    values: dict[str, str]


@dataclass(frozen=True, slots=True)
class Difference:
    action: str
    subject: str
    details: tuple[str, ...] = ()

    def __str__(self) -> str:
        return ". ".join(filter(None, (f"{self.action}: {self.subject}", "; ".join(self.details))))


def of_station(place: Place, setup: StationSetup, names: Names) -> Facts:
    values = {
        "Код": place.code,
        "Название": place.name,
        "Откуда": f"из {place.as_origin}",
        "Тип": words.KINDS[place.kind],
        "Журнал": words.JOURNALS[place.journal],
        "Диспетчерский участок": words.district_name(setup.district, names),
        "Диспетчерская централизация": words.yes_no(place.centralised),
        "Километр": "" if place.km is None else km_text(place.km),
        "Пути": ", ".join(setup.tracks),
        "Светофоры": ", ".join(setup.signals),
        "Счётчики": ", ".join(setup.counters),
    }
    tracks = {f"Путь {each.name}": _of_track(each) for each in setup.track_table}
    options = {label: words.yes_no(getattr(setup, key)) for key, label in words.OPTIONS.items()}
    return Facts(f"{words.KINDS[place.kind]} {place.name}", values | tracks | options)


def _of_track(track: StationTrack) -> str:
    facts = [
        f"{track.length_wagons} усл. ваг." if track.length_wagons else "",
        {None: "", True: "пассажирский", False: "не пассажирский"}[track.passenger],
        "для ВМ" * track.explosives,
        "для негабаритных грузов" * track.oversize,
        "разделён светофором" * track.divided,
        "необщего пользования" * track.non_public,
    ]
    return ", ".join(filter(None, facts)) or "в таблице путей"


def of_section(layout: Layout) -> Facts:
    values = {
        "Нечётные поезда": f"{layout.odd_from.name} → {layout.odd_to.name}",
        "Число путей": str(layout.tracks),
        "Средства связи": words.SIGNALLING_NAMES[layout.signalling],
        "Двусторонняя блокировка": words.yes_no(layout.two_way),
        **{name: words.yes_no(getattr(layout, key)) for key, name in words.CHECKS.items()},
        "Время хода": f"{layout.run_minutes} мин",
        "Наименьший интервал вслед": f"{layout.least_interval} мин"
        if layout.least_interval
        else "",
        "Километры": f"{km_text(layout.km_from)} – {km_text(layout.km_to)}",
        "Вспомогательные посты": ", ".join(post.name for post in layout.posts),
    }
    return Facts(f"перегон {layout.name}", values)


def of_person(person: Person, stations: Iterable[str], active: bool, names: Names) -> Facts:
    values = {
        "Имя пользователя": person.username,
        "Фамилия": person.name,
        "Должность": TITLES[person.role],
        "Станции": ", ".join(sorted(names.get(code, code) for code in stations)),
        "Вход": "разрешён" if active else "отключён",
    }
    return Facts(f"работник {person.name}", values)


def of_categories(categories: Iterable[Category]) -> Facts:
    values = {
        f"№ {each.first}–{each.last}": each.name + ", с людьми" * each.carries_people
        for each in categories
    }
    return Facts("категории поездов", values)


# Left out of an addition: its subject says them, or they are as usual.
_UNREMARKABLE = {"Название", "Тип", "Фамилия", "Вход", words.OPTIONS["tinted_blanks"]}


def difference(before: Facts | None, after: Facts | None) -> Difference | None:
    if after is None:
        return Difference(REMOVED, before.subject) if before else None
    if before is None:
        stated = (
            f"{label}: {value}"
            for label, value in after.values.items()
            if value not in ("", "нет") and label not in _UNREMARKABLE
        )
        return Difference(ADDED, after.subject, tuple(stated))
    details = tuple(
        f"{label}: было «{was or '—'}», стало «{now or '—'}»"
        for label in before.values | after.values
        if (was := before.values.get(label)) != (now := after.values.get(label))
    )
    return Difference(CHANGED, after.subject, details) if details else None


def station_names() -> dict[str, str]:
    return dict(Station.objects.values_list("code", "name"))


def snapshot() -> dict[str, Facts]:
    """Everything that an import can change, by «table:code»."""
    names = station_names()
    found = {
        f"stations:{each.code}": of_station(each.place, each.setup, names)
        for each in Station.objects.order_by("code")
    }
    for section in Section.objects.order_by("code"):
        found[f"sections:{section.code}"] = of_section(section.layout)
    for user in User.objects.order_by("username"):
        facts = of_person(user.person, user.stations, user.is_active, names)
        found[f"staff:{user.username}"] = facts
    return found
