"""The inspection journal, ДУ-46 (G/49, appendix 14)."""

from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import clock, precedes
from journals.rules.history import require_live
from journals.rules.layout import Layout, Place, Working
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, checked_track, section_at
from journals.rules.world import OpenFault, World


@rule
def record(world: World, command: c.RecordFault, ctx: c.Context) -> list[e.Event]:
    """It holds no line: trains are stopped by an obstruction entry or by an order."""
    if command.section:
        layout = section_at(world, command.station, command.section).layout
        checked_track(layout, command.track)
        if command.block_failed and layout.signalling is Working.TELEPHONE:
            raise Invalid("block_failed", "На этом перегоне нет ни блокировки, ни жезлов.")
    elif command.track or command.block_failed:
        raise Invalid("section", "Укажите перегон, к которому относится запись.")
    return [
        e.FaultRecorded(
            station=command.station,
            section=command.section,
            id=ctx.new_id("F"),
            number=world.faults(command.station).last_number + 1,
            at=ctx.at,
            text=command.text,
            track=command.track,
            block_failed=command.block_failed,
            seal_removed=command.seal_removed,
            counters=command.counters,
            reported_by=command.reported_by,
            notified=command.notified,
            notified_at=command.notified_at or ctx.at,
            notified_via=command.notified_via,
            dispatcher_told=command.dispatcher_told,
            signed_by=ctx.actor.signature,
            late=ctx.late,
        )
    ]


def _open(world: World, command: c.FaultCommand) -> OpenFault:
    for fault in world.faults(command.station).open:
        if fault.id == command.fault:
            return fault
    raise Refusal(Code.WRONG_STATUS, "G/49", "Устранение этой неисправности уже записано.")


def _require_not_before(ctx: c.Context, earlier: datetime | None, what: str) -> None:
    if earlier and precedes(ctx.at, earlier):
        detail = f"{what} в {clock(earlier)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "G/49", detail)


@rule
def attend(world: World, command: c.AttendFault, ctx: c.Context) -> list[e.Event]:
    fault = _open(world, command)
    if fault.attended_at:
        detail = f"Прибытие работника уже записано в {clock(fault.attended_at)}."
        raise Refusal(Code.WRONG_STATUS, "14/16", detail)
    _require_not_before(ctx, fault.at, "Неисправность записана")
    where = {"station": command.station, "section": fault.section}
    return [e.FaultAttended(**where, id=fault.id, at=ctx.at, attended_by=command.attended_by)]


@rule
def repair(world: World, command: c.RepairFault, ctx: c.Context) -> list[e.Event]:
    """Signed by the one who repaired and by the officer. It puts the device back into use."""
    fault = _open(world, command)
    if unread := [name for name in fault.counters if name not in command.counters]:
        raise Invalid("counters", f"Запишите показания счётчиков: {', '.join(unread)}.")
    for name, was in fault.counters.items():
        if command.counters[name] < was:
            raise Invalid(
                "counters",
                f"При неисправности счётчик «{name}» показывал {was}. Проверьте показание.",
            )
    _require_not_before(ctx, fault.at, "Неисправность записана")
    _require_not_before(ctx, fault.attended_at, "Работник прибыл")
    if fault.block_failed and not fault.late:
        require_live(ctx)
    return [
        e.FaultRepaired(
            station=command.station,
            section=fault.section,
            id=fault.id,
            text=command.text,
            cause=command.cause,
            counters=command.counters,
            repaired_by=command.repaired_by,
            signed_by=ctx.actor.signature,
        )
    ]


def block_faults(world: World, layout: Layout) -> list[tuple[Place, OpenFault]]:
    """Those that put the section's block or staff system out of use, in anyone's journal."""
    world.need(*(f"faults:{place.code}" for place in layout.places))
    return [
        (place, fault)
        for place in layout.places
        for fault in world.faults(place.code).open
        if fault.block_failed and fault.section == layout.code
    ]


def require_repaired(site: Site, working: Working) -> None:
    """A faulty device stays out of use until its repair is signed (14/2, 1/34, 4/29)."""
    if working is Working.TELEPHONE or not site.layout.full_checks:
        return
    for place, fault in block_faults(site.world, site.layout):
        if fault.track in (None, site.track):
            detail = (
                f"В журнале осмотра станции {place.name} неисправность № {fault.number} не "
                "устранена. Сначала нужна запись об устранении."
            )
            raise Refusal(Code.FAULT_NOT_REPAIRED, "14/2", detail)


def open_faults_text(world: World, station: str) -> str:
    """For the entry of a handover (G/59)."""
    numbers = ", ".join(str(fault.number) for fault in world.faults(station).open)
    return numbers and f"По журналу осмотра не устранены неисправности № {numbers}"
