"""Shunting beyond the station limit on ДУ-50 (10/43 to 10/45)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import FREE, Railway, invalid, refused

AUTO, SEMI = "automatic_block", "semi_automatic_block"


def agreed(r, **track):
    r.order("shunting", station="A", **track)
    return [r.a.phone("shunting_request"), r.b.phone("shunting_consent")]


def warrant(r, **more):
    return r.a.permit(50, 3501, **{"shunting": True, "to_km": 101} | more)


@pytest.mark.parametrize("working", ["telephone", AUTO, SEMI])
def test_shunting_takes_an_order_three_telephonograms_and_a_marked_warrant(working):
    r = Railway(working)
    said = agreed(r)
    assert r.line() == ("occupied",)
    blank = warrant(r)
    assert blank.facts.marks == ("Маневры с выездом за границу станции",)
    assert ("не действуют" in blank.text) == (working == "telephone")
    r.a.move("shunting", 3501)
    with refused("line_occupied", "10/44", 3501):
        r.a.send("shunting_ended")
    r.a.move("return", 3501)
    ended = r.a.send("shunting_ended")
    assert r.line() == ("occupied",)
    r.a.confirm(ended)
    assert [*said, ended.text] == [
        "Могу ли производить маневры с выездом за границу станции",
        "Разрешаю производство маневров с выездом за границу станции",
        "Маневры с выездом маневрового состава за границу станции закончены",
    ]
    assert (r.line(), r.workings(), len(r.all(e.OrderServed))) == (FREE, [working], 1)


def test_no_step_of_the_shunting_exchange_comes_out_of_turn():
    r = Railway()
    with refused("order_required", "10/44"):
        r.a.send("shunting_request")
    r.order("shunting", station="A")
    with refused("order_required", "10/44"):
        r.b.send("shunting_request")
    with refused("wrong_status", "10/44"):
        r.a.send("shunting_ended")
    asked = r.a.send("shunting_request")
    with refused("no_request", "10/44"):
        r.b.send("shunting_consent")
    r.a.confirm(asked)
    consent = r.b.send("shunting_consent")
    with refused("no_consent", "10/44"):
        warrant(r)
    r.b.confirm(consent)
    with refused("already_sent", "10/44"):
        r.a.send("shunting_request")
    with refused("no_permit", "10/44"):
        r.a.move("shunting", 3501)
    with invalid("to_km"):
        warrant(r, to_km=None)


def test_no_train_is_sent_either_way_until_the_shunting_has_ended():
    r = Railway()
    agreed(r)
    for desk, train in ((r.a, 2001), (r.b, 2002)):
        with refused("line_occupied", "10/44"):
            desk.send("request", train)
    r.order("close")
    with refused("line_occupied", "10/44"):
        r.b.work_permit(8202, 110)


def test_shunting_is_agreed_behind_our_own_train_but_never_against_one():
    r = Railway(SEMI)
    r.order("shunting", station="A")
    r.b.depart(2002)
    with refused("line_occupied", "10/44", 2002):
        r.a.send("shunting_request")
    r.a.arrive(2002)
    r.a.depart(2001)
    r.a.phone("shunting_request")
    r.b.phone("shunting_consent")
    warrant(r)
    r.a.move("shunting", 3501)
    r.a.move("return", 3501)
    r.a.phone("shunting_ended")
    assert r.line() == ("occupied", "2001")


def test_shunting_on_the_wrong_line_waits_for_the_block_to_be_closed():
    r = Railway(AUTO, tracks=2)
    r.order("shunting", station="A", track=2)
    with refused("wrong_working", "1/35"):
        r.a.send("shunting_request")
    r.order("telephone_working", track=2)
    r.a.phone("shunting_request")
    r.b.phone("shunting_consent")
    marks = ("Маневры с выездом за границу станции по неправильному пути",)
    assert warrant(r, track=2).facts.marks == marks


def test_a_paper_neighbours_shunting_holds_the_line_until_it_says_so_or_both_agree():
    r = Railway(paper="B")
    r.order("shunting", station="B")
    r.a.hear("shunting_request")
    r.a.phone("shunting_consent")
    r.a.outage()
    assert r.line() == ("occupied",)
    r.a.on_section(c.AgreeLineState, track=1, reason="нарочный", agreed_with="Петров")
    assert r.line() == FREE
