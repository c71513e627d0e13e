"""What is still to do before a line can work."""

from collections.abc import Sequence
from dataclasses import dataclass

from journals.network.models import Station, User
from journals.rules.layout import Journal
from journals.rules.people import Role

_NAMED = 5


@dataclass(frozen=True, slots=True)
class Task:
    title: str
    done: bool
    advice: str
    url: str
    button: str


def _lacking(what: str, stations: Sequence[Station]) -> str:
    if not stations:
        return ""
    more = f" и ещё {len(stations) - _NAMED}" if len(stations) > _NAMED else ""
    return f" {what}: {', '.join(each.name for each in stations[:_NAMED])}{more}."


def _served(role: Role) -> set[str]:
    people = User.objects.filter(role=role, is_active=True)
    return {code for codes in people.values_list("stations", flat=True) for code in codes}


def tasks(stations: Sequence[Station]) -> list[Task]:
    officers, dispatchers = _served(Role.DUTY_OFFICER), _served(Role.DISPATCHER)
    alone = [each for each in stations if not each.setup.sections]
    no_officer = [s for s in stations if s.place.is_electronic and s.code not in officers]
    no_dispatcher = [
        s for s in stations if s.place.keeper is Journal.UNSTAFFED and s.code not in dispatchers
    ]
    return [
        Task(
            "Станции",
            len(stations) > 1,
            "Внесите свою станцию и соседние. Соседям, которые не работают в этой системе, "
            "укажите журнал «на бумаге».",
            "/setup/stations/new",
            "Добавить станцию",
        ),
        Task(
            "Перегоны",
            bool(stations) and not alone,
            "Соедините станции перегонами." + _lacking("Без перегонов", alone),
            "/setup/sections/new",
            "Добавить перегон",
        ),
        Task(
            "Работники",
            bool(officers) and not no_officer and not no_dispatcher,
            "Заведите дежурных и закрепите за ними станции."
            + _lacking("Нет ДСП", no_officer)
            + _lacking("Нет ДНЦ", no_dispatcher),
            "/setup/staff/new",
            "Добавить работника",
        ),
    ]
