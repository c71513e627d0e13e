"""The genitives of all stations, to read over and correct at one go."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from journals.api.bodies.setup import StationBody
from journals.desk.pages import page
from journals.ledger.setup import change_network, take_turn
from journals.network.authors import Author
from journals.network.cases import genitive
from journals.network.changes import station_names
from journals.network.models import Station
from journals.network.plan import Change
from journals.rules.people import Role
from journals.setup.forms import SetupForm
from journals.setup.saving import saving
from journals.setup.views import posted

STATIONS_A_PAGE = 150


class CasesForm(SetupForm):
    """A field for each station, under its code."""

    def __init__(self, stations: list[Station], data: Any) -> None:
        super().__init__(data)
        for each in stations:
            self.fields[each.code] = forms.CharField(
                label=f"{each.name}: из",
                initial=each.place.genitive or genitive(each.name),
                help_text="" if each.place.genitive else "Предложено, но ещё не сохранено.",
                max_length=120,
                required=False,
            )


@page(Role.ADMIN)
def cases(request: HttpRequest, author: Author) -> HttpResponse:
    everything = Paginator(Station.objects.order_by("name", "code"), STATIONS_A_PAGE)
    shown = everything.get_page(request.GET.get("page"))
    form = CasesForm(list(shown), posted(request))
    if form.is_valid():
        with form.showing_faults():
            with saving(author) as write:
                take_turn()
                stated = [
                    StationBody.read({"code": code, "name": name, "genitive": request.POST[code]})
                    for code, name in station_names().items()
                    if code in form.fields and code in request.POST
                ]
                change_network(write, Change(stations=stated))
            messages.success(request, "Падежи сохранены.")
            return redirect(request.get_full_path())
    return render(request, "setup/cases.html", {"form": form, "page": shown})
