"""Carrying entries out, with all that follows from them. A replay takes the same road."""

from collections.abc import Iterable

from journals.rules import events as e
from journals.rules.commands import Context
from journals.rules.evolve import after
from journals.rules.exchange import settle
from journals.rules.history import without_permissions
from journals.rules.lines import Section
from journals.rules.movements.effects import effects_of
from journals.rules.world import World


def carried_out(
    world: World, entered: Iterable[e.Event], ctx: Context
) -> tuple[list[e.Event], World]:
    events: list[e.Event] = []
    for event in entered:
        effects = effects_of(world, event, ctx) if isinstance(event, e.MovementRecorded) else []
        step = [event, *(without_permissions(world, effects) if ctx.late else effects)]
        events, world = events + step, after(world, step)
    return events, world


def settled(before: World, world: World, station: str) -> tuple[list[e.Event], World]:
    """Passages that are over are ended."""
    events: list[e.Event] = []
    for section in changed_sections(before, world):
        ended = settle(world, section.code, station)
        events, world = events + ended, after(world, ended)
    return events, world


def changed_sections(before: World, now: World) -> list[Section]:
    return [
        part
        for key, part in now.parts.items()
        if isinstance(part, Section) and part is not before.parts.get(key)
    ]
