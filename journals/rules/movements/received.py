"""Movements, and their amendments, against the station's track table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules import receiving
from journals.rules.evolve import after
from journals.rules.receiving import Reception
from journals.rules.refusals import Code, Refusal
from journals.rules.trains import same_train
from journals.rules.world import Station, World


def onto_their_tracks(
    world: World, command: c.RecordMovement, events: list[e.Event], ctx: c.Context
) -> list[e.Event]:
    """Each arrival, with its notes. A fact is refused once; history is not held to today."""
    station = world.station(command.station)
    if not station.setup.track_table or command.reported_from:
        return events
    judged: list[e.Event] = []
    for event in events:
        if isinstance(event, e.MovementRecorded) and event.event not in c.LEAVING:
            judged.append(_received(_reception(world, command, event), command, event, ctx))
        else:
            judged.append(event)
    return judged


def _received(
    coming: Reception, command: c.RecordMovement, event: e.MovementRecorded, ctx: c.Context
) -> e.Event:
    refusal, track = receiving.objection(coming, event.station_track), event.station_track
    # Shunting goes up to whatever stands. Only a train that went out to shunt is received back.
    shunts = event.errand and event.errand.shunting and not coming.station.standing_as(event.train)
    if refusal and shunts and refusal.code is not Code.TRACK_CLOSED:
        return event
    if refusal and not (command.irregular or ctx.late):
        raise refusal
    cautions = receiving.cautions(coming, track)
    notes = (*event.notes, *receiving.grounds(coming, track), *cautions)
    return replace(event, notes=notes, warnings=tuple(cautions))


def _reception(world: World, command: c.RecordMovement, event: e.MovementRecorded) -> Reception:
    station = world.station(command.station)
    passage = world.section(event.section).line(event.track).passage(event.passage)
    errand = event.errand
    # A train's parts are joined again, and one that went out to shunt has kept its track.
    joins = command.clears or (event.train if errand and errand.shunting else "")
    own = (each.visit for each in station.standing if joins and same_train(each.train, joins))
    helps = not event.brought_in_by and bool(command.clears or (errand and errand.helps))
    engine_alone = helps or event.event is c.Move.BANKER_RETURN
    sent_with = passage.wagons if passage and not engine_alone and event.complete else None
    return Reception(
        world=world,
        station=station,
        train=event.train,
        at=event.at,
        until=event.at if event.passing else None,
        passing=event.passing,
        wagons=event.particulars.wagons or sent_with,
        engine_alone=engine_alone,
        own_visits=(event.visit, *own),
    )


def corrected(
    world: World, command: c.CorrectMovement, events: list[e.Event], ctx: c.Context
) -> list[e.Event]:
    """A correction that puts a train where it could not be received is refused once."""
    refusal = next(_newly_objected(world, command.station, events), None)
    if refusal and not command.irregular:
        raise refusal
    did = f"Исправлена запись о поезде № {command.movement.train}"
    return events + _flagged(command.station, did, refusal, command.irregular, ctx)


def taken_back(
    world: World, command: c.TakeBackMovement, events: list[e.Event], ctx: c.Context
) -> list[e.Event]:
    """A train that never left is on its track, even if another has been received there since."""
    found = _newly_objected(world, command.station, events)
    refusal = next((each for each in found if each.code is Code.TRACK_OCCUPIED), None)
    did = f"Поезд № {command.movement.train} снова значится на станции"
    return events + _flagged(command.station, did, refusal, command.reason, ctx)


def _flagged(
    station: str, did: str, refusal: Refusal | None, reason: str, ctx: c.Context
) -> list[e.Event]:
    if refusal is None:
        return []
    text = f"{did}. {refusal.detail} {ctx.actor.signature}"
    return [e.JournalNoted(station=station, kind=e.NoteKind.REMARK, text=text, irregular=reason)]


def _stays(world: World, station: Station) -> Iterator[tuple[c.Standing, Reception]]:
    """Each train that stands, or stood lately, as if it were being received."""
    gone = [(each.stood, each.at, each.passing) for each in station.yard.gone if each.stood]
    for train, until, passing in [*((each, None, False) for each in station.standing), *gone]:
        coming = Reception(
            world=world,
            station=station,
            train=train.train,
            at=train.on_track_since,
            until=until,
            passing=passing,
            own_visits=(train.visit,),
        )
        yield train, coming


def _newly_objected(world: World, code: str, events: Sequence[e.Event]) -> Iterator[Refusal]:
    if not world.station(code).setup.track_table:
        return
    amended = after(world, events)
    known = {train.visit: (train, was) for train, was in _stays(world, world.station(code))}
    for train, coming in _stays(amended, amended.station(code)):
        old, was = known.get(train.visit, (None, None))
        if old == train and was and was.until == coming.until:
            continue
        track = train.station_track
        stayed = was if old and old.station_track == track else None
        before = list(receiving.objections(stayed, track)) if stayed else []
        for refusal in receiving.objections(coming, track):
            if not any(_is_the_same(each, refusal) for each in before):
                yield refusal


def _is_the_same(one: Refusal, other: Refusal) -> bool:
    return one.code is other.code and {*other.blocked_by} <= {*one.blocked_by}
