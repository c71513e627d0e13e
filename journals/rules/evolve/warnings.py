"""Events that change a section's warning book, and its record of who holds a ДУ-61."""

from collections.abc import Iterable
from dataclasses import replace
from functools import singledispatch

from journals.rules import events as e
from journals.rules.clock import FURTHEST_BACK
from journals.rules.commands import LEAVING
from journals.rules.evolve.shared import WARNINGS
from journals.rules.numbering import counted, monthly
from journals.rules.world import HandedBlank, LiveWarning, World

MOST_BLANKS = 500  # on one section; a train whose blank drops out needs another


@singledispatch
def evolve_warnings(event: e.Event, world: World) -> World:
    return world


def _with_warnings(world: World, section: str, warnings: Iterable[LiveWarning]) -> World:
    book = replace(world.warning_book(section), warnings=tuple(warnings))
    return world.put(f"warnings:{section}", book)


def _with_blanks(world: World, section: str, blanks: Iterable[HandedBlank]) -> World:
    was = world.warning_book(section)
    book = replace(was, blanks=tuple(blanks)[-MOST_BLANKS:])
    return world if book == was else world.put(f"warnings:{section}", book)


@evolve_warnings.register
def _(event: e.WarningIssued, world: World) -> World:
    district = world.district(event.district)
    numbers = counted(district.warning_numbers, monthly(event.at, WARNINGS), event.number)
    # An ended warning is kept while a ДУ-61 entered late could still need it.
    kept = (
        warning
        for warning in world.warnings(event.section)
        if (warning.restriction.ends_at or event.at) > event.at - FURTHEST_BACK
    )
    new = LiveWarning(
        id=event.id,
        number=event.number,
        restriction=event.restriction,
        late=event.late,
        written_at=event.at,
    )
    world = _with_warnings(world, event.section, (*kept, new))
    return world.put(f"district:{event.district}", replace(district, warning_numbers=numbers))


@evolve_warnings.register
def _(event: e.WarningCancelled, world: World) -> World:
    kept = (each for each in world.warnings(event.section) if each.id != event.id)
    return _with_warnings(world, event.section, kept)


@evolve_warnings.register
def _(event: e.PermitIssued, world: World) -> World:
    permit, facts = event.permit, event.permit.facts
    for leg in permit.legs:
        kept = (b for b in world.warning_book(leg.section).blanks if b.leg.until > facts.at)
        new = HandedBlank(permit=permit.id, train=facts.train, at=facts.at, leg=leg)
        world = _with_blanks(world, leg.section, (*kept, new))
    return world


@evolve_warnings.register
def _(event: e.PermitAnnulled, world: World) -> World:
    world.need(*(f"warnings:{section}" for section in event.sections))
    for section in event.sections:
        kept = (each for each in world.warning_book(section).blanks if each.permit != event.id)
        world = _with_blanks(world, section, kept)
    return world


@evolve_warnings.register
def _(event: e.WarningsCarried, world: World) -> World:
    blanks = (
        replace(each, carried_by=event.movement) if each.permit in event.permits else each
        for each in world.warning_book(event.section).blanks
    )
    return _with_blanks(world, event.section, blanks)


@evolve_warnings.register
def _(event: e.MovementTakenBack, world: World) -> World:
    movement = event.movement
    if movement.event not in LEAVING:
        return world
    blanks = (
        replace(each, carried_by="") if each.carried_by == movement.id else each
        for each in world.warning_book(movement.section).blanks
    )
    return _with_blanks(world, movement.section, blanks)
