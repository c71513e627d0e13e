"""The graph on a page of its own, and as a fragment of the desk and the board."""

from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from journals.api.bodies.fields import Code, Data, Moment, Strict, Text, Whole
from journals.board import areas, typed
from journals.board.graph.grid import Window
from journals.board.graph.sheet import draw
from journals.desk.pages import page
from journals.network.authors import Author
from journals.rules.clock import day_bounds, day_of

SPANS = (2, 4, 8, 12, 24)
USUAL_HOURS = 4
PAGE_SIZE, DESK_SIZE = (1340, 590), (1340, 264)


class GraphQuery(Strict):
    station = Code(required=False)
    district = Text(required=False)
    date = Text(10, required=False)
    start = Moment(required=False)
    hours = Whole(1, 24, required=False)


def window_of(query: Data, now: datetime) -> Window:
    """From `start`; or another day from its midnight; otherwise around now."""
    if "start" in query:
        return Window(query["start"], query.get("hours", USUAL_HOURS))
    if "date" in query and (day := typed.day(query["date"])) != day_of(now):
        return Window(day_bounds(day)[0], query.get("hours", 24))
    return Window.around(now, query.get("hours", USUAL_HOURS))


def graph_context(area: areas.Area, query: Data, size: tuple[int, int]) -> dict[str, Any]:
    now = timezone.now()
    window = window_of(query, now)
    follows_now = window == Window.around(now, window.hours) and "start" not in query

    def address(start: datetime | None, hours: int = window.hours) -> str:
        fixed = {"start": start.isoformat(timespec="minutes")} if start else {}
        return urlencode(area.parameters | fixed | {"hours": hours})

    step, start = timedelta(hours=window.hours / 2), None if follows_now else window.start
    return {
        "area": area,
        "sheet": draw(area.sections, window, now, size),
        "follows_now": follows_now,
        "links": {
            "same": address(start),
            "earlier": address(window.start - step),
            "later": address(window.start + step),
            "now": address(None),
        },
        "spans": [(hours, address(start, hours)) for hours in SPANS],
    }


def _context(request: HttpRequest, author: Author, size: tuple[int, int]) -> dict[str, Any]:
    query = typed.given(request, GraphQuery)
    if "station" in query:
        return graph_context(areas.around(author, query["station"]), query, size)
    return graph_context(areas.district(author, query.get("district")), query, size)


@page()
def whole(request: HttpRequest, author: Author) -> HttpResponse:
    return render(request, "board/graph.html", _context(request, author, PAGE_SIZE))


@page()
def whole_live(request: HttpRequest, author: Author) -> HttpResponse:
    return render(request, "board/_graph_panel.html", _context(request, author, PAGE_SIZE))


@page()
def fragment(request: HttpRequest, author: Author) -> HttpResponse:
    context = _context(request, author, DESK_SIZE) | {"links_to_page": True}
    return render(request, "board/_graph.html", context)
