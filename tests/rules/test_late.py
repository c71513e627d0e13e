"""A late entry takes its place in time: restrictions act now, permissions never do."""

from journals.rules import commands as c
from journals.rules.passages import Spot
from tests.rules.harness import Railway, refused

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
