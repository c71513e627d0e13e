"""Import pages. The browser sends the file with each step, so the server never keeps it."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.desk.pages import not_found, page
from journals.network.authors import Author
from journals.network.files import templates
from journals.network.files.cells import MAX_FILE_BYTES
from journals.network.files.columns import TABLES
from journals.network.files.guide import Stretch, read_guide
from journals.network.files.guide_line import LineChoices, require_two_stations
from journals.network.files.problems import FileRefused, refused
from journals.network.files.rows import Tables
from journals.network.files.tables import read_tables
from journals.rules.people import Role
from journals.setup import diagram
from journals.setup.forms import LineForm
from journals.setup.importing import import_tables
from journals.setup.joining import guide_tables, known_kinds

MOST_SHOWN = 300
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def upload(request: HttpRequest) -> bytes:
    if not (files := request.FILES.getlist("file")):
        raise refused("Выберите файл.")
    data: bytes = files[0].read(MAX_FILE_BYTES + 1)
    return data


def _import(request: HttpRequest, author: Author, tables: Tables) -> dict[str, Any]:
    seen, separate = request.POST.get("seen", ""), "separate" in request.POST
    report = import_tables(
        author, tables, dry_run=not seen, seen=seen, is_separate=lambda row: separate
    )
    is_short = len(report.places) + len(report.layouts) <= MOST_SHOWN
    return {
        "report": report,
        "strips": diagram.draw(report.places, report.layouts) if is_short else [],
        "notes": report.notes[:MOST_SHOWN],
        "differences": report.differences[:MOST_SHOWN],
    }


@page(Role.ADMIN)
def from_tables(request: HttpRequest, author: Author) -> HttpResponse:
    if request.method != "POST":
        return render(request, "setup/import.html", {"tables": TABLES, "limit": MAX_FILE_BYTES})
    try:
        context = _import(
            request, author, read_tables(upload(request), request.POST.get("only", ""))
        )
    except FileRefused as refusal:
        context = {"refusal": refusal}
    return render(request, "setup/_report.html", context)


def _line(
    request: HttpRequest, author: Author, guide: list[Stretch], context: dict[str, Any]
) -> None:
    stretch = guide[int(context["chosen"])]
    if stretch.problems:
        raise FileRefused(stretch.problems)
    as_known = stretch.taking(known_kinds(stretch))
    filled = request.POST.get("form_of") == context["chosen"]
    form = context["form"] = LineForm(as_known, request.POST if filled else None)
    require_two_stations(as_known.taking(form.kinds))
    if form.is_valid():
        # The preview is the offer: it names each post that would become a station.
        choices = LineChoices(**form.stated(), junctions_as_stations=True)
        context |= _import(request, author, guide_tables(stretch, choices, guide))


@page(Role.ADMIN)
def from_guide(request: HttpRequest, author: Author) -> HttpResponse:
    if request.method != "POST":
        return render(request, "setup/guide.html", {"limit": MAX_FILE_BYTES})
    context: dict[str, Any] = {"chosen": request.POST.get("stretch", "")}
    try:
        guide = read_guide(upload(request))
        found = {str(index): each for index, each in enumerate(guide)}
        context["stretches"] = sorted(found.items(), key=lambda pair: pair[1].name)
        if context["chosen"] in found:
            _line(request, author, guide, context)
    except FileRefused as refusal:
        context["refusal"] = refusal
    return render(request, "setup/_guide.html", context)


@page(Role.ADMIN)
def template(request: HttpRequest, author: Author, name: str) -> HttpResponse:
    table = next((each for each in TABLES if name == f"{each.name}.csv"), None)
    if table:
        response = HttpResponse(templates.csv_template(table), "text/csv; charset=utf-8")
    elif name == "line.xlsx":
        response = HttpResponse(templates.xlsx_template(), _XLSX)
    else:
        return not_found(request)
    response["Content-Disposition"] = f'attachment; filename="{name}"'
    return response
