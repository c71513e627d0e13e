"""A movement recorded in error is taken back, and the line shows what it did before."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import require_surname
from journals.rules.evolve import after
from journals.rules.guards import wrong_working
from journals.rules.movements import posts
from journals.rules.movements.corrections import require_own, site_of
from journals.rules.passages import Errand, Passage, Run
from journals.rules.people import Role
from journals.rules.permits.annulment import stop_permits
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.site import Route, Site, new_passage
from journals.rules.world import World


def take_back(world: World, command: c.TakeBackMovement, ctx: c.Context) -> list[e.Event]:
    movement = command.movement
    require_own(command.station, movement)
    site = site_of(world, command.station, movement, ctx)
    if movement.event in c.LEAVING:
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
    site = site_of(world, command.station, movement, ctx)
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
    stopped = stop_permits(site, site.line.passages, why)
    return [*reopened, taken_back, *stopped, *posts.not_gone_on(site, movement)]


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
