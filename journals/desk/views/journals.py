"""The journal that is open under the line cards."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from forms_du.engine import tight_html
from journals.api.bodies.fields import Day, Strict, Text
from journals.desk.books.catalogue import JOURNALS
from journals.desk.books.screen import table
from journals.desk.pages import page
from journals.desk.situation import at_station
from journals.network.authors import Author
from journals.rules.clock import day_bounds, day_of

SHIFT = timedelta(hours=12)


class JournalQuery(Strict):
    date = Day(required=False)
    book = Text(140, required=False)


@page()
def journal(request: HttpRequest, author: Author, code: str, name: str) -> HttpResponse:
    """With no date: today, and back into yesterday far enough to show a whole night shift."""
    query, now = JournalQuery.read(request.GET.dict()), timezone.now()
    start, end = day_bounds(query.get("date") or day_of(now))
    if "date" not in query:
        start, end = min(start, now - SHIFT), max(end, now + SHIFT)
    book, volume = JOURNALS[name], query.get("book")
    book.require_reader(author.person)
    context = at_station(author, code, lambda at: table(book(at.station, start, end), at, volume))
    return HttpResponse(tight_html("book.html", context))
