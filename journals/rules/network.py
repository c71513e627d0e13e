"""Changing the network. A change that would invalidate a held line is refused."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.layout import Layout, Place, StationSetup
from journals.rules.lines import Section
from journals.rules.passages import LineState
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.registry import rule
from journals.rules.station_tracks import TrackStatus, states
from journals.rules.track_table import listed_name
from journals.rules.world import Station, World


@rule
def define_network(world: World, command: c.DefineNetwork, ctx: c.Context) -> list[e.Event]:
    world.need(
        *(f"station:{place.code}" for place, _ in command.stations),
        *(f"section:{layout.code}" for layout in command.sections),
        *(f"station:{code}" for code in command.removed_stations),
        *(f"section:{code}" for code in command.removed_sections),
    )
    events: list[e.Event] = []
    for stated, setup in command.stations:
        place, known = _as_controlled(world, stated), world.find_station(stated.code)
        if known:
            _require_no_track_lost(known, setup)
        if known is None or (known.place, known.setup) != (place, setup):
            events.append(e.StationDefined(station=place.code, place=place, setup=setup))
    for layout in command.sections:
        events += _define_section(world, layout)
    for code in command.removed_sections:
        _require_at_rest(world.stored_section(code))
        events.append(e.SectionRemoved(section=code))
    return events + [e.StationRemoved(station=code) for code in command.removed_stations]


def _require_no_track_lost(station: Station, setup: StationSetup) -> None:
    """Whatever stands on a track, or closes it, would drop out of sight with it."""
    names = [each.name for each in setup.track_table]
    for state in states(station):
        if state.state is not TrackStatus.FREE and listed_name(names, state.name) is None:
            detail = (
                f"На станции {station.place.name} путь {state.name} {state.words}. Убрать его из "
                "таблицы можно, когда он свободен и открыт."
            )
            raise Refusal(Code.IN_USE, OURS, detail, state.trains)


def _as_controlled(world: World, place: Place) -> Place:
    """Set-up leaves reserve control and the mark «работает на бумаге» as they are."""
    known = world.find_station(place.code)
    place = replace(place, on_reserve=bool(known and known.place.on_reserve and place.centralised))
    return replace(place, on_paper=bool(known and known.place.on_paper and place.has_desk))


def _define_section(world: World, layout: Layout) -> list[e.Event]:
    odd_from, odd_to, *posts = (_as_controlled(world, place) for place in layout.places)
    layout = replace(layout, odd_from=odd_from, odd_to=odd_to, posts=tuple(posts))
    known = world.find_section(layout.code)
    if known and known.layout == layout:
        return []
    if known is None or _essentials(known.layout) == _essentials(layout):
        return [e.SectionDefined(section=layout.code, layout=layout)]
    _require_at_rest(known)
    lapsed = [
        e.PassageEnded(
            section=layout.code,
            track=line.track,
            passage=passage.id,
            train=passage.train,
            ending=e.Ending.LAPSED,
        )
        for line in known.lines
        for passage in line.passages
    ]
    return [*lapsed, e.SectionDefined(section=layout.code, layout=layout)]


def _essentials(layout: Layout) -> Layout:
    """Everything that a rule depends on: all but the names and the district."""
    odd_from, odd_to, *posts = (replace(place, name="", genitive="") for place in layout.places)
    return replace(layout, odd_from=odd_from, odd_to=odd_to, posts=tuple(posts), district="")


def _require_at_rest(section: Section) -> None:
    name = section.layout.name
    trains = [train for line in section.lines for train in section.summary(line.track).trains]
    if trains:
        on_line = any(line.state is LineState.OCCUPIED for line in section.lines)
        raise Refusal(
            Code.LINE_OCCUPIED if on_line else Code.LINE_RESERVED,
            OURS,
            f"Перегон {name} сейчас не свободен (поезд № {trains[0]}). "
            "Повторите изменение, когда он освободится.",
            trains,
        )
    unsettled = any(
        ln.closed
        or ln.failure
        or ln.proposal
        or ln.unconfirmed_by
        or any(each.grave for each in ln.disputes)
        or ln.obstructions
        or ln.shunted_by
        for ln in section.lines
    )
    waiting = [each.order.late for each in section.orders]
    waiting += [each.telephonogram.late for each in section.telephonograms]
    if unsettled or not all(waiting):
        raise Refusal(
            Code.IN_USE,
            OURS,
            f"Перегон {name} закрыт, занят, работает без связи или ждёт подтверждения приказа либо "
            "телефонограммы. Повторите изменение, когда восстановится обычная работа.",
        )


@rule
def define_user(world: World, command: c.DefineUser, ctx: c.Context) -> list[e.Event]:
    return [e.UserDefined(person=command.person, stations=command.stations, active=command.active)]


@rule
def define_categories(world: World, command: c.DefineCategories, ctx: c.Context) -> list[e.Event]:
    return [e.CategoriesDefined(categories=command.categories)]
