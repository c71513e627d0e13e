"""Nothing is edited or deleted: a wrong entry is answered by a new one (app. 5, cl. 15)."""

from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import clock, precedes
from journals.rules.guards import require_after_its_permits, require_station_track
from journals.rules.movements import posts
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.trains import same_train
from journals.rules.world import World


def site_of(world: World, station: str, movement: c.Recorded, ctx: c.Context) -> Site:
    if movement.taken_back:
        raise Refusal(Code.WRONG_STATUS, "5/15", "Эта запись уже отменена.")
    return Site(world, world.section(movement.section), movement.track, station, ctx)


def require_own(station: str, movement: c.Recorded) -> None:
    if movement.station != station:
        raise Forbidden("Запись исправляет станция, которая её сделала.")


def correct(world: World, command: c.CorrectMovement, ctx: c.Context) -> list[e.Event]:
    """A correction never frees a line by itself. Both halves of a pass take the new values."""
    movement, changes, other = command.movement, command.changes, command.other_half
    require_own(command.station, movement)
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
        _require_fits_passage(site_of(world, command.station, half, ctx), half, changes)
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


def _require_fits_passage(site: Site, movement: c.Recorded, changes: c.Changes) -> None:
    passage, leaves = site.line.passage(movement.passage), movement.event in c.LEAVING
    if passage and changes.time and leaves:
        require_after_its_permits(changes.time, passage)
    told = passage and (passage.calls or passage.permits or not leaves)
    renamed = changes.train and not same_train(changes.train, movement.train)
    if renamed and (told or posts.not_gone_on(site, movement)):
        detail = (
            f"Под № {movement.train} поезд уже значится в телефонограммах, бланках или у соседа. "
            "Отмените запись и внесите верную."
        )
        raise Refusal(Code.WRONG_STATUS, "5/15", detail)


def _out_of_order(what: str, limit: datetime) -> Refusal:
    detail = f"Новое время {what} этого поезда ({clock(limit)}). Проверьте его."
    return Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)
