"""The report's page, where the dispatcher can also enter a delay's reason."""

from datetime import timedelta
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.api.bodies.fields import Data, Text
from journals.api.views.movements import ExplainDelay
from journals.api.views.snapshot import one_moment
from journals.board import areas, typed
from journals.board.report import figures
from journals.board.report.shown import shown
from journals.board.report.subject import ReportQuery, Subject, subject_of
from journals.board.report.tables import tables
from journals.desk.asking import ask
from journals.desk.forms import Call, Step
from journals.desk.pages import page
from journals.inspection.scope import Scope
from journals.network.authors import Author
from journals.rules.people import Role


class PageQuery(ReportQuery):
    date = Text(10, required=False)  # type: ignore[assignment]


def _address(subject: Subject, **changes: object) -> str:
    chosen = {"date": subject.day, "shift": subject.shift, "tolerance": subject.tolerance}
    given = {name: value for name, value in (chosen | changes).items() if value != ""}
    return urlencode(subject.area.parameters | given)


def _explaining(delay: figures.TrainDelay) -> Step:
    first = delay.first
    return Step(
        key=f"explain {first.movement}",
        label="Записать",
        call=Call(f"/stations/{first.station}/movements/{first.movement}/explain-delay"),
        fields=[ask(ExplainDelay.body, "reason", f"Причина опоздания № {delay.train}", size=32)],
    )


def _query(request: HttpRequest) -> Data:
    query = typed.given(request, PageQuery)
    return query | ({"date": typed.day(query["date"])} if "date" in query else {})


@page(Role.DISPATCHER, Role.INSPECTOR)
def report(request: HttpRequest, author: Author) -> HttpResponse:
    with one_moment():
        subject = subject_of(author, _query(request))
        found = figures.report(subject)
    parts = {table.key: shown(table) for table in tables(found)}
    if author.person.role is Role.DISPATCHER:
        for line, delay in zip(parts["delays"].lines, found.delays, strict=True):
            line.step = _explaining(delay)
    day = timedelta(days=1)
    context = {
        "subject": subject,
        "tables": parts.values(),
        "districts": areas.districts(author),
        "district": request.GET.get("district", subject.area.parameters.get("district")),
        "stations": Scope.of(author).stations,
        "shifts": {_address(subject, shift=key): x.words for key, x in subject.shifts.items()},
        "same": _address(subject),
        "earlier": _address(subject, shift="", date=subject.day - day),
        "later": _address(subject, shift="", date=subject.day + day),
    }
    return render(request, "board/report.html", context)
