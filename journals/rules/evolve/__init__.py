"""How events change the state. Nothing here can refuse: every choice was made in `decide`."""

from collections.abc import Iterable
from dataclasses import replace

from journals.rules.events import Event, LineEvent, WorkingChanged
from journals.rules.evolve.faults import evolve_faults
from journals.rules.evolve.lines import evolve_line
from journals.rules.evolve.outage import parted
from journals.rules.evolve.sections import evolve_section
from journals.rules.evolve.shared import evolve_shared
from journals.rules.evolve.stations import evolve_station
from journals.rules.evolve.warnings import evolve_warnings
from journals.rules.world import World


def evolve(world: World, event: Event) -> World:
    kind = type(event)
    if event.station and kind in evolve_station.registry:
        station = evolve_station(event, world.station(event.station))
        world = world.put(f"station:{event.station}", station)
    if event.section and kind in evolve_section.registry:
        section = evolve_section(event, world.stored_section(event.section))
        world = world.put(f"section:{event.section}", section)
    if event.section and kind in evolve_line.registry:
        world = _evolve_lines(world, event)
    if kind in evolve_faults.registry:
        faults = evolve_faults(event, world.faults(event.station))
        world = world.put(f"faults:{event.station}", faults)
    if kind in evolve_warnings.registry:
        world = evolve_warnings(event, world)
    return evolve_shared(event, world)


def after(world: World, events: Iterable[Event]) -> World:
    for event in events:
        world = evolve(world, event)
    return world


def _evolve_lines(world: World, event: Event) -> World:
    track = event.track if isinstance(event, LineEvent) else None
    joined = world.joined_with(event.section)
    parts = len(joined) > 1 and isinstance(event, WorkingChanged)
    for section in world.sections(joined):
        lines = tuple(
            evolve_line(event, line) if track in (None, line.track) else line
            for line in section.lines
        )
        changed = replace(section, lines=lines)
        world = world.put(f"section:{section.code}", parted(changed) if parts else changed)
    return world
