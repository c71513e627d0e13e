"""The desk, and the parts of it that are fetched as things change."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.api.bodies.fields import Code, Flag, RecentMoment, Strict, Text
from journals.api.bodies.queries import DayQuery
from journals.desk import confirming, inbox, menus, tracks
from journals.desk.books.base import Tab
from journals.desk.books.catalogue import open_to
from journals.desk.cards import cards
from journals.desk.coming import coming
from journals.desk.offers import offers_for
from journals.desk.pages import page
from journals.desk.situation import Situation, at_station
from journals.desk.steps import obstructing, paper
from journals.ledger import chain
from journals.movements.models import Movement
from journals.network.authors import Author
from journals.paper.queries import recorded_for
from journals.rules.trains import parse_train
from journals.warnings import queries as warnings

Context = dict[str, Any]
GRAPH = Tab(99, "График", "Г", "KeyU", "movement. train. line.")
OFF_DUTY = "Записи делает тот, кто на дежурстве по этой станции."


class DeskQuery(Strict):
    at = RecentMoment(required=False)
    late = Flag()
    train = Text(40, required=False)
    section = Code(required=False)
    visit = Text(32, required=False)
    passage = Text(32, required=False)
    alarm = Flag()
    faults = Flag()
    track = Text(12, required=False)


def _worked_out(
    request: HttpRequest,
    author: Author,
    code: str,
    work_out: Callable[[Situation, Context], Context],
) -> Context:
    query = DeskQuery.read(request.GET.dict())
    return at_station(
        author,
        code,
        lambda now: work_out(now, query) | {"now": now, "station": now.station},
        query.get("at"),
        late=query.get("late", False),
    )


def _panel(now: Situation, query: Context) -> Context:
    duty = inbox.taking_duty(now)
    sections = now.station.setup.sections
    live = warnings.during(sections, now.ctx.at, now.ctx.at) if duty else None
    return {
        "coming": coming(now),  # first: it reads the whole plan, which the cards then have
        "cards": cards(now),
        "letters": inbox.letters(now),
        "duty": duty,
        "readings": inbox.readings_handed_over(now) if duty else [],
        "on_paper": now.station.paper_mark
        and {"recorded": recorded_for(now.station), "step": paper.way_back(now)},
        "confirming": confirming.at_the_desk(now),
        "warnings": warnings.entries(list(live)) if live is not None else [],
        "faults": now.world.faults(now.code).open,
        "standing": tracks.off_the_strip(now),
        "tracks": tracks.strip(now),
        "watch": " ".join(
            [now.code, *sections, *(s for each in now.sections for s in each.layout.stretch)]
        ),
    }


@page()
def desk(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    day = DayQuery.read({"date": request.GET.get("date") or None}).get("date")
    context = at_station(
        author, code, lambda now: _panel(now, {}) | {"now": now, "station": now.station}
    )
    tabs = {name: book.tab for name, book in open_to(author.person).items()} | {"graph": GRAPH}
    return render(request, "desk/desk.html", context | {"tabs": tabs, "day": day})


@page()
def panel(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    seq, _ = chain.head()  # the desk need not ask again when it hears of an entry up to this
    response = render(request, "desk/_panel.html", _worked_out(request, author, code, _panel))
    response["Peregon-Seq"] = seq
    return response


def _offers(now: Situation, query: Context) -> Context:
    if not now.may_write:
        return {"error": OFF_DUTY}
    try:
        train = parse_train(query.get("train", ""))
    except ValueError as error:
        return {"error": str(error)}
    return {"train": train, "offers": offers_for(now, train, query.get("section", ""))}


@page()
def offers(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    return render(request, "desk/_offers.html", _worked_out(request, author, code, _offers))


def _menu(now: Situation, query: Context) -> Context:
    """An open menu is fetched again at every event, so what an event can change is no error."""
    if not now.may_write:
        return {"title": "Записи недоступны", "why_empty": OFF_DUTY}
    if query.get("alarm"):
        stop = menus.Item("Нажмите цифру перегона", obstructing.stop_trains(now))
        return {"title": "Опасность на перегоне", "items": [stop]}
    if query.get("track"):
        return tracks.menu(now, query["track"])
    if query.get("visit") or query.get("passage"):
        return {"title": "Исправление записи", "items": _corrections(now, query)}
    section = next((each for each in now.sections if each.code == query.get("section")), None)
    if query.get("faults"):
        return {"title": "Журнал осмотра (ДУ-46)", "items": menus.for_faults(now, section)}
    if not query.get("section"):
        return {"title": "Смена и записи по станции", "items": menus.for_station(now)}
    if section is None or not section.layout.has(now.code):
        why = "По этому перегону станция сейчас записей не делает."
        return {"title": "Записи недоступны", "why_empty": why}
    return {"title": f"Перегон {section.layout.name}", "items": menus.for_section(now, section)}


def _corrections(now: Situation, query: Context) -> list[menus.Item]:
    """A row's own movements, and those that we wrote down for a neighbour on the same passages."""
    row = Movement.objects.filter(visit=query.get("visit", ""), station=now.code)
    passages = {query.get("passage", ""), *row.values_list("passage", flat=True)} - {""}
    on_row = Q(visit=query.get("visit", "")) | Q(passage__in=passages)
    ours = Movement.objects.filter(on_row, station=now.code, taken_back_at=None).order_by(
        "at", "position"
    )
    stored = now.world.sections(now.station.setup.sections)
    names = {place.code: place.name for s in (*stored, *now.sections) for place in s.layout.places}
    return menus.for_movements(now, [each for each in ours if each.place in names], names)


@page()
def menu(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    return render(request, "desk/_menu.html", _worked_out(request, author, code, _menu))
