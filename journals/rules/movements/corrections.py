"""Nothing is edited or deleted: a wrong entry is answered by a new one (app. 5, cl. 15)."""

from dataclasses import replace
from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import require_surname
from journals.rules.clock import clock, precedes
from journals.rules.evolve import after
from journals.rules.guards import require_after_its_permits, require_station_track, wrong_working
from journals.rules.movements import posts
from journals.rules.passages import Errand, Passage, Run
from journals.rules.people import Role
from journals.rules.permits.annulment import stop_permits
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.site import Route, Site, new_passage, section_at
from journals.rules.trains import same_train
from journals.rules.world import World

_LEAVING = (c.Move.DEPARTURE, c.Move.SHUNTING)


def _require_not_taken_back(movement: c.Recorded) -> None:
    if movement.taken_back:
        raise Refusal(Code.WRONG_STATUS, "5/15", "Эта запись уже отменена.")


def _site(world: World, station: str, movement: c.Recorded, ctx: c.Context) -> Site:
    _require_not_taken_back(movement)
    return Site(world, world.section(movement.section), movement.track, station, ctx)


def _require_own(station: str, movement: c.Recorded) -> None:
    if movement.station != station:
        raise Forbidden("Запись исправляет станция, которая её сделала.")


def correct(world: World, command: c.CorrectMovement, ctx: c.Context) -> list[e.Event]:
    """A correction never frees a line by itself. Both halves of a pass take the new values."""
    movement, changes, other = command.movement, command.changes, command.other_half
    _require_own(command.station, movement)
    if changes == c.Changes():
        raise Invalid("reason", "Укажите хотя бы одно новое значение.")
    if changes.station_track is not None:
        require_station_track(world.station(command.station), changes.station_track)
    halves = {"K": movement, "L": other} if other else {"K": movement}
    for half in halves.values():
        if changes.time:
            _require_leaves_before_it_arrives(half, changes.time)
        if changes.time and not other:
            _require_stops_before_it_goes_on(half, changes.time)
        _require_not_taken_back(half)
        _require_fits_passage(world, half, changes)
    return [
        e.MovementCorrected(
            station=command.station,
            section=half.section,
            id=ctx.new_id(letter),
            movement=half,
            changes=changes,
            reason=command.reason,
        )
        for letter, half in halves.items()
    ]


def _require_leaves_before_it_arrives(movement: c.Recorded, time: datetime) -> None:
    if movement.not_before and precedes(time, movement.not_before):
        raise _out_of_order("раньше отправления", movement.not_before)
    if movement.not_after and precedes(movement.not_after, time):
        raise _out_of_order("позже прибытия", movement.not_after)


def _require_stops_before_it_goes_on(movement: c.Recorded, time: datetime) -> None:
    if movement.arrived_as and precedes(time, movement.arrived_as.since):
        raise _out_of_order("раньше прибытия", movement.arrived_as.since)
    if movement.went_on_at and precedes(movement.went_on_at, time):
        raise _out_of_order("позже отправления", movement.went_on_at)


def _require_fits_passage(world: World, movement: c.Recorded, changes: c.Changes) -> None:
    passage = world.section(movement.section).line(movement.track).passage(movement.passage)
    if passage is None:
        return
    leaves = movement.event in _LEAVING
    if changes.time and leaves:
        require_after_its_permits(changes.time, passage)
    renamed = changes.train and not same_train(changes.train, movement.train)
    if renamed and (passage.calls or passage.permits or not leaves):
        detail = (
            f"Под № {passage.train} поезд уже значится в телефонограммах, бланках или у соседа. "
            "Отмените запись и внесите верную."
        )
        raise Refusal(Code.WRONG_STATUS, "5/15", detail)


def _out_of_order(what: str, limit: datetime) -> Refusal:
    detail = f"Новое время {what} этого поезда ({clock(limit)}). Проверьте его."
    return Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)


def take_back(world: World, command: c.TakeBackMovement, ctx: c.Context) -> list[e.Event]:
    movement = command.movement
    _require_own(command.station, movement)
    site = _site(world, command.station, movement, ctx)
    if movement.event in _LEAVING:
        return _take_back_departure(site, movement, command.reason)
    events = _take_back_arrival(site, movement, command.reason)
    if command.brought_in and not command.brought_in.taken_back:
        later = site.within(after(world, events))
        events += _take_back_arrival(later, command.brought_in, command.reason)
    return events


def _still_out(site: Site, movement: c.Recorded) -> Passage:
    passage = site.line.passage(movement.passage)
    if passage is None or passage.arrived_at or passage.banker_returned_at:
        detail = f"Прибытие поезда № {movement.train} уже записано. Сначала отменяют его."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    if not site.layout.has(movement.place):
        advice = "Поезд между станциями: дождитесь его прибытия или возвращения."
        raise wrong_working(site, "7/10", advice)
    return passage


def _take_back_departure(site: Site, movement: c.Recorded, reason: str) -> list[e.Event]:
    """Its permit is live again, so the line stays reserved; with none, the other end confirms."""
    passage = _still_out(site, movement)
    where = {"station": site.station, "section": movement.section}
    if any(not permit.late for permit in passage.permits):
        return _undo_departure(site, passage, movement, reason=reason)
    if passage.take_back_asked:
        detail = "Отмена уже ждёт подтверждения соседней станции или диспетчера."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    return [e.TakeBackAsked(**where, movement=movement, reason=reason)]


def _undo_departure(
    site: Site, passage: Passage, movement: c.Recorded, reason: str = "", confirmed_by: str = ""
) -> list[e.Event]:
    where = {"station": movement.station, "section": movement.section}
    blanks = [blank for permit in passage.permits for blank in (permit.id, permit.notice) if blank]
    return [
        e.MovementTakenBack(**where, movement=movement, reason=reason, confirmed_by=confirmed_by),
        *(e.PermitRevived(**where, id=blank) for blank in blanks),
        *posts.held_again(site, passage),
    ]


def confirm_take_back(world: World, command: c.ConfirmTakeBack, ctx: c.Context) -> list[e.Event]:
    movement = command.movement
    site = _site(world, command.station, movement, ctx)
    passage = _still_out(site, movement)
    if not passage.take_back_asked:
        raise Refusal(Code.WRONG_STATUS, OURS, "Отмену этой записи никто не просил.")
    witness = ctx.actor.signature
    if command.station == movement.station and ctx.actor.role is not Role.DISPATCHER:
        other = passage.destination if passage.origin == command.station else passage.origin
        if site.layout.place(other).is_electronic:
            raise Forbidden("Отмену подтверждает соседняя станция или поездной диспетчер.")
        if not command.confirmed_by:
            raise Invalid("confirmed_by", "Укажите, кто на соседней станции подтвердил отмену.")
        require_surname(world.station(command.station), site.layout, other, command.confirmed_by)
        witness = command.confirmed_by
    return _undo_departure(site, passage, movement, confirmed_by=witness)


def _take_back_arrival(site: Site, movement: c.Recorded, reason: str) -> list[e.Event]:
    """The train is on the line again, and any permit issued since is stopped."""
    where = {"station": site.station, "section": movement.section}
    taken_back = e.MovementTakenBack(**where, movement=movement, reason=reason)
    if not movement.passage:
        return [taken_back]
    known = site.line.passage(movement.passage)
    passage = _on_its_errand(site, known or _as_it_was(site, movement), movement)
    reopened = [] if passage == known else [e.PassageOpened(**site.where, passage=passage)]
    why = f"Отменена запись о прибытии поезда № {movement.train}"
    return [*reopened, taken_back, *stop_permits(site, site.line.passages, why)]


def _on_its_errand(site: Site, passage: Passage, movement: c.Recorded) -> Passage:
    errand = movement.errand or Errand()
    if movement.event is c.Move.BANKER_RETURN:
        return replace(passage, run=replace(passage.run, banker_km=errand.banker_km))
    # Once the line is open, a ДУ-64 train leaves it as an ordinary one.
    closed = site.line.closed or site.line.failure
    return replace(
        passage,
        run=replace(passage.run, to_km=errand.to_km),
        shunting=errand.shunting,
        works_to=errand.works_to if closed else None,
        helps=errand.helps,
        stopped_at=passage.stopped_at or errand.stopped_at,
    )


def _as_it_was(site: Site, movement: c.Recorded) -> Passage:
    layout, odd = site.layout, movement.odd
    start, end = layout.start(odd=odd).code, layout.end(odd=odd).code
    if movement.event is c.Move.ARRIVAL and layout.has(movement.place):
        end = movement.place
    elif layout.has(movement.place):
        start = movement.place
    return replace(
        new_passage(site, movement.train, Route(start, end, "", odd), Run()),
        id=movement.passage,
        opened_at=movement.not_before or movement.at,
        departed_at=movement.not_before or movement.at,
        arrived_at=movement.at,
        visit=movement.visit,
        in_doubt=True,
        late=False,
    )


def renumber(world: World, command: c.RenumberTrain, ctx: c.Context) -> list[e.Event]:
    station = world.station(command.station)
    here = [each for each in station.standing if same_train(each.train, command.train)]
    if not here:
        detail = f"Поезд № {command.train} на станции не значится. Запишите его прибытие."
        raise Refusal(Code.NOT_ARRIVED, "old 13", detail)
    if here[-1].train == command.new_train:
        raise Invalid("new_train", "Новый номер совпадает с прежним.")
    for section in world.sections(station.setup.sections):
        for passage in (each for line in section.lines for each in line.holders):
            ours = passage.origin == station.code and not passage.departed
            if ours and same_train(passage.train, command.train):
                detail = f"Отправление под № {passage.train} уже согласовано. Сначала отмените его."
                raise Refusal(Code.PERMIT_OUTSTANDING, OURS, detail, [passage.train])
    return [
        e.TrainRenumbered(
            station=station.code,
            id=ctx.new_id("R"),
            visit=here[-1].visit,
            train=here[-1].train,
            new_train=command.new_train,
        )
    ]


def note_delay(world: World, command: c.NoteDelay, ctx: c.Context) -> list[e.Event]:
    """2012, app. 3, cl. 6; app. 4, cl. 13."""
    layout = section_at(world, command.station, command.section).layout
    text = f"Поезд № {command.train} задержан (перегон {layout.name}). {ctx.actor.signature}"
    return [
        e.JournalNoted(station=place.code, kind=e.NoteKind.REMARK, text=text)
        for place in (layout.odd_from, layout.odd_to)
        if place.is_electronic or place.code == command.station
    ]


def expect_train(world: World, command: c.ExpectTrain, ctx: c.Context) -> list[e.Event]:
    if command.arrives_at is None and command.departs_at is None:
        raise Invalid("arrives_at", "Укажите время прибытия или отправления по расписанию.")
    if command.departs_at and precedes(command.departs_at, command.arrives_at):
        raise Invalid("departs_at", "Отправление не может быть раньше прибытия.")
    return [
        e.TrainExpected(
            station=command.station,
            train=command.train,
            arrives_at=command.arrives_at,
            departs_at=command.departs_at,
            index=command.index,
            wagons=command.wagons,
            mass=command.mass,
            withdrawn=command.withdrawn,
        )
    ]
