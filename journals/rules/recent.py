"""A stretch's recent facts, kept so that a correction can replay them."""

from collections.abc import Sequence

from journals.rules import events as e
from journals.rules.commands import Context
from journals.rules.evolve.lines import evolve_line
from journals.rules.evolve.sections import evolve_section
from journals.rules.lines import Section
from journals.rules.world import Fact, World

WINDOW = 200  # commands on one stretch
# What a replay found is worked out afresh by the next one.
_FOUND_BY_REPLAY = (e.LineReplayed, e.OrderRevived, e.OrderServed)


def _concerns_lines(event: e.Event) -> bool:
    kind = type(event)
    known = kind in evolve_line.registry or kind in evolve_section.registry
    return (known or kind is e.OutageDeclared) and kind is not e.TelephonogramReadBack


def kept(before: World, after: World, entered: Sequence[e.Event], ctx: Context) -> World:
    """`after`, with the command as the newest fact of each stretch that it concerns."""
    by_stretch: dict[str, list[e.Event]] = {}
    amends = any(isinstance(each, e.MovementCorrected | e.MovementTakenBack) for each in entered)
    for event in entered:
        found = amends and isinstance(event, _FOUND_BY_REPLAY)
        if event.section and _concerns_lines(event) and not found:
            first = before.stored_section(event.section).layout.first_section
            by_stretch.setdefault(first, []).append(event)
    recent = {}
    for first, events in by_stretch.items():
        pieces = before.sections(before.stored_section(first).layout.stretch or (first,))
        fact = Fact(
            actor=ctx.actor,
            at=ctx.at,
            token=ctx.token,
            late=ctx.late,
            before=tuple(Section(layout=p.layout, lines=p.lines, orders=p.orders) for p in pieces),
            events=tuple(events),
        )
        recent[first] = (*after.recent.get(first, ())[1 - WINDOW :], fact)
    return World(after.parts, after.whole, after.recent | recent) if recent else after
