"""The dispatcher's ДУ-58 for one day, on the screen and on paper."""

from datetime import timedelta
from io import BytesIO

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from forms_du.journal import write_journal
from journals.api.bodies.fields import Strict, Text
from journals.api.views.permits import pdf
from journals.audit import trail
from journals.audit.models import Action
from journals.board import areas, typed
from journals.board.order_book import DistrictOrders
from journals.board.views.board import scope_of
from journals.desk.books.screen import table
from journals.desk.pages import page
from journals.desk.situation import at_station
from journals.exports.snapshot import extracted
from journals.network.authors import Author
from journals.rules.clock import day_bounds, day_of, spoken_date
from journals.rules.layout import Place, StationSetup
from journals.rules.people import Role
from journals.rules.refusals import Forbidden
from journals.rules.world import Station


class BookQuery(Strict):
    district = Text(80, required=False)
    date = Text(10, required=False)


def _book(request: HttpRequest, author: Author) -> DistrictOrders:
    query = typed.given(request, BookQuery)
    area = areas.district(author, query.get("district"))
    district, scope = area.parameters["district"], scope_of(author, area)
    if not scope.stations:
        raise Forbidden("За вами не закреплено ни одного участка.")
    day = typed.day(query["date"]) if "date" in query else day_of(timezone.now())
    heading = Station(place=Place(code="", name=area.name), setup=StationSetup(district=district))
    return DistrictOrders(heading, *day_bounds(day), district=district, scope=scope, reader=author)


@page(Role.DISPATCHER, Role.INSPECTOR)
def shown(request: HttpRequest, author: Author) -> HttpResponse:
    book = _book(request, author)
    ruled = at_station(author, next(iter(book.scope.stations)), lambda now: table(book, now, None))
    days = {"day": book.start, "day_before": book.start - timedelta(days=1), "day_after": book.end}
    return render(request, "board/book.html", ruled | days | {"book": book})


@page(Role.DISPATCHER, Role.INSPECTOR)
def printed(request: HttpRequest, author: Author) -> HttpResponse:
    book, file = _book(request, author), BytesIO()
    period = spoken_date(book.start)
    with extracted(book, period, author.person.signature) as extract:
        write_journal(extract, file, lambda _: None)
    subject = f"{book.title}, {book.station.place.name}"
    trail.record(Action.EXPORT_DOWNLOADED, author.person, subject, period, "PDF")
    return pdf(file.getvalue(), f"DU-58-{day_of(book.start)}")
