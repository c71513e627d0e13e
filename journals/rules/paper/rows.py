"""A notebook's rows are history. A line that they touch is unknown until its ends confirm it."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.doubt import Cause, Doubt
from journals.rules.evolve import after
from journals.rules.lines import Section
from journals.rules.movements.consequences import carried_out, changed_sections, settled
from journals.rules.paper import blanks, mark, movements, registers, scene, telephonograms
from journals.rules.paper.scene import Entered
from journals.rules.registry import rule
from journals.rules.site import section_at
from journals.rules.world import World


@rule
def enter_row(world: World, command: c.EnterPaperRow, ctx: c.Context) -> list[e.Event]:
    for code in scene.sections_of(command.entry):
        section_at(world, command.station, code)
    signer = replace(ctx.actor, name=command.signed_by or ctx.actor.name)
    done = _entered(world, command, replace(ctx, actor=signer))
    events = done.events + movements.arrivals_joined(world, command, done.events)
    receipt = e.PaperRowEntered(
        station=command.station,
        row=command.row,
        fingerprint=command.fingerprint,
        outcome=done.outcome,
        entry=done.entry,
        text=done.text,
        detail=done.detail,
    )
    return [*events, *_doubts(world, command, done.outcome, events, ctx), receipt]


def _entered(world: World, row: c.EnterPaperRow, ctx: c.Context) -> Entered:
    match row.entry:
        case c.WriteTelephonogram():
            return telephonograms.enter(world, row, row.entry, ctx)
        case c.IssuePermit():
            return blanks.enter(world, row, row.entry, ctx)
        case c.RecordMovement():
            return movements.enter(world, row, row.entry, ctx)
        case c.ReceiveOrder():
            return registers.order(world, row, row.entry, ctx)
        case c.IssueWarning():
            return registers.warning(world, row, row.entry, ctx)
        case c.WriteNote():
            return registers.note(world, row, row.entry, ctx)


def _doubts(
    world: World,
    row: c.EnterPaperRow,
    outcome: e.RowOutcome,
    events: list[e.Event],
    ctx: c.Context,
) -> list[e.Event]:
    """One notebook is half of the story, and the other end's may put a train on any line.

    The neighbours of a marked station have kept the journal true, so there only a change counts.
    """
    changed = settled(world, carried_out(world, events, ctx)[1], row.station)[1]
    is_news = outcome is e.RowOutcome.ENTERED and not world.station(row.station).place.on_paper
    disputed = {each.section for each in events if isinstance(each, e.LineDisputed)}
    layouts = (world.stored_section(code).layout for code in scene.sections_of(row.entry))
    named = [code for layout in layouts for code in layout.stretch or (layout.code,)]
    doubts: list[e.Event] = []
    for code in dict.fromkeys((*named, *(each.code for each in changed_sections(world, changed)))):
        was, now = world.section(code), changed.section(code)
        if _shown(was) != _shown(now) or code in disputed or (is_news and code in named):
            doubts += _doubted(now, row.station, ctx, afresh=code in disputed)
    return doubts


def _shown(section: Section) -> list[object]:
    return [(section.summary(ln.track), ln.failure and ln.failure.right) for ln in section.lines]


def _doubted(
    section: Section, station: str, ctx: c.Context, *, afresh: bool = False
) -> list[e.Event]:
    """An end that has confirmed since the doubt began is asked again only about a dispute."""
    ends = (section.layout.odd_from, section.layout.odd_to)
    ours = (station,) if section.layout.has(station) else ()
    both = (*(place.code for place in ends if place.is_electronic), *ours)
    events: list[e.Event] = []
    for line in section.lines:
        asked = ours if line.unconfirmed_by and not afresh else both
        awaiting = tuple(dict.fromkeys((*line.unconfirmed_by, *asked)))
        if awaiting != line.unconfirmed_by:
            doubt = line.doubt or Doubt(cause=Cause.NOTEBOOK, since=ctx.at, noticed_at=ctx.at)
            events.append(
                e.LineDoubted(
                    section=section.code, track=line.track, awaiting=awaiting, doubt=doubt
                )
            )
    return events


@rule
def end_rows(world: World, command: c.EndPaperRows, ctx: c.Context) -> list[e.Event]:
    """While rows are still to come, none of the station's lines is known."""
    station = world.station(command.station)
    if station.place.on_paper:
        return [] if command.more else mark.lifted(world, station, ctx)
    events: list[e.Event] = []
    for code in station.setup.sections if command.more else ():
        section = after(world, events).section(code)
        events += _doubted(section, station.code, ctx) if section.layout.has(station.code) else []
    return events
