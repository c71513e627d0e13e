"""Events that change one station: its shift, drafts, counters and standing trains."""

from dataclasses import replace
from datetime import timedelta
from functools import singledispatch

from journals.rules import events as e
from journals.rules.commands import Changes, Move
from journals.rules.evolve import standing as on_tracks
from journals.rules.evolve.sections import answered
from journals.rules.lines import OpenOrder
from journals.rules.numbering import counted, daily
from journals.rules.people import Role
from journals.rules.trains import same_train
from journals.rules.world import Handover, Station, known_before

LONGEST_STAND = timedelta(hours=24)
MOST_STANDING = 40
RADIO_ORDERS = "radio"
PARK_ORDERS = "park"


@singledispatch
def evolve_station(event: e.Event, station: Station) -> Station:
    return station


@evolve_station.register
def _(event: e.ShiftTaken, station: Station) -> Station:
    if event.person.role is Role.OPERATOR:
        return replace(station, operators=(*station.operators, event.person))
    return replace(station, officer=event.person, since=event.at, handover=None)


@evolve_station.register
def _(event: e.HandoverOffered, station: Station) -> Station:
    handover = Handover(
        to=event.to, at=event.at, counters=event.counters, inventory=event.inventory
    )
    return replace(station, handover=handover)


@evolve_station.register
def _(event: e.ShiftEnded, station: Station) -> Station:
    leaving = event.person.username
    if station.officer and station.officer.username == leaving:
        return replace(station, officer=None, since=None, handover=None)
    return replace(station, operators=tuple(o for o in station.operators if o.username != leaving))


@evolve_station.register
def _(event: e.NeighbourShiftRecorded, station: Station) -> Station:
    surnames = tuple(name for name in (event.duty_officer, event.operator) if name)
    if event.late:
        return replace(station, past_surnames=station.past_surnames | {event.neighbour: surnames})
    known = station.neighbour_surnames | {event.neighbour: surnames}
    return replace(station, neighbour_surnames=known)


@evolve_station.register
def _(event: e.TelephonogramDrafted | e.PermitDrafted, station: Station) -> Station:
    if isinstance(event, e.PermitDrafted):
        text, passages = event.permit.text, [event.permit.passage]
    else:
        text, passages = event.telephonogram.text, [*event.telephonogram.passages]
    draft = replace(event.draft, text=text, answers=known_before(event.draft.id[:-1], passages))
    return replace(station, drafts=(*station.drafts, draft))


def _without_draft(station: Station, draft_id: str) -> Station:
    if station.draft(draft_id) is None:
        return station
    return replace(station, drafts=tuple(each for each in station.drafts if each.id != draft_id))


@evolve_station.register
def _(event: e.TelephonogramVoided | e.PermitDraftAnnulled, station: Station) -> Station:
    return _without_draft(station, event.id)


@evolve_station.register
def _(event: e.TelephonogramSent, station: Station) -> Station:
    return _without_draft(station, event.telephonogram.id)


@evolve_station.register
def _(event: e.TelephonogramReadBack, station: Station) -> Station:
    if event.by.role is not Role.OPERATOR:
        return station
    return replace(station, to_countersign=(*station.to_countersign, event.id))


@evolve_station.register
def _(event: e.TelephonogramCountersigned, station: Station) -> Station:
    return replace(
        station, to_countersign=tuple(t for t in station.to_countersign if t != event.id)
    )


@evolve_station.register
def _(event: e.PermitIssued, station: Station) -> Station:
    permit, facts = event.permit, event.permit.facts
    numbers = counted(station.numbers, daily(facts.at, facts.form), facts.number or 0)
    if permit.park_order_number:
        numbers = counted(numbers, daily(facts.at, PARK_ORDERS), permit.park_order_number)
    return replace(_without_draft(station, permit.id), numbers=numbers)


@evolve_station.register
def _(event: e.MovementRecorded, station: Station) -> Station:
    if event.place != station.code:
        return station
    if event.mark and event.mark.order_number:
        key = daily(event.mark.time or event.at, RADIO_ORDERS)
        station = replace(station, numbers=counted(station.numbers, key, event.mark.order_number))
    if station.setup.track_table:
        return on_tracks.moved(station, event)
    # With no table nobody records the end of a train's run, so it is forgotten in time.
    standing = [
        each
        for each in station.standing
        if each.visit != event.visit and event.at - each.since < LONGEST_STAND
        if not (each.returned and same_train(each.train, event.train))
    ]
    if event.event is Move.ARRIVAL or event.stands:
        standing.append(on_tracks.arrived(event))
    return replace(station, standing=tuple(standing[-MOST_STANDING:]))


@evolve_station.register
def _(event: e.MovementMatched, station: Station) -> Station:
    return evolve_station(event.movement, station)


def _restated(station: Station, visit: str, changes: Changes) -> Station:
    standing = tuple(
        replace(
            each,
            train=changes.train or each.train,
            since=changes.time or each.since,
            station_track=changes.station_track or each.station_track,
        )
        if each.visit == visit
        else each
        for each in station.standing
    )
    return replace(station, standing=standing)


@evolve_station.register
def _(event: e.TrainRenumbered, station: Station) -> Station:
    return _restated(station, event.visit, Changes(train=event.new_train))


@evolve_station.register
def _(event: e.MovementCorrected, station: Station) -> Station:
    if station.setup.track_table and event.movement.place == station.code:
        return on_tracks.corrected(station, event.movement, event.changes)
    return _restated(station, event.movement.visit, event.changes)


@evolve_station.register
def _(event: e.TakeBackAsked, station: Station) -> Station:
    if station.setup.track_table and event.movement.place == station.code:
        return on_tracks.taken_back(station, event.movement)
    return station


@evolve_station.register
def _(event: e.MovementTakenBack, station: Station) -> Station:
    movement = event.movement
    if station.setup.track_table:
        return (
            on_tracks.taken_back(station, movement) if movement.place == station.code else station
        )
    standing = tuple(each for each in station.standing if each.visit != movement.visit)
    if movement.arrived_as and movement.place == station.code:
        standing += (movement.arrived_as,)
    return replace(station, standing=standing)


@evolve_station.register
def _(event: e.OrderAddressed, station: Station) -> Station:
    return replace(station, orders=(*station.orders, OpenOrder(event.order, (station.code,))))


@evolve_station.register
def _(event: e.OrderAcknowledged | e.OrderReadBack, station: Station) -> Station:
    if station.yard.orders and isinstance(event, e.OrderAcknowledged):
        orders = (replace(o, awaited=False) if o.id == event.id else o for o in station.yard.orders)
        station = replace(station, yard=replace(station.yard, orders=tuple(orders)))
    if event.section:
        return station
    waiting = (answered(each, event) for each in station.orders)
    return replace(station, orders=tuple(each for each in waiting if each.awaiting))


@evolve_station.register
def _(event: e.TrainPlaced, station: Station) -> Station:
    return on_tracks.placed(station, event.standing)


@evolve_station.register
def _(event: e.TrainEnded, station: Station) -> Station:
    return on_tracks.without(station, event.visit)


@evolve_station.register
def _(event: e.WagonsLeft | e.WagonsRemoved, station: Station) -> Station:
    left = [event.wagons] if isinstance(event, e.WagonsLeft) else []
    track = event.wagons.station_track if isinstance(event, e.WagonsLeft) else event.station_track
    others = (each for each in station.yard.wagons if each.station_track != track)
    return replace(station, yard=replace(station.yard, wagons=(*others, *left)))


@evolve_station.register
def _(event: e.TrackClosed, station: Station) -> Station:
    closures = (*station.yard.closures, event.closure)
    return replace(station, yard=replace(station.yard, closures=closures))


@evolve_station.register
def _(event: e.TrackOpened, station: Station) -> Station:
    closures = tuple(c for c in station.yard.closures if c.station_track != event.station_track)
    return replace(station, yard=replace(station.yard, closures=closures))
