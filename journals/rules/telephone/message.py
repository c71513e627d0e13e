"""A telephonogram that has been judged and worded, and who it passes between."""

from dataclasses import dataclass, field

from journals.rules.commands import Context, WriteTelephonogram
from journals.rules.events import Event
from journals.rules.exchange import Pair, exchange
from journals.rules.exchange import time_on_record as time_on_record
from journals.rules.kinds import KINDS
from journals.rules.layout import Layout, PlaceKind
from journals.rules.lines import Section
from journals.rules.passages import Kind, Passage
from journals.rules.refusals import Invalid
from journals.rules.site import Site, locate
from journals.rules.world import World

_COMING_IN = (Kind.ARRIVED, Kind.RETURNED, Kind.BANKER_RETURNED)


@dataclass(frozen=True, slots=True, kw_only=True)
class Message:
    track: int
    sender: str
    receiver: str
    text: str
    counts_as: Kind
    train: str = ""
    passages: tuple[str, ...] = ()
    before: list[Event] = field(default_factory=list)  # passages it opens or displaces
    facts: list[Event] = field(default_factory=list)  # a paper neighbour's movement


def other_party(layout: Layout, command: WriteTelephonogram) -> str:
    if command.party:
        if command.party == command.station or not layout.has(command.party):
            raise Invalid("party", "Этот раздельный пункт к перегону не относится.")
        return command.party
    if layout.place(command.station).kind is PlaceKind.AUXILIARY_POST:
        raise Invalid("party", "Укажите станцию, с которой ведутся переговоры.")
    return layout.across_from(command.station).code


def default_pair(layout: Layout, command: WriteTelephonogram) -> Pair:
    other = other_party(layout, command)
    return (other, command.station) if command.incoming else (command.station, other)


def pairs_for(
    layout: Layout, passage: Passage, kind: Kind, command: WriteTelephonogram
) -> list[Pair]:
    """The calls of this kind that the command can stand for."""
    ours, theirs = (1, 0) if command.incoming else (0, 1)
    return [
        pair
        for pair in exchange(layout, passage, kind)
        if pair[ours] == command.station
        and command.party in ("", pair[theirs])
        and not (command.incoming and layout.place(pair[theirs]).is_electronic)
    ]


@dataclass(frozen=True, slots=True)
class Turn:
    """The passage that a telephonogram is about, and the next call of its kind."""

    site: Site
    passage: Passage
    sender: str
    receiver: str
    repeated: bool


def find_turn(
    world: World, section: Section, command: WriteTelephonogram, ctx: Context, kind: Kind
) -> Turn | None:
    layout = section.layout

    def fits(passage: Passage) -> bool:
        return not passage.shunting and bool(pairs_for(layout, passage, kind, command))

    def is_due(passage: Passage) -> bool:
        """Of two runs under one number, a report is about the one that is in and untold."""
        untold = any(not passage.call(kind, *p) for p in pairs_for(layout, passage, kind, command))
        is_in = time_on_record(passage, kind) is not None
        return fits(passage) and is_in and untold and passage.late == ctx.late

    due = kind in _COMING_IN and locate(section, ctx, command.train, command.track, is_due)
    found = due or locate(section, ctx, command.train, command.track, fits)
    if found is None:
        return None
    track, passage = found
    pairs = pairs_for(layout, passage, kind, command)
    # A consent entered as history grants nothing, so a live one may still follow it.
    unsaid = [
        pair
        for pair in pairs
        if (call := passage.call(kind, *pair)) is None
        or (kind is Kind.CONSENT and call.late and not ctx.late)
    ]
    site = Site(world, section, track, command.station, ctx)
    return Turn(site, passage, *(unsaid or pairs)[0], repeated=not unsaid)


def default_site(
    world: World, section: Section, command: WriteTelephonogram, ctx: Context, kind: Kind
) -> Site:
    """The line a telephonogram would be about, when no passage says."""
    layout = section.layout
    sender, receiver = default_pair(layout, command)
    origin = receiver if KINDS[kind].from_destination else sender
    track = command.track or layout.right_track(odd=origin == layout.odd_from.code)
    return Site(world, section, track, command.station, ctx)
