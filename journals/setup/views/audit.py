"""The audit trail's page."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.api.bodies.fields import YEARS
from journals.audit import queries
from journals.audit.models import Action, Entry, Via
from journals.desk.pages import page
from journals.network.authors import Author
from journals.rules.clock import day_bounds, moscow

ENTRIES_A_PAGE = 50
_HOW_TO_WRITE_A_DAY = "Напишите дату так: 20.12.2026."


def _day(label: str) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        input_formats=["%d.%m.%Y", "%Y-%m-%d"],
        error_messages={"invalid": _HOW_TO_WRITE_A_DAY},
        widget=forms.TextInput({"size": 10, "placeholder": "ДД.ММ.ГГГГ"}),
    )


class Filters(forms.Form):
    action = forms.ChoiceField(
        label="События",
        required=False,
        choices=[("", "все"), ("Группа", queries.GROUPS), ("Одно событие", Action.choices)],
    )
    q = forms.CharField(label="Фамилия, имя пользователя, адрес", required=False, max_length=80)
    from_date = _day("С")
    to_date = _day("По")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from_date"), self.cleaned_data.get("to_date")
        for name, day in (("from_date", first), ("to_date", last)):
            if day and day.year not in YEARS:
                self.add_error(name, _HOW_TO_WRITE_A_DAY)
        if first and last and last < first:
            self.add_error("to_date", "Конец периода раньше его начала.")

    def entries(self) -> QuerySet[Entry]:
        if not self.is_valid():
            return Entry.objects.none()
        given = self.cleaned_data
        start = given["from_date"] and day_bounds(given["from_date"])[0]
        end = given["to_date"] and day_bounds(given["to_date"])[1]
        return queries.entries(given["action"], q=given["q"], start=start, end=end)


def _row(entry: Entry) -> dict[str, Any]:
    return {
        "when": f"{moscow(entry.at):%d.%m.%Y %H:%M:%S}",
        "what": Action(entry.action).label,
        "kind": "fault" if entry.action == Action.SIGN_IN_FAILED else "",
        "actor": entry.actor or "неизвестный",
        "username": entry.username,
        "via": Via(entry.via).label,
        "source": entry.source,
        "subject": entry.subject,
        "details": "; ".join(entry.details),
    }


@page(*queries.READERS)
def trail(request: HttpRequest, author: Author) -> HttpResponse:
    filters = Filters(request.GET)
    newest_first = filters.entries().order_by("-at", "-id")
    found = Paginator(newest_first, ENTRIES_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "filters": filters,
        "faults": [f"{field.label}: {fault}" for field in filters for fault in field.errors],
        "page": found,
        "rows": [_row(entry) for entry in found],
    }
    return render(request, "audit/trail.html", context)
