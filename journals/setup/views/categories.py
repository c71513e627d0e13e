"""Train categories by number."""

from collections.abc import Sequence
from dataclasses import asdict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from rest_framework.exceptions import ValidationError

from journals.api.bodies.setup import CategoriesBody, CategoryBody
from journals.api.problems import flattened
from journals.desk.pages import page
from journals.ledger import state
from journals.ledger.setup import recording_categories
from journals.network.authors import Author
from journals.rules.commands import DefineCategories
from journals.rules.people import Role
from journals.rules.trains import DEFAULT_CATEGORIES, Category
from journals.rules.world import World
from journals.setup.forms import CategoryForm
from journals.setup.saving import saving
from journals.setup.views import posted

SPARE_ROWS = 3


def _read(rows: list[CategoryForm], present: Sequence[Category]) -> tuple[Category, ...] | None:
    """None if a row has a fault, which the row then shows. An emptied row is dropped."""
    keys = {each.name: each.key for each in (*DEFAULT_CATEGORIES, *present)}
    stated = []
    for row in rows:
        if row.is_valid() and any(row.cleaned_data[name] for name in ("first", "last", "name")):
            values = dict(row.cleaned_data)
            values["key"] = keys.get(values["name"]) or values["key"] or "other"
            with row.showing_faults():
                CategoryBody.read(values)
            stated.append(values)
    if any(row.errors for row in rows):
        return None
    found: tuple[Category, ...] = CategoriesBody.read({"categories": stated})["categories"]
    return found


@page(Role.ADMIN)
def categories(request: HttpRequest, author: Author) -> HttpResponse:
    present, fault = state.read(World.categories), ""
    initials = [asdict(each) for each in present] + [{}] * SPARE_ROWS
    rows = [
        CategoryForm(posted(request), initial=initial, prefix=str(index))
        for index, initial in enumerate(initials)
    ]
    try:
        if request.method == "POST" and (stated := _read(rows, present)):
            with saving(author) as write, recording_categories(author):
                write.run(DefineCategories(categories=stated))
            messages.success(request, "Категории сохранены.")
            return redirect(request.path)
    except ValidationError as error:
        fault = " ".join(message for _, message in flattened(error.detail))
    return render(request, "setup/categories.html", {"rows": rows, "fault": fault})
