"""A paper row is judged by the usual rules, in the world as its officer had it.

Every neighbour was then a voice on the telephone, and the next number was the one on paper. That
world is never stored: only the events that come of it are.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import minute_of
from journals.rules.layout import Place
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.site import section_at
from journals.rules.world import World

CLOCKS_DIFFER = timedelta(minutes=3)
REPORTED_WITHIN = timedelta(minutes=20)  # a neighbour may have written the time of the call
LEAVES_WITHIN = timedelta(hours=3)  # of a request or a blank
LONGEST_RUN = timedelta(hours=12)
ENTERED = "Вносится в журнал."
KNOWN = "Эта запись в журнале уже есть: второй не будет."
DISPUTED = "Книги станций расходятся"


@dataclass(frozen=True, slots=True)
class Entered:
    """What one row comes to."""

    events: list[e.Event]
    entry: str
    text: str
    outcome: e.RowOutcome = e.RowOutcome.ENTERED
    detail: str = ENTERED


def known(copy: c.Copy, events: Iterable[e.Event] = (), detail: str = KNOWN) -> Entered:
    return Entered([*events], copy.id, copy.text, e.RowOutcome.MERGED, detail)


def apart(one: datetime, other: datetime) -> timedelta:
    return abs(minute_of(one) - minute_of(other))


def sections_of(entry: c.PaperEntry) -> list[str]:
    """Those on whose lines the entry may put a train."""
    if isinstance(entry, c.RecordMovement):
        return [code for code in (entry.from_section, entry.to_section) if code]
    is_about_line = isinstance(entry, c.WriteTelephonogram | c.IssuePermit) and entry.section
    return [getattr(entry, "section", "")] if is_about_line else []


def at_the_desk(world: World, station: str) -> World:
    """The station makes its own entries, even while it is marked."""
    own = world.station(station)
    world = world.put(f"station:{station}", replace(own, place=replace(own.place, on_paper=False)))
    return _repapered(world, own.setup.sections, station, others=False)


def by_telephone(world: World, row: c.EnterPaperRow) -> World:
    world, codes = at_the_desk(world, row.station), sections_of(row.entry)
    layouts = [section_at(world, row.station, code).layout for code in codes]
    pieces = tuple(code for each in layouts for code in each.stretch or (each.code,))
    return _repapered(world, pieces, row.station, others=True)


def _repapered(world: World, sections: tuple[str, ...], station: str, *, others: bool) -> World:
    def seen(place: Place) -> Place:
        return replace(place, on_paper=place.code != station and (others or place.on_paper))

    for section in world.sections(sections):
        odd_from, odd_to, *posts = map(seen, section.layout.places)
        layout = replace(section.layout, odd_from=odd_from, odd_to=odd_to, posts=tuple(posts))
        world = world.put(f"section:{section.code}", replace(section, layout=layout))
    return world


def next_being(numbers: dict[str, int], key: str, number: int | None) -> dict[str, int]:
    return numbers | {key: number - 1} if number else numbers


def reason_for(world: World, row: c.EnterPaperRow) -> str:
    """Once the books disagree on what was on a line, the rest of the paper cannot fit either."""
    lines = (line for code in sections_of(row.entry) for line in world.section(code).lines)
    is_disputed = any(each.grave for line in lines for each in line.disputes)
    return row.irregular or (DISPUTED if is_disputed else "")


def departure_after(row: c.EnterPaperRow, section: str, origin: str, at: datetime) -> c.Copy | None:
    """The departure that a request, a consent or a blank led to, if it is on record already."""
    found = (
        each
        for each in row.movements
        if (each.section, each.place) == (section, origin) and each.kind in c.LEAVING
        if timedelta() <= minute_of(each.at) - minute_of(at) <= LEAVES_WITHIN
    )
    return min(found, key=lambda each: each.at, default=None)


def require_own_number(row: c.EnterPaperRow, taken: c.Copy) -> None:
    if not row.irregular:
        detail = (
            f"Под № {taken.number} уже записано: «{taken.text}». Проверьте номер; если на бумаге "
            "он повторяется, укажите причину."
        )
        raise Refusal(Code.NUMBER_TAKEN, OURS, detail)


def flagged(station: str, text: str, reason: str) -> e.Event:
    return e.JournalNoted(station=station, kind=e.NoteKind.REMARK, text=text, irregular=reason)
