"""A station's track table."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from rest_framework.exceptions import ValidationError

from journals.api.bodies.setup import StationBody, TrackBody
from journals.api.problems import flattened
from journals.desk.pages import page
from journals.ledger.setup import change_network
from journals.network.authors import Author
from journals.network.models import Station
from journals.network.plan import Change
from journals.rules.people import Role
from journals.rules.refusals import Invalid, Refusal
from journals.setup.forms import TrackForm
from journals.setup.saving import saving
from journals.setup.views import posted

SPARE_ROWS = 6


def _read(rows: list[TrackForm]) -> list[dict[str, Any]] | None:
    """None if a row has a fault, which the row then shows. A row with no name is dropped."""
    stated = []
    for row in rows:
        if row.is_valid() and row.cleaned_data["name"]:
            values = row.cleaned_data | {"length_wagons": row.cleaned_data["length_wagons"] or None}
            with row.showing_faults():
                stated.append(TrackBody.read(values))
        elif row.is_valid() and not row.initial and row.has_changed():
            row.add_error("name", "Укажите номер пути.")
    return None if any(row.errors for row in rows) else stated


@page(Role.ADMIN)
def tracks(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    station, fault = Station.objects.get(code=code), ""
    setup = station.setup
    initials = [asdict(each) for each in setup.track_table] or [{"name": n} for n in setup.tracks]
    rows = [
        TrackForm(posted(request), initial=initial, prefix=str(index))
        for index, initial in enumerate(initials + [{}] * SPARE_ROWS)
    ]
    try:
        if request.method == "POST" and (table := _read(rows)) is not None:
            stated = StationBody.read({"code": code, "name": station.name, "track_table": table})
            with saving(author) as write:
                change_network(write, Change(stations=[stated]))
            messages.success(request, "Таблица путей сохранена.")
            return redirect(request.path)
    except ValidationError as error:
        fault = " ".join(message for _, message in flattened(error.detail))
    except (Invalid, Refusal) as error:
        fault = str(error)
    return render(request, "setup/tracks.html", {"station": station, "rows": rows, "fault": fault})
