"""What follows from a movement, beyond its own passage."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.commands import LEAVING, Context, Move
from journals.rules.exchange import ended
from journals.rules.failure import notices
from journals.rules.guards import train_order
from journals.rules.interlock.order import is_ahead
from journals.rules.lines import TRAIN_ORDERS, OrderKind
from journals.rules.movements import posts
from journals.rules.passages import Passage
from journals.rules.picture import stretch_of
from journals.rules.site import Site
from journals.rules.workings import FAILURE_WORKINGS, FOLLOWING_WORKINGS
from journals.rules.world import World


def effects_of(world: World, movement: e.MovementRecorded, ctx: Context) -> list[e.Event]:
    """`world` is as it was just before the movement."""
    section = world.section(movement.section)
    site = Site(world, section, movement.track, movement.station, replace(ctx, at=movement.at))
    passage = site.line.passage(movement.passage)
    if passage is None:
        return posts.reached_unheard_of(site, movement)
    if movement.event in LEAVING:
        return [
            *_used_up(site, passage),
            *posts.left(site, passage),
            *notices.on_leaving(site, passage),
        ]
    return [
        # In total failure an arrival can be the first news that the train left.
        *(_used_up(site, passage) if passage.holds and not passage.departed else []),
        *posts.reached(site, movement, passage),
        *_earlier_trains(site, movement, passage),
        *notices.on_coming_in(site, movement, passage),
    ]


def _used_up(site: Site, passage: Passage) -> list[e.Event]:
    """A permit, and an order for one train, serve one passage."""
    where = {"station": passage.origin, "section": site.section.code}
    events: list[e.Event] = [e.PermitUsed(**where, id=blank) for blank in passage.blanks]
    for kind in sorted(TRAIN_ORDERS - {OrderKind.SHUNTING}):
        found = train_order(site, kind, passage.train, passage.origin)
        if found and (found.order.train or passage.pair):
            order = found.order
            events.append(e.OrderServed(station=site.station, section=order.section, id=order.id))
    return events


def _earlier_trains(site: Site, movement: e.MovementRecorded, passage: Passage) -> list[e.Event]:
    """Where arrivals are not reported, a train's clears those known to be ahead of it (G/48)."""
    double = not site.section.serves_both_ways(site.track) and not passage.wrong_line
    by_choice = double and site.working in FOLLOWING_WORKINGS and not site.layout.arrivals_reported
    unreported = site.working in FAILURE_WORKINGS or by_choice
    whole = movement.event is Move.ARRIVAL and movement.complete and not movement.brought_in_by
    doubtful = movement.irregular or passage.irregular or passage.works_to
    if not (movement.is_reported and unreported and whole) or doubtful:
        return []
    bodies = {b.id: b for b in stretch_of(site.world, site.section.code).bodies(site.track)}
    earlier = [
        each
        for each in site.line.holders
        if each.destination == passage.destination
        and each.can_be_followed
        and {each.id, passage.id} <= bodies.keys()
        and is_ahead(bodies[passage.id], bodies[each.id])
    ]
    implied = [ended(site, each, e.Ending.IMPLIED) for each in earlier]
    return [*posts.passed_earlier(site, movement, earlier), *implied]
