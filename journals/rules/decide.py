"""The one way in: a command and the state give events, or a refusal."""

from datetime import datetime
from importlib import import_module
from pkgutil import walk_packages
from typing import NamedTuple

from journals import rules
from journals.rules import (
    barrier,
    drafts,
    history,
    recent,
    stopping,
)
from journals.rules import commands as c
from journals.rules.access import require_access
from journals.rules.events import Event, LineChanged, MovementCorrected, MovementTakenBack
from journals.rules.evolve import after
from journals.rules.lines import Section
from journals.rules.movements.consequences import carried_out, changed_sections, settled
from journals.rules.registry import RULES as RULES
from journals.rules.world import Station, World

# Importing a module enters its rules in `RULES`.
for _module in walk_packages(rules.__path__, f"{rules.__name__}."):
    import_module(_module.name)


def decide(world: World, command: c.Command, ctx: c.Context) -> list[Event]:
    return outcome(world, command, ctx)[0]


class Accepted(NamedTuple):
    ctx: c.Context
    entered: list[Event]  # by the command's own rule
    events: list[Event]  # and with what follows from them
    world: World


def accepted(world: World, command: c.Command, ctx: c.Context) -> Accepted:
    """All that can refuse a command, and no more. Raises Refusal, Forbidden or Invalid."""
    require_access(world, command, ctx)
    ctx = history.context_of(world, command, ctx)
    entered = RULES[type(command)](world, command, ctx)
    # An amendment is no history, and its replay has been through the interlock fact by fact.
    amends = any(isinstance(each, MovementCorrected | MovementTakenBack) for each in entered)
    if ctx.late and not amends:
        entered = history.without_permissions(world, entered)
    station = command.station if isinstance(command, c.StationCommand) else ""
    events, changed = carried_out(world, entered, ctx)
    ended, changed = settled(world, changed, station)
    events += ended
    if not amends:
        barrier.require_safe(world, changed, events, station)
    return Accepted(ctx, entered, events, changed)


def outcome(world: World, command: c.Command, ctx: c.Context) -> tuple[list[Event], World]:
    """The events, and the state after them."""
    ctx, entered, events, changed = accepted(world, command, ctx)
    station = command.station if isinstance(command, c.StationCommand) else ""
    # Only after the interlock, which must see every blank that the command runs into.
    if stopped := stopping.overtaken(changed, events, station, ctx):
        ended, changed = settled(changed, after(changed, stopped), station)
        entered, events = entered + stopped, events + stopped + ended
    followed = [
        event
        for first in barrier.changed_stretches(world, changed)
        for event in barrier.reaches(changed, first)
    ]
    if station and changed.station(station).drafts and changed_sections(world, changed):
        followed += drafts.lapsed(changed, station, ctx)
    changed = recent.kept(world, after(changed, followed), entered, ctx)
    return events + followed + _line_changes(world, changed), changed


def _line_changes(before: World, now: World) -> list[Event]:
    events: list[Event] = []
    for section in changed_sections(before, now):
        was = before.find_section(section.code)
        known = [was.summary(line.track) for line in was.lines] if was else []
        summaries = (section.summary(line.track) for line in section.lines)
        events += [LineChanged(section=section.code, line=s) for s in summaries if s not in known]
    return events


def not_before_the_record(world: World, now: datetime) -> datetime:
    """«Now» for a command that gives no time: a clock set back must not reorder the books."""
    times = [now]
    for part in world.parts.values():
        if isinstance(part, Station):
            times += [part.since] if part.since else []
            times += [draft.at for draft in part.drafts]
        if isinstance(part, Section):
            times += [part.last_entry_at] if part.last_entry_at else []
            times += [p.departed_at for ln in part.lines for p in ln.passages if p.departed_at]
    return max(times)
