"""Changing a line's working and opening it: when that is safe, and what it writes."""

from datetime import datetime

from journals.rules import events as e
from journals.rules.exchange import lapse_idle
from journals.rules.faults import require_repaired
from journals.rules.guards import changing
from journals.rules.layout import FAILURE_WORKINGS, FOLLOWING_WORKINGS, Working
from journals.rules.occupancy import refuse_for, require_unheld
from journals.rules.passages import Passage
from journals.rules.shifts import signatures
from journals.rules.site import Site
from journals.rules.texts.changes import book_entry


def _runs_by_the_right_line(site: Site, passage: Passage) -> bool:
    right = site.layout.is_right(site.track, odd=passage.odd)
    return passage.departed and right and not site.layout.is_reversible(site.track)


def require_may_change(site: Site, working: Working) -> None:
    """A free line; but automatic block may be restored behind right-line trains (1/29)."""
    require_unheld(site)
    may_follow = working in FOLLOWING_WORKINGS and site.working not in FAILURE_WORKINGS
    in_the_way = [
        each
        for each in site.holders
        if not (may_follow and _runs_by_the_right_line(site, each) and each.can_be_followed)
    ]
    refuse_for(site, in_the_way, changing(site).free_line)
    require_repaired(site, working)


def require_may_open(site: Site, *, behind_work_trains: bool) -> None:
    """A free line; or, under automatic block, behind work trains leaving by the right track."""
    require_unheld(site)
    may_follow = behind_work_trains and site.working in FOLLOWING_WORKINGS
    in_the_way = [
        each
        for each in site.holders
        if not (
            may_follow
            and each.works_to
            and each.complete
            and each.stopped_at is None
            and _runs_by_the_right_line(site, each)
        )
    ]
    refuse_for(site, in_the_way, "13/17")


def open_line(site: Site, ordered_at: datetime) -> list[e.Event]:
    return [*lapse_idle(site), e.LineOpened(**site.where, at=ordered_at)]


def change_working(
    site: Site, working: Working, authority: str, *, single_line_rules: bool = False
) -> list[e.Event]:
    """Each station's book gets the opening or closing entry (app. 5, cl. 16)."""
    places = [place for place in site.layout.places if place.is_electronic]
    site.world.need(*(f"station:{place.code}" for place in places))
    entries = [
        e.BookNoted(
            station=place.code,
            section=site.section.code,
            track=site.track,
            kind=e.NoteKind.WORKING,
            text=book_entry(
                site.layout,
                site.track,
                working,
                site.at,
                authority,
                signatures(site.world.station(place.code)),
            ),
        )
        for place in places
    ]
    changed = e.WorkingChanged(**site.where, working=working, single_line_rules=single_line_rules)
    return [*lapse_idle(site), changed, *entries]
