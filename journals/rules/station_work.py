"""What happens on a station's tracks between trains' arrivals and departures (9/19).

Each entry is a line across the train journal, and its opposite undoes it.
"""

from dataclasses import replace
from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules import receiving
from journals.rules.clock import clock, precedes
from journals.rules.evolve import after
from journals.rules.guards import named_track
from journals.rules.history import require_live
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.station_tracks import TrackState, state_of, wagons_text
from journals.rules.track_table import same_track
from journals.rules.trains import letters
from journals.rules.world import Station, World
from journals.rules.yard import LeftWagons, TrackClosure


def _noted(station: str, text: str, ctx: c.Context, irregular: str = "") -> e.Event:
    signed = f"{text}. {ctx.actor.signature}"
    return e.JournalNoted(station=station, kind=e.NoteKind.REMARK, text=signed, irregular=irregular)


def _require_not_before(since: datetime, ctx: c.Context) -> None:
    if precedes(ctx.at, since):
        detail = f"Это время раньше прежней записи о том же ({clock(since)}). Проверьте его."
        raise Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)


def _station(world: World, code: str) -> Station:
    station = world.station(code)
    if station.place.is_post:
        raise Refusal(Code.WRONG_STATUS, OURS, "У поста нет станционных путей.")
    return station


def _standing(station: Station, command: c.StandingCommand, ctx: c.Context) -> c.Standing:
    found = station.standing_as(command.train, on=command.from_track)
    names, asked = station.setup.tracks, command.from_track
    if found is None or (asked and not same_track(names, asked, found.station_track)):
        where = f"на пути {asked}" if asked else "на станции"
        detail = f"Поезд № {command.train} {where} не значится. Проверьте номер."
        raise Refusal(Code.NOT_ARRIVED, "9/19", detail)
    _require_not_before(found.on_track_since, ctx)
    return found


def _require_no_blank(world: World, station: Station, train: str) -> None:
    """A blank names the train and the track that it leaves from."""
    for section in world.sections(station.setup.sections):
        for passage in (each for line in section.lines for each in line.passages):
            waits = passage.origin == station.code and not passage.departed
            if waits and passage.live_permits and passage.is_named(train):
                form = passage.live_permits[0].form.russian
                detail = f"На поезд № {passage.train} выдан бланк {form}. Сначала аннулируйте его."
                raise Refusal(Code.PERMIT_OUTSTANDING, OURS, detail, [passage.train])


def _placed(
    world: World, command: c.FormTrain | c.MoveTrain, train: c.Standing, did: str, ctx: c.Context
) -> list[e.Event]:
    """A track takes a train from the station itself on the same terms as one from the line."""
    coming = receiving.Reception(
        world=world,
        station=world.station(command.station),
        train=train.train,
        at=ctx.at,
        wagons=train.particulars.wagons,
        own_visits=(train.visit,),
    )
    track = train.station_track
    refusal = receiving.objection(coming, track)
    if refusal and not (command.irregular or ctx.late):
        raise refusal
    said = [f"Поезд № {train.train} {did}", *receiving.grounds(coming, track)]
    text = "; ".join([*said, *receiving.cautions(coming, track)])
    return [
        e.TrainPlaced(station=command.station, standing=train),
        _noted(command.station, text, ctx, command.irregular),
    ]


@rule
def form_train(world: World, command: c.FormTrain, ctx: c.Context) -> list[e.Event]:
    station = _station(world, command.station)
    track = named_track(station, command.station_track)
    if here := station.standing_as(command.train):
        detail = f"Поезд № {here.train} уже стоит на пути {here.station_track}. Проверьте номер."
        raise Refusal(Code.WRONG_STATUS, OURS, detail, [here.train])
    state, taken = state_of(station, track), list[e.Event]()
    left = state.wagons if state and not command.wagons_stay else None
    if left:
        _require_not_before(left.since, ctx)
        if left.explosives and "ВМ" not in letters(command.train) and not command.irregular:
            detail = f"На пути {track} вагоны с ВМ: к номеру поезда из них добавляют буквы «ВМ»."
            raise Refusal(Code.TRACK_NOT_ALLOWED, "11/13", detail)
        taken = [e.WagonsRemoved(station=station.code, station_track=left.station_track)]
    train = c.Standing(
        train=command.train,
        visit=ctx.new_id("V"),
        since=ctx.at,
        station_track=track,
        from_section="",
        particulars=c.Particulars(wagons=command.wagons or (left.wagons if left else None)),
        returned=True,
    )
    did = f"сформирован на пути {track}"
    return taken + _placed(after(world, taken), command, train, did, ctx)


@rule
def move_train(world: World, command: c.MoveTrain, ctx: c.Context) -> list[e.Event]:
    station = _station(world, command.station)
    track, train = named_track(station, command.station_track), _standing(station, command, ctx)
    if same_track(station.setup.tracks, track, train.station_track):
        raise Invalid("station_track", "Поезд уже стоит на этом пути.")
    if not (command.irregular or ctx.late):
        _require_no_blank(world, station, train.train)
    did = f"переставлен с пути {train.station_track} на путь {track}"
    moved = replace(train, station_track=track, moved_at=ctx.at)
    return _placed(world, command, moved, did, ctx)


@rule
def end_train(world: World, command: c.EndTrain, ctx: c.Context) -> list[e.Event]:
    station = _station(world, command.station)
    train = _standing(station, command, ctx)
    _require_no_blank(world, station, train.train)
    events: list[e.Event] = [
        e.TrainEnded(station=station.code, visit=train.visit, train=train.train)
    ]
    if not command.broken_up:
        text = f"Поезд № {train.train} окончил следование и убран с пути {train.station_track}"
        return [*events, _noted(station.code, text, ctx)]
    if state := state_of(station, train.station_track):
        count, was = train.particulars.wagons, state.wagons
        left = was or LeftWagons(station_track=state.name, since=train.on_track_since)
        if was:
            count = was.wagons + count if was.wagons and count else None
        explosives = left.explosives or "ВМ" in letters(train.train)
        left = replace(left, wagons=count, explosives=explosives)
        events.append(e.WagonsLeft(station=station.code, wagons=left))
    text = f"Поезд № {train.train} расформирован, вагоны остались на пути {train.station_track}"
    return [*events, _noted(station.code, text, ctx)]


def _track(world: World, command: c.TrackCommand) -> TrackState:
    station = world.station(command.station)
    state = station.setup.track_table and state_of(
        station, named_track(station, command.station_track)
    )
    if not state:
        detail = "У станции нет таблицы путей. Её заводит администратор."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    return state


@rule
def leave_wagons(world: World, command: c.LeaveWagons, ctx: c.Context) -> list[e.Event]:
    """It only restricts, so any track takes them. The entry replaces the last one for the track."""
    state = _track(world, command)
    if state.wagons:
        _require_not_before(state.wagons.since, ctx)
    left = LeftWagons(
        station_track=state.wagons.station_track if state.wagons else state.name,
        since=state.wagons.since if state.wagons else ctx.at,
        wagons=command.wagons,
        explosives=command.explosives,
        note=command.note,
    )
    text = ": ".join(filter(None, [f"На пути {state.name} стоят {wagons_text(left)}", left.note]))
    return [e.WagonsLeft(station=command.station, wagons=left), _noted(command.station, text, ctx)]


@rule
def remove_wagons(world: World, command: c.RemoveWagons, ctx: c.Context) -> list[e.Event]:
    state = _track(world, command)
    if state.wagons is None:
        raise Refusal(Code.WRONG_STATUS, OURS, f"Вагоны на пути {state.name} не значатся.")
    _require_not_before(state.wagons.since, ctx)
    return [
        e.WagonsRemoved(station=command.station, station_track=state.wagons.station_track),
        _noted(command.station, f"С пути {state.name} убраны {wagons_text(state.wagons)}", ctx),
    ]


@rule
def close_track(world: World, command: c.CloseTrack, ctx: c.Context) -> list[e.Event]:
    state = _track(world, command)
    if state.closure:
        detail = f"Путь {state.name} уже закрыт с {clock(state.closure.since)}."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    closure = TrackClosure(
        station_track=state.name, since=ctx.at, reason=command.reason, late=ctx.late
    )
    return [
        e.TrackClosed(station=command.station, closure=closure),
        _noted(command.station, f"Путь {state.name} закрыт: {command.reason.rstrip('.')}", ctx),
    ]


@rule
def open_track(world: World, command: c.OpenTrack, ctx: c.Context) -> list[e.Event]:
    """History opens only what history has closed."""
    state = _track(world, command)
    if state.closure is None:
        raise Refusal(Code.WRONG_STATUS, OURS, f"Путь {state.name} не закрыт.")
    _require_not_before(state.closure.since, ctx)
    if not state.closure.late:
        require_live(ctx)
    return [
        e.TrackOpened(station=command.station, station_track=state.closure.station_track),
        _noted(command.station, f"Путь {state.name} открыт", ctx),
    ]
