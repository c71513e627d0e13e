"""An order's life: issued or taken by telephone, acknowledged, perhaps cancelled (19/7)."""

from collections.abc import Callable
from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import dispatcher_signature, require_in_district
from journals.rules.clock import clock, precedes
from journals.rules.evolve import after
from journals.rules.evolve.shared import ORDERS as ORDER_SERIES
from journals.rules.guards import require_in_order, require_km
from journals.rules.layout import Layout
from journals.rules.lines import (
    CONTROL_ORDERS,
    OpenOrder,
    Order,
    OrderKind,
    Section,
)
from journals.rules.numbering import daily
from journals.rules.order_kinds import ORDERS, About, Effect, Told, Way
from journals.rules.orders import district, kinds
from journals.rules.orders.book import Source as Source
from journals.rules.orders.book import register, says_the_same, told_to_driver
from journals.rules.passages import Passage
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, checked_track, route_from, section_at
from journals.rules.stopping import stop_permits
from journals.rules.texts import orders as words
from journals.rules.trains import is_odd, same_train
from journals.rules.world import World

_NAME_AN_END = "Укажите одну из станций, ограничивающих перегон."


@rule
def issue(world: World, command: c.IssueOrder, ctx: c.Context) -> list[e.Event]:
    return _issue(world, command, ctx, Source(dispatcher_signature(ctx, command.signed_by)))


@rule
def cancel(world: World, command: c.CancelOrder, ctx: c.Context) -> list[e.Event]:
    return _cancel(world, command, ctx, Source(dispatcher_signature(ctx, command.signed_by)))


@rule
def receive(world: World, command: c.ReceiveOrder, ctx: c.Context) -> list[e.Event]:
    """While the record is in doubt, the number may be one that the dispatcher's book has lost."""
    events, station = _receive(world, command, ctx), world.station(command.station)
    heard = [each.order for each in events if isinstance(each, e.OrderIssued) and station.doubt]
    return events + [
        e.NumberContinued(
            station=station.code,
            district=order.district,
            of=e.Numbered.ORDERS,
            key=daily(order.at, ORDER_SERIES),
            number=order.number,
        )
        for order in heard
    ]


def _receive(world: World, command: c.ReceiveOrder, ctx: c.Context) -> list[e.Event]:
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
        return district.change_control(world, order, ctx, source)
    if _has_no_section(order):
        return district.receive(world, order, ctx, source)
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
    if not says_the_same(known, heard, site.ctx):
        return False
    tracks = tuple(
        track
        for track in _tracks(site.section, heard)
        if track in known.tracks or kinds.has_effect(replace(site, track=track), heard)
    )
    return tracks == known.tracks


def _has_no_section(command: c.IssueOrder) -> bool:
    return not command.section and ORDERS[command.kind].about is About.ANYTHING


def _issue(world: World, command: c.IssueOrder, ctx: c.Context, source: Source) -> list[e.Event]:
    if command.kind in CONTROL_ORDERS:
        return district.change_control(world, command, ctx, source)
    if _has_no_section(command):
        return district.issue(world, command, ctx, source)
    if world.find_section(command.section) is None:
        raise Invalid("section", "Такого перегона нет.")
    section = world.section(command.section)
    layout = section.layout
    require_in_district(layout, ctx)
    sites = [Site(world, section, n, source.station, ctx) for n in _tracks(section, command)]
    _require_sense(layout, command, ctx)
    require_in_order(section, ctx)
    sites = _affected(sites, command)
    tracks = tuple(site.track for site in sites)
    text = words.about_section(command, section, tracks, ctx.at)
    order = register(world, command, ctx, source, layout.district, text)
    order = replace(order, tracks=tracks, addressees=_addressees(layout, command))
    events: list[e.Event] = [
        e.OrderIssued(station=source.station, section=section.code, order=order)
    ]
    events += _on_each_line(after(world, events), order, source.station, ctx, kinds.on_issue)
    events += told_to_driver(order, command.driver, ctx, source)
    if source.station in order.addressees:
        waiting = OpenOrder(order, order.addressees)
        return events + acknowledged(after(world, events), waiting, source.station, ctx)
    if order.addressees:
        return events
    return events + _on_each_line(after(world, events), order, "", ctx, kinds.on_acknowledged)


def _tracks(section: Section, command: c.IssueOrder) -> list[int]:
    layout, way = section.layout, ORDERS[command.kind].way
    from_siding = ORDERS[command.kind].effect in (Effect.WRONG_LINE, Effect.LINE_CLEAR)
    places = layout.places if from_siding else (layout.odd_from, layout.odd_to)
    if command.station not in ("", *(place.code for place in places)):
        raise Invalid("station", _NAME_AN_END)
    if track := checked_track(layout, command.track):
        return [track]
    if way in (Way.RIGHT, Way.WRONG):
        odd = route_from(layout, command.station, command.train).odd
        return [layout.right_track(odd=odd != (way is Way.WRONG))]
    if way is Way.SINGLE:
        single = [n for n in layout.track_numbers if section.is_single(n)]
        return [n for n in single if not section.line(n).closed][:1] or [1]
    if way is Way.OF_TRAIN:
        return [_track_of(section, command.train, command.other_train)]
    if command.help:
        return [_track_of(section, command.help.train)]
    return list(layout.track_numbers)


def _track_of(section: Section, *trains: str) -> int:
    """Where one of them is, or else the first train's right track."""
    held = (
        line.track
        for line in section.lines
        for each in line.holders
        if any(map(each.is_named, trains))
    )
    return next(held, 0) or section.layout.right_track(odd=is_odd(trains[0]))


def _require_sense(layout: Layout, command: c.IssueOrder, ctx: c.Context) -> None:
    ends = ("", layout.odd_from.code, layout.odd_to.code)
    works, wanted, recovery = command.works, command.help, command.recovery
    if [works, wanted, recovery].count(None) < 2:
        raise Invalid("works" if works else "help", "Укажите одну цель закрытия.")
    if works and works.ends_at and works.ends_at <= ctx.at:
        raise Invalid("works.ends_at", "Работы должны кончаться позже, чем закрывается перегон.")
    if wanted and not (wanted.station in ends and wanted.to in ends):
        raise Invalid("help", _NAME_AN_END)
    if wanted and wanted.pushes and wanted.to:
        raise Invalid("help", "Толкач возвращается на свою станцию: станцию вывода не указывают.")
    if command.to not in ends:
        raise Invalid("to", _NAME_AN_END)
    if command.stations or command.district:
        field = "stations" if command.stations else "district"
        raise Invalid(field, "Приказ о перегоне получают станции, которые его ограничивают.")
    for each in (command, wanted, recovery):
        if each and each.km is not None:
            require_km(layout, each.km)


def _affected(sites: list[Site], command: c.IssueOrder) -> list[Site]:
    affected = [site for site in sites if kinds.has_effect(site, command)]
    if not affected and command.kind is OrderKind.OPEN:
        raise Refusal(Code.LINE_NOT_CLOSED, "G/58", f"{sites[0].name} не закрыт.")
    if not affected:
        first = sites[0]
        state = "путь закрыт" if first.line.closed else "путь открыт"
        detail = (
            f"{first.name}: приказ ничего не меняет. Сейчас {state}, средства связи — "
            f"{first.rules.name}."
        )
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
    if ORDERS[command.kind].told is Told.NOBODY:
        return ()
    ends = (layout.odd_from, layout.odd_to) if ORDERS[command.kind].told is Told.ENDS else ()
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


def open_order(
    world: World, order: str, section: str, station: str, ctx: c.Context
) -> OpenOrder | None:
    """An order with no section waits at each station by itself."""
    keeper = world.section(section) if section else world.station(station)
    found = next((each for each in keeper.orders if each.order.id == order), None)
    if found and precedes(ctx.at, found.order.at):
        detail = f"Приказ № {found.order.number} дан в {clock(found.order.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "19/7", detail)
    return found


@rule
def acknowledge(world: World, command: c.AcknowledgeOrder, ctx: c.Context) -> list[e.Event]:
    """In one step: the officer checked the text while another station repeated it (19/8)."""
    waiting = awaiting(world, command.order, command.section, command.station, ctx)
    return acknowledged(world, waiting, command.station, ctx)


def awaiting(world: World, order: str, section: str, station: str, ctx: c.Context) -> OpenOrder:
    waiting = open_order(world, order, section, station, ctx)
    if waiting is None or station not in waiting.awaiting:
        raise Refusal(Code.WRONG_STATUS, "19/7", "Этот приказ не ждёт вашего подтверждения.")
    return waiting


def acknowledged(
    world: World, waiting: OpenOrder, station: str, ctx: c.Context, confirmed_by: str = ""
) -> list[e.Event]:
    order = waiting.order
    event = e.OrderAcknowledged(
        station=station,
        section=order.section,
        id=order.id,
        at=ctx.at,
        received_by=dict(waiting.repeated)[station] if confirmed_by else "",
        confirmed_by=confirmed_by,
    )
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
    waiting = open_order(world, command.order, command.section, "", ctx)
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
    if order.late or not ORDERS[order.kind].waits:
        return []
    relying = [
        passage
        for passage in site.line.passages
        if order.station in ("", passage.origin) and _relies_on(passage, order)
    ]
    return stop_permits(site, relying, f"Отменён приказ № {order.number}")


def _relies_on(passage: Passage, order: Order) -> bool:
    if order.kind is OrderKind.TIME_INTERVAL:
        return bool(passage.pair)
    if order.kind is OrderKind.WORK_TRAINS_AHEAD:
        return passage.ahead_of_closure
    return same_train(passage.train, order.train)
