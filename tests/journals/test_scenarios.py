"""Longer stories through the API, where the rules meet stored state."""

import pytest

from tests.journals.helpers import at, iso, moment, of_day, pick, trains
from tests.support.api import Failed, Railway


def test_a_station_alone_lives_through_a_total_failure(line):
    w = line("semi_automatic_block", paper="b")
    w.a.post("outages", section=w.ab)
    w.a.permit("DU-56", 2001, then="expect_train")
    w.a.move("departure", 2001)
    at(w, "09:45").a.move("arrival", 2002)
    w.a.post(
        "notices",
        section=w.ab,
        kind="expect_train",
        train="2002",
        time=iso("09:28"),
        incoming={"number": 1, "signed_by": "Петров"},
    )
    w.a.phone("restore")
    w.a.hear(1, "restore_agreed")
    assert pick([w.line()], "working", "state") == [("semi_automatic_block", "free")]


def test_a_crossing_with_a_paper_neighbour_across_midnight(line):
    w = at(line(paper="b"), "23:50")
    w.a.phone("request", "2001 bm")
    w.a.hear(17, "consent", 2001)
    w.send_off(2001)
    heard = at(w, "00:07", 1).a.hear(1, "arrived", 2001, time=iso("00:05", 1), then_request="2002")
    assert heard["text"] == "Поезд № 2001ВМ прибыл в 00 ч 05 минут. Могу ли отправить поезд № 2002"
    assert (w.a.phone("consent", 2002)["number"], w.line()["trains"]) == (1, ["2002"])
    assert trains(w.a) == [("2001ВМ", None, None, "23:50", "00:05", "")]


def test_a_block_post_in_total_failure_leaves_one_line_from_station_to_station(line):
    w = line(station={"b": {"kind": "block_post"}})
    w.a.post("outages", section=w.ab)
    w.a.permit("DU-56", 2001, then="expect_train")
    w.a.move("departure", 2001)
    assert w.line(section=w.bc)["trains"] == ["2001"]
    at(w, "09:30").c.move("arrival", 2001)
    assert trains(w.c) == [("2001", "09:00", "09:30", None, None, "")]


def test_a_centralised_station_has_one_journal_whoever_keeps_it(admin):
    w = Railway(
        admin,
        section={"signalling": "automatic_block"},
        station={"a": {"centralised": True}},
        now=moment("09:00"),
    )
    w.at_a("dispatcher").move("departure", 2001)
    w.person("dispatcher").post(
        "/orders", **w.timed({"kind": "reserve_control", "station": w.code("a")})
    )
    w.a.post("shifts")
    at(w, "09:10").a.move("departure", 2003)
    assert [row[0] for row in trains(w.a)] == ["2001", "2003"]


def test_a_refusal_names_its_clause_and_train_and_writes_in_no_journal(line):
    w = line(tracks=2)
    w.send_off("2001ВМ")
    paths = ("trains", "telephonograms", "permits")
    before = [of_day(w.a, path) for path in paths]
    with pytest.raises(Failed) as caught:
        w.a.move("departure", 2003)
    assert pick([caught.value.problem], "code", "rule", "blocked_by") == [
        ("line_occupied", "ИДП-2022, прил. 5, п. 6", ["2001ВМ"])
    ]
    assert [of_day(w.a, path) for path in paths] == before
