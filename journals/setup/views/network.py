"""Stations and sections."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from journals.api.bodies.setup import SectionBody, StationBody
from journals.desk.pages import page
from journals.ledger.setup import change_network, take_turn
from journals.network import words
from journals.network.authors import Author
from journals.network.changes import station_names
from journals.network.files.rows import default_section_code
from journals.network.models import Section, Station
from journals.network.overlaps import Network, laid_anew, overlaps_of
from journals.network.plan import Change
from journals.rules.layout import Layout, PlaceKind, km_text
from journals.rules.people import Role
from journals.rules.refusals import Invalid, Refusal
from journals.setup.forms import SectionForm, StationForm
from journals.setup.saving import saving
from journals.setup.views import posted

_IF_SEPARATE = (
    "Сначала удалите или укоротите прежний перегон. Если пути у линий свои, отметьте "
    "«Отдельная линия»."
)
_OFFERED_AS_ON = (
    "tinted_blanks",
    "issues_warnings",
    "reads_orders_back",
    "wrong_line_needs_owner",
)


@page(Role.ADMIN)
def stations(request: HttpRequest, author: Author) -> HttpResponse:
    names = station_names()
    rows = [
        {
            "station": each,
            "kind": words.KINDS[each.place.kind],
            "journal": words.JOURNALS[each.place.journal],
            "district": words.district_name(each.district, names),
        }
        for each in author.visible_stations()
    ]
    return render(request, "setup/stations.html", {"rows": rows})


def _station_initial(known: Station) -> dict[str, Any]:
    place, setup = known.place, known.setup
    is_auxiliary = place.kind is PlaceKind.AUXILIARY_POST
    return {
        **asdict(place),
        **asdict(setup),
        "district": "" if setup.district in station_names() else setup.district,
        "section": setup.sections[0] if is_auxiliary else "",
        "km": "" if place.km is None else km_text(place.km),
        "tracks": ", ".join(setup.tracks),
        "signals": ", ".join(setup.signals),
        "counters": "\n".join(setup.counters),
    }


@page(Role.ADMIN)
def station(request: HttpRequest, author: Author, code: str = "") -> HttpResponse:
    known = Station.objects.get(code=code) if code else None
    initial = _station_initial(known) if known else dict.fromkeys(_OFFERED_AS_ON, True)
    form = StationForm(posted(request), initial=initial)
    if form.is_valid():
        with form.showing_faults():
            stated = StationBody.read(form.stated())
            with saving(author) as write:
                take_turn()
                if not known and (other := Station.objects.filter(code=stated["code"]).first()):
                    raise Invalid("code", f"Этот код уже у станции {other.name}.")
                change_network(write, Change(stations=[stated]))
            messages.success(request, f"Сохранено: {stated['name']}.")
            return redirect("/setup")
    context = {"form": form, "known": known, "noun": "станцию", "new": "Новая станция или пост"}
    return render(request, "setup/edit.html", context)


@page(Role.ADMIN)
def sections(request: HttpRequest, author: Author) -> HttpResponse:
    layouts = [each.layout for each in author.visible_sections().order_by("name")]
    context = {"layouts": layouts, "overlaps": Network().overlaps()}
    return render(request, "setup/sections.html", context)


def _section_values(layout: Layout) -> dict[str, Any]:
    return {
        "code": layout.code,
        "odd_from": layout.odd_from.code,
        "odd_to": layout.odd_to.code,
        "km_from": km_text(layout.km_from),
        "km_to": km_text(layout.km_to),
        "least_interval": layout.least_interval or None,
        **{key: getattr(layout, key) for key in ("tracks", "signalling", "run_minutes", "two_way")},
        **{key: getattr(layout, key) for key in words.CHECKS},
    }


def _section_change(known: Section | None, values: dict[str, Any]) -> Change:
    ends = [values["odd_from"], values["odd_to"]]
    code = known.code if known else _free_code(default_section_code(*ends))
    stated = SectionBody.read(
        values | {"code": code, "least_interval": values["least_interval"] or None}
    )
    if len({*ends}) > 1 and not (known and {*known.stations[:2]} == {*ends}):
        for other in Section.objects.filter(stations__contains=ends):
            raise Invalid("odd_to", f"Перегон {other.name} уже есть.")
    # Both sides of a block post have the same tracks, so one form must change them all.
    beyond = Section.objects.filter(code__in=known.layout.stretch if known else ())
    others = [
        SectionBody.read(_section_values(each.layout) | {"tracks": stated["tracks"]})
        for each in beyond.exclude(code=code)
    ]
    return Change(sections=[stated, *others])


def _free_code(code: str) -> str:
    """A section keeps its code when its ends are changed, so the usual one may be taken."""
    taken = set(Section.objects.filter(code__startswith=code).values_list("code", flat=True))
    numbered = (f"{code}-{number}" for number in range(2, len(taken) + 2))
    return next(each for each in (code, *numbered) if each not in taken)


@page(Role.ADMIN)
def section(request: HttpRequest, author: Author, code: str = "") -> HttpResponse:
    known = Section.objects.get(code=code) if code else None
    form = SectionForm(posted(request), initial=_section_values(known.layout) if known else {})
    if form.is_valid():
        with form.showing_faults():
            with saving(author) as write:
                take_turn()
                separate = form.cleaned_data.pop("separate")
                change = _section_change(known, form.cleaned_data)
                laid = set[str]() if separate else laid_anew(change.sections)
                change_network(write, change)
                for overlap in overlaps_of(laid):
                    raise Invalid("odd_to", f"{overlap} {_IF_SEPARATE}")
            messages.success(request, "Перегон сохранён.")
            return redirect("/setup")
    context = {"form": form, "known": known, "noun": "перегон", "new": "Новый перегон"}
    if known and known.layout.stretch:
        context["remark"] = "Число путей изменится по обе стороны путевого поста."
    return render(request, "setup/edit.html", context)


def _remove(request: HttpRequest, author: Author, name: str, change: Change) -> HttpResponse:
    try:
        with saving(author) as write:
            change_network(write, change)
    except (Refusal, Invalid) as error:
        messages.error(request, f"Не удалено. {error}")
        return redirect(request.path.removesuffix("/delete"))
    messages.success(request, f"Удалено: {name}.")
    return redirect("/setup")


@page(Role.ADMIN)
@require_POST
def delete_station(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    name = Station.objects.get(code=code).name
    return _remove(request, author, name, Change(removed_stations=[code]))


@page(Role.ADMIN)
@require_POST
def delete_section(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    name = Section.objects.get(code=code).name
    return _remove(request, author, name, Change(removed_sections=[code]))
