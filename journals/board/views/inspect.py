"""The inspector's pages. A mistyped field is explained beside the form, which keeps its text."""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from rest_framework.exceptions import ValidationError

from journals.api.bodies.fields import Choice, Code, Data, Moment, Strict, Text
from journals.api.bodies.movements import NoteBody
from journals.api.problems import flattened
from journals.board import typed
from journals.desk.asking import ask
from journals.desk.forms import Call, Step
from journals.desk.pages import page
from journals.inspection import past, search, story
from journals.inspection.facts import facts
from journals.inspection.scope import LONGEST_PERIOD, Period, Scope, period_of
from journals.network.authors import Author
from journals.operations import integrity
from journals.rules.clock import clock, day_of
from journals.rules.events import NoteKind
from journals.rules.people import Role
from journals.rules.refusals import Forbidden, Invalid

Context = dict[str, Any]
Fill = Callable[[Author, Data], Context]
USUAL_DAYS = 7
TABS = {
    "search": ("/inspect", "Поиск"),
    "line": ("/inspect/line", "Перегон в прошлом"),
    "irregular": ("/inspect/irregular", "Нарушения"),
    "refusals": ("/inspect/refusals", "Отказы"),
    "journals": ("/inspect/journals", "Журналы станций"),
}
SEARCH_NAMES = {"train": "поезд", "blank": "бланк", "surname": "фамилию"}


class InspectQuery(Strict):
    station = Code(required=False)
    section = Code(required=False)
    from_date = Text(10, required=False)
    to_date = Text(10, required=False)
    date = Text(10, required=False)
    time = Text(5, required=False)
    by = Choice(*search.SEARCHES, required=False)
    q = Text(80, required=False)
    train = Text(40, required=False)
    at = Moment(required=False)


def _defaults() -> dict[str, str]:
    now = timezone.now()
    today = day_of(now)
    return {
        "from_date": f"{today - timedelta(days=USUAL_DAYS - 1):%d.%m.%Y}",
        "to_date": f"{today:%d.%m.%Y}",
        "date": f"{today:%d.%m.%Y}",
        "time": clock(now),
        "by": "train",
    }


def inspection(tab: str, template: str) -> Callable[[Fill], Callable[..., HttpResponseBase]]:
    def decorate(fill: Fill) -> Callable[..., HttpResponseBase]:
        @page(Role.INSPECTOR, Role.DISPATCHER)
        @wraps(fill)
        def view(request: HttpRequest, author: Author) -> HttpResponse:
            defaults = _defaults()
            try:
                found = fill(author, defaults | typed.given(request, InspectQuery))
            except Invalid as error:
                found = {"error": error.message}
            except ValidationError as error:
                found = {"error": " ".join(text for _, text in flattened(error.detail))}
            context = {
                "tab": tab,
                "tabs": TABS,
                "typed": defaults | {name: text for name, text in request.GET.items() if text},
                "scope": Scope.of(author),
                "check": integrity.last_result(),
                "searches": SEARCH_NAMES,
                "longest": LONGEST_PERIOD,
                "most": search.MOST_FOUND,
            }
            status = HTTPStatus.BAD_REQUEST if "error" in found else HTTPStatus.OK
            return render(request, f"board/{template}.html", context | found, status=status)

        return view

    return decorate


def _where(author: Author, query: Data) -> tuple[Scope, Period]:
    period = period_of(typed.day(query["from_date"]), typed.day(query["to_date"]))
    return Scope.of(author, query.get("station", "")), period


@inspection("search", "search")
def find(author: Author, query: Data) -> Context:
    scope, period = _where(author, query)
    if not query.get("q"):
        return {}
    found = {"found": search.SEARCHES[query["by"]](scope, period, query["q"])}
    if query["by"] != "train":
        return found
    number = search.train_number(query["q"], "q")
    return found | {"runs": story.runs_during(scope, period, number), "number": number}


@inspection("search", "story")
def train(author: Author, query: Data) -> Context:
    number = search.train_number(query.get("train", ""), "train")
    told = story.story(Scope.of(author), number, query.get("at") or timezone.now())
    return {"story": told, "number": number}


@inspection("line", "line")
def line(author: Author, query: Data) -> Context:
    if "section" not in query:
        return {}
    scope = Scope.of(author)
    if query["section"] not in scope.sections:
        raise Forbidden("Этот перегон за вами не закреплён.")
    moment = typed.moment(typed.day(query["date"]), query["time"])
    steps = {"◀ 10 мин": -10, "◀ 1 мин": -1, "1 мин ▶": 1, "10 мин ▶": 10}
    nearby = {label: moment + timedelta(minutes=minutes) for label, minutes in steps.items()}
    return {
        "past": past.section_at(scope, scope.sections[query["section"]], moment),
        "nearby": {label: when for label, when in nearby.items() if when <= timezone.now()},
    }


@inspection("irregular", "list")
def irregular(author: Author, query: Data) -> Context:
    about = "Записи, внесённые вопреки правилу, приём дежурства без сдачи и отменённые записи."
    return {"found": search.irregular(*_where(author, query)), "about": about}


@inspection("refusals", "list")
def refusals(author: Author, query: Data) -> Context:
    about = "Действия, в которых система отказала. В журналы они не попали."
    return {"found": search.refusals(*_where(author, query)), "about": about}


@inspection("refusals", "refusal")
def refusal(author: Author, query: Data) -> Context:
    """Every section of the station is shown: a train that passes uses two."""
    scope, instant = Scope.of(author), query.get("at") or timezone.now()
    refused = facts(scope.refusals().filter(at=instant, station=query.get("station", "")), scope)
    if not refused:
        return {}
    named, station = refused[0].section, refused[0].station
    around = [each for each in scope.sections.values() if each.code == named or each.has(station)]
    around.sort(key=lambda layout: layout.code != named)
    return {
        "refused": refused,
        "sections": [past.section_at(scope, each, instant, as_known=True) for each in around],
    }


@inspection("journals", "journals")
def journals(author: Author, query: Data) -> Context:
    scope, (start, end) = _where(author, query)
    days = [day_of(start) + timedelta(days=n) for n in range((end - start).days)]
    code = query.get("station") or next(iter(scope.stations), "")
    if code not in scope.stations:
        return {}
    audits = scope.notes().filter(station=code, kind=NoteKind.AUDIT, at__gte=start, at__lt=end)
    step = Step(
        key="inspection",
        label="Записать в журнал движения",
        call=Call(f"/stations/{code}/notes"),
        fields=[ask(NoteBody, "text", "Результат проверки", size=90)],
        confirm=f"Внести запись в журнал станции {scope.stations[code]}? Изменить её будет нельзя.",
    )
    return {
        "code": code,
        "name": scope.stations[code],
        "days": days,
        "audits": audits.order_by("at", "position"),
        "step": step if author.person.role is Role.INSPECTOR else None,
    }
