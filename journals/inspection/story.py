"""One train's story. A number is no key, so its movements are first sorted into runs."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db.models import Model, Q
from msgspec import Struct

from journals.inspection.facts import Fact, corrections_of, facts
from journals.inspection.scope import Period, Scope, within
from journals.inspection.search import filed_under, named, refusals_of
from journals.movements.models import Movement, Renumbering
from journals.rules import trains
from journals.rules.clock import moscow
from journals.rules.trains import digits

REACH = timedelta(days=3)
PAPERWORK = timedelta(hours=6)  # how far from its run an entry with no passage may lie
LONGEST_GAP = timedelta(hours=3)  # unrecorded running, through stations outside the system
MOST_NUMBERS = 24


class RunEntry(Struct, kw_only=True):
    trains: list[str]
    first_station: str
    last_station: str
    starts_at: datetime
    ends_at: datetime


class Story(Struct, kw_only=True):
    """`run` is null for a train that was spoken of and never moved."""

    run: RunEntry | None
    other_runs: list[RunEntry]
    entries: list[Fact]


@dataclass(eq=False)
class _Run:
    movements: list[Movement] = field(default_factory=list)

    @property
    def numbers(self) -> set[int]:
        return {number for each in self.movements for number in trains.numbers(each.train)}

    @property
    def passages(self) -> set[str]:
        return {each.passage for each in self.movements} - {""}

    def distance(self, moment: datetime) -> timedelta:
        return max(self.movements[0].at - moment, moment - self.movements[-1].at, timedelta())

    def goes_on_as(self, later: "_Run") -> bool:
        last, first = self.movements[-1], later.movements[0]
        same = (last.train_number, last.odd) == (first.train_number, first.odd)
        anew = {m.section for m in self.movements} & {m.section for m in later.movements}
        return same and not anew and timedelta() <= first.at - last.at <= LONGEST_GAP

    def entry(self, scope: Scope) -> RunEntry:
        first, last = self.movements[0], self.movements[-1]
        return RunEntry(
            trains=list({each.train_number: each.train for each in self.movements}.values()),
            first_station=scope.places[first.place],
            last_station=scope.places[last.place],
            starts_at=moscow(first.at),
            ends_at=moscow(last.at),
        )


def _runs(movements: list[Movement]) -> list[_Run]:
    """Movements that share a passage or a journal row are one run."""
    sharing = defaultdict[str, list[Movement]](list)
    for movement in movements:
        for key in filter(None, (movement.passage, movement.visit)):
            sharing[key].append(movement)
    runs: list[_Run] = []
    seen: set[int] = set()
    for movement in sorted(movements, key=_order):
        if movement.pk in seen:
            continue
        linked = [movement]
        seen.add(movement.pk)
        for each in linked:
            new = {m.pk: m for m in sharing[each.passage] + sharing[each.visit] if m.pk not in seen}
            linked += new.values()
            seen |= new.keys()
        run = _Run(sorted(linked, key=_order))
        if earlier := next((each for each in reversed(runs) if each.goes_on_as(run)), None):
            earlier.movements += run.movements
        else:
            runs.append(run)
    return runs


def _order(movement: Movement) -> tuple[datetime, int]:
    return movement.at, movement.pk


def _nearest(runs: list[_Run], number: int, moment: datetime) -> _Run | None:
    own = [run for run in runs if number in run.numbers and run.distance(moment) <= PAPERWORK]
    return min(own, key=lambda run: run.distance(moment), default=None)


def runs_during(scope: Scope, period: Period, number: int) -> list[RunEntry]:
    wider = (period[0] - timedelta(days=1), period[1] + timedelta(days=1))
    its = Q(named(number), train_number__in=filed_under(scope, wider, number))
    runs = _runs(list(scope.movements().filter(within(wider), its)))
    entries = (run.entry(scope) for run in runs)
    return [each for each in entries if each.starts_at < period[1] and each.ends_at >= period[0]]


def _follow(scope: Scope, number: int, moment: datetime) -> tuple[list[_Run], _Run | None]:
    """The runs of this number, and of each other number that the chosen run took."""
    around = (moment - REACH, moment + REACH)
    near, numbers = scope.movements().filter(within(around)), filed_under(scope, around, number)
    while True:
        runs = _runs(list(near.filter(train_number__in=numbers)))
        run = _nearest(runs, number, moment)
        if run is None or len(numbers) >= MOST_NUMBERS:
            return runs, run
        visits = {each.visit for each in run.movements}
        linked = scope.movements().filter(Q(visit__in=visits) | Q(passage__in=run.passages))
        others = set(linked.values_list("train_number", flat=True)) - numbers
        if not others:
            return runs, run
        numbers |= others


def story(scope: Scope, number: int, moment: datetime) -> Story:
    """The run nearest to `moment`, with everything written about it."""
    runs, run = _follow(scope, number, moment)
    movements = run.movements if run else []
    first, last = (movements[0].at, movements[-1].at) if run else (moment, moment)
    period = within((first - PAPERWORK, last + PAPERWORK))
    numbers, passages = (run.numbers, run.passages) if run else ({number}, set())
    run_of = {passage: each for each in runs for passage in each.passages}

    def is_its(train: str, at: datetime, *named: str) -> bool:
        if known := [run_of[passage] for passage in named if passage in run_of]:
            return run in known
        return _nearest(runs, digits(train), at) is run

    ours = Q(train_number__in=numbers)
    calls = scope.telephonograms().filter(period, ours | Q(passages__overlap=sorted(passages)))
    rows: list[Model] = [
        *(row for row in scope.orders().filter(period, ours) if is_its(row.train, row.at)),
        *(r for r in scope.permits().filter(period, ours) if is_its(r.train, r.at, r.passage)),
        *movements,
        *(row for row in calls if is_its(row.train, row.at, *row.passages)),
        *(row for row in refusals_of(scope, numbers).filter(period) if is_its(row.train, row.at)),
        *Renumbering.objects.filter(
            visit__in={each.visit for each in movements}, station__in=scope.stations
        ),
        *corrections_of(movements),
    ]
    return Story(
        run=run.entry(scope) if run else None,
        other_runs=[r.entry(scope) for r in runs if r is not run and number in r.numbers],
        entries=facts(rows, scope),
    )
