"""Checking that an order was heard aright: read-back, «Выполняйте» and the driver (19/7, 19/8)."""

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import dispatcher_signature, require_in_district
from journals.rules.clock import clock, precedes
from journals.rules.evolve import after
from journals.rules.layout import Journal
from journals.rules.orders.life import acknowledged, awaiting, open_order
from journals.rules.refusals import Code, Forbidden, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.world import World


@rule
def read_back(world: World, command: c.ReadOrderBack, ctx: c.Context) -> list[e.Event]:
    """It permits nothing: the order awaits this station until «Выполняйте»."""
    station, section = command.station, command.section
    waiting = awaiting(world, command.order, section, station, ctx)
    if station in dict(waiting.repeated):
        detail = "Приказ уже повторён. Дождитесь слова «Выполняйте»."
        raise Refusal(Code.WRONG_STATUS, "19/7", detail)
    by = ctx.actor.signature
    return [e.OrderReadBack(station=station, section=section, id=command.order, by=by)]


def _stations(world: World, order: c.Registered, ctx: c.Context) -> list[str]:
    """Those that the order is for. The dispatcher must have one of them."""
    if order.section:
        layout = world.stored_section(order.section).layout
        require_in_district(layout, ctx)
        return [place.code for place in layout.places]
    if ctx.stations.isdisjoint(order.stations):
        raise Forbidden("Эта станция за вами не закреплена.")
    world.need(*(f"station:{code}" for code in order.stations))
    return [code for code in order.stations if world.find_station(code)]


def _require_stands(order: c.Registered, ctx: c.Context) -> None:
    if precedes(ctx.at, order.at):
        detail = f"Приказ № {order.number} дан в {clock(order.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "19/7", detail)
    if order.cancelled:
        raise Refusal(Code.WRONG_STATUS, "19/7", f"Приказ № {order.number} отменён.")


@rule
def confirm(world: World, command: c.ConfirmOrder, ctx: c.Context) -> list[e.Event]:
    order, signature = command.order, dispatcher_signature(ctx, command.signed_by)
    stations = _stations(world, order, ctx)
    if command.station not in ("", *stations):
        raise Invalid("station", "Этой станции приказ не адресован.")
    _require_stands(order, ctx)
    on_paper = command.station and world.station(command.station).place.keeper is Journal.PAPER
    if on_paper or command.received_by:
        dictated = _dictated(command, signature, on_paper=bool(on_paper))
        # It was addressed to the station before that went onto paper.
        waiting = open_order(world, order.id, order.section, command.station, ctx)
        if waiting and command.station in waiting.awaiting:
            return [dictated, *acknowledged(world, waiting, command.station, ctx)]
        return [dictated]
    events: list[e.Event] = []
    for code in [command.station] if command.station else stations:
        waiting = open_order(world, order.id, order.section, code, ctx)
        if waiting and code in dict(waiting.repeated):
            caused = acknowledged(world, waiting, code, ctx, signature)
            world, events = after(world, caused), events + caused
    if not events:
        detail = "Слово «Выполняйте» говорят после того, как станция повторит приказ."
        raise Refusal(Code.WRONG_STATUS, "19/7", detail)
    return events


def _dictated(command: c.ConfirmOrder, signature: str, *, on_paper: bool) -> e.Event:
    if not on_paper:
        raise Invalid("station", "Фамилию принявшего записывают для станции с бумажным журналом.")
    if not command.received_by:
        raise Invalid("received_by", "Укажите, кто принял и повторил приказ.")
    return e.OrderDictated(
        station=command.station,
        section=command.order.section,
        id=command.order.id,
        received_by=command.received_by,
        confirmed_by=signature,
    )


@rule
def tell_driver(world: World, command: c.TellDriver, ctx: c.Context) -> list[e.Event]:
    order, by = command.order, dispatcher_signature(ctx, command.signed_by)
    stations = _stations(world, order, ctx)
    _require_stands(order, ctx)
    where = {"station": "" if order.section else stations[0], "section": order.section}
    return [e.OrderToldToDriver(**where, id=order.id, driver=command.driver, by=by)]


@rule
def pass_to_driver(world: World, command: c.PassOrderToDriver, ctx: c.Context) -> list[e.Event]:
    order, station = command.order, command.station
    _require_stands(order, ctx)
    waiting = open_order(world, order.id, order.section, station, ctx)
    if waiting and station in waiting.awaiting:
        detail = f"Сначала примите приказ № {order.number} сами, затем передайте его машинисту."
        raise Refusal(Code.ORDER_PENDING, "19/7", detail)
    return [
        e.OrderToldToDriver(
            station=station,
            section=order.section,
            id=order.id,
            driver=command.driver,
            by=ctx.actor.signature,
            through=station,
        )
    ]
