"""The report's figures, as the API gives them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from django.utils import timezone
from msgspec import Struct

from journals.board.report.runs import Passed, Run, runs
from journals.board.report.subject import Subject
from journals.inspection.spells import Condition, Spell, spells
from journals.ledger import state
from journals.ledger.rows import array
from journals.movements.models import DelayReason
from journals.network.chains import chains
from journals.network.prepared import among
from journals.rules.clock import minute_of, moscow
from journals.rules.commands import Move
from journals.rules.trains import Category, category_of
from journals.rules.world import World

_OTHER = Category(0, 0, "other", "прочий")


class Punctuality(Struct, kw_only=True):
    """Of the trains that have a plan, each by its last planned time here."""

    planned: int
    on_time: int
    late: int
    on_time_percent: float | None
    minutes_late: int  # of the late ones together


class TrainCount(Struct, kw_only=True):
    category: str
    name: str
    trains: int
    odd: int
    even: int
    punctuality: Punctuality


class StationCount(Struct, kw_only=True):
    """A train that ran through is in `passed` alone."""

    station: str
    name: str
    arrived: int
    departed: int
    passed: int
    punctuality: Punctuality


class Lateness(Struct, kw_only=True):
    station: str
    station_name: str
    movement: str
    event: Move
    at: datetime
    planned_at: datetime | None
    minutes: int | None


class GivenReason(Struct, kw_only=True):
    station: str
    station_name: str
    reason: str
    actor: str
    at: datetime


class TrainDelay(Struct, kw_only=True):
    """A train that was late anywhere here, or for which a reason was entered."""

    train: str
    category: str
    category_name: str
    first: Lateness
    most_minutes: int | None
    last_minutes: int | None
    reasons: list[GivenReason]


class LineSpell(Struct, kw_only=True):
    """Cut to the period, and to now."""

    section: str
    track: int
    name: str
    condition: Condition
    start: datetime
    end: datetime
    minutes: int
    began_earlier: bool
    goes_on: bool


class Report(Struct, kw_only=True):
    """`minutes_under` adds up sections; two tracks of one section at one time count once."""

    name: str
    period: str
    start: datetime
    end: datetime
    tolerance: int
    total: TrainCount
    categories: list[TrainCount]
    stations: list[StationCount]
    delays: list[TrainDelay]
    spells: list[LineSpell]
    minutes_under: dict[str, int]


def report(subject: Subject) -> Report:
    scope, start, end = subject.scope, subject.period.start, subject.period.end
    ran, categories = runs(scope, start, end), state.read(World.categories)
    kinds = [category_of(run[0].train, categories) or _OTHER for run in ran]
    by_kind = defaultdict[tuple[str, str], list[Run]](list)
    for kind, run in sorted(zip(kinds, ran, strict=True), key=lambda pair: pair[0].first or 10**4):
        by_kind[kind.key, kind.name].append(run)
    reasons = _reasons(ran, subject)
    delays = (_delay(run, kind, reasons, subject) for run, kind in zip(ran, kinds, strict=True))
    found = spells(list(scope.sections.values()), start, min(end, timezone.now()))
    return Report(
        name=subject.area.name,
        period=subject.period.words,
        start=moscow(start),
        end=moscow(end),
        tolerance=subject.tolerance,
        total=_count("", "всего", ran, subject),
        categories=[_count(key, name, same, subject) for (key, name), same in by_kind.items()],
        stations=_stations(ran, subject),
        delays=sorted(filter(None, delays), key=lambda delay: delay.first.at),
        spells=[_spell(each) for each in found],
        minutes_under={
            kind.value: _minutes_covered(each for each in found if each.condition is kind)
            for kind in Condition
        },
    )


def _minutes(passed: Iterable[Passed]) -> list[int]:
    return [late for each in passed if (late := each.minutes_late) is not None]


def _percent(part: int, whole: int) -> float:
    """A half goes up, as by hand and in Excel; `round` would make 81.2 of 81.25."""
    return (2000 * part + whole) // (2 * whole) / 10


def _punctuality(trains: Iterable[Sequence[Passed]], tolerance: int) -> Punctuality:
    last = [minutes[-1] for each in trains if (minutes := _minutes(each))]
    late = [minutes for minutes in last if minutes > tolerance]
    on_time = len(last) - len(late)
    return Punctuality(
        planned=len(last),
        on_time=on_time,
        late=len(late),
        on_time_percent=_percent(on_time, len(last)) if last else None,
        minutes_late=sum(late),
    )


def _count(key: str, name: str, ran: list[Run], subject: Subject) -> TrainCount:
    odd = sum(run[0].odd for run in ran)
    return TrainCount(
        category=key,
        name=name,
        trains=len(ran),
        odd=odd,
        even=len(ran) - odd,
        punctuality=_punctuality(ran, subject.tolerance),
    )


def _stations(ran: list[Run], subject: Subject) -> list[StationCount]:
    calls = defaultdict[str, dict[int, list[Passed]]](dict)
    for number, run in enumerate(ran):
        for each in run:
            calls[each.place].setdefault(number, []).append(each)
    counts, names = [], subject.scope.stations
    links = (link for chain in chains(subject.scope.sections.values()) for link in chain)
    along = [place.code for link in links for place in (link.first, *link.layout.posts, link.last)]
    for code in (each for each in dict.fromkeys([*along, *names]) if each in names):
        here = [each for call in calls[code].values() for each in call]
        leaves = [each.event == Move.DEPARTURE for each in here if not each.passing]
        count = StationCount(
            station=code,
            name=names[code],
            arrived=leaves.count(False),
            departed=leaves.count(True),
            passed=len({each.visit for each in here if each.passing}),
            punctuality=_punctuality(calls[code].values(), subject.tolerance),
        )
        counts.append(count)
    return counts


def _reasons(ran: list[Run], subject: Subject) -> dict[str, GivenReason]:
    """The latest of each journal row."""
    places = {each.visit: each.place for run in ran for each in run}
    given = DelayReason.objects.filter(among("visit", array(places)))
    return {
        row.visit: GivenReason(
            station=places[row.visit],
            station_name=subject.scope.stations[places[row.visit]],
            reason=row.reason,
            actor=row.actor,
            at=moscow(row.at),
        )
        for row in given.order_by("position")
    }


def _delay(
    run: Run, kind: Category, reasons: dict[str, GivenReason], subject: Subject
) -> TrainDelay | None:
    late = [each for each in run if (each.minutes_late or 0) > subject.tolerance]
    explained = [each for each in run if each.visit in reasons]
    if not late and not explained:
        return None
    first, minutes = (late or explained)[0], _minutes(run)
    return TrainDelay(
        train=first.train,
        category=kind.key,
        category_name=kind.name,
        first=Lateness(
            station=first.place,
            station_name=subject.scope.stations[first.place],
            movement=first.id,
            event=Move(first.event),
            at=moscow(first.at),
            planned_at=moscow(first.planned_at) if first.planned_at else None,
            minutes=first.minutes_late,
        ),
        most_minutes=max(minutes, default=None),
        last_minutes=minutes[-1] if minutes else None,
        reasons=[reasons[visit] for visit in dict.fromkeys(each.visit for each in explained)],
    )


def _spell(spell: Spell) -> LineSpell:
    return LineSpell(
        section=spell.layout.code,
        track=spell.track,
        name=spell.layout.line_name(spell.track),
        condition=spell.condition,
        start=moscow(spell.start),
        end=moscow(spell.end),
        minutes=_minutes_covered([spell]),
        began_earlier=spell.began_earlier,
        goes_on=spell.goes_on,
    )


def _minutes_covered(in_time_order: Iterable[Spell]) -> int:
    counted: dict[str, datetime] = {}  # up to when, for each section
    total = timedelta()
    for spell in in_time_order:
        start, end = minute_of(spell.start), minute_of(spell.end)
        start = max(start, counted.get(spell.layout.code, start))
        counted[spell.layout.code] = max(start, end)
        total += max(start, end) - start
    return total // timedelta(minutes=1)
