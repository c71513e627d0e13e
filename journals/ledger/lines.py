"""Sections' states as clients see them: now, and at any past minute."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from django.db.models import F, QuerySet
from msgspec import Struct

from journals.ledger import state
from journals.ledger.models import LineChange
from journals.rules.clock import FURTHEST_AHEAD, FURTHEST_BACK
from journals.rules.layout import Layout, Working
from journals.rules.lines import LineSummary, Section
from journals.rules.passages import LineState

_REORDERED = FURTHEST_BACK + FURTHEST_AHEAD
_DURING = """
    SELECT found.* FROM unnest(%(sections)s::text[], %(tracks)s::smallint[]) line(code, number),
    LATERAL (
        (SELECT * FROM ledger_linechange WHERE section = code AND track = number
            AND at < %(start)s ORDER BY at DESC, position DESC LIMIT 1)
        UNION ALL
        (SELECT * FROM ledger_linechange WHERE section = code AND track = number
            AND at >= %(start)s AND at <= %(end)s)
    ) found ORDER BY position
"""


class ObstructionEntry(Struct, kw_only=True):
    track: int
    station: str
    at: datetime
    reason: str
    signed_by: str


class SectionEntry(Struct, kw_only=True):
    code: str
    name: str
    district: str
    odd_from: str
    odd_to: str
    tracks: int
    signalling: Working
    two_way: bool
    run_minutes: int
    km_from: float
    km_to: float
    lines: list[LineSummary]
    obstructions: list[ObstructionEntry] = []
    communication_lost: bool = False
    arrivals_reported: bool = False
    full_checks: bool = False
    least_interval: int = 0


def section_entry(section: Section) -> SectionEntry:
    layout = section.layout
    return SectionEntry(
        code=layout.code,
        name=layout.name,
        district=layout.district,
        odd_from=layout.odd_from.code,
        odd_to=layout.odd_to.code,
        tracks=layout.tracks,
        signalling=layout.signalling,
        two_way=layout.two_way,
        arrivals_reported=layout.arrivals_reported,
        full_checks=layout.full_checks,
        least_interval=layout.least_interval,
        run_minutes=layout.run_minutes,
        km_from=layout.km_from,
        km_to=layout.km_to,
        lines=[section.summary(line.track) for line in section.lines],
        communication_lost=any(line.failure for line in section.lines),
        obstructions=[
            ObstructionEntry(
                track=line.track, station=o.by, at=o.at, reason=o.reason, signed_by=o.signed_by
            )
            for line in section.lines
            for o in line.obstructions
        ],
    )


def current(codes: Sequence[str]) -> list[SectionEntry]:
    sections = state.read(lambda world: world.sections(tuple(codes)))
    return [section_entry(section) for section in sections]


def _changes(section: str, track: int) -> QuerySet[LineChange]:
    return LineChange.objects.filter(section=section, track=track)


def change_in_force(section: str, track: int, moment: datetime) -> LineChange | None:
    """The last recorded of the changes that had happened by then; None if there were none."""
    return _last_recorded(_changes(section, track).filter(at__lte=moment))


def _last_recorded(happened: QuerySet[LineChange]) -> LineChange | None:
    latest = happened.order_by("-at").first()
    if latest is None:
        return None
    # One recorded after it can be timed earlier, but no further back than an entry may be.
    # The sum keeps the planner from walking the whole table by its primary key.
    return happened.filter(at__gte=latest.at - _REORDERED).order_by(F("position") + 0).last()


def summary_as_known(section: str, track: int, instant: datetime) -> LineSummary | None:
    """What the line showed at that instant: an entry recorded later does not count."""
    known = _changes(section, track).filter(recorded_at__lte=instant)
    last = _last_recorded(known.filter(at__lte=instant + FURTHEST_AHEAD))
    return summary_of(last) if last else None


def summary_at(section: str, track: int, moment: datetime) -> LineSummary | None:
    """The line's state then, with every entry put at its own time, whenever it was recorded."""
    last = change_in_force(section, track, moment)
    if last is None:
        return None
    earlier = _changes(section, track).filter(
        position__lte=last.position, at__lte=max(last.at, last.recorded_at) + FURTHEST_AHEAD
    )
    if not earlier.filter(at__gt=moment).exists():
        return summary_of(last)
    since = last.at - _REORDERED
    changes = [*earlier.filter(at__lt=since).order_by("-at")[:1], *earlier.filter(at__gte=since)]
    return _replayed(sorted(changes, key=lambda change: change.position), moment)


def _holders(change: LineChange) -> list[str]:
    """An obstruction, or shunting, holds a line under no number."""
    return list(change.trains or [""] * (change.state == LineState.OCCUPIED))


def _replayed(changes: list[LineChange], moment: datetime) -> LineSummary:
    """Each row holds the whole state, so apply only what each timely row itself changed."""
    first = changes[0]
    working, closed, unknown = first.working, first.closed, first.state == LineState.UNKNOWN
    holders = dict.fromkeys(_holders(first), first.state)
    for before, change in pairwise(changes):
        if change.at > moment:
            continue
        working = change.working if change.working != before.working else working
        closed = change.closed if change.closed != before.closed else closed
        unknown = change.state == LineState.UNKNOWN
        was, now = _holders(before), _holders(change)
        gone, come = {*was} - {*now}, {*now} - {*was}
        moved = change.state != before.state and not come
        holders = {t: change.state if moved else s for t, s in holders.items() if t not in gone}
        holders |= {t: change.state for t in now if t in come or (moved and not gone)}
    states = {*holders.values()}
    held = LineState.RESERVED if states == {LineState.RESERVED} else LineState.OCCUPIED
    return LineSummary(
        track=first.track,
        working=Working(working),
        closed=closed,
        state=LineState.UNKNOWN if unknown else held if holders else LineState.FREE,
        trains=tuple(filter(None, holders)),
    )


def changes_during(
    layouts: Sequence[Layout], start: datetime, end: datetime
) -> dict[tuple[str, int], list[LineChange]]:
    """By section and track, as recorded: the last change before the period and those in it."""
    every = [(layout.code, track) for layout in layouts for track in layout.track_numbers]
    values = {
        "sections": [section for section, _ in every],
        "tracks": [track for _, track in every],
        "start": start,
        "end": end,
    }
    found = defaultdict[tuple[str, int], list[LineChange]](list)
    for change in LineChange.objects.raw(_DURING, values):
        found[change.section, change.track].append(change)
    return found


def summary_of(change: LineChange) -> LineSummary:
    return LineSummary(
        track=change.track,
        working=Working(change.working),
        closed=change.closed,
        state=LineState(change.state),
        trains=tuple(change.trains),
    )
