"""A block post has no station track: a train there is still in a section (app. 5, cl. 31)."""

from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.commands import Move
from journals.rules.layout import Journal, PlaceKind
from journals.rules.passages import Passage, Run
from journals.rules.picture import is_block_post
from journals.rules.site import Route, Site, new_passage, passage_from, route_from
from journals.rules.stopping import stop_permits
from journals.rules.trains import same_train, with_letters


def held(site: Site, post: str, train: str) -> list[tuple[Site, Passage]]:
    """The passages in which this train stands at the post's signal."""
    return [
        (replace(site, section=piece, track=line.track), came)
        for piece in site.world.sections(site.layout.stretch)
        for line in piece.lines
        for came in line.passages
        if came.held_at_post
        and came.destination == post
        and same_train(came.renumbered or came.train, train)
    ]


def left(site: Site, passage: Passage) -> list[e.Event]:
    """The section behind is clear of the train only as it moves on."""
    if not is_block_post(site.layout, passage.origin) or passage.shunting:
        return []
    its = [
        e.PostLeft(**behind.where, passage=came.id, at=site.at)
        for behind, came in held(site, passage.origin, passage.train)
        # History moves on no train that came to the post after it.
        if came.odd == passage.odd and not (site.history and precedes(site.at, came.arrived_at))
    ]
    return [*its[:1]]  # of two under one number, one stays


def reached(site: Site, movement: e.MovementRecorded, passage: Passage) -> list[e.Event]:
    if movement.to_siding or not is_block_post(site.layout, movement.place):
        return []
    if movement.event is Move.RETURN:
        return drawn_back(site, passage)
    # A post that works in the system tells of the section ahead in its own notebook.
    on_paper = not site.layout.place(movement.place).is_electronic
    if movement.event is Move.ARRIVAL and movement.is_reported and on_paper:
        return _gone_on(site, passage, movement.id)
    return []


def passed_earlier(
    site: Site, movement: e.MovementRecorded, trains: list[Passage]
) -> list[e.Event]:
    """The trains in front of one that has passed a paper post are beyond it too."""
    beyond = enumerate(trains if is_block_post(site.layout, movement.place) else ())
    return [event for n, each in beyond for event in _gone_on(site, each, movement.id, f"B{n}")]


def reached_unheard_of(site: Site, movement: e.MovementRecorded) -> list[e.Event]:
    """A train has come to a post, or passed it, even if the line did not list it."""
    if movement.to_siding or not is_block_post(site.layout, movement.place):
        return []
    is_back = movement.event is Move.RETURN
    origin = movement.place if is_back else site.layout.across_from(movement.place).code
    passage = new_passage(site, movement.train, route_from(site.layout, origin), Run())
    left_at = site.at - timedelta(minutes=site.layout.run_minutes)
    return reached(site, movement, replace(passage, departed_at=left_at))


def _next(site: Site, *, odd: bool) -> Site | None:
    """The same track beyond the block post that ends this section, if one does."""
    stretch = site.layout.stretch if odd else site.layout.stretch[::-1]
    code = dict(pairwise(stretch)).get(site.section.code)
    if code is None or site.layout.end(odd=odd).kind is not PlaceKind.BLOCK_POST:
        return None
    return replace(site, section=site.world.section(code))


def is_beyond(site: Site, passage: Passage) -> bool:
    """A train of its number has been recorded at the block post ahead, or leaving it."""
    came = site.line.last_arrival.get(passage.destination)
    if came and passage.is_named(came.train) and passage.turns_beyond(site.layout):
        return not precedes(came.at, passage.departed_at)
    ahead = _next(site, odd=passage.odd)
    out = ahead.line.holders if ahead else ()
    return any(p.departed and p.odd == passage.odd and p.is_named(passage.train) for p in out)


def _gone_on(site: Site, came: Passage, entry: str, letter: str = "B") -> list[e.Event]:
    """A post on paper says that the train has passed, perhaps before it tells the other station."""
    ahead = _next(site, odd=came.odd)
    if ahead is None or not _is_kept_here(ahead) or _is_heard(ahead, _latest_run(site, came)):
        return []
    # Entered late, it still says where the train is now.
    ahead = replace(ahead, ctx=replace(ahead.ctx, late=False))
    passage = passage_from(ahead, came.destination, came.train, letter)
    if passage.departed:  # an earlier run under this number
        route = route_from(ahead.layout, came.destination)
        fresh = new_passage(ahead, came.train, route, Run(), letter)
        passage = replace(fresh, namesake=not passage.is_in)
    train = with_letters(came.train, passage.train)
    alone = passage.alone and passage.holds
    passage = replace(passage, train=train, announced_by=entry, alone=alone)
    return [e.PassageOpened(**ahead.where, passage=passage)]


def _latest_run(site: Site, came: Passage) -> Passage:
    """With two runs of a number behind it, the post may be speaking of the second."""
    runs = [
        each
        for each in site.line.holders
        if each.departed and each.odd == came.odd and each.is_named(came.train)
        if not precedes(site.at, each.opened_at)
    ]
    return runs[-1] if runs else came


def _is_kept_here(site: Site) -> bool:
    """Between two places on paper nobody could enter that the train is gone."""
    return any(place.keeper is not Journal.PAPER for place in site.layout.places)


def _is_heard(ahead: Site, came: Passage) -> bool:
    """The station ahead has its leaving the post on record, or only later trains' are kept."""
    traces = (ahead.line.last_departure, ahead.line.prior_departure)
    kept = [each.get(came.destination) for each in traces]
    return all(left and precedes(ahead.at, left.at) for left in kept) or any(
        same_train(left.train, came.train) and not precedes(left.at, came.departed_at)
        for left in filter(None, kept)
    )


def drawn_back(site: Site, passage: Passage) -> list[e.Event]:
    """Back at the post that it left, a train holds the section behind once more."""
    behind = _next(site, odd=not passage.odd)
    if behind is None or not _is_kept_here(behind):
        return []
    post = behind.layout.place(passage.origin)
    for each in behind.line.holders:
        head_is_out = each.departed and (each.arrived_at is None or each.held_at_post)
        has_wagons_here = not (head_is_out or each.complete) and each.destination == post.code
        if has_wagons_here and each.is_named(passage.train) and post.code == site.station:
            held = replace(each, held_at_post=True, passed_destination_at=None)
            return [e.PassageOpened(**behind.where, passage=held)]
        if head_is_out and each.is_named(passage.train):
            if each.turns_beyond(behind.layout):
                return [e.PostPassedBack(**behind.where, passage=each.id)]
            # A post outside the system has yet to say that it passed, which will end that run.
            is_put_here = each.in_doubt and not each.visit
            if (post.is_electronic and not each.namesake) or is_put_here:
                return []
    route = Route(behind.layout.start(odd=passage.odd).code, post.code, "", passage.odd)
    seen = post.code == site.station
    # Its turn among the trains that have entered that section since is not known.
    back = replace(
        new_passage(behind, passage.train, route, Run()),
        id=passage.id + "B",
        departed_at=site.at,
        arrived_at=site.at if seen else None,
        held_at_post=seen,
        in_doubt=True,
    )
    why = f"Поезд № {passage.train} снова стоит у поста"
    stopped = stop_permits(behind, behind.line.passages, why)
    return [e.PassageOpened(**behind.where, passage=back), *stopped]
