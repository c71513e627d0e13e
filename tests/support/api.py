"""A client for the REST API, in this process or over HTTP, and a staffed line to use it on.

Софрино (a) ── ab ── Пушкино (b) ── bc ── Мытищи (c)        odd trains run a → c
"""

import json
import secrets
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import quote

import pytest
from django.core.management import call_command
from django.db import connection
from django.test import Client

PASSWORD = "zelyony-svetofor-47"
NAMES = {"a": "Софрино", "b": "Пушкино", "c": "Мытищи"}
PEOPLE = {
    "a": ("Иванова", "duty_officer", "a"),
    "b": ("Петров", "duty_officer", "b"),
    "c": ("Сидоров", "duty_officer", "c"),
    "relief": ("Кузнецов", "duty_officer", "a"),
    "operator": ("Орлова", "operator", "a"),
    "dispatcher": ("Волков", "dispatcher", "abc"),
    "inspector": ("Зайцева", "inspector", "abc"),
    "integration": ("Система", "integration", "abc"),
}


class Failed(Exception):
    """An answer of 400 or above."""

    def __init__(self, status, problem):
        super().__init__(status, problem)
        self.status, self.problem, self.code = status, problem, problem.get("code")


@dataclass(frozen=True)
class Api:
    """With a `server` it speaks HTTP; without one it uses Django's test client."""

    server: Any = None
    token: str = ""

    def raw(self, method, path, body=None, headers=None):
        """Status, headers and bytes. `path` is under /api/v1 unless it starts with /api/."""
        path = quote(path if path.startswith("/api/") else "/api/v1" + path, "/?&=%")
        headers = dict(headers or {})
        if self.token:
            headers["Authorization"] = f"Bearer {self.token}"
        data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        if self.server:
            headers["Content-Type"] = "application/json"
            answer = self.server.request(method, path, data, headers)
            return answer.status, answer.headers, answer.body
        answer = Client().generic(method, path, data or b"", "application/json", headers=headers)
        content = b"".join(answer.streaming_content) if answer.streaming else answer.content
        return answer.status_code, answer.headers, content

    def call(self, method, path, body=None, key=""):
        status, headers, content = self.raw(method, path, body, key and {"Idempotency-Key": key})
        is_json = "json" in headers.get("Content-Type", "")
        if status >= 400:
            raise Failed(status, json.loads(content) if is_json else {"raw": content[:300]})
        return json.loads(content) if is_json else content

    def get(self, path):
        return self.call("GET", path)

    def post(self, path, /, key="", **body):
        return self.call("POST", path, body, key)

    def all(self, path):
        page = self.get(path)
        following = page["next"] and page["next"][page["next"].index("/api/") :]
        return page["results"] + (self.all(following) if following else [])

    def signed_in(self, username, password=PASSWORD):
        answer = replace(self, token="").post("/tokens", username=username, password=password)
        return replace(self, token=answer["token"])


@dataclass(frozen=True)
class Desk:
    """One person at one station, facing one section."""

    railway: "Railway"
    api: Api
    key: str
    section: str
    neighbour: str

    @property
    def code(self):
        return self.railway.code(self.key)

    def post(self, path, /, **body):
        return self.api.post(f"/stations/{self.code}/{path}", **self.railway.timed(body))

    def all(self, path):
        return self.api.all(f"/stations/{self.code}/{path}")

    def send(self, kind, train="", **more):
        named = {"train": str(train)} if train else {}
        return self.post("telephonograms", section=self.section, kind=kind, **named, **more)

    def confirm(self, sent):
        path = f"telephonograms/{sent['id']}"
        if self.neighbour in self.railway.paper:
            return self.post(f"{path}/confirm", received_by=PEOPLE[self.neighbour][0])
        getattr(self.railway, self.neighbour).post(f"{path}/read-back")
        return self.post(f"{path}/confirm")

    def phone(self, kind, train="", **more):
        """Send, have it read back, and answer «Верно»."""
        return self.confirm(self.send(kind, train, **more))

    def hear(self, number, kind, train="", **more):
        incoming = {"number": number, "signed_by": PEOPLE[self.neighbour][0]}
        return self.send(kind, train, incoming=incoming, **more)

    def permit(self, form, train, **more):
        body = {"section": self.section, "station_track": "3"} | more
        return self.post("permits", form=form, train=str(train), **body)

    def move(self, event, train, **more):
        side = "to_section" if event in ("departure", "shunting") else "from_section"
        track = {} if "reported_from" in more else {"station_track": "3"}
        body = {side: self.section} | track | more
        return self.post("movements", event=event, train=str(train), **body)


@dataclass
class Railway:
    """Stations and logins with a prefix of their own, so that tests can share a server.

    `section` and `station` override fields of both sections, and of stations by key.
    Set `now` to give every command that time.
    """

    admin: Api
    paper: str = ""
    section: dict = field(default_factory=dict)
    station: dict = field(default_factory=dict)
    now: Any = None
    prefix: str = field(default_factory=lambda: "T" + secrets.token_hex(3).upper())

    def __post_init__(self):
        self.ab, self.bc, self._people = self.code("ab"), self.code("bc"), {}
        self.admin.post("/network/import", **self.timed(self.network()))

    def code(self, name):
        return self.prefix + name.upper()

    def timed(self, body):
        return ({"at": self.now.isoformat()} if self.now else {}) | body

    def network(self):
        usual = {"tracks": 1, "signalling": "telephone", "run_minutes": 15}
        stations = [
            {"code": self.code(key), "name": name}
            | ({"journal": "paper"} if key in self.paper else {})
            | self.station.get(key, {})
            for key, name in NAMES.items()
        ]
        sections = [
            {"code": self.code(x + y), "odd_from": self.code(x), "odd_to": self.code(y)}
            | {"km_from": km, "km_to": km + 15}
            | usual
            | self.section
            for x, y, km in (("a", "b", 100), ("b", "c", 115))
        ]
        return {"stations": stations, "sections": sections}

    def username(self, person):
        """Creates the user on first use; the password is PASSWORD."""
        self.person(person)
        return f"{self.prefix}-{person}".lower()

    def person(self, person):
        if person not in self._people:
            surname, role, stations = PEOPLE[person]
            username = f"{self.prefix}-{person}".lower()
            self.admin.post(
                "/users",
                username=username,
                password=PASSWORD,
                surname=surname,
                initials="А. П.",
                role=role,
                stations=[self.code(key) for key in stations],
            )
            self._people[person] = self.admin.signed_in(username)
        return self._people[person]

    def desk(self, key, section, neighbour, person=""):
        return Desk(self, self.person(person or key), key, section, neighbour)

    a = property(lambda self: self.desk("a", self.ab, "b"))
    b = property(lambda self: self.desk("b", self.ab, "a"))
    b_ahead = property(lambda self: self.desk("b", self.bc, "c"))
    c = property(lambda self: self.desk("c", self.bc, "b"))

    def at_a(self, person):
        return self.desk("a", self.ab, "b", person)

    def staffed(self):
        """Put an officer on duty at each electronic station, knowing the paper ones' surnames."""
        for key in NAMES:
            if key not in self.paper:
                getattr(self, key).post("shifts")
        for key, neighbour in ("ab", "ba", "bc", "cb"):
            if key not in self.paper and neighbour in self.paper:
                surnames = {"station": self.code(neighbour), "duty_officer": PEOPLE[neighbour][0]}
                getattr(self, key).post("neighbour-shifts", **surnames)
        return self

    def issue(self, kind, **more):
        body = self.timed({"kind": kind, "section": self.ab} | more)
        return self.person("dispatcher").post("/orders", **body)

    def order(self, kind, **more):
        """Issue an order and have every addressee acknowledge it."""
        order = self.issue(kind, **more)
        for key in NAMES:
            if self.code(key) in order["addressees"]:
                getattr(self, key).post(f"orders/{order['id']}/acknowledge")
        return order

    def line(self, track=1, section=""):
        return self.admin.get(f"/sections/{section or self.ab}")["lines"][track - 1]

    def agree(self, train, **request):
        self.a.phone("request", train, **request)
        self.b.phone("consent", train)

    def send_off(self, train, **track):
        permit = self.a.permit("DU-50", train, **track)
        self.a.move("departure", train, **track)
        self.a.phone("departed", train)
        return permit

    def take_in(self, train):
        self.b.move("arrival", train)
        return self.b.phone("arrived", train)


def admin_of(server):
    return Api(server).signed_in("admin", server.admin_password)


def _local_admin(monkeypatch):
    monkeypatch.setenv("PEREGON_ADMIN_PASSWORD", PASSWORD)
    call_command("first_start", "http://testserver")
    return Api().signed_in("admin")


@pytest.fixture
def admin(db, monkeypatch):
    """The admin, in this process, inside a transaction that is rolled back."""
    return _local_admin(monkeypatch)


@pytest.fixture
def committing_admin(transactional_db, monkeypatch):
    """The admin, in this process, with real commits that other connections see."""
    _set_guards("ENABLE ALWAYS")
    yield _local_admin(monkeypatch)
    _set_guards("DISABLE")  # the clean-up that follows empties every table


def _set_guards(state):
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgrelid::regclass::text, tgname FROM pg_trigger "
            "WHERE tgname LIKE '%_is_append_only'"
        )
        for table, trigger in cursor.fetchall():
            cursor.execute(f"ALTER TABLE {table} {state} TRIGGER {trigger}")


@pytest.fixture
def railway(admin):
    """`railway(paper="b", tracks=2)` makes a staffed line in this process."""
    return lambda paper="", station=None, now=None, **section: Railway(
        admin, paper, section, station or {}, now
    ).staffed()


@pytest.fixture
def live_railway(server):
    """The same, on the shared running server."""
    return lambda paper="", station=None, now=None, **section: Railway(
        admin_of(server), paper, section, station or {}, now
    ).staffed()
