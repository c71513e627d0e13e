"""Events that reach beyond one station or section: the network and its districts."""

from dataclasses import replace
from functools import singledispatch

from journals.rules import events as e
from journals.rules.evolve.outage import after_outage
from journals.rules.layout import Layout, Place
from journals.rules.lines import Line, Order, OrderKind, Section
from journals.rules.numbering import counted, daily
from journals.rules.world import CATALOGUE, Catalogue, DispatcherShift, PaperMark, Station, World
from journals.rules.yard import TrackOrder

ORDERS, WARNINGS = "orders", "warnings"
MOST_TRACK_ORDERS = 50


@singledispatch
def evolve_shared(event: e.Event, world: World) -> World:
    return world


@evolve_shared.register
def _(event: e.StationDefined, world: World) -> World:
    known = world.find_station(event.station) or Station(place=event.place, setup=event.setup)
    station = replace(known, place=event.place, setup=event.setup)
    return world.put(f"station:{event.station}", station)


@evolve_shared.register
def _(event: e.StationRemoved, world: World) -> World:
    return world.put(f"station:{event.station}", None)


@evolve_shared.register
def _(event: e.SectionDefined, world: World) -> World:
    layout = event.layout
    known = world.find_section(event.section) or Section(layout=layout, lines=())
    kept = tuple(
        replace(line, working=layout.signalling)
        if line.working is known.layout.signalling
        else line
        for line in known.lines[: layout.tracks]
    )
    added = (Line(track=n, working=layout.signalling) for n in layout.track_numbers[len(kept) :])
    # History may still await its answers, and lapses with its track.
    section = replace(
        known,
        layout=layout,
        lines=(*kept, *added),
        orders=tuple(o for o in known.orders if all(n <= layout.tracks for n in o.order.tracks)),
        telephonograms=tuple(
            each for each in known.telephonograms if each.telephonogram.track <= layout.tracks
        ),
    )
    return world.put(f"section:{event.section}", section)


@evolve_shared.register
def _(event: e.SectionRemoved, world: World) -> World:
    return world.put(f"section:{event.section}", None)


@evolve_shared.register
def _(event: e.CategoriesDefined, world: World) -> World:
    return world.put(CATALOGUE, Catalogue(event.categories))


def _with_place(layout: Layout, place: Place) -> Layout:
    odd_from, odd_to, *posts = (place if p.code == place.code else p for p in layout.places)
    return replace(layout, odd_from=odd_from, odd_to=odd_to, posts=tuple(posts))


@evolve_shared.register
def _(event: e.ControlChanged, world: World) -> World:
    place = world.station(event.station).place
    return _placed(world, replace(place, on_reserve=event.on_reserve))


@evolve_shared.register
def _(event: e.PaperMarkChanged, world: World) -> World:
    station = world.station(event.station)
    mark = PaperMark(at=event.at, by=event.by) if event.on_paper else None
    world = world.put(f"station:{station.code}", replace(station, paper_mark=mark))
    return _placed(world, replace(station.place, on_paper=event.on_paper))


def _placed(world: World, place: Place) -> World:
    station = world.station(place.code)
    for section in world.sections(station.setup.sections):
        changed = replace(section, layout=_with_place(section.layout, place))
        world = world.put(f"section:{section.code}", changed)
    return world.put(f"station:{station.code}", replace(station, place=place))


@evolve_shared.register
def _(event: e.OutageDeclared, world: World) -> World:
    return after_outage(world, event)


def _told(station: Station, order: Order) -> Station:
    given = TrackOrder(
        id=order.id,
        number=order.number,
        at=order.at,
        train=order.train,
        station_track=order.station_track,
        awaited=station.code in order.addressees,
    )
    orders = (*station.yard.orders, given)[-MOST_TRACK_ORDERS:]
    return replace(station, yard=replace(station.yard, orders=orders))


@evolve_shared.register
def _(event: e.OrderIssued, world: World) -> World:
    order = event.order
    if order.kind is OrderKind.OTHER_TRACK and order.station_track and not order.late:
        world = world.put(f"station:{order.station}", _told(world.station(order.station), order))
    if order.received_at_station and not event.from_notebook:
        return world
    district = world.district(order.district)
    numbers = counted(district.order_numbers, daily(order.at, ORDERS), order.number)
    return world.put(f"district:{order.district}", replace(district, order_numbers=numbers))


@evolve_shared.register
def _(event: e.DistrictTaken, world: World) -> World:
    shift = DispatcherShift(id=event.id, by=event.by, since=event.at)
    district = replace(world.district(event.district), shift=shift)
    return world.put(f"district:{event.district}", district)


@evolve_shared.register
def _(event: e.DistrictHandedOver, world: World) -> World:
    district = world.district(event.district)
    shift = district.shift and replace(district.shift, handed_over_at=event.at)
    return world.put(f"district:{event.district}", replace(district, shift=shift))


@evolve_shared.register
def _(event: e.StationDoubted | e.StationConfirmed, world: World) -> World:
    doubt = event.doubt if isinstance(event, e.StationDoubted) else None
    return world.put(f"station:{event.station}", replace(world.station(event.station), doubt=doubt))


@evolve_shared.register
def _(event: e.DistrictDoubted | e.DistrictConfirmed, world: World) -> World:
    doubt = event.doubt if isinstance(event, e.DistrictDoubted) else None
    district = replace(world.district(event.district), doubt=doubt)
    return world.put(f"district:{event.district}", district)


@evolve_shared.register
def _(event: e.NumberContinued, world: World) -> World:
    def raised(numbers: dict[str, int]) -> dict[str, int]:
        return counted(numbers, event.key, event.number)

    if event.of is e.Numbered.TELEPHONOGRAMS:
        section = world.stored_section(event.section)
        section = replace(section, numbers=raised(section.numbers))
        return world.put(f"section:{event.section}", section)
    if event.of is e.Numbered.STATION:
        station = world.station(event.station)
        station = replace(station, numbers=raised(station.numbers))
        return world.put(f"station:{event.station}", station)
    district = world.district(event.district)
    if event.of is e.Numbered.ORDERS:
        district = replace(district, order_numbers=raised(district.order_numbers))
    else:
        district = replace(district, warning_numbers=raised(district.warning_numbers))
    return world.put(f"district:{event.district}", district)
