"""A train at a block post's signal is still in the section behind (app. 5, cl. 31)."""

from dataclasses import replace
from itertools import pairwise

from journals.rules import events as e
from journals.rules.block import meets_opposing_trains
from journals.rules.clock import precedes
from journals.rules.commands import Move, Recorded, RecordMovement
from journals.rules.layout import PlaceKind
from journals.rules.passages import Approach, Kind, Passage, Run
from journals.rules.permits.annulment import stop_permits
from journals.rules.site import Route, Site, new_passage, passage_from
from journals.rules.trains import same_train


def approach_of(site: Site, passage: Passage) -> Approach | None:
    """History moves on no train that came to the post after it."""
    if site.layout.place(passage.origin).kind is not PlaceKind.BLOCK_POST or passage.shunting:
        return None
    found = (
        Approach(
            section=piece.code,
            track=line.track,
            passage=came.id,
            departed_at=came.departed_at,
            arrived_at=came.arrived_at,
        )
        for piece in site.world.sections(site.layout.stretch)
        for line in piece.lines
        for came in line.passages
        if came.departed_at
        and came.arrived_at
        and (came.held_at_post or came.passed_destination_at == site.at)
        and (came.destination, came.odd) == (passage.origin, passage.odd)
        and same_train(came.train, passage.train)
        and not (site.history and site.at < came.arrived_at)
    )
    return next(found, None)


def left(site: Site, passage: Passage) -> list[e.Event]:
    """The section behind is clear of the train only as it moves on."""
    came = passage.approach
    if came is None:
        return []
    where = {"station": site.station, "section": came.section}
    return [e.PostLeft(**where, track=came.track, passage=came.passage, at=site.at)]


def _ahead(site: Site, *, odd: bool) -> Site | None:
    """The same track beyond the block post that ends this section, if one does."""
    stretch = site.layout.stretch if odd else site.layout.stretch[::-1]
    code = dict(pairwise(stretch)).get(site.section.code)
    if code is None or site.layout.end(odd=odd).kind is not PlaceKind.BLOCK_POST:
        return None
    return replace(site, section=site.world.section(code))


def gone_on(site: Site, command: RecordMovement, came: Passage, entry: str) -> list[e.Event]:
    """A post on paper says that the train has passed, perhaps before it tells the other station.

    Where that station could send a train against it, the section ahead is held meanwhile.
    """
    passed = command.reported_from and command.event is Move.ARRIVAL and not command.to_siding
    ahead = _ahead(site, odd=came.odd) if passed and not site.history else None
    if ahead is None or not ahead.layout.end(odd=came.odd).is_electronic or _is_heard(ahead, came):
        return []
    passage = passage_from(ahead, came.destination, came.train, "B")
    if passage.holds or not meets_opposing_trains(ahead, passage):
        return []
    return [
        e.PassageOpened(**ahead.where, passage=replace(passage, announced_by=entry, alone=False))
    ]


def _is_heard(ahead: Site, came: Passage) -> bool:
    """The station ahead has this train's leaving the post on record, or a later train's."""
    traces = (ahead.line.last_departure, ahead.line.prior_departure)
    return any(
        precedes(ahead.at, left.at)
        or (same_train(left.train, came.train) and not precedes(left.at, came.opened_at))
        for left in filter(None, (each.get(came.destination) for each in traces))
    )


def not_gone_on(site: Site, movement: Recorded) -> list[e.Event]:
    ahead = _ahead(site, odd=movement.odd)
    if ahead is None:
        return []
    return [
        e.PassageOpened(**ahead.where, passage=replace(each, announced_by=""))
        for each in ahead.line.passages
        if each.announced_by == movement.id
    ]


def held_again(site: Site, passage: Passage) -> list[e.Event]:
    """Its departure from the post was an error, so it holds the section behind once more."""
    came = passage.approach
    if came is None:
        return []
    behind = replace(site, section=site.world.section(came.section), track=came.track)
    route = Route(behind.layout.start(odd=passage.odd).code, passage.origin, "", passage.odd)
    known = behind.line.passage(came.passage) or replace(
        new_passage(behind, passage.train, route, Run()),
        id=came.passage,
        opened_at=came.departed_at,
        departed_at=came.departed_at,
        arrived_at=came.arrived_at,
        late=False,
    )
    held = replace(
        known,
        calls=tuple(call for call in known.calls if call.kind is not Kind.ARRIVED),
        held_at_post=known.arrived_at is not None,
        passed_destination_at=None,
        in_doubt=True,
    )
    why = f"Отменена запись об отправлении поезда № {passage.train} с поста"
    stopped = stop_permits(behind, behind.line.passages, why)
    return [e.PassageOpened(**behind.where, passage=held), *stopped]
