"""The dispatcher's board."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from journals.api.bodies.fields import Choice, Strict, Text
from journals.board import areas, attention, books, compose, duty, typed, unconfirmed
from journals.board.strip import strip
from journals.board.views.graph import GraphQuery, graph_context
from journals.desk.pages import page
from journals.inspection.scope import Scope
from journals.ledger import state
from journals.network.authors import Author
from journals.network.models import Section, Station
from journals.rules.people import Role
from journals.rules.world import World
from journals.warnings.models import TrackWarning

GRAPH_SIZE = (940, 440)
LONG_STRIP = 16  # sections; past this the strip shows only what is unusual
STATION, DISTRICT = "station:", "district:"


class FormQuery(Strict):
    what = Choice("order", "warning")
    about = Text(80)
    extends = Text(32, required=False)


def scope_of(author: Author, area: areas.Area) -> Scope:
    layouts = {each.code: each.layout for each in Section.objects.filter(code__in=area.sections)}
    places = (place for layout in layouts.values() for place in layout.places)
    return Scope({place.code: place.name for place in places if author.sees(place.code)}, layouts)


def _context(request: HttpRequest, author: Author) -> dict[str, Any]:
    query, now = typed.given(request, GraphQuery), timezone.now()
    area = areas.district(author, query.get("district"))
    scope, district = scope_of(author, area), area.parameters["district"]

    def look(world: World) -> dict[str, Any]:
        sections = world.sections(tuple(area.sections))
        return {
            "sections": sections,
            "chains": strip(world, sections, author, now),
            "open_orders": books.open_orders(world, sections, author, now)
            | {o.order.id: False for code in scope.stations for o in world.station(code).orders},
            "unconfirmed": unconfirmed.panel(world, district, list(scope.stations), sections, now),
            "live_warnings": books.live_warnings(world, sections, now),
        }

    keys = [f"{part}:{code}" for part in ("section", "warnings") for code in area.sections]
    keys.append(f"district:{district}")
    seen = state.read(look, [*keys, *(f"station:{code}" for code in scope.places)])
    sections = seen["sections"]
    return graph_context(area, query, GRAPH_SIZE) | {
        "on_board": True,
        "writes": author.person.role is Role.DISPATCHER and bool(sections),
        "chains": seen["chains"],
        "is_long": len(sections) > LONG_STRIP,
        "calls": attention.waiting_calls(sections, scope),
        "obstructions": attention.obstructions(sections),
        "overdue": attention.overdue_trains(sections, now),
        "possessions": attention.possessions(sections, now),
        "duty": duty.panel(district, author),
        "unconfirmed": seen["unconfirmed"],
        "take_backs": attention.take_backs(sections, scope, now),
        "irregular": attention.irregular_entries(scope, now),
        "orders": books.order_items(scope, seen["open_orders"], now),
        "warnings": books.warning_items(seen["live_warnings"], now),
        "watched": " ".join([*scope.places, *scope.sections]),
    }


@page(Role.DISPATCHER, Role.INSPECTOR)
def board(request: HttpRequest, author: Author) -> HttpResponse:
    context = _context(request, author)
    stops = [stop for chain in context["chains"] for stop in chain]
    more = {
        "districts": areas.districts(author),
        "spans_to_choose": [stop.span for stop in stops if stop.span],
        "centralised": {
            STATION + stop.place.code: stop.place.name
            for stop in stops
            if stop.is_own and stop.place.centralised
        },
    }
    return render(request, "board/board.html", context | more)


@page(Role.DISPATCHER, Role.INSPECTOR)
def live(request: HttpRequest, author: Author) -> HttpResponse:
    return render(request, "board/_live.html", _context(request, author))


@page(Role.DISPATCHER)
def form(request: HttpRequest, author: Author) -> HttpResponse:
    query = typed.given(request, FormQuery)
    if query["about"].startswith(STATION):
        station = Station.objects.get(code=query["about"].removeprefix(STATION))
        author.require_sees(station.code)
        step = compose.control_order(state.read(lambda world: world.station(station.code)).place)
    elif query["about"].startswith(DISTRICT):
        area = areas.district(author, query["about"].removeprefix(DISTRICT))
        stations = sorted(scope_of(author, area).stations.items(), key=lambda each: each[1])
        step = compose.district_order(area.parameters["district"], stations)
    else:
        layout = author.visible_sections().get(code=query["about"]).layout
        earlier = TrackWarning.objects.filter(section=layout.code)
        extends = earlier.get(id=query["extends"]) if "extends" in query else None
        is_order = query["what"] == "order"
        step = (
            compose.section_order(layout)
            if is_order
            else compose.warning(layout, timezone.now(), extends)
        )
    return render(request, "board/_form.html", {"step": step, "grave": compose.GRAVE})
