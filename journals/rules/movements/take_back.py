"""A movement recorded in error is taken back, and the line shows what it would have without it."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import require_surname
from journals.rules.clock import clock, precedes
from journals.rules.evolve import after
from journals.rules.exchange import ended
from journals.rules.failure.notices import on_its_way_again
from journals.rules.line_agreement import put_on_line
from journals.rules.movements import posts, received
from journals.rules.movements.corrections import require_own, site_of
from journals.rules.movements.difference import difference
from journals.rules.movements.replay import Replayed, replay, sections_run_over
from journals.rules.passages import Passage
from journals.rules.people import Role
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site
from journals.rules.trains import same_train
from journals.rules.world import World


@rule
def take_back(world: World, command: c.TakeBackMovement, ctx: c.Context) -> list[e.Event]:
    movement, reason = command.movement, command.reason
    require_own(command.station, movement)
    site = site_of(world, command.station, movement, ctx)
    if movement.event in c.LEAVING:
        events = _take_back_departure(site, movement, reason)
        return received.taken_back(world, command, events, ctx)
    _require_not_gone_on(site, movement)
    with_it = command.brought_in
    movements = [movement, *([with_it] if with_it and not with_it.taken_back else [])]
    replayed = replay(world, movement.section, {each.id: None for each in movements})
    events = [_taken_back(each, replayed, reason) for each in movements]
    why = f"Отменена запись о прибытии поезда № {movement.train}"
    if replayed:
        events += difference(site, replayed, why)
        for each in (each for each in movements if each.event is c.Move.RETURN):
            events += on_its_way_again(site.within(after(world, events)), each.passage)
        return events
    for each in movements:
        for section in sections_run_over(world, each) if _may_still_be_out(site, each) else ():
            there = replace(site, section=section).within(after(world, events))
            events += put_on_line(there, each.train, why, odd=each.odd)
    return events


def _taken_back(
    movement: c.Recorded, replayed: Replayed | None, reason: str = "", confirmed_by: str = ""
) -> e.Event:
    return e.MovementTakenBack(
        station=movement.station,
        section=movement.section,
        movement=movement,
        reason=reason,
        confirmed_by=confirmed_by,
        replayed=replayed is not None,
        text_only=replayed is None,
    )


def _require_not_gone_on(site: Site, arrival: c.Recorded) -> None:
    """Once that departure is disowned, the line behind is not left free while others think."""
    if arrival.went_on_at is None:
        return
    sections = site.world.sections(site.world.station(arrival.place).setup.sections)
    onward = (p for section in sections for line in section.lines for p in line.passages)
    if not any(each.visit == arrival.visit and each.take_back_asked for each in onward):
        detail = (
            f"Поезд № {arrival.train} уже отправлен дальше в {clock(arrival.went_on_at)}. Сначала "
            "отмените запись об отправлении."
        )
        raise Refusal(Code.WRONG_STATUS, OURS, detail)


def _may_still_be_out(site: Site, arrival: c.Recorded) -> bool:
    """Past the window, a line is clear of the train only if another has come through since."""
    if not arrival.passage or arrival.track not in site.layout.track_numbers:
        return False
    left = (*site.line.last_departure.values(), *site.line.prior_departure.values())
    already_out = [each.train for each in left if not precedes(arrival.at, each.at)]
    return not any(
        precedes(arrival.at, last.at) and not any(same_train(last.train, n) for n in already_out)
        for last in site.line.last_arrival.values()
    )


def _still_out(site: Site, departure: c.Recorded) -> Passage | None:
    on_record = departure.track in site.layout.track_numbers
    passage = site.line.passage(departure.passage) if on_record else None
    if departure.not_after or (passage and (passage.arrived_at or passage.banker_returned_at)):
        detail = f"Прибытие поезда № {departure.train} уже записано. Сначала отменяют его."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    return passage


def _take_back_departure(site: Site, movement: c.Recorded, reason: str) -> list[e.Event]:
    """One end alone frees nothing: it may only make the train's permit live again."""
    passage = _still_out(site, movement)
    replayed = replay(site.world, movement.section, {movement.id: None})
    events = _undone(site, movement, replayed, reason=reason)
    if passage is None:
        return events
    left = site.within(after(site.world, events)).line.passage(passage.id)
    is_heard_of = replayed is None or passage.id in replayed.lost_stops
    if left and left.live_permits and not (is_heard_of or posts.is_beyond(site, passage)):
        return events
    if passage.take_back_asked:
        detail = "Отмена уже ждёт подтверждения соседней станции или диспетчера."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    where = {"station": site.station, "section": movement.section}
    return [e.TakeBackAsked(**where, movement=movement, reason=reason)]


def _undone(
    site: Site,
    movement: c.Recorded,
    replayed: Replayed | None,
    reason: str = "",
    confirmed_by: str = "",
) -> list[e.Event]:
    taken_back = _taken_back(movement, replayed, reason, confirmed_by)
    if replayed:
        why = f"Отменена запись об отправлении поезда № {movement.train}"
        return [taken_back, *difference(site, replayed, why)]
    passage = _still_out(site, movement)
    if passage is None:
        return [taken_back]
    return [taken_back, ended(site, passage, e.Ending.AGREED), *posts.drawn_back(site, passage)]


@rule
def confirm_take_back(world: World, command: c.ConfirmTakeBack, ctx: c.Context) -> list[e.Event]:
    movement = command.movement
    site = site_of(world, command.station, movement, ctx)
    passage = _still_out(site, movement)
    if passage is None or not passage.take_back_asked:
        raise Refusal(Code.WRONG_STATUS, OURS, "Отмену этой записи никто не просил.")
    witness = ctx.actor.signature
    if command.station == movement.station and ctx.actor.role is not Role.DISPATCHER:
        other = passage.destination if passage.origin == command.station else passage.origin
        if not site.layout.has(other) or site.layout.place(other).is_electronic:
            raise Forbidden("Отмену подтверждает соседняя станция или поездной диспетчер.")
        if not command.confirmed_by:
            raise Invalid("confirmed_by", "Укажите, кто на соседней станции подтвердил отмену.")
        require_surname(world.station(command.station), site.layout, other, command.confirmed_by)
        witness = command.confirmed_by
    replayed = replay(world, movement.section, {movement.id: None})
    return _undone(site, movement, replayed, confirmed_by=witness)
