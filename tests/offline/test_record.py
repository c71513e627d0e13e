"""What the server gives a browser to keep."""

from datetime import timedelta
from itertools import groupby

import msgspec
import pytest
from django.test import Client
from django.utils import timezone

from journals.api.bodies.notebook import read_row
from journals.network.models import User
from journals.rules.clock import spoken_time


def asked(line, person, station="a", **query):
    client = Client()
    client.force_login(User.objects.get(username=line.username(person)))
    return client.get(f"/offline/record/{line.code(station)}", query)


def record(line, person="a", station="a", **query):
    return asked(line, person, station, **query).json()


def rows(answer):
    return {
        book["name"]: [row["entry"] for volume in book["volumes"] for row in volume["rows"]]
        for book in answer["journals"]
    }


def run_through(line, train):
    line.agree(train)
    line.send_off(train)
    line.take_in(train)


def test_no_line_or_track_of_a_kept_record_reads_free(railway):
    line = railway(station={"b": {"track_table": [{"name": "1"}, {"name": "3"}]}})
    line.agree(2001)
    line.send_off(2001)

    kept = record(line, "b", "b")

    assert kept["lines"] == [
        {"name": "Софрино — Пушкино", "was": "было: занят поездом № 2001"},
        {"name": "Пушкино — Мытищи", "was": "поездов не значилось"},
    ]
    assert "поездов не значилось" in kept["sheet"]
    assert "свободен" not in kept["sheet"].lower()


def test_it_is_given_only_to_those_who_read_the_station(railway):
    line = railway()

    assert Client().get(f"/offline/record/{line.a.code}").status_code == 302
    assert asked(line, "c").status_code == 403
    assert record(line, "inspector")["start"] is None
    assert record(line, "operator")["start"]["may_send"] is False
    assert record(line)["start"]["may_send"] is True


def test_it_holds_48_hours_and_then_only_what_changed_is_fetched(railway):
    now = timezone.now()
    line = railway(now=now - timedelta(hours=50))
    for hours, train in ((49, 2001), (47, 2003), (1, 2005)):
        line.now = now - timedelta(hours=hours)
        run_through(line, train)
    line.now = None
    first = record(line)
    assert [row["cells"]["train"]["text"] for row in rows(first)["trains"]] == ["2003", "2005"]

    line.a.phone("request", 2007)
    second = record(line, after=first["cursor"])

    assert second["stationery"] is None
    assert {name: len(found) for name, found in rows(second).items()} == {"telephonograms": 1}
    assert record(line, after=second["cursor"])["journals"] == []


@pytest.mark.parametrize("change", [{1: 10**9}, {2: "0" * 64}])
def test_a_browser_is_told_that_the_server_has_lost_its_last_entry(railway, change):
    line = railway()
    cursor = msgspec.json.decode(record(line)["cursor"])
    lost = [change.get(place, value) for place, value in enumerate(cursor)]

    answer = record(line, after=msgspec.json.encode(lost).decode())

    assert answer["went_back"]
    assert all(book["whole"] for book in answer["journals"])


@pytest.mark.parametrize("cursor", ["старый", "[]", '["",1e99,"",0]', '["",1,"",-5]'])
def test_a_cursor_that_cannot_be_read_brings_everything(railway, cursor):
    answer = record(railway(), after=cursor)

    assert answer["stationery"]
    assert not answer["went_back"]


@pytest.mark.parametrize(
    ("run", "variant"),
    [({}, ""), ({"banker_km": 105}, "0 banker_km"), ({"banker": "through"}, "0 banker")],
)
def test_the_suggested_words_are_the_journals_own(railway, run, variant):
    now = timezone.now()
    line = railway(now=now)
    line.agree(2001, **run)
    if "banker_km" in run:
        line.a.permit("DU-50", 2001, for_banker=True)
    line.send_off(2001)
    line.take_in(2001)
    kept = record(line)
    kinds = {kind["key"]: kind for kind in kept["stationery"]["pads"][0]["kinds"]}

    entries = rows(kept)["telephonograms"]
    said = [each["cells"]["text"]["text"] for each in entries if "cells" in each]
    suggested = [
        f"{kind['address']}. {kind['words'].get(variant, kind['words'][''])}"
        for kind in map(kinds.get, ("out request", "in consent", "out departed", "in arrived"))
    ]
    gaps = {"train": 2001, "km": 105, "time": spoken_time(now)}
    assert [each.format(**gaps) for each in suggested] == said


@pytest.mark.parametrize("section", [{"tracks": 2}, {"signalling": "electric_staff"}])
def test_the_api_reads_every_kind_of_row_with_each_of_its_fields(railway, section):
    line, now = railway(**section), timezone.now().isoformat()
    typed = {"int": 5, "km": "105", "train": "2001", "text": "Иванова", "time": now, "moment": now}
    typed |= {"station_track": "3", "index": "1234-567-8901", "signal": "Н1", "staff_number": "7"}

    def value(field):
        if field["choices"]:
            return field["value"] or next(choice for choice, _ in field["choices"] if choice)
        if field["kind"] == "flag":
            return msgspec.json.decode(field["value"] or "true")
        return typed.get(field["name"]) or typed[field["kind"]]

    def body(kind, fields):
        row = {"id": "1", "at": now} | kind["fixed"]
        row |= {"train": "2001"} if kind.get("has_train", True) else {}
        for field in fields:
            outer, _, inner = field["name"].partition(".")
            row[outer] = row.get(outer, {}) | {inner: value(field)} if inner else value(field)
        return row

    for kind in record(line, "b", "b")["stationery"]["pads"][0]["kinds"]:
        shown = [each for each in kind["fields"] if not each["when"]]
        if kind["key"] == "warning":
            shown = [each for each in shown if each["required"] or each["name"] == "speed"]
        groups = groupby(kind.get("more", []), lambda each: each["name"].partition(".")[0])
        for extra in ([], *([*fields] for _, fields in groups)):
            read_row(line.b.code, body(kind, shown + extra))
