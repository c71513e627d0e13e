"""Every route, with every role and with another station's officer. An unknown route fails."""

import re
from ipaddress import ip_network

import pytest
from django.conf import settings
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from journals.desk.books.catalogue import JOURNALS
from journals.manual import book as manual
from journals.network.models import User
from journals.rules import commands
from journals.rules.decide import RULES

OWN = ("a", "operator", "dispatcher", "inspector", "integration", "admin")
STRANGER = "c"
READERS = frozenset(OWN)
SIGNED_IN = READERS | {STRANGER}
ANYONE = SIGNED_IN | {"nobody"}
NO_ONE = frozenset()
ADMIN, OFFICER, STAFF = {"admin"}, {"a"}, {"a", "operator"}
DISPATCH, OVERSEERS = {"dispatcher", "integration"}, {"dispatcher", "inspector"}
TRAIN = "2783ПМ"  # only station A and its neighbour B know of it

STATION = "api/v1/stations/{station}"
# Who gets past the door. The dispatcher writes at a station only where it is unstaffed.
GET = {
    ANYONE: """
        healthz login api/v1/schema api/v1/docs offline/page offline-worker.js
        guide guide/{name} guide.pdf
    """,
    NO_ONE: "demo/checklist setup/first/{secret}",
    SIGNED_IN: """
        / desk p graph graph/live api/v1/sections api/v1/events api/v1/orders api/v1/warnings
        api/v1/snapshot api/v1/tokens api/v1/categories api/v1/refusals api/v1/irregularities
        api/v1/search?by=train&q=2783 api/v1/train-story?train=2783 status/alarm
        api/v1/dispatcher-shifts api/v1/awaited-confirmations api/v1/district-confirmations
        api/v1/report api/v1/report/pdf api/v1/report/xlsx
    """,
    READERS: f"""
        desk/{{code}} desk/{{code}}/panel desk/{{code}}/offers desk/{{code}}/{{name}} p/{{code}}
        desk/{{code}}/menu print/{{code}} print/{{code}}/files graph/fragment?station={{station}}
        api/v1/sections/{{section}} api/v1/sections/{{section}}/past api/v1/orders/{{id}} {STATION}
        {STATION}/telephonograms {STATION}/telephonograms/{{id}} {STATION}/book-notes
        {STATION}/trains {STATION}/notes {STATION}/expected-trains {STATION}/permits
        {STATION}/permits/{{id}} {STATION}/permits/{{id}}/pdf {STATION}/reserve-blanks
        {STATION}/shifts {STATION}/orders {STATION}/exports {STATION}/situation-sheet
        {STATION}/notebook {STATION}/faults {STATION}/tracks {STATION}/confirmation
        offline/record/{{code}}
    """,
    frozenset(OFFICER): f"{STATION}/exports/{{id}} {STATION}/exports/{{id}}/file",
    frozenset(OVERSEERS): """
        board board/live inspect inspect/train inspect/line inspect/irregular inspect/refusals
        inspect/refusal inspect/journals board/book board/book.pdf report
    """,
    frozenset({"dispatcher"}): "board/form",
    frozenset(ADMIN | {"inspector"}): "audit api/v1/audit",
    frozenset(ADMIN): """
        setup/cases
        status metrics setup setup/history setup/stations setup/stations/new setup/stations/{code}
        setup/sections setup/sections/new setup/sections/{code} setup/categories setup/staff
        setup/staff/new setup/staff/{number} setup/import setup/import/{name} setup/guide
        setup/timetable setup/timetable.csv
        api/v1/users api/v1/webhooks api/v1/webhooks/{id} api/v1/webhooks/{id}/deliveries
        setup/stations/{code}/tracks
    """,
}
POST = {
    ANYONE: "login logout api/v1/tokens",
    NO_ONE: "demo/login setup/first/{secret}",
    READERS: f"{STATION}/exports",
    frozenset(STAFF): " ".join(
        f"{STATION}/{route}"
        for route in """
            telephonograms telephonograms/{id}/void telephonograms/{id}/read-back
            telephonograms/{id}/confirm movements movements/{id}/correct renumberings delays permits
            shifts shifts/leave neighbour-shifts orders orders/{id}/acknowledge
            orders/{id}/cancel inspections notices help-requests obstructions
            obstructions/acknowledge faults faults/{id}/attend orders/{id}/read-back
            orders/{id}/drivers formations track-changes train-endings wagons-left wagons-removed
            track-closures
        """.split()  # noqa: SIM905
    ),
    frozenset(OFFICER): " ".join(
        f"{STATION}/{route}"
        for route in """
            telephonograms/{id}/sign permits/{id}/sign movements/{id}/take-back shifts/hand-over
            permits/{id}/annul outages line-confirmations line-agreements exports/{id}/discard
            obstructions/lift faults/{id}/repair notebook paper-neighbours track-openings
        """.split()  # noqa: SIM905
    ),
    frozenset(OFFICER | {"dispatcher"}): f"""
        {STATION}/movements/{{id}}/confirm-take-back {STATION}/confirmation
    """,
    frozenset(STAFF | {"dispatcher"}): f"{STATION}/movements/{{id}}/explain-delay",
    frozenset(STAFF | {"inspector"}): f"{STATION}/notes",
    frozenset(DISPATCH): f"""
        api/v1/orders api/v1/orders/{{id}}/cancel {STATION}/expected-trains
        api/v1/orders/{{id}}/confirm api/v1/orders/{{id}}/drivers api/v1/dispatcher-shifts
        api/v1/dispatcher-shifts/hand-over api/v1/district-confirmations
    """,
    frozenset(DISPATCH | OFFICER): "api/v1/warnings api/v1/warnings/{id}/cancel",
    frozenset(OFFICER | ADMIN): "api/v1/tokens/{id}/revoke",
    frozenset(ADMIN): """
        setup/stations/new setup/stations/{code} setup/stations/{code}/delete setup/sections/new
        setup/sections/{code} setup/sections/{code}/delete setup/categories setup/staff/new
        setup/staff/{number} setup/staff/{number}/password setup/staff/{number}/unlock setup/import
        setup/guide api/v1/users api/v1/users/{username} api/v1/network/import
        api/v1/network/remove api/v1/categories api/v1/webhooks api/v1/webhooks/{id}
        api/v1/webhooks/{id}/replay setup/cases setup/timetable
        api/v1/webhooks/{id}/rotate-secret api/v1/webhooks/{id}/remove
        setup/stations/{code}/tracks
    """,
}
WALK = [
    (method, route, allowed)
    for method, table in (("GET", GET), ("POST", POST))
    for allowed, routes in table.items()
    for route in routes.split()
]
WALK += [("GET", f"{STATION}/{name}", READERS) for name, book in JOURNALS.items() if book.listed_as]


def patterns(prefix, nodes):
    for node in nodes:
        text = re.sub(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>", r"{\1\2}", str(node.pattern))
        text = prefix + text.strip("^$")
        if isinstance(node, URLResolver):
            yield from patterns(text, node.url_patterns)
        else:
            yield text or "/", getattr(node.callback, "view_class", None)


def test_the_walk_knows_every_route_and_method():
    known = {(method, route.partition("?")[0]) for method, route, _ in WALK}
    routes = dict(patterns("", get_resolver().url_patterns))
    del routes["api/v1/"]  # it answers 404 to whatever the others leave

    assert {route for _, route in known} == set(routes)
    for route, view in routes.items():
        if view and route.startswith("api/"):
            offered = {
                m.upper() for m in ("get", "post", "put", "patch", "delete") if hasattr(view, m)
            }
            assert offered == {method for method, each in known if each == route}, route
    assert list(settings.ASGI_ROUTES) == ["/api/v1/events/stream"]  # see tests/integration


def test_every_command_has_a_route():
    views = dict(patterns("", get_resolver().url_patterns)).values()
    given_by_the_server = {
        commands.CutHistory,
        commands.DoubtRecord,
        commands.LogPrint,
        commands.EnterPaperRow,
    }
    assert set(RULES) - {getattr(view, "command", None) for view in views} == given_by_the_server


class Scene:
    """Something of every kind at station A, and a way to address it."""

    def __init__(self, line, settings):
        settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1")]
        self.line, a = line, line.a
        line.at_a("operator").post("shifts")
        line.agree(TRAIN)
        permit = a.permit("DU-50", TRAIN)
        term = {"km_from": 101, "km_to": 102, "speed": 25, "starts_at": permit["at"]}
        self.ids = {
            "permits": permit["id"],
            "movements": a.move("departure", TRAIN)["id"],
            "telephonograms": a.phone("departed", TRAIN)["id"],
            "orders": line.issue("free_text", text=f"Поезд {TRAIN}")["id"],
            "warnings": a.api.post("/warnings", section=line.ab, train=TRAIN, **term)["id"],
            "faults": a.post("faults", text=f"Поезд {TRAIN}", notified="Лосев")["id"],
            "exports": a.post("exports", journal="trains", format="csv")["id"],
            "tokens": a.api.get("/tokens")["results"][0]["id"],
            "webhooks": line.admin.post("/webhooks", url="http://127.0.0.1:9/hook")["id"],
        }
        self.short_code, self.term = permit["short_code"], term
        self.users = {
            who: User.objects.get(username=line.username(who)) for who in SIGNED_IN - ADMIN
        }
        self.users["admin"] = User.objects.get(username="admin")

    def address(self, route):
        line, noun = self.line, re.search(r"([\w-]*)/?\{(?:id|code|name)\}|$", route)[1]
        codes = {"p": self.short_code, "sections": line.ab}
        return "/" + route.strip("/").format(
            station=line.code("a"),
            section=line.ab,
            code=codes.get(noun, line.code("a")),
            id=self.ids.get(noun),
            name={"import": "stations.csv", "guide": "desk"}.get(noun, "trains"),
            number=self.users["operator"].pk,
            username=self.users["operator"].username,
            secret="guess",
        )

    def body(self, route):
        """Well formed, so that nothing but the door stands in the way."""
        ab, heard = self.line.ab, {"number": 9, "signed_by": "Волков"}
        train = {"section": ab, "train": "2003"}
        return {
            "telephonograms": train | {"kind": "request"},
            "line-agreements": {"section": ab, "track": 1, "reason": "Сверка"},
            "movements": {
                "event": "departure",
                "train": "2003",
                "to_section": ab,
                "station_track": "3",
            },
            "correct": {"reason": "Описка", "wagons": 5},
            "take-back": {"reason": "Описка"},
            "explain-delay": {"reason": "Снег"},
            "annul": {"reason": "Описка"},
            "renumberings": {"train": "2003", "new_train": "2005"},
            "formations": {"train": "2003", "station_track": "3"},
            "track-changes": {"train": "2003", "station_track": "3"},
            "train-endings": {"train": "2003"},
            "wagons-left": {"station_track": "3"},
            "wagons-removed": {"station_track": "3"},
            "track-closures": {"station_track": "3", "reason": "Ремонт"},
            "track-openings": {"station_track": "3"},
            "notes": {"text": "Проверено"},
            "delays": train,
            "permits": train | {"form": "DU-50", "station_track": "3"},
            "neighbour-shifts": {"station": self.line.code("b"), "duty_officer": "Петров"},
            "paper-neighbours": {"station": self.line.code("b")},
            "orders": {"kind": "close", "section": ab}
            | ({"incoming": heard} if "stations" in route else {}),
            "cancel": {"incoming": heard} if "stations" in route else {},
            "inspections": {"section": ab, "method": "Пешком", "inspected_by": "Соколов"},
            "notices": {"section": ab, "kind": "send_yours"},
            "help-requests": train | {"km": 105, "picket": 1},
            "faults": {"text": "Стрелка 3", "notified": "Лосев"},
            "attend": {"attended_by": "Лосев"},
            "repair": {"text": "Очищена", "repaired_by": "Лосев"},
            "obstructions": {"section": ab, "reason": "Уход вагонов"},
            "acknowledge": {"section": ab} if "obstructions" in route else {},
            "lift": {"section": ab, "reason": "Вагоны убраны"},
            "drivers": {"driver": "Орлов"},
            "confirmation": {"digest": "0"},
            "outages": {"section": ab},
            "line-confirmations": {"section": ab, "track": 1, "trains": []},
            "warnings": {"section": ab} | self.term,
        }.get(route.rpartition("/")[2], {})

    def browser(self, who):
        client = Client()
        if who != "nobody":
            client.force_login(self.users[who], settings.AUTHENTICATION_BACKENDS[-1])
        return client


def is_let_in(answer):
    assert answer.status_code < 500
    sent_to_sign_in = answer.status_code == 302 and answer["Location"].startswith("/login?")
    return not (answer.status_code in (401, 403, 404, 405, 410) or sent_to_sign_in)


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_each_route_lets_in_those_it_should_and_no_one_else(railway, settings, monkeypatch, who):
    monkeypatch.setattr(manual, "pdf", lambda: b"%PDF")  # tests/manual makes the real one
    scene, wrong = Scene(railway(), settings), []
    browser = scene.browser(who)
    for method, route, allowed in sorted(WALK, key=lambda each: each[1] == "logout"):
        with transaction.atomic():
            if method == "GET":
                answer = browser.get(scene.address(route))
            elif route.startswith("api/"):
                answer = browser.post(scene.address(route), scene.body(route), "application/json")
            else:
                answer = browser.post(scene.address(route))
            transaction.set_rollback(True)
        content = b"" if answer.streaming else answer.content
        if is_let_in(answer) != (who in allowed):
            wrong.append(f"{method} {route}: {answer.status_code}")
        if who not in READERS and TRAIN.encode() in content:
            wrong.append(f"{method} {route} tells of another station's train")
    assert wrong == []
