"""The diagram with what to do next, and the history of changes."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.desk.pages import page
from journals.network.authors import Author
from journals.rules.people import Role
from journals.setup import diagram, history, progress

RECORDS_A_PAGE = 50


@page(Role.ADMIN)
def overview(request: HttpRequest, author: Author) -> HttpResponse:
    stations = list(author.visible_stations())
    layouts = [each.layout for each in author.visible_sections()]
    tasks = progress.tasks(stations)
    context = {
        "tasks": tasks,
        "next_task": next((task for task in tasks if not task.done), None),
        "strips": diagram.draw([each.place for each in stations], layouts),
        "linked": True,
        "undeclined": next((each.name for each in stations if not each.place.genitive), ""),
    }
    return render(request, "setup/overview.html", context)


@page(Role.ADMIN)
def changes(request: HttpRequest, author: Author) -> HttpResponse:
    records = Paginator(history.records(), RECORDS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "setup/history.html", {"records": records})
