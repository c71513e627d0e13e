"""A period's arrivals and departures, joined into trains' runs and set beside the plan."""

from datetime import datetime, timedelta
from typing import NamedTuple

from journals.inspection.scope import Scope
from journals.movements.lateness import planned_times
from journals.movements.models import Movement
from journals.rules.commands import Move
from journals.rules.plan import minutes_late
from journals.rules.trains import same_train

LONGEST_UNSEEN = timedelta(hours=3)  # among stations that are outside the system
_OF_TRAINS = (Move.ARRIVAL, Move.DEPARTURE, Move.RETURN)


class Passed(NamedTuple):
    """One movement, and its time by the plan if it has one."""

    id: str
    train: str
    place: str
    event: str
    odd: bool
    passing: bool
    visit: str
    passage: str
    at: datetime
    planned_at: datetime | None
    minutes_late: int | None


Run = list[Passed]


def runs(scope: Scope, start: datetime, end: datetime) -> list[Run]:
    """A train is one run however many stations it passes. A new number begins a new run."""
    found: list[Run] = []
    linked: dict[str, Run] = {}  # by journal row and by passage
    latest: dict[str, Run] = {}  # by number
    for each in _passed(scope, start, end):
        links = [key for key in (each.visit, each.passage) if key]
        known = (linked[key] for key in links if key in linked)
        run = next((run for run in known if same_train(run[-1].train, each.train)), None)
        if run is None and _may_go_on(latest.get(each.train), each):
            run = latest[each.train]
        if run is None:
            found.append(run := [])
        run.append(each)
        linked |= dict.fromkeys(links, run)
        latest[each.train] = run
    return found


def _may_go_on(run: Run | None, passed: Passed) -> bool:
    if not run or passed.at - run[-1].at > LONGEST_UNSEEN:
        return False
    return all(each.place != passed.place for each in run)


def _passed(scope: Scope, start: datetime, end: datetime) -> list[Passed]:
    moved = Movement.objects.filter(
        place__in=scope.stations,
        section__in=scope.sections,
        at__gte=start,
        at__lt=end,
        event__in=_OF_TRAINS,
        taken_back_at=None,
    )
    rows = list(moved.order_by("at", "position").values_list(*Passed._fields[:-2], named=True))
    planned: dict[str, datetime] = {}
    for station in {row.place for row in rows}:
        planned |= planned_times(station, start, end)
    return [
        Passed._make((*row, due, minutes_late(row.at, due) if due else None))
        for row in rows
        for due in [planned.get(row.id)]
    ]
