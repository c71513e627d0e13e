"""An order's life: issued or taken by telephone, acknowledged, perhaps cancelled (19/7)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import dispatcher_signature, require_in_district
from journals.rules.clock import clock, day_of, precedes
from journals.rules.evolve import after
from journals.rules.evolve.shared import ORDERS
from journals.rules.guards import require_in_order
from journals.rules.layout import Layout
from journals.rules.lines import (
    CONTROL_ORDERS,
    TRAIN_ORDERS,
    OpenOrder,
    Order,
    OrderKind,
    Section,
)
from journals.rules.numbering import daily, next_number
from journals.rules.orders import kinds
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.shifts import end_all_duty, require_after_duty_began
from journals.rules.site import Site, checked_track, route_from, section_at
from journals.rules.stopping import stop_permits
from journals.rules.texts import orders as words
from journals.rules.trains import same_train
from journals.rules.world import World

_FOR_A_TRAIN = (OrderKind.WRONG_LINE, OrderKind.LINE_CLEAR)
_FOR_A_STATION = (*_FOR_A_TRAIN, OrderKind.CHANGE_DIRECTION, OrderKind.SHUNTING)
_PASSED_ON_WITHIN = timedelta(hours=1)  # an order of 23:55 reaches the other station at 00:05


@dataclass(frozen=True, slots=True)
class Source:
    """Who gave the order; with a number, it was taken by telephone at `station`."""

    signed_by: str
    number: int | None = None
    station: str = ""


@rule
def issue(world: World, command: c.IssueOrder, ctx: c.Context) -> list[e.Event]:
    return _issue(world, command, ctx, Source(dispatcher_signature(ctx, command.signed_by)))


@rule
def cancel(world: World, command: c.CancelOrder, ctx: c.Context) -> list[e.Event]:
    return _cancel(world, command, ctx, Source(dispatcher_signature(ctx, command.signed_by)))


@rule
def receive(world: World, command: c.ReceiveOrder, ctx: c.Context) -> list[e.Event]:
    """Taking an order by telephone acknowledges it for this station."""
    incoming = command.incoming
    source = Source(f"ДНЦ {incoming.signed_by}", incoming.number, command.station)
    if command.cancels:
        if command.cancels.section:
            section_at(world, command.station, command.cancels.section)
        return _cancel(world, command.cancels, ctx, source)
    order = command.order
    if order is None:
        raise Invalid("kind", "Укажите, какой приказ принят.")
    if order.kind in CONTROL_ORDERS:
        if order.station != command.station:
            raise Invalid("station", "Такой приказ записывает станция, о которой он дан.")
        return _change_control(world, order, ctx, source)
    section = section_at(world, command.station, order.section)
    for each in section.orders:
        known = each.order
        awaited = command.station in each.awaiting and known.number == incoming.number
        if awaited and _is_the_same(Site(world, section, 1, command.station, ctx), known, order):
            acknowledgement = c.AcknowledgeOrder(
                station=command.station, order=known.id, section=known.section
            )
            return acknowledge(world, acknowledgement, ctx)
    return _issue(world, order, ctx, source)


def _is_the_same(site: Site, known: Order, heard: c.IssueOrder) -> bool:
    """Numbers start again each day (G/58), and one that says anything else is another order."""
    that_day = day_of(known.at) == day_of(site.at) or site.at - known.at < _PASSED_ON_WITHIN
    same_train_order = same_train(known.train, heard.train) and known.station == heard.station
    if not (
        that_day and same_train_order and (known.kind, known.late) == (heard.kind, site.history)
    ):
        return False
    tracks = tuple(
        track
        for track in _tracks(site.section, heard)
        if track in known.tracks or kinds.has_effect(replace(site, track=track), heard)
    )
    return tracks == known.tracks


def _register(
    world: World, command: c.IssueOrder, ctx: c.Context, source: Source, district: str, text: str
) -> Order:
    """Orders are numbered by district and day."""
    number = source.number or next_number(
        world.district(district).order_numbers, daily(ctx.at, ORDERS)
    )
    return Order(
        id=ctx.new_id("O"),
        kind=command.kind,
        number=number,
        at=ctx.at,
        district=district,
        section=command.section,
        train=command.train,
        station=command.station,
        minutes=command.minutes,
        single_line_rules=command.single_line_rules,
        behind_work_trains=command.behind_work_trains,
        text=text,
        signed_by=source.signed_by,
        received_at_station=source.station,
        late=ctx.late,
    )


def _issue(world: World, command: c.IssueOrder, ctx: c.Context, source: Source) -> list[e.Event]:
    if command.kind in CONTROL_ORDERS:
        return _change_control(world, command, ctx, source)
    if world.find_section(command.section) is None:
        raise Invalid("section", "Такого перегона нет.")
    section = world.section(command.section)
    layout = section.layout
    require_in_district(layout, ctx)
    sites = [Site(world, section, n, source.station, ctx) for n in _tracks(section, command)]
    require_in_order(section, ctx)
    sites = _affected(sites, command)
    tracks = tuple(site.track for site in sites)
    text = words.section_order(command, layout, tracks, ctx.at)
    order = _register(world, command, ctx, source, layout.district, text)
    order = replace(order, tracks=tracks, addressees=_addressees(layout, command))
    events: list[e.Event] = [
        e.OrderIssued(station=source.station, section=section.code, order=order)
    ]
    events += _on_each_line(after(world, events), order, source.station, ctx, kinds.on_issue)
    if source.station in order.addressees:
        waiting = OpenOrder(order, order.addressees)
        return events + _acknowledged(after(world, events), waiting, source.station, ctx)
    if order.addressees:
        return events
    return events + _on_each_line(after(world, events), order, "", ctx, kinds.on_acknowledged)


def _tracks(section: Section, command: c.IssueOrder) -> list[int]:
    layout, kind = section.layout, command.kind
    places = layout.places if kind in _FOR_A_TRAIN else (layout.odd_from, layout.odd_to)
    if command.station not in ("", *(place.code for place in places)):
        raise Invalid("station", "Укажите одну из станций, ограничивающих перегон.")
    if track := checked_track(layout, command.track):
        return [track]
    if kind in _FOR_A_STATION:
        odd = route_from(layout, command.station, command.train).odd
        return [layout.right_track(odd=odd != (kind is OrderKind.WRONG_LINE))]
    if kind is OrderKind.TIME_INTERVAL:
        single = [n for n in layout.track_numbers if section.is_single(n)]
        return [n for n in single if not section.line(n).closed][:1] or [1]
    return list(layout.track_numbers)


def _affected(sites: list[Site], command: c.IssueOrder) -> list[Site]:
    affected = [site for site in sites if kinds.has_effect(site, command)]
    if not affected and command.kind is OrderKind.OPEN:
        raise Refusal(Code.LINE_NOT_CLOSED, "G/58", f"{sites[0].name} не закрыт.")
    if not affected:
        detail = f"{sites[0].name} уже в том состоянии, которое устанавливает приказ."
        raise Refusal(Code.WRONG_STATUS, "G/58", detail)
    refusals = []
    for site in affected:
        try:
            kinds.require_may_order(site, command)
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals:
        raise min(refusals, key=lambda refusal: refusal.precedence)
    return affected


def _addressees(layout: Layout, command: c.IssueOrder) -> tuple[str, ...]:
    """Only stations that work in this system can acknowledge in it."""
    ends = () if command.kind is OrderKind.LINE_CLEAR else (layout.odd_from, layout.odd_to)
    told = (place for place in layout.places if place in ends or place.code == command.station)
    return tuple(place.code for place in told if place.is_electronic)


def _on_each_line(
    world: World,
    order: Order,
    station: str,
    ctx: c.Context,
    effect: Callable[[Site, Order], list[e.Event]],
) -> list[e.Event]:
    events: list[e.Event] = []
    for track in order.tracks:
        caused = effect(Site(world, world.section(order.section), track, station, ctx), order)
        world, events = after(world, caused), events + caused
    return events


def _open_order(world: World, section: str, order_id: str, ctx: c.Context) -> OpenOrder | None:
    found = next((o for o in world.section(section).orders if o.order.id == order_id), None)
    if found and precedes(ctx.at, found.order.at):
        detail = f"Приказ № {found.order.number} дан в {clock(found.order.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "19/7", detail)
    return found


@rule
def acknowledge(world: World, command: c.AcknowledgeOrder, ctx: c.Context) -> list[e.Event]:
    if not command.section:
        raise Refusal(Code.WRONG_STATUS, "19/7", "Этот приказ не требует подтверждения.")
    waiting = _open_order(world, command.section, command.order, ctx)
    if waiting is None or command.station not in waiting.awaiting:
        raise Refusal(Code.WRONG_STATUS, "19/7", "Этот приказ не ждёт вашего подтверждения.")
    return _acknowledged(world, waiting, command.station, ctx)


def _acknowledged(world: World, waiting: OpenOrder, station: str, ctx: c.Context) -> list[e.Event]:
    order = waiting.order
    event = e.OrderAcknowledged(station=station, section=order.section, id=order.id, at=ctx.at)
    if waiting.awaiting != (station,):
        return [event]
    return [
        event,
        *_on_each_line(after(world, [event]), order, station, ctx, kinds.on_acknowledged),
    ]


def _cancel(world: World, command: c.CancelOrder, ctx: c.Context, source: Source) -> list[e.Event]:
    """An order can be cancelled until it takes effect, or until its train leaves."""
    if not command.section:
        raise Refusal(Code.WRONG_STATUS, OURS, "Этот приказ уже исполнен. Дайте новый.")
    section = world.section(command.section)
    require_in_district(section.layout, ctx)
    waiting = _open_order(world, command.section, command.order, ctx)
    if waiting is None or waiting.order.kind is OrderKind.CLOSE or ctx.late:
        detail = "Этот приказ уже вступил в силу, исполнен или отменён. Дайте новый приказ."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    order = waiting.order
    text = words.cancellation(order.number, command.reason)
    note = c.IssueOrder(kind=OrderKind.FREE_TEXT, section=order.section, text=text)
    cancelled = e.OrderCancelled(
        station=source.station, section=order.section, id=order.id, reason=command.reason
    )
    stopped = _on_each_line(world, order, source.station, ctx, _stop_its_permits)
    return [*_issue(world, note, ctx, source), cancelled, *stopped]


def _stop_its_permits(site: Site, order: Order) -> list[e.Event]:
    if order.kind not in TRAIN_ORDERS or order.late:
        return []
    relying = [
        passage
        for passage in site.line.passages
        if order.station in ("", passage.origin)
        and (
            passage.pair
            if order.kind is OrderKind.TIME_INTERVAL
            else same_train(passage.train, order.train)
        )
    ]
    return stop_permits(site, relying, f"Отменён приказ № {order.number}")


def _change_control(
    world: World, command: c.IssueOrder, ctx: c.Context, source: Source
) -> list[e.Event]:
    """9/7. It acts at once: on reserve there is nobody on duty yet to answer."""
    station = world.find_station(command.station)
    if station is None or not station.place.centralised:
        raise Invalid("station", "Укажите станцию, включённую в диспетчерскую централизацию.")
    if station.code not in ctx.stations:
        raise Forbidden("Эта станция за вами не закреплена.")
    on_reserve = command.kind is OrderKind.RESERVE_CONTROL
    text = words.control_order(command, station.place.name, ctx.at)
    order = _register(
        world, replace(command, section=""), ctx, source, station.setup.district, text
    )
    issued = e.OrderIssued(station=station.code, order=order)
    if ctx.late:
        return [issued]
    require_after_duty_began(station, ctx)
    if station.place.on_reserve == on_reserve:
        raise Refusal(Code.WRONG_STATUS, "9/7", "Станция уже на этом управлении.")
    for section in world.sections(station.setup.sections):
        for each in section.orders:
            if station.code in each.awaiting and not each.order.late:
                detail = f"Сначала станция должна подтвердить приказ № {each.order.number}."
                raise Refusal(Code.ORDER_PENDING, "9/7", detail)
    noted = f"Приказ № {order.number}: {text}. {source.signed_by}"
    return [
        issued,
        *end_all_duty(station, ctx),
        e.ControlChanged(station=station.code, on_reserve=on_reserve),
        e.JournalNoted(station=station.code, kind=e.NoteKind.HANDOVER, text=noted),
    ]
