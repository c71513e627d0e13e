"""Sections' states as clients see them: now, and at any past minute."""

from collections.abc import Sequence
from datetime import datetime

from msgspec import Struct

from journals.ledger import state
from journals.ledger.models import LineChange
from journals.rules.layout import Working
from journals.rules.lines import LineSummary, Section
from journals.rules.passages import LineState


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
        run_minutes=layout.run_minutes,
        km_from=layout.km_from,
        km_to=layout.km_to,
        lines=[section.summary(line.track) for line in section.lines],
    )


def current(codes: Sequence[str]) -> list[SectionEntry]:
    sections = state.read(lambda world: world.sections(tuple(codes)))
    return [section_entry(section) for section in sections]


def change_in_force(section: str, track: int, moment: datetime) -> LineChange | None:
    """The last change that the line showed by then; None if it had shown none."""
    changes = LineChange.objects.filter(section=section, track=track, at__lte=moment)
    # An entry timed a little in the past can follow one with a later time.
    latest = list(changes.order_by("-at", "-position")[:20])
    return max(latest, key=lambda change: change.position, default=None)


def summary_of(change: LineChange) -> LineSummary:
    return LineSummary(
        track=change.track,
        working=Working(change.working),
        closed=change.closed,
        state=LineState(change.state),
        trains=tuple(change.trains),
    )
