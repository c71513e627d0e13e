"""A section's lines at a past minute, with the entries that explain their state."""

from datetime import datetime, timedelta
from itertools import groupby

from django.db.models import Model, Q
from django.utils import timezone
from msgspec import Struct

from journals.inspection.facts import Fact, corrections_of, facts
from journals.inspection.scope import Scope
from journals.ledger import lines
from journals.ledger.models import LineChange
from journals.orders.models import Acknowledgement
from journals.rules.clock import FURTHEST_AHEAD, minute_of, moscow
from journals.rules.events import NoteKind
from journals.rules.layout import WORKING_NAMES, Layout
from journals.rules.lines import LineSummary, OrderKind
from journals.rules.passages import STATE_NAMES, LineState
from journals.rules.refusals import Invalid
from journals.rules.trains import digits
from journals.telephonograms.models import BookNote

MOST_CHANGES = 200
ASKED_WITHIN = timedelta(minutes=30)  # a request comes before the line is held
LATE_WITHIN = timedelta(hours=2)
ORDERED_WITHIN = timedelta(days=92)


class PastLine(Struct, kw_only=True):
    """`line` is null before the first entry. `history` was entered later and changed no state."""

    track: int
    line: LineSummary | None
    words: str
    entries: list[Fact] = []
    history: list[Fact] = []


class PastSection(Struct, kw_only=True):
    section: str
    name: str
    at: datetime
    lines: list[PastLine]


def section_at(
    scope: Scope, layout: Layout, moment: datetime, *, as_known: bool = False
) -> PastSection:
    """As at the end of that minute, since the journals keep no seconds.

    With `as_known`, as the lines showed at that very instant, which is what the rules judged by.
    """
    minute = moscow(minute_of(moment))
    if minute > timezone.now() + FURTHEST_AHEAD:
        raise Invalid("at", "Это время ещё не наступило.")
    end = minute + timedelta(minutes=1) - timedelta.resolution
    own = Scope(
        {place.code: place.name for place in layout.places if place.code in scope.stations},
        {layout.code: layout},
    )
    found = [
        _line_as_known(own, layout, track, moment)
        if as_known
        else _line_at(own, layout, track, end)
        for track in layout.track_numbers
    ]
    at = moscow(moment) if as_known else minute
    return PastSection(section=layout.code, name=layout.name, at=at, lines=found)


def _not_yet_kept(layout: Layout, track: int) -> PastLine:
    words = f"{layout.line_name(track)}: журнал в это время ещё не вели."
    return PastLine(track=track, line=None, words=words)


def _line_as_known(scope: Scope, layout: Layout, track: int, instant: datetime) -> PastLine:
    line = lines.summary_as_known(layout.code, track, instant)
    if line is None:
        return _not_yet_kept(layout, track)
    end = instant + FURTHEST_AHEAD
    rows = _of_trains(scope, layout, line, end, instant) + _of_working(scope, layout, line, end)
    known = [fact for fact in facts(rows, scope) if fact.recorded_at <= instant]
    return PastLine(track=track, line=line, words=_words(layout, line), entries=known)


def _line_at(scope: Scope, layout: Layout, track: int, end: datetime) -> PastLine:
    line = lines.summary_at(layout.code, track, end)
    if line is None:
        return _not_yet_kept(layout, track)
    rows = _of_trains(scope, layout, line, end) + _of_working(scope, layout, line, end)
    around = Q(track=track, late=True, at__range=(end - LATE_WITHIN, end + LATE_WITHIN))
    journals = (scope.permits(), scope.movements(), scope.telephonograms())
    history = [row for each in journals for row in each.filter(around, section=layout.code)]
    return PastLine(
        track=track,
        line=line,
        words=_words(layout, line),
        entries=facts(rows, scope),
        history=facts(history, scope),
    )


def _words(layout: Layout, line: LineSummary) -> str:
    trains = ", ".join(f"№ {train}" for train in line.trains)
    by = "поездами" if len(line.trains) > 1 else "поездом"
    held = STATE_NAMES[line.state] + {
        LineState.RESERVED: f" за {by} {trains}",
        LineState.OCCUPIED: f" {by} {trains}",
        LineState.UNKNOWN: " после перерыва в работе журнала или потери записей",
    }.get(line.state, "")
    closed = "закрыт и " if line.closed else ""
    name = layout.line_name(line.track)
    return f"{name} {closed}{held}. Средства связи: {WORKING_NAMES[line.working]}."


def _of_trains(
    scope: Scope, layout: Layout, line: LineSummary, end: datetime, known_at: datetime | None = None
) -> list[Model]:
    """About the trains that hold the line or, if it is free, the ones that last did."""
    earlier = LineChange.objects.filter(section=layout.code, track=line.track, at__lte=end)
    earlier = earlier.filter(recorded_at__lte=known_at) if known_at else earlier
    changes = sorted(earlier.order_by("-at")[:MOST_CHANGES], key=lambda change: -change.position)
    trains = line.trains or next((tuple(change.trains) for change in changes if change.trains), ())
    about = Q(pk=None)
    for number in {digits(train) for train in trains}:
        about |= Q(train_number=number, at__range=(_held_since(changes, number, end), end))
    here = Q(section=layout.code, late=False) & about
    movements = list(scope.movements().filter(here, track=line.track))
    return [
        *scope.orders().filter(here, tracks__contains=[line.track]),
        *scope.permits().filter(here, track=line.track),
        *movements,
        *scope.telephonograms().filter(here, track=line.track),
        *corrections_of(movements),
    ]


def _held_since(changes: list[LineChange], number: int, end: datetime) -> datetime:
    """The start of the train's latest use of the line, and not of an earlier run's."""
    spells = [
        (holds, min(change.at for change in same))
        for holds, same in groupby(changes, lambda change: number in map(digits, change.trains))
    ]
    latest = next((n for n, (holds, _) in enumerate(spells) if holds), None)
    if latest is None:
        return end
    asked = spells[latest][1] - ASKED_WITHIN
    ran_before = latest + 2 < len(spells)
    return max(asked, spells[latest + 1][1]) if ran_before else asked


def _of_working(scope: Scope, layout: Layout, line: LineSummary, end: datetime) -> list[Model]:
    """The order that closed the line, and what set a working other than the usual one."""
    recent = Q(at__range=(end - ORDERED_WITHIN, end), section=layout.code)
    given = scope.orders().filter(recent, tracks__contains=[line.track], cancelled_at=None)
    orders = list(given.filter(kind=OrderKind.CLOSE).order_by("-at")[: int(line.closed)])
    notes: list[BookNote] = []
    if line.working is not layout.signalling:
        changes = (OrderKind.TELEPHONE_WORKING, OrderKind.RESTORE_WORKING)
        latest = given.filter(kind__in=changes).order_by("-at")[:1]
        orders += [order for order in latest if order.kind == OrderKind.TELEPHONE_WORKING]
        books = BookNote.objects.filter(recent, station__in=scope.stations, kind=NoteKind.WORKING)
        notes += books.filter(Q(track=None) | Q(track=line.track)).order_by("-at")[:1]
    answers = Acknowledgement.objects.filter(order__in=[o.id for o in orders], at__lte=end)
    return [*orders, *answers, *notes]
