"""The journal that is open under the line cards."""

from datetime import datetime, timedelta

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from forms_du.engine import tight_html
from journals.api.bodies.fields import Day, Strict, Text
from journals.desk import changes
from journals.desk.books.base import Tab
from journals.desk.books.catalogue import JOURNALS
from journals.desk.books.screen import table
from journals.desk.pages import page
from journals.desk.situation import Situation, at_station
from journals.ledger import chain
from journals.network.authors import Author
from journals.rules.clock import day_bounds, day_of

SHIFT = timedelta(hours=12)
CURSOR, PART = "Peregon-Cursor", "Peregon-Part"


class JournalQuery(Strict):
    date = Day(required=False)
    book = Text(140, required=False)


@page()
def journal(request: HttpRequest, author: Author, code: str, name: str) -> HttpResponse:
    """With no date: today, and back into yesterday far enough to show a whole night shift.

    Today's spreads come with a cursor. A desk that sends it back gets only the latest rows.
    """
    query, now = JournalQuery.read(request.GET.dict()), timezone.now()
    start, end = day_bounds(query.get("date") or day_of(now))
    if "date" not in query:
        start, end = min(start, now - SHIFT), max(end, now + SHIFT)
    book, volume = JOURNALS[name], query.get("book")
    book.require_reader(author.person)
    head = chain.head() if book.ruling and "date" not in query else None
    seen = changes.Cursor.read(request.headers.get(CURSOR, ""))

    def answer(at: Situation) -> HttpResponse:
        since = _changed_from(seen, head[0], book.tab, at) if seen and head else None
        context = table(book(at.station, max(start, since or start), end), at, volume)
        response = HttpResponse(tight_html("book.html", context))
        if since:
            response[PART] = "rows"
        if head and not at.station.drafts:  # a draft moves down the page when it is signed
            response[CURSOR] = changes.Cursor.at(head, at.world, at.station, now).text
        return response

    return at_station(author, code, answer)


def _changed_from(seen: changes.Cursor, head: int, tab: Tab, at: Situation) -> datetime | None:
    events = seen.events(head, at.station) if seen.is_in_ledger() else None
    if events is None:
        return None
    return changes.changed_from(changes.touching(tab, events), seen.began)
