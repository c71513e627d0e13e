"""After a restore from backup, no line is trusted until its officers have checked it."""

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.layout import Journal
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, checked_track, section_at
from journals.rules.trains import digits
from journals.rules.world import World


@rule
def cut_history(world: World, command: c.CutHistory, ctx: c.Context) -> list[e.Event]:
    events: list[e.Event] = [
        e.HistoryCut(last_seq=command.last_seq, backup_taken_at=command.backup_taken_at)
    ]
    for section in world.sections(command.sections):
        layout = world.section(section.code).layout
        ends = (layout.odd_from, layout.odd_to)
        officers = [place.code for place in ends if place.is_electronic]
        keepers = officers or [place.code for place in ends if place.keeper is Journal.UNSTAFFED]
        events += [
            e.LineDoubted(section=section.code, track=line.track, awaiting=tuple(keepers))
            for line in section.lines
        ]
    return events


@rule
def confirm_line(world: World, command: c.ConfirmLineState, ctx: c.Context) -> list[e.Event]:
    """The officer names the trains that hold the line on paper, and the journal must agree."""
    section = section_at(world, command.station, command.section)
    checked_track(section.layout, command.track)
    site = Site(world, section, command.track, command.station, ctx)
    if command.station not in site.line.unconfirmed_by:
        raise Refusal(Code.WRONG_STATUS, OURS, "Этот путь не ждёт вашего подтверждения.")
    recorded = section.summary(site.track).trains
    if sorted(map(digits, recorded)) != sorted(map(digits, command.trains)):
        listed = f"№ {', '.join(recorded)}" if recorded else "поездов нет"
        raise Refusal(
            Code.STATE_UNKNOWN,
            OURS,
            f"{site.name}: по журналу {listed}, а по бумаге иначе. Сначала внесите недостающие "
            "записи, чтобы журнал совпал с бумагой.",
            recorded,
        )
    state = f"значится № {', '.join(recorded)}" if recorded else "свободен"
    text = f"После восстановления журнала сверено с бумагой. {site.name}: {state}."
    noted = e.JournalNoted(
        station=site.station, kind=e.NoteKind.REMARK, text=f"{text} {ctx.actor.signature}"
    )
    return [e.LineConfirmed(**site.where), noted]
