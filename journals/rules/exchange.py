"""Who must tell whom about a passage, and when the passage is over."""

from datetime import datetime

from journals.rules.events import Ending, Event, PassageEnded
from journals.rules.kinds import KINDS
from journals.rules.layout import Layout, PlaceKind, Working
from journals.rules.lines import Section
from journals.rules.passages import Kind, Passage
from journals.rules.site import Site
from journals.rules.world import World

Pair = tuple[str, str]


def exchange(layout: Layout, passage: Passage, kind: Kind) -> list[Pair]:
    """Senders and receivers of this kind of telephonogram, in turn (app. 5, cl. 20, 26 and 27)."""
    origin, destination, witness = passage.origin, passage.destination, passage.witness
    if not witness:
        backwards = KINDS[kind].from_destination
        return [(destination, origin) if backwards else (origin, destination)]
    if kind is Kind.CONSENT:
        pairs = [(witness, origin), (witness, destination), (destination, origin)]
    elif kind is Kind.ARRIVED:
        pairs = [(destination, origin), (destination, witness)]
    else:
        pairs = [(origin, destination), (origin, witness)]
    # What two neighbours outside the system say to each other is in no book of ours.
    return [pair for pair in pairs if any(layout.place(code).is_electronic for code in pair)]


def is_confirmed(layout: Layout, passage: Passage, kind: Kind, *, history: bool = True) -> bool:
    calls = [passage.call(kind, *pair) for pair in exchange(layout, passage, kind)]
    return all(call and call.confirmed and (history or not call.late) for call in calls)


def has_consent(site: Site, passage: Passage) -> bool:
    """A consent entered as history counts only for history."""
    return is_confirmed(site.layout, passage, Kind.CONSENT, history=site.history)


def needs_consent(section: Section, track: int, passage: Passage) -> bool:
    """Everywhere but from a station onto the right line of a double line (5/2, 5/27, 5/34)."""
    from_siding = section.layout.place(passage.origin).kind is PlaceKind.AUXILIARY_POST
    right = section.layout.is_right(track, odd=passage.odd)
    return section.is_single(track) or not right or from_siding


def closing_reports(passage: Passage) -> list[Kind]:
    """A returning banker is reported in besides its train (5/22)."""
    train = Kind.RETURNED if passage.returned else Kind.ARRIVED
    return [train] if passage.run.banker_km is None else [train, Kind.BANKER_RETURNED]


def is_worked_by_telephone(section: Section, track: int, passage: Passage) -> bool:
    by_telephone = section.working(track) is Working.TELEPHONE
    return not passage.shunting and (passage.by_telephone if passage.late else by_telephone)


def is_over(section: Section, track: int, passage: Passage) -> bool:
    """Under telephone working an arrival frees the line only after «Верно» (5/19)."""
    layout = section.layout
    if not passage.departed:
        nothing_left = not (passage.calls or passage.permits or passage.holds)
        return nothing_left or is_confirmed(layout, passage, Kind.CANCELLED)
    if not passage.is_in:
        return False
    return not is_worked_by_telephone(section, track, passage) or all(
        is_confirmed(layout, passage, kind) for kind in closing_reports(passage)
    )


def ended(site: Site, passage: Passage, ending: Ending) -> PassageEnded:
    return PassageEnded(**site.where, passage=passage.id, train=passage.train, ending=ending)


def lapse_idle(site: Site) -> list[Event]:
    """Unanswered requests and the like do not outlive the working they were made under.

    History does, except on a line that total failure has joined across its posts.
    """
    joined = len(site.world.joined_with(site.section.code)) > 1
    idle = [each for each in site.line.passages if not each.holds and (joined or not each.late)]
    return [ended(site, passage, Ending.LAPSED) for passage in idle]


def settle(world: World, section_code: str, station: str) -> list[Event]:
    """End the section's passages that are over."""
    events: list[Event] = []
    section = world.section(section_code)
    for line in section.lines:
        for passage in line.passages:
            if is_over(section, line.track, passage):
                ending = Ending.COMPLETED if passage.departed else Ending.WITHDRAWN
                events.append(
                    PassageEnded(
                        station=station,
                        section=section_code,
                        track=line.track,
                        passage=passage.id,
                        train=passage.train,
                        ending=ending,
                    )
                )
    return events


def time_on_record(passage: Passage, counts_as: Kind) -> datetime | None:
    if counts_as is Kind.DEPARTED:
        return passage.departed_at
    if counts_as is Kind.BANKER_RETURNED:
        return passage.banker_returned_at
    return passage.arrived_at if passage.returned == (counts_as is Kind.RETURNED) else None
