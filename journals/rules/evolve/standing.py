"""Trains on the tracks of a station that has a table: each stays until an entry takes it away."""

from collections.abc import Callable
from dataclasses import replace

from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.commands import LEAVING, Changes, Move, Recorded, Standing
from journals.rules.track_table import same_track
from journals.rules.trains import same_train
from journals.rules.world import Station
from journals.rules.yard import Gone

MOST_GONE = 30


def arrived(event: e.MovementRecorded) -> Standing:
    return Standing(
        train=event.train,
        visit=event.visit,
        since=event.at,
        station_track=event.station_track,
        from_section=event.section,
        particulars=event.particulars,
        returned=event.stands,
    )


def without(station: Station, visit: str) -> Station:
    return replace(station, standing=tuple(s for s in station.standing if s.visit != visit))


def placed(station: Station, train: Standing) -> Station:
    return replace(station, standing=(*without(station, train.visit).standing, train))


def _gone(station: Station, movement: str) -> Gone | None:
    return next((each for each in station.yard.gone if each.movement == movement), None)


def _remembered(station: Station, gone: Gone) -> Station:
    others = (each for each in station.yard.gone if each.movement != gone.movement)
    return replace(station, yard=replace(station.yard, gone=(*others, gone)[-MOST_GONE:]))


def _changed(
    station: Station, visit: str, change: Callable[[Standing], Standing | None]
) -> Station:
    """Both where the train stands, and where it would stand again if its departure fell."""
    standing = (change(each) if each.visit == visit else each for each in station.standing)
    gone = tuple(
        replace(each, stood=change(each.stood))
        if each.stood and each.stood.visit == visit
        else each
        for each in station.yard.gone
    )
    yard = replace(station.yard, gone=gone)
    return replace(station, standing=tuple(filter(None, standing)), yard=yard)


def moved(station: Station, event: e.MovementRecorded) -> Station:
    """A banker goes to a place of its own (9/21). A train that shunts keeps its track meanwhile."""
    if event.event is Move.ARRIVAL or event.stands:
        return _came(station, event)
    if event.event in (Move.BANKER_RETURN, Move.SHUNTING):
        return station
    stood = next((each for each in station.standing if each.visit == event.visit), None)
    stood = stood or station.standing_as(event.train, event.at, event.station_track)
    gone = Gone(
        movement=event.id, train=event.train, at=event.at, stood=stood, passing=event.passing
    )
    if event.event is Move.DEPARTURE:
        return _remembered(without(station, stood.visit) if stood else station, gone)
    if stood is None:
        return station
    back = replace(stood, station_track=event.station_track, moved_at=event.at)
    return _remembered(placed(station, back), gone)


def _came(station: Station, event: e.MovementRecorded) -> Station:
    names, head = station.setup.tracks, station.standing_as(event.train, on=event.station_track)
    if event.brought_in_by and head and same_track(names, head.station_track, event.station_track):
        return station
    for gone in station.yard.gone if event.late and not event.passing else ():
        # Its departure was entered first.
        if not gone.stood and same_train(gone.train, event.train) and precedes(event.at, gone.at):
            return _remembered(station, replace(gone, stood=arrived(event)))
    return placed(station, arrived(event))


def corrected(station: Station, movement: Recorded, changes: Changes) -> Station:
    gone = _gone(station, movement.id)
    if movement.event is Move.DEPARTURE:
        return _departure_corrected(station, gone, changes) if gone else station
    if gone and gone.stood:  # back from shunting
        shunted = (each for each in station.standing if each.visit == gone.stood.visit)
        train = next((each for each in shunted if each.moved_at == gone.at), None)
        track = changes.station_track
        return placed(station, replace(train, station_track=track)) if train and track else station
    if movement.event not in (Move.ARRIVAL, Move.RETURN):
        return station
    return _changed(station, movement.visit, lambda each: _restated(each, changes))


def _restated(train: Standing, changes: Changes) -> Standing:
    """The track that it came onto no longer says where a train is once it has been moved."""
    wagons = train.particulars.wagons if changes.wagons is None else changes.wagons
    return replace(
        train,
        train=changes.train or train.train,
        since=changes.time or train.since,
        station_track=(not train.moved_at and changes.station_track) or train.station_track,
        particulars=replace(train.particulars, wagons=wagons),
    )


def _departure_corrected(station: Station, gone: Gone, changes: Changes) -> Station:
    """If it was another train that left, the one first named is still on its track."""
    now = replace(gone, train=changes.train or gone.train, at=changes.time or gone.at)
    if gone.passing or same_train(now.train, gone.train):
        return _remembered(station, now)
    left = station.standing_as(now.train, now.at)
    station = without(station, left.visit) if left else station
    station = placed(station, replace(gone.stood, returned=True)) if gone.stood else station
    return _remembered(station, replace(now, stood=left))


def taken_back(station: Station, movement: Recorded) -> Station:
    """A train is back on its track as soon as its departure is disowned, and only once."""
    gone = _gone(station, movement.id)
    if movement.event is Move.DEPARTURE:
        stood = gone.stood if gone else movement.arrived_as
    elif gone and gone.stood:  # back from shunting
        last_moves = {(each.visit, each.moved_at) for each in station.standing}
        stood = gone.stood if (gone.stood.visit, gone.at) in last_moves else None
    elif movement.event in (*LEAVING, Move.BANKER_RETURN):
        return station
    else:
        return _changed(station, movement.visit, lambda _: None)
    station = _remembered(station, Gone(movement=movement.id, train="", at=movement.at, stood=None))
    return placed(station, stood) if stood else station
