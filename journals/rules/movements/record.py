"""Recording a movement. Permissions can be refused; facts are refused once, to catch slips."""

from dataclasses import replace

from journals.rules.clock import FURTHEST_AHEAD, clock
from journals.rules.commands import LEAVING, Context, Move, RecordMovement
from journals.rules.events import Event, MovementRecorded
from journals.rules.evolve import after
from journals.rules.guards import named_track
from journals.rules.layout import Working
from journals.rules.movements.arrivals import arrive
from journals.rules.movements.departures import depart
from journals.rules.movements.received import onto_their_tracks
from journals.rules.refusals import Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import section_at
from journals.rules.world import World


@rule
def record_movement(world: World, command: RecordMovement, ctx: Context) -> list[Event]:
    for field, mark in (("mark", command.mark), ("arrival_mark", command.arrival_mark)):
        if mark and mark.time and mark.time - ctx.at > FURTHEST_AHEAD:
            detail = f"Приказ передают до того, как поезд прошёл светофор ({clock(ctx.at)})."
            raise Invalid(f"{field}.time", detail)
    if command.event in LEAVING:
        return depart(world, _in_place(world, command, "to_section"), ctx)
    if command.event is Move.PASS:
        events = _pass(world, command, ctx)
    else:
        events = arrive(world, _in_place(world, command, "from_section"), ctx)
    return onto_their_tracks(world, command, events, ctx)


def _in_place(world: World, command: RecordMovement, field: str) -> RecordMovement:
    layout = section_at(world, command.station, getattr(command, field), field).layout
    reporter = command.reported_from
    if not reporter:
        named = named_track(world.station(command.station), command.station_track)
        return command if named == command.station_track else replace(command, station_track=named)
    if reporter == command.station or not layout.has(reporter):
        raise Invalid("reported_from", "Эта станция не соседняя по указанному перегону.")
    if layout.place(reporter).is_electronic:
        raise Invalid("reported_from", "Эта станция работает в системе и записывает поезда сама.")
    return command


def halves(world: World, command: RecordMovement) -> tuple[RecordMovement, RecordMovement]:
    """A pass as its arrival from the section behind and its departure onto the one ahead."""
    if command.reported_from:
        raise Invalid("reported_from", "О проследовании у соседа пишут как о прибытии к нему.")
    if command.from_section == command.to_section:
        raise Invalid("to_section", "Поезд проследует станцию с одного перегона на другой.")
    command = _in_place(world, _in_place(world, command, "from_section"), "to_section")
    # With no staff behind, the one staff named is that of the section ahead.
    behind = world.section(command.from_section).layout
    given_up = command.staff_number if behind.signalling is Working.ELECTRIC_STAFF else ""
    arrival = replace(command, mark=command.arrival_mark, staff_number=given_up)
    departure = replace(
        command,
        track=command.to_track or _same_track(world, command),
        staff_number=command.to_staff_number or ("" if given_up else command.staff_number),
    )
    return arrival, departure


def _pass(world: World, command: RecordMovement, ctx: Context) -> list[Event]:
    """Both halves or neither."""
    arrival, departure = halves(world, command)
    try:
        events = arrive(world, arrival, ctx)
    except Refusal as behind:
        raise _first(behind, world, departure, ctx) from None
    came = next(event for event in events if isinstance(event, MovementRecorded))
    return events + depart(after(world, events), replace(departure, train=came.train), ctx)


def _same_track(world: World, command: RecordMovement) -> int | None:
    """A track named on a pass is the line behind, and the line ahead where that has one too."""
    behind, ahead = (
        world.section(code).layout for code in (command.from_section, command.to_section)
    )
    return command.track if behind.tracks == ahead.tracks else None


def _first(behind: Refusal, world: World, departure: RecordMovement, ctx: Context) -> Refusal:
    try:
        depart(world, departure, ctx)
    except Refusal as ahead:
        return min(behind, ahead, key=lambda refusal: refusal.precedence)
    return behind
