"""A period's arrivals and departures, joined into trains' runs and set beside the plan."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from journals.inspection.scope import Scope
from journals.movements import journal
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

    @property
    def minutes_late(self) -> int | None:
        return minutes_late(self.at, self.planned_at) if self.planned_at else None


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
    rows = list(moved.order_by("at", "position").values_list(*Passed._fields[:-1], named=True))
    planned = {
        key: moment
        for station in {row.place for row in rows}
        for key, moment in _planned(station, start, end)
    }
    return [Passed._make((*row, planned.get(row.id))) for row in rows]


def _planned(station: str, start: datetime, end: datetime) -> Iterator[tuple[str | None, datetime]]:
    """By movement. They come from the train journal, so that the two cannot disagree."""
    for row in journal.rows(station, start, end):
        if row.planned_arrival_at:
            yield row.arrival, row.planned_arrival_at
        if row.planned_departure_at:
            yield row.departure, row.planned_departure_at
        if row.planned_at and not (row.planned_arrival_at or row.planned_departure_at):
            # The officer's «По графику», which the journal has set against one of the two times.
            late = minutes_late(row.departed_at, row.planned_at) if row.departed_at else None
            yield row.departure if late == row.delay_minutes else row.arrival, row.planned_at
