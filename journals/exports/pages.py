"""The page from which a station's journals, situation sheet and paper reserve are printed."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from forms_du.blanks import MOST_COPIES
from journals.api.bodies.fields import Choice, Day, Strict
from journals.desk.books.catalogue import JOURNALS, open_to
from journals.desk.pages import page
from journals.exports import ordering, periods
from journals.exports.api import file_url
from journals.exports.formats import FORMATS
from journals.exports.making import KEPT_FOR, UNFINISHED
from journals.network.authors import Author
from journals.network.models import Station
from journals.rules.blank_facts import Form
from journals.rules.clock import day_bounds, day_of
from journals.rules.people import Role
from journals.shifts import queries as shifts

SHIFTS_OFFERED = timedelta(days=14)


class Defaults(Strict):
    date = Day(required=False)
    journal = Choice(*JOURNALS, required=False)


def _station(author: Author, code: str) -> Station:
    author.require_sees(code.upper())
    return Station.objects.get(code=code.upper())


@page()
def printing(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    station = _station(author, code)
    chosen = Defaults.read({name: value for name, value in request.GET.dict().items() if value})
    day = chosen.get("date") or day_of(timezone.now())
    start, end = day_bounds(day)
    held = shifts.during(station.code, start - SHIFTS_OFFERED, end).exclude(role=Role.OPERATOR)
    context = {
        "journals": {name: book.title for name, book in open_to(author.person).items()},
        "journal": chosen.get("journal", next(iter(open_to(author.person)), "")),
        "day": day,
        "next_day": day_of(end),
        "shifts": {shift.id: periods.of_shift(shift).words for shift in held.reverse()},
        "formats": FORMATS,
        "forms": list(Form),
        "most_copies": MOST_COPIES,
        "longest_days": periods.LONGEST.days,
        "kept_hours": KEPT_FOR // timedelta(hours=1),
    }
    return render(request, "exports/print.html", context | _files(author, station))


@page()
def files(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    return render(request, "exports/_files.html", _files(author, _station(author, code)))


def _files(author: Author, station: Station) -> dict[str, object]:
    listed = [
        {
            "export": export,
            "title": JOURNALS[export.journal].title,
            "url": file_url(export),
            "unfinished": export.status in UNFINISHED,
        }
        for export in ordering.owned_by(author.person).filter(station=station.code)
    ]
    return {"station": station, "files": listed}
