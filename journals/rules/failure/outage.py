"""Declaring total failure, and the inspection of the line (app. 7, cl. 5 and 11)."""

from dataclasses import replace
from datetime import datetime, timedelta

from journals.rules import events as e
from journals.rules.clock import spoken_moment
from journals.rules.commands import Context, DeclareOutage, RecordInspection
from journals.rules.evolve import after
from journals.rules.exchange import lapse_idle
from journals.rules.failure import right
from journals.rules.failure.notices import single_site
from journals.rules.guards import require_in_order, wrong_working
from journals.rules.history import live_only
from journals.rules.layout import PlaceKind, Working
from journals.rules.lines import WORKING_ORDERS, Line
from journals.rules.occupancy import refuse_for
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.sentences import sentence
from journals.rules.site import Site, section_at
from journals.rules.stopping import stop_permits
from journals.rules.texts.changes import block_works_entry, outage_entry
from journals.rules.world import World

EVEN_MARGIN = timedelta(minutes=10)
REASON = "Перерыв действия всех средств сигнализации и связи"


@rule
def declare(world: World, command: DeclareOutage, ctx: Context) -> list[e.Event]:
    """Either station declares it, with no order and whatever holds the line."""
    section, station = section_at(world, command.station, command.section), command.station
    single = any(section.serves_both_ways(ln.track) and not ln.closed for ln in section.lines)
    if section.layout.tracks == 1 and section.layout.place(station).is_post:
        raise Invalid("section", "При перерыве связи посты в движении поездов не участвуют.")
    events: list[e.Event] = []
    if not ctx.late:
        _require_block_may_work(Site(world, section, 1, station, ctx), command)
        if all(_is_declared(line, command) for line in section.lines):
            raise Refusal(Code.WRONG_STATUS, "7/11", "Перерыв связи уже записан.")
        if not any(line.failure for line in section.lines):
            require_in_order(section, ctx)
        events = _fail(world, command, ctx)
    layout = after(world, events).section(section.code).layout
    signature = f"{ctx.actor.signature}, станция {layout.place(station).name}"
    text = outage_entry(layout, ctx.at, single=single or layout.tracks == 1, signature=signature)
    if command.block_works:
        text = block_works_entry(layout, ctx.at, signature, single=single)
    known = all(line.failure for line in section.lines) or ctx.late
    books = [station] if known else [p.code for p in layout.places if p.is_electronic]
    return events + [
        e.BookNoted(station=code, section=section.code, kind=e.NoteKind.WORKING, text=text)
        for code in books
    ]


def _is_declared(line: Line, command: DeclareOutage) -> bool:
    """The block may fail after the telephone has."""
    failure = line.failure
    ours = failure is not None and command.station in failure.declared_by
    return ours and (command.block_works or not (failure and failure.block_works))


def _require_block_may_work(site: Site, command: DeclareOutage) -> None:
    if command.block_set_even and not command.block_works:
        raise Invalid("block_set_even", "Направление указывают, если автоблокировка действует.")
    for line in site.section.lines if command.block_works else ():
        given_up = line.failure and not line.failure.block_works
        if given_up or line.working is not Working.AUTOMATIC_BLOCK:
            advice = "По сигналам продолжают движение только при исправной автоблокировке."
            raise wrong_working(replace(site, track=line.track), "1/28", advice)


def _first_at(world: World, command: DeclareOutage, ctx: Context) -> datetime | None:
    """With the block set for even trains, one may have just left (1/28)."""
    layout = world.stored_section(command.section).layout
    minutes = sum(p.layout.run_minutes for p in world.sections(layout.stretch or (layout.code,)))
    return ctx.at + timedelta(minutes=minutes) + EVEN_MARGIN if command.block_set_even else None


def _stop_permits_of_posts(world: World, command: DeclareOutage, ctx: Context) -> list[e.Event]:
    """A single line's block posts take no further part, and their blanks fall (7/10)."""
    layout, events = world.stored_section(command.section).layout, list[e.Event]()
    for piece in world.sections(layout.stretch if layout.tracks == 1 else ()):
        posts = [p.code for p in piece.layout.places if p.kind is PlaceKind.BLOCK_POST]
        theirs = [each for each in piece.lines[0].passages if each.origin in posts]
        events += stop_permits(Site(world, piece, 1, command.station, ctx), theirs, REASON)
    return events


def _fail(world: World, command: DeclareOutage, ctx: Context) -> list[e.Event]:
    declared = e.OutageDeclared(
        station=command.station,
        section=command.section,
        block_works=command.block_works,
        first_at=_first_at(world, command, ctx),
    )
    events = [*_stop_permits_of_posts(world, command, ctx), declared]
    before, world = world, after(world, events)
    section = world.section(command.section)
    pieces = before.sections(world.joined_with(command.section))
    for line in section.lines:
        site = Site(world, section, line.track, command.station, ctx)
        early = [notice for piece in pieces if (notice := piece.line(line.track).early_notice)]
        events += [*lapse_idle(site), *right.on_declaration(site, early)]
    return events + [
        e.OrderCancelled(
            station=command.station,
            section=each.order.section,
            id=each.order.id,
            reason=REASON,
        )
        for each in section.orders
        if each.order.kind in WORKING_ORDERS
    ]


@rule
def record_inspection(world: World, command: RecordInspection, ctx: Context) -> list[e.Event]:
    section = section_at(world, command.station, command.section)
    site = single_site(world, section, command.station, command.track, ctx)
    text = (
        f"{spoken_moment(ctx.at)}. {site.name}: свободность проверена на всём протяжении. Способ: "
        f"{sentence(command.method)} Проверил: {sentence(command.inspected_by)} "
        f"{ctx.actor.signature}"
    )
    noted = e.JournalNoted(station=site.station, kind=e.NoteKind.INSPECTION, text=text)
    _require_may_be_clear(site)
    return [e.LineInspected(**site.where), noted]


@live_only
def _require_may_be_clear(site: Site) -> None:
    if site.working is not Working.WRITTEN_NOTICES:
        raise wrong_working(site, "7/5", "Натурная проверка нужна только при перерыве связи.")
    refuse_for(site, [each for each in site.line.holders if each.departed], "7/5")
