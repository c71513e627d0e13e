"""A late entry takes its place in time: restrictions act now, permissions never do."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.passages import Spot
from tests.rules.harness import TEXT_A, Railway, refused

AUTO, SEMI = "automatic_block", "semi_automatic_block"


def test_a_closure_entered_late_and_never_lifted_stops_trains():
    r = Railway(tracks=2)
    with r.from_paper("08:40"):
        r.b.receive_order("close", track=2)
    with refused("line_closed", "G/58"):
        r.b.permit(50, 2002)


def test_a_closure_that_a_later_order_has_lifted_is_history():
    r = Railway()
    r.order("close")
    r.at("09:10").order("open")
    with r.from_paper("08:40"):
        r.a.receive_order("close")
    assert not r.summary().closed


def test_a_late_opening_lifts_a_late_closure_only():
    r = Railway(paper="B")
    with r.from_paper("08:20"):
        r.a.receive_order("close", number=1)
    with r.from_paper("08:40"):
        r.a.receive_order("open", number=2)
    assert not r.summary().closed
    r.order("close")
    with r.from_paper("08:50"):
        r.a.receive_order("open", number=3)
    assert r.summary().closed


def test_a_late_opening_does_not_lift_a_later_closure():
    r = Railway(paper="B")
    with r.from_paper("08:40"):
        r.a.receive_order("close", number=2)
    with r.from_paper("08:20"):
        r.a.receive_order("open", number=1)
    assert r.summary().closed


def test_an_earlier_stop_entered_late_does_not_move_the_train():
    r = Railway(AUTO)
    r.a.depart(2001)
    r.at("09:20").b.stopped(2001, 112)
    with r.from_paper("09:05"):
        r.a.stopped(2001, 105)
    assert r.passages()[0].stopped_at == Spot(112, 1)


def test_a_stop_entered_late_restricts_now():
    r = Railway(AUTO)
    r.a.depart(2001)
    with r.at("09:20").from_paper("09:05"):
        r.a.stopped(2001, 105)
    with refused("line_occupied", "1/1", 2001):
        r.a.depart(2003)


def test_a_verno_entered_late_does_not_strand_a_change_of_working():
    r = Railway(SEMI)
    r.a.phone("switch")
    answer = r.b.send("switch_agreed")
    r.a.step(c.ReadBack, answer)
    with r.from_paper("09:00"), refused("wrong_status", "ours", says="задним числом"):
        r.b.step(c.ConfirmTelephonogram, answer)
    r.b.step(c.ConfirmTelephonogram, answer)
    assert r.workings() == ["telephone"]


def _stopped(r):
    return [each.id for each in r.all(e.PermitAnnulled)]


def test_a_departure_entered_late_stops_the_warrant_issued_meanwhile():
    r = Railway(tracks=2)
    warrant = r.a.permit(50, 2003)
    with r.from_paper("08:50"):
        r.a.permit(50, 2001)
        r.a.depart(2001)
    assert _stopped(r) == [warrant.id]
    assert r.one(e.PermitAnnulled).reason == "На пути следования значится поезд № 2001"
    assert r.line() == ("occupied", "2001")


def test_a_departure_entered_late_stops_a_facing_blank_beyond_the_post():
    r = Railway(SEMI, post="B", tracks=2, two_way=True)
    facing = r.c.permit(52, 2002, track=2, item=1)
    with r.from_paper("08:50"):
        r.a.depart(2001, track=2, banker_km=105)
    assert _stopped(r) == [facing.id]


def test_a_blank_that_may_follow_the_late_train_falls_only_with_its_late_stop():
    r = Railway(AUTO, tracks=2)
    following = r.a.permit(54, 2003, item=2)
    r.b.permit(54, 2002, item=2)
    with r.from_paper("08:50"):
        r.a.depart(2001)
        assert _stopped(r) == []
        r.a.stopped(2001, 105)
    assert _stopped(r) == [following.id]


def test_a_train_first_heard_of_by_its_stop_in_total_failure_stops_the_facing_blank():
    r = Railway(paper="B")
    r.a.outage()
    blank = r.a.permit(56, 2001, then=TEXT_A)
    r.a.stopped(2002, 107)
    assert _stopped(r) == [blank.id, blank.notice]


@pytest.mark.parametrize(("left_at", "at_once"), [("08:50", True), ("09:10", False)])
def test_a_blank_that_may_have_been_used_on_paper_falls_when_the_line_is_confirmed(
    left_at, at_once
):
    r = Railway(SEMI)
    blank = r.a.permit(52, 2001, item=1)
    way = {"station_track": "3", "to_section": "AB"}
    r.at(left_at).b.row(c.RecordMovement, event=c.Move.DEPARTURE, train="2002", **way)
    assert _stopped(r) == [blank.id] * at_once
    trains = r.at("09:30").summary().trains
    for desk in (r.a, r.b):
        desk.on_section(c.ConfirmLineState, track=1, trains=trains)
    assert _stopped(r) == [blank.id] * (not at_once)
    assert r.line() == ("occupied", "2002")


def test_a_late_stop_from_before_the_train_was_drawn_back_to_a_post_is_only_noted():
    r = Railway(AUTO, post="B", paper="B")
    r.a.depart(2001)
    r.at("09:15").a.report("arrival", 2001)
    r.at("10:00").c.report("departure", 2001)
    with r.from_paper("09:20"):
        with refused("time_out_of_order", "8/3"):
            r.c.stopped(2001, 119)
        r.c.stopped(2001, 119, irregular="осажен к посту и отправлен снова")
    assert r.one(e.JournalNoted).irregular
    assert r.passages(section="BC")[0].stopped_at is None
