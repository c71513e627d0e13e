"""What total failure does to a section, and to a single line with block posts (7/10)."""

from dataclasses import replace
from functools import partial

from journals.rules.events import OutageDeclared
from journals.rules.evolve.lines import failed
from journals.rules.layout import Journal, Layout
from journals.rules.lines import Line, Section
from journals.rules.passages import CHANGE_KINDS, Passage, Run
from journals.rules.trains import same_train
from journals.rules.world import World


def after_outage(world: World, event: OutageDeclared) -> World:
    section = world.stored_section(event.section)
    layout = section.layout
    fail = partial(
        failed, declared_by=event.station, block_works=event.block_works, first_at=event.first_at
    )
    if layout.tracks == 1 and layout.stretch:
        pieces = world.sections(layout.stretch)
        lines: tuple[Line, ...] = (fail(_one_line(pieces)),)
    else:
        pieces, lines = [section], tuple(map(fail, section.lines))
    for piece in pieces:
        world = world.put(f"section:{piece.code}", replace(_cut_off(piece), lines=lines))
    return world


def _cut_off(section: Section) -> Section:
    """What was not confirmed before the telephone died never will be."""
    waiting = tuple(
        each
        for each in section.telephonograms
        if each.telephonogram.kind in CHANGE_KINDS
        and section.line(each.telephonogram.track).failure
    )
    return replace(section, telephonograms=waiting)


def parted(section: Section) -> Section:
    """The post is back between the stations, so what they were saying across it lapses."""
    has = section.layout.has
    kept = (
        each
        for each in section.telephonograms
        if has(each.telephonogram.sender) and has(each.telephonogram.receiver)
    )
    return replace(section, telephonograms=tuple(kept))


def _one_line(pieces: list[Section]) -> Line:
    """Join the lines between block posts into one from station to station."""
    lines = [piece.lines[0] for piece in pieces]
    if lines[0].failure:
        return lines[0]
    return replace(
        lines[0],
        passages=(*_one_way(pieces, odd=True), *_one_way(pieces[::-1], odd=False)),
        reached=(),
        shunting=next((line.shunting for line in lines if line.shunted_by), None),
        closed_late_at=None,
        closed=any(line.closed for line in lines),
        unconfirmed_by=_unconfirmed_by(pieces),
        disputes=tuple(dict.fromkeys(d for piece in pieces for d in piece.lines[0].disputes)),
        doubt=next((line.doubt for line in lines if line.doubt), None),
        last_departure=lines[0].last_departure | lines[-1].last_departure,
        last_arrival=lines[0].last_arrival | lines[-1].last_arrival,
    )


def _unconfirmed_by(pieces: list[Section]) -> tuple[str, ...]:
    """What a post has yet to confirm after a restore falls to the stations."""
    ends = (pieces[0].layout.odd_from, pieces[-1].layout.odd_to)
    awaited = {code for piece in pieces for code in piece.lines[0].unconfirmed_by}
    for_a_post = awaited - {end.code for end in ends}
    keepers = (end.code for end in ends if end.keeper is not Journal.PAPER)
    return tuple(code for code in keepers if for_a_post or code in awaited)


def _one_way(pieces: list[Section], *, odd: bool) -> list[Passage]:
    """One direction's passages, the foremost first; `pieces` are in the order of travel."""
    origin, destination = pieces[0].layout.start(odd=odd).code, pieces[-1].layout.end(odd=odd).code
    kept: list[Passage] = []
    for piece in pieces:
        kept[:0] = [
            _between(part, piece.layout, origin, destination)
            for each in piece.lines[0].holders
            if each.odd == odd and not each.is_in and not any(_continues(each, k) for k in kept)
            for part in _parts(each)
        ]
    return kept


def _parts(passage: Passage) -> tuple[Passage, ...]:
    """A head that stood at the post runs on apart from the wagons that it left behind."""
    if passage.complete or not passage.held_at_post:
        return (passage,)
    head = replace(
        passage,
        id=passage.id + "H",
        run=Run(),
        complete=True,
        stopped_at=None,
        stop_reported_at=None,
    )
    return head, replace(passage, held_at_post=False)


def _continues(ahead: Passage, behind: Passage) -> bool:
    """The passage behind stands for both. A banker or wagons left there keep one of their own."""
    same = same_train(ahead.train, behind.train) and behind.arrived_at is None
    return same and (not ahead.departed or behind.run.to_km is not None)


def _between(passage: Passage, piece: Layout, origin: str, destination: str) -> Passage:
    """The stations take the place of the posts, as ends of a run or as its third party."""
    ends = {piece.start(odd=passage.odd).code: origin, piece.end(odd=passage.odd).code: destination}
    passage = replace(
        passage,
        origin=ends.get(passage.origin, passage.origin),
        destination=ends.get(passage.destination, passage.destination),
        witness=ends.get(passage.witness, ""),
    )
    if passage.announced_by and not passage.departed:  # it is long past the station
        passage = replace(passage, departed_at=passage.opened_at, found=True)
    arrived_at = None if passage.held_at_post else passage.arrived_at
    return replace(passage, alone=False, held_at_post=False, arrived_at=arrived_at, approach=None)
