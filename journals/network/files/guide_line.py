"""Turns a stretch of the distance guide into stations and sections."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from journals.network.files.guide import Point, PointKind, Stretch
from journals.network.files.point_names import WHY_LEFT_OUT, is_doubtful
from journals.network.files.problems import FileRefused, Problem, quoted, refused
from journals.network.files.rows import Row, Tables, default_section_code
from journals.network.files.values import MAX_KM, MAX_RUN_MINUTES
from journals.rules.layout import ROMAN, SIGNALLINGS, PlaceKind, km_text

MAX_SPEED = 400


@dataclass(frozen=True, slots=True, kw_only=True)
class LineChoices:
    """What the guide does not say. The line runs from `first` to `last`, in either order."""

    tracks: int
    signalling: str
    odd_from_first: bool  # odd trains run from `first` towards `last`
    speed: float  # km/h, for running times
    first_km: float = 0
    km_rising: bool = True
    two_way: bool = False
    arrivals_reported: bool | None = None  # None leaves a known section as it is
    full_checks: bool | None = None
    first: str = ""  # station codes; by default the stretch's ends
    last: str = ""
    kinds: Mapping[str, PointKind] = field(default_factory=dict)  # by code, against their names
    separate: bool = False  # it has tracks of its own where it runs beside a known line
    junctions_as_stations: bool = False


def build_line(stretch: Stretch, choices: LineChoices, linked: Container[str] = ()) -> Tables:
    """Stations and sections, or FileRefused. `linked` places have sections already."""
    _refuse(stretch.problems or [Problem(fault) for fault in _choice_faults(choices)])
    if absent := sorted(choices.kinds.keys() - {point.code for point in stretch.points}):
        raise refused(f"На участке нет пункта с кодом {quoted(absent[0])}.")
    stretch = stretch.taking(choices.kinds)
    places = chosen_places(stretch, choices)
    _refuse(list(_distance_faults(stretch, places)))
    return Tables(
        stations=[_station(stretch, place) for place in places],
        sections=[_section(stretch, pair, places[0], choices) for pair in pairwise(places)],
        notes=[
            *stretch.notes,
            *_notes(stretch, places, choices),
            *_loose_ends(stretch, places, linked),
        ],
    )


def _refuse(problems: list[Problem]) -> None:
    if problems:
        raise FileRefused(problems)


def _choice_faults(choices: LineChoices) -> Iterator[str]:
    if choices.tracks not in ROMAN:
        yield f"На перегоне от 1 до {len(ROMAN)} путей."
    if choices.signalling not in SIGNALLINGS:
        yield "Выберите средства сигнализации и связи."
    if not 1 <= choices.speed <= MAX_SPEED:
        yield f"Скорость должна быть от 1 до {MAX_SPEED} км/ч."
    if not 0 <= choices.first_km <= MAX_KM:
        yield f"Начальный километр должен быть от 0 до {MAX_KM}."


def require_two_stations(stretch: Stretch) -> None:
    _refuse(stretch.problems)
    places = stretch.stations
    if len(places) < 2:
        found = f"только {quoted(places[0].name)}" if places else "нет ни одного"
        message = (
            f"Для перегона нужны два раздельных пункта, а на участке {found}. "
            "Остановочные пункты и тарифные точки перегон не ограничивают. Если один из них — "
            "станция, укажите это в «Пунктах участка» или ключом --station КОД."
        )
        raise refused(message, stretch.sheet, stretch.row)


def chosen_places(stretch: Stretch, choices: LineChoices) -> list[Point]:
    require_two_stations(stretch)
    places = stretch.stations
    first = _position(stretch, choices.first) if choices.first else 0
    last = _position(stretch, choices.last) if choices.last else len(places) - 1
    if first == last:
        raise refused("Начальная и конечная станции совпадают.")
    return places[first : last + 1] if first < last else places[last : first + 1][::-1]


def _position(stretch: Stretch, code: str) -> int:
    for index, place in enumerate(stretch.stations):
        if place.code == code:
            return index
    for point in stretch.points:
        if point.code == code:
            raise refused(f"{quoted(point.label)} не подходит: {WHY_LEFT_OUT[point.kind]}.")
    raise refused(f"На участке нет станции с кодом {quoted(code)}.")


def _distance_faults(stretch: Stretch, places: list[Point]) -> Iterator[Problem]:
    if not any(point.km for point in stretch.points):
        message = "Все расстояния на участке нулевые: длины перегонов неизвестны."
        yield Problem(message, stretch.sheet, stretch.row)
        return
    in_file_order = sorted(places, key=lambda place: place.row)
    seen = {in_file_order[0].code}
    # A column of distances to the far end falls all the way, and serves as well.
    rising = stretch.points[-1].km >= stretch.points[0].km
    for before, place in pairwise(in_file_order):
        pair = f"{quoted(before.name)} и {quoted(place.name)}"
        if place.code in seen:
            message = f"Код {place.code} повторяется. Выберите часть участка без повтора."
        elif place.km == before.km:
            message = (
                f"Между {pair} 0 км. Пропустите одну из них: "
                f"в «Пунктах участка» или ключом --skip {place.code}."
            )
        elif (place.km > before.km) != rising:
            message = f"Между {pair} расстояние меняется в обратную сторону."
        else:
            message = ""
        seen.add(place.code)
        if message:
            yield Problem(message, stretch.sheet, place.row)


def _station(stretch: Stretch, place: Point) -> Row:
    kind = PlaceKind.BLOCK_POST if place.kind is PointKind.BLOCK_POST else PlaceKind.STATION
    values = {"code": place.code, "name": place.name, "kind": kind.value}
    padded = {place.code: "code"} if place.lost_zero else {}
    return Row(values, place.row, stretch.sheet, padded=padded)


def _section(
    stretch: Stretch, ends: tuple[Point, Point], first: Point, choices: LineChoices
) -> Row:
    odd_from, odd_to = ends if choices.odd_from_first else ends[::-1]
    minutes = math.ceil(abs(odd_to.km - odd_from.km) * 60 / choices.speed)
    if minutes > MAX_RUN_MINUTES:
        far_end = quoted(ends[1].name)
        raise refused(f"До станции {far_end} выходит {minutes} мин хода. Проверьте скорость.")
    values = {
        "code": default_section_code(odd_from.code, odd_to.code),
        "odd_from": odd_from.code,
        "odd_to": odd_to.code,
        "tracks": choices.tracks,
        "signalling": str(choices.signalling),
        "two_way": choices.two_way,
        "run_minutes": minutes,
        "km_from": _kilometre(odd_from, first, choices),
        "km_to": _kilometre(odd_to, first, choices),
    }
    checks = {"arrivals_reported": choices.arrivals_reported, "full_checks": choices.full_checks}
    values |= {name: on for name, on in checks.items() if on is not None}
    return Row(values, ends[1].row, stretch.sheet)


def _kilometre(place: Point, first: Point, choices: LineChoices) -> float:
    distance = abs(place.km - first.km)
    km = round(choices.first_km + (distance if choices.km_rising else -distance), 3)
    if not 0 <= km <= MAX_KM:
        raise refused(
            f"{quoted(place.name)} оказывается на километре {km_text(km)}. "
            "Проверьте начальный километр и направление счёта."
        )
    return km


def _notes(stretch: Stretch, places: list[Point], choices: LineChoices) -> Iterator[Problem]:
    """Points of the chosen part that are left out or in doubt."""
    top = places[0].row if choices.first else stretch.points[0].row
    bottom = places[-1].row if choices.last else stretch.points[-1].row
    for point in stretch.points:
        if not point.ends_sections and min(top, bottom) <= point.row <= max(top, bottom):
            message = f"{quoted(point.label)} пропущен: {WHY_LEFT_OUT[point.kind]}."
            yield Problem(message, stretch.sheet, point.row)
    for place in places:
        if place.taken_as is None and is_doubtful(place.label):
            message = (
                f"{quoted(place.label)} принят за станцию. Если это не так, укажите его тип "
                f"в «Пунктах участка» или ключом --post {place.code} либо --skip {place.code}."
            )
            yield Problem(message, stretch.sheet, place.row)


def _loose_ends(stretch: Stretch, places: list[Point], linked: Container[str]) -> Iterator[Problem]:
    for end in (places[0], places[-1]):
        if end.kind is PointKind.BLOCK_POST and end.code not in linked:
            message = f"Линия кончается постом {quoted(end.name)}. За ним должен быть перегон."
            yield Problem(message, stretch.sheet, end.row)
