"""Nothing is edited or deleted: a wrong entry is answered by a new one, and the line follows."""

from dataclasses import replace
from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.evolve import after
from journals.rules.guards import named_track
from journals.rules.movements import received
from journals.rules.movements.difference import difference
from journals.rules.movements.replay import Replayed, out_of_order, replay
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site
from journals.rules.trains import same_train, with_letters
from journals.rules.world import World


def site_of(world: World, station: str, movement: c.Recorded, ctx: c.Context) -> Site:
    """An amendment is never history itself: what it restricts acts now."""
    if movement.taken_back:
        raise Refusal(Code.WRONG_STATUS, OURS, "Эта запись уже отменена.")
    live = replace(ctx, late=False)
    return Site(world, world.section(movement.section), movement.track, station, live)


def require_own(station: str, movement: c.Recorded) -> None:
    if movement.station != station:
        raise Forbidden("Запись исправляет станция, которая её сделала.")


@rule
def correct(world: World, command: c.CorrectMovement, ctx: c.Context) -> list[e.Event]:
    """Both halves of a pass take the new values."""
    movement, changes, other = command.movement, command.changes, command.other_half
    require_own(command.station, movement)
    if changes == c.Changes():
        raise Invalid("reason", "Укажите хотя бы одно новое значение.")
    if changes.station_track is not None:
        named = named_track(world.station(command.station), changes.station_track)
        command = replace(command, changes=replace(changes, station_track=named))
    halves = {"K": movement, "L": other} if other else {"K": movement}
    stretches: dict[str, dict[str, c.Recorded]] = {}
    for letter, half in halves.items():
        layout = site_of(world, command.station, half, ctx).layout
        if changes.time:
            _require_leaves_before_it_arrives(half, changes.time)
        if not other:
            _require_fits_its_row(half, changes)
        stretches.setdefault(layout.first_section, {})[letter] = half
    events: list[e.Event] = []
    for together in stretches.values():
        events += _corrected(after(world, events), command, together, ctx)
    return received.corrected(world, command, events, ctx)


def _corrected(
    world: World, command: c.CorrectMovement, halves: dict[str, c.Recorded], ctx: c.Context
) -> list[e.Event]:
    changes = command.changes
    site = site_of(world, command.station, next(iter(halves.values())), ctx)
    amendments = {half.id: changes for half in halves.values()}
    moves_line = changes.train or changes.time
    replayed = replay(world, site.section.code, amendments) if moves_line else None
    events: list[e.Event] = [
        e.MovementCorrected(
            station=command.station,
            section=half.section,
            id=ctx.new_id(letter),
            movement=half,
            changes=changes,
            reason=command.reason,
            replayed=replayed is not None,
            text_only=replayed is None,
            passage=replayed.movements[half.id].passage if replayed else half.passage,
        )
        for letter, half in halves.items()
    ]
    if replayed is None:
        return events
    why = f"Исправлена запись о поезде № {command.movement.train}"
    return [*events, *difference(site, replayed, why), *_letters_carried(site, replayed, command)]


def _letters_carried(site: Site, replayed: Replayed, command: c.CorrectMovement) -> list[e.Event]:
    """Letters put right at the departure reach the train where it now stands."""
    if not command.changes.train or command.movement.event not in c.LEAVING:
        return []
    relettered: list[e.Event] = [
        e.TrainRenumbered(
            station=came.place,
            id=site.ctx.new_id("R"),
            visit=each.visit,
            train=each.train,
            new_train=with_letters(each.train, came.train),
        )
        for came in replayed.movements.values()
        if came.passage == command.movement.passage and came.event not in c.LEAVING
        if came.event is not c.Move.BANKER_RETURN
        for each in site.world.station(came.place).standing
        if each.visit == came.visit and same_train(each.train, came.train)
        if with_letters(each.train, came.train) != each.train
    ]
    return relettered[:1]  # a train brought in by parts stands more than once


def _require_leaves_before_it_arrives(movement: c.Recorded, time: datetime) -> None:
    if movement.not_before and precedes(time, movement.not_before):
        raise out_of_order("раньше отправления", movement.not_before)
    if movement.not_after and precedes(movement.not_after, time):
        raise out_of_order("позже прибытия", movement.not_after)


def _require_fits_its_row(movement: c.Recorded, changes: c.Changes) -> None:
    """A train stops before it goes on."""
    time = changes.time
    if time and movement.arrived_as and precedes(time, movement.arrived_as.since):
        raise out_of_order("раньше прибытия", movement.arrived_as.since)
    if time and movement.went_on_at and precedes(movement.went_on_at, time):
        raise out_of_order("позже отправления", movement.went_on_at)
    if changes.train and movement.went_on_at and not same_train(changes.train, movement.train):
        detail = (
            f"Под № {movement.train} поезд уже отправлен дальше. Сначала отмените запись об "
            "отправлении."
        )
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
