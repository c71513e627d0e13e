"""Orders that belong to no section: for one station, for several, or for the whole district."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.guards import require_station_track
from journals.rules.order_kinds import ORDERS, OrderKind, Told
from journals.rules.orders.book import Source, register, says_the_same, told_to_driver
from journals.rules.refusals import Code, Forbidden, Invalid, Refusal
from journals.rules.sentences import joined
from journals.rules.shifts import end_all_duty, require_after_duty_began
from journals.rules.texts import orders as words
from journals.rules.world import Station, World

MOST_AWAITING = 100  # at one station


def districts_of(world: World, ctx: c.Context, district: str) -> dict[str, list[Station]]:
    """The district named, or else each of the dispatcher's, with their stations in it."""
    world.need(*(f"station:{code}" for code in ctx.stations))
    own = list(filter(None, map(world.find_station, sorted(ctx.stations))))
    if not own:
        raise Forbidden("За вами не закреплено ни одной станции.")
    world.need(*(f"section:{code}" for each in own for code in each.setup.sections))
    wanted = [district] if district else [each.setup.district for each in own]
    found: dict[str, list[Station]] = {name: [] for name in wanted}
    for station in own:
        bounded = {each.layout.district for each in world.sections(station.setup.sections)}
        for name in found.keys() & {station.setup.district, *bounded}:
            found[name].append(station)
    if not all(found.values()):
        raise Invalid("district", "Среди ваших участков такого нет.")
    world.need(*(f"district:{name}" for name in found))
    return found


def in_turn(ctx: c.Context, turn: int) -> c.Context:
    """One command makes an entry in each district's book, and each needs an id of its own."""
    return replace(ctx, token=f"{ctx.token}{turn}") if turn else ctx


def _own(world: World, ctx: c.Context, code: str, field: str) -> Station:
    station = world.find_station(code)
    if station is None:
        raise Invalid(field, "Такой станции нет.")
    if code not in ctx.stations:
        raise Forbidden("Эта станция за вами не закреплена.")
    return station


def _audience(world: World, command: c.IssueOrder, ctx: c.Context) -> dict[str, list[Station]]:
    named = [_own(world, ctx, command.station, "station")] if command.station else []
    world.need(*(f"station:{code}" for code in command.stations))
    named += [_own(world, ctx, code, "stations") for code in command.stations]
    found = districts_of(world, ctx, command.district or (named[0].setup.district if named else ""))
    if command.stations or (named and ORDERS[command.kind].told is Told.STATION):
        return {next(iter(found)): list({each.code: each for each in named}.values())}
    return found


def issue(world: World, command: c.IssueOrder, ctx: c.Context, source: Source) -> list[e.Event]:
    """A station that takes it by telephone writes it for itself alone."""
    if command.track:
        raise Invalid("track", "Путь перегона указывают вместе с перегоном.")
    if source.station:
        own = world.station(source.station)
        audience = {own.setup.district: [own]}
    else:
        audience = _audience(world, command, ctx)
    return [
        event
        for turn, book in enumerate(audience.items())
        for event in _written(world, command, in_turn(ctx, turn), source, book)
    ]


def _written(
    world: World,
    command: c.IssueOrder,
    ctx: c.Context,
    source: Source,
    book: tuple[str, list[Station]],
) -> list[e.Event]:
    district, stations = book
    about = world.find_station(command.station) if command.station else None
    if command.station and about is None:
        raise Invalid("station", "Такой станции нет.")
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
    noted = joined(f"Приказ № {order.number}: {text}", source.signed_by)
    return [
        issued,
        *end_all_duty(station, ctx),
        e.ControlChanged(station=station.code, on_reserve=on_reserve),
        e.JournalNoted(station=station.code, kind=e.NoteKind.HANDOVER, text=noted),
    ]
