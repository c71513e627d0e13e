"""The journal that is open under the line cards."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from journals.api.bodies.fields import Day, Strict, Text
from journals.desk.forms import Call, Step
from journals.desk.pages import page
from journals.desk.situation import Situation, at_station
from journals.desk.spreads import spread
from journals.desk.steps import fields, permitting
from journals.movements import journal as trains
from journals.movements import queries as movements
from journals.network.authors import Author
from journals.network.codec import from_plain
from journals.network.models import Station
from journals.orders import queries as orders
from journals.permits import queries as permits
from journals.rules.blank_facts import Form
from journals.rules.books import Page, book_for
from journals.rules.clock import day_bounds, day_of
from journals.rules.people import Role
from journals.telephonograms import queries as telephonograms
from journals.warnings import queries as warnings

Context = dict[str, Any]
Period = tuple[datetime, datetime]
SHIFT = timedelta(hours=12)
# Name, title, and the key that opens it in the Russian layout and as a key code.
TABS = (
    ("trains", "Журнал движения", "Ж", "Semicolon"),
    ("telephonograms", "Телефонограммы", "Т", "KeyN"),
    ("orders", "Приказы", "П", "KeyG"),
    ("warnings", "Предупреждения", "У", "KeyE"),
    ("permits", "Бланки", "Б", "Comma"),
    ("graph", "График", "Г", "KeyU"),
)


class JournalQuery(Strict):
    date = Day(required=False)
    book = Text(140, required=False)


def _trains(now: Situation, period: Period, query: Context) -> Context:
    notes = [
        from_plain(row, movements.NoteEntry) for row in movements.notes_during(now.code, *period)
    ]
    entries: list[trains.TrainRow | movements.NoteEntry] = [*trains.rows(now.code, *period), *notes]
    entries.sort(key=lambda each: (each.at, each.recorded_at))

    def page_of(entry: trains.TrainRow | movements.NoteEntry) -> Page | None:
        if isinstance(entry, movements.NoteEntry):
            return None
        return Page.LEFT if entry.odd else Page.RIGHT

    return {"rows": spread(entries, page_of), "extra": now.station.setup.extra_columns}


def _telephonograms(now: Situation, period: Period, query: Context) -> Context:
    """Unless a book is chosen, the one last written in lies open."""
    books = telephonograms.books(now.code)
    if not books:
        return {}
    last = max(now.sections, key=lambda section: section.last_entry_at or period[0] - SHIFT).code
    chosen = [book for book in books if book.id == query.get("book")]
    book = next(iter(chosen), None) or book_for(books, last)
    entries = telephonograms.book_entries(now.code, book, *period)
    sides = len(book.headings)

    def page_of(
        entry: telephonograms.TelephonogramEntry | telephonograms.BookNoteEntry,
    ) -> Page | None:
        is_call = isinstance(entry, telephonograms.TelephonogramEntry)
        return entry.page or (Page.LEFT if is_call else None)

    return {"books": books, "book": book, "rows": spread(entries, page_of, sides)}


def _orders(now: Situation, period: Period, query: Context) -> Context:
    entries = orders.entries(list(orders.during([now.code], *period)))
    codes = {code for entry in entries for code in entry.addressees}
    names = dict(Station.objects.filter(code__in=codes).values_list("code", "name"))
    return {
        "entries": [
            (
                entry,
                [(names[each.station], each) for each in entry.acknowledgements],
                [names[code] for code in entry.awaiting],
            )
            for entry in entries
        ]
    }


def _warnings(now: Situation, period: Period, query: Context) -> Context:
    entries = warnings.entries(list(warnings.during(now.station.setup.sections, *period)))
    may_cancel = now.may_sign and now.ctx.actor.role is Role.DUTY_OFFICER

    def cancelling(entry: warnings.WarningEntry) -> Step:
        return Step(
            key=f"cancel {entry.id}",
            label="Отменить",
            call=Call(f"/warnings/{entry.id}/cancel"),
            fields=[fields.REASON],
            confirm=f"Отменить предупреждение № {entry.number}?",
        )

    ended = {each.id for each in entries if each.ends_at and each.ends_at <= now.ctx.at}
    return {
        "entries": [
            (
                each,
                each.id in ended,
                may_cancel and not (each.cancelled_at or each.id in ended) and cancelling(each),
            )
            for each in entries
        ]
    }


def _permits(now: Situation, period: Period, query: Context) -> Context:
    entries = permits.entries(list(permits.during(now.code, *period)))
    return {
        "entries": [
            (
                each,
                now.may_sign
                and each.status == "issued"
                and permitting.annul(now, each.id, Form(each.form), ""),
            )
            for each in entries
        ]
    }


_JOURNALS: dict[str, Callable[[Situation, Period, Context], Context]] = {
    "trains": _trains,
    "telephonograms": _telephonograms,
    "orders": _orders,
    "warnings": _warnings,
    "permits": _permits,
}


@page()
def journal(request: HttpRequest, author: Author, code: str, name: str) -> HttpResponse:
    """With no date: today, and back into yesterday far enough to show a whole night shift."""
    query, now = JournalQuery.read(request.GET.dict()), timezone.now()
    start, end = day_bounds(query.get("date") or day_of(now))
    if "date" not in query:
        start, end = min(start, now - SHIFT), max(end, now + SHIFT)
    context = at_station(
        author, code, lambda at: _JOURNALS[name](at, (start, end), query) | {"now": at}
    )
    return render(request, f"desk/journals/{name}.html", context)
