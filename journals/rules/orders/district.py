"""Orders that belong to no section: for one station, for several, or for the whole district."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.guards import require_station_track
from journals.rules.order_kinds import ORDERS, OrderKind, Told
from journals.rules.orders.book import Source, register, says_the_same, told_to_driver
from journals.rules.refusals import Code, Forbidden, Invalid, Refusal
from journals.rules.shifts import end_all_duty, require_after_duty_began
from journals.rules.texts import orders as words
from journals.rules.world import Station, World

MOST_AWAITING = 100  # at one station


def stations_of(world: World, ctx: c.Context, district: str) -> tuple[str, list[Station]]:
    """The district named, or else the dispatcher's only one, and their stations in it."""
    world.need(*(f"station:{code}" for code in ctx.stations))
    own = list(filter(None, map(world.find_station, sorted(ctx.stations))))
    if not own:
        raise Forbidden("За вами не закреплено ни одной станции.")
    world.need(*(f"section:{code}" for each in own for code in each.setup.sections))
    if not district and len({each.setup.district for each in own}) > 1:
        raise Invalid("district", "За вами несколько участков. Укажите один из них.")
    district = district or own[0].setup.district

    def is_in_it(station: Station) -> bool:
        bounded = (each.layout.district for each in world.sections(station.setup.sections))
        return district in (station.setup.district, *bounded)

    if found := list(filter(is_in_it, own)):
        return district, found
    raise Invalid("district", "Среди ваших участков такого нет.")


def _own(world: World, ctx: c.Context, code: str, field: str) -> Station:
    station = world.find_station(code)
    if station is None:
        raise Invalid(field, "Такой станции нет.")
    if code not in ctx.stations:
        raise Forbidden("Эта станция за вами не закреплена.")
    return station


def _audience(world: World, command: c.IssueOrder, ctx: c.Context) -> tuple[str, list[Station]]:
    named = [_own(world, ctx, command.station, "station")] if command.station else []
    world.need(*(f"station:{code}" for code in command.stations))
    named += [_own(world, ctx, code, "stations") for code in command.stations]
    if command.stations or (named and ORDERS[command.kind].told is Told.STATION):
        district = stations_of(world, ctx, command.district)[0] if command.district else ""
        return district or named[0].setup.district, list({s.code: s for s in named}.values())
    return stations_of(world, ctx, command.district or (named[0].setup.district if named else ""))


def issue(world: World, command: c.IssueOrder, ctx: c.Context, source: Source) -> list[e.Event]:
    """A station that takes it by telephone writes it for itself alone."""
    if command.track:
        raise Invalid("track", "Путь перегона указывают вместе с перегоном.")
    about = world.find_station(command.station) if command.station else None
    if command.station and about is None:
        raise Invalid("station", "Такой станции нет.")
    if source.station:
        stations = [world.station(source.station)]
        district = stations[0].setup.district
    else:
        district, stations = _audience(world, command, ctx)
    if about and command.station_track:
        require_station_track(about, command.station_track)
    text = words.control_order(command, about.place.name if about else "", ctx.at)
    is_told = ORDERS[command.kind].told is not Told.NOBODY
    told = [each for each in stations if each.place.is_electronic and is_told]
    order = replace(
        register(world, command, ctx, source, district, text),
        stations=tuple(each.code for each in stations),
        addressees=tuple(each.code for each in told),
    )
    events = [
        e.OrderIssued(station=stations[0].code, order=order),
        *told_to_driver(order, command.driver, ctx, source),
    ]
    if source.station:
        return events + [e.OrderAcknowledged(station=s.code, id=order.id, at=ctx.at) for s in told]
    for each in told:
        if len(each.orders) >= MOST_AWAITING:
            detail = (
                f"Станция {each.place.name} не подтвердила уже {MOST_AWAITING} приказов. "
                "Дождитесь подтверждений или назовите станции без неё."
            )
            raise Refusal(Code.ORDER_PENDING, "19/7", detail)
    return events + [e.OrderAddressed(station=each.code, order=order) for each in told]


def receive(world: World, heard: c.IssueOrder, ctx: c.Context, source: Source) -> list[e.Event]:
    for known in (each.order for each in world.station(source.station).orders):
        if known.number == source.number and says_the_same(known, heard, ctx):
            return [e.OrderAcknowledged(station=source.station, id=known.id, at=ctx.at)]
    return issue(world, heard, ctx, source)


def change_control(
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
    order = register(world, replace(command, section=""), ctx, source, station.setup.district, text)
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
