"""The dispatcher's shift, and what is in force when it changes hands (19/2)."""

from collections.abc import Iterator
from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import dispatcher_signature
from journals.rules.clock import clock, day_of, precedes
from journals.rules.history import require_live
from journals.rules.layout import WORKING_NAMES, km_text
from journals.rules.lines import InForce, Line, Order, OrderKind, Section
from journals.rules.order_kinds import ORDERS
from journals.rules.orders.district import districts_of, in_turn
from journals.rules.passages import STATE_NAMES, LineState
from journals.rules.refusals import Code, Refusal
from journals.rules.registry import rule
from journals.rules.world import DispatcherShift, Station, World


@rule
def take(world: World, command: c.TakeDistrict, ctx: c.Context) -> list[e.Event]:
    """A district is never left without a dispatcher, so a missing handover is shown, not barred."""
    require_live(ctx)
    by, events = dispatcher_signature(ctx, command.signed_by), list[e.Event]()
    districts = districts_of(world, ctx, command.district)
    for turn, (district, stations) in enumerate(_loaded(world, districts)):
        shift = world.district(district).shift
        if _holds(shift, by):
            continue
        _require_after(shift, ctx)
        taken = e.DistrictTaken(
            id=in_turn(ctx, turn).new_id("S"),
            district=district,
            by=by,
            at=ctx.at,
            in_force=in_force(world, district, stations, ctx.at),
            relieves=shift.id if shift else "",
        )
        events += [e.DistrictShiftChanged(station=stations[0].code, district=district), taken]
    if not events:
        raise Refusal(Code.WRONG_STATUS, "19/2", "Вы уже приняли дежурство по участку.")
    return events


@rule
def hand_over(world: World, command: c.HandDistrictOver, ctx: c.Context) -> list[e.Event]:
    require_live(ctx)
    by, events = dispatcher_signature(ctx, command.signed_by), list[e.Event]()
    districts = districts_of(world, ctx, command.district)
    for district, stations in _loaded(world, districts):
        shift = world.district(district).shift
        if shift is None or not _holds(shift, by):
            continue
        _require_after(shift, ctx)
        left = e.DistrictHandedOver(
            id=shift.id,
            district=district,
            at=ctx.at,
            in_force=in_force(world, district, stations, ctx.at),
            note=command.note,
        )
        events += [e.DistrictShiftChanged(station=stations[0].code, district=district), left]
    if not events:
        detail = "Вы не принимали дежурство по участку или уже сдали его."
        raise Refusal(Code.NOT_ON_DUTY, "19/2", detail)
    return events


def _holds(shift: DispatcherShift | None, by: str) -> bool:
    return shift is not None and shift.by == by and shift.handed_over_at is None


def _loaded(world: World, districts: dict[str, list[Station]]) -> list[tuple[str, list[Station]]]:
    """All the books are asked for at once, for each asking takes the locks again."""
    stations = [each for own in districts.values() for each in own]
    world.need(
        *(f"faults:{each.code}" for each in stations),
        *(f"warnings:{code}" for each in stations for code in each.setup.sections),
    )
    return list(districts.items())


def _require_after(shift: DispatcherShift | None, ctx: c.Context) -> None:
    last = shift and (shift.handed_over_at or shift.since)
    if last and precedes(ctx.at, last):
        detail = f"О дежурстве уже есть запись в {clock(last)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "19/2", detail)


def in_force(world: World, district: str, stations: list[Station], at: datetime) -> tuple[str, ...]:
    """All that is not as usual, a sentence each."""
    codes = tuple(dict.fromkeys(code for each in stations for code in each.setup.sections))
    sections = [each for each in world.sections(codes) if each.layout.district == district]
    return (
        *(text for each in sections for line in each.lines for text in _of_line(each, line)),
        *(text for each in sections for text in _of_papers(world, each, at)),
        *(text for each in stations for text in _of_station(world, each)),
    )


def _cited(order: InForce | Order) -> str:
    return f"№ {order.number} от {day_of(order.at):%d.%m}"


def _of_line(section: Section, line: Line) -> Iterator[str]:
    shown, facts = section.summary(line.track), list[str]()
    if line.closed:
        facts.append("закрыт")
    if (possession := line.possession) and (works := possession.works):
        end = f" до {clock(works.ends_at)} {day_of(works.ends_at):%d.%m}" if works.ends_at else ""
        facts.append(f"окно для {works.kind}{end}, руководитель {works.manager}")
    if any(each.kind is OrderKind.POWER_OFF for each in line.in_force):
        facts.append("снято напряжение")
    if shown.working is not section.layout.signalling:
        facts.append(WORKING_NAMES[shown.working])
    if line.failure:
        facts.append("связи нет")
    if line.single_line_rules:
        facts.append("по правилам однопутного движения")
    if shown.state is not LineState.FREE:
        facts.append(", № ".join((STATE_NAMES[shown.state], *shown.trains)))
    facts += [f"препятствие: {each.reason}" for each in line.obstructions]
    standing = (each for each in line.in_force if not each.works or each is possession)
    facts += [f"действует приказ {_cited(each)}" for each in standing]
    if facts:
        yield f"{section.layout.line_name(line.track)}: {'; '.join(facts)}"


def _of_papers(world: World, section: Section, at: datetime) -> Iterator[str]:
    layout = section.layout
    for each in section.orders:
        names = ", ".join(place.name for place in layout.places if place.code in each.awaiting)
        what = f"не подтверждён: {names}" if names else "ждёт поезда"
        yield f"Приказ {_cited(each.order)} ({ORDERS[each.order.kind].name}, {layout.name}) {what}"
    for warning in world.warnings(section.code):
        told = warning.restriction
        if told.ends_at is None or told.ends_at > at:
            place = f"{layout.name}, {km_text(told.km_from)}–{km_text(told.km_to)} км"
            speed = f", не более {told.speed} км/ч" if told.speed else ""
            yield f"Предупреждение № {warning.number}: {place}{speed}"


def _of_station(world: World, station: Station) -> Iterator[str]:
    place = station.place
    if place.on_reserve:
        yield f"Станция {place.name} на резервном управлении"
    if place.is_electronic and station.officer is None:
        yield f"На станции {place.name} никто не принял дежурство"
    for fault in world.faults(station.code).open:
        yield f"На станции {place.name} не устранена неисправность № {fault.number} по ДУ-46"
    for each in station.orders:
        yield f"Приказ {_cited(each.order)} не подтверждён: {place.name}"
