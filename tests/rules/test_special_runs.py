"""Returning trains, bankers, passing, crossing and shunting (app. 5, cl. 9 and 21 to 24)."""

import pytest

from journals.rules import events as e
from tests.rules.harness import (
    AB,
    FREE,
    Railway,
    invalid,
    refused,
)


def test_out_and_back():
    r = Railway()
    assert r.a.agree(8101, to_km=107.5) == (
        "Могу ли отправить поезд № 8101 до 107,5 км и обратно",
        "Можете отправить поезд № 8101 до 107,5 км с возвращением обратно к Вам",
    )
    with invalid("to_km"):
        r.a.permit(50, 8101, to_km=108)
    assert r.a.permit(50, 8101).facts.to_km == "107,5"
    left = r.a.depart(8101)
    assert (left.notes, r.a.phone("departed", 8101)) == (
        ("до 107,5 км и обратно",),
        "Поезд № 8101 отправился в 09 ч 00 минут",
    )
    with refused("wrong_status", "ours"):
        r.b.arrive(8101)
    back = r.at("10:15").a.move("return", 8101)
    assert (back.visit, back.notes, r.line()) == (
        left.visit,
        ("возвратился",),
        ("occupied", "8101"),
    )
    assert (r.a.phone("returned", 8101), r.line()) == (
        "Поезд № 8101 возвратился в 10 ч 15 минут",
        FREE,
    )


def test_any_train_may_be_drawn_back():
    r = Railway()
    r.a.send_off(2001)
    r.a.move("return", 2001)
    with refused("not_arrived", "G/48"):
        r.b.send("arrived", 2001)
    r.a.phone("returned", 2001)
    assert r.line() == FREE


@pytest.mark.parametrize("km", [(100, 115, 130), (115, 100, 85)])
@pytest.mark.parametrize("field", ["to_km", "banker_km"])
def test_a_turning_point_lies_on_the_section(km, field):
    r = Railway(km=km)
    for outside, text in ((99.999, "99,999"), (115.001, "115,001")):
        with refused(
            "km_outside_section",
            "ours",
            detail=f"{text} км не относится к перегону {AB} (100–115 км). Проверьте километр.",
        ):
            r.a.send("request", 2001, **{field: outside})
    assert [
        r.a.send("request", train, **{field: edge}).number
        for train, edge in ((2001, 100), (2003, 115))
    ] == [1, 2]


def test_a_banker_that_goes_through_shares_the_trains_warrant():
    r = Railway()
    assert r.a.agree(2001, banker_through=True) == (
        "Могу ли отправить поезд № 2001 с толкачом",
        "Ожидаю поезд № 2001 с толкачом",
    )
    with refused("wrong_status", "5/9"):
        r.a.permit(50, 2001, for_banker=True)
    r.a.permit(50, 2001)
    assert r.a.depart(2001).notes == ("с толкачом",)
    assert r.a.phone("departed", 2001) == "Поезд № 2001 отправился в 09 ч 00 минут с толкачом"
    assert (r.b.take_in(2001), r.line()) == ("Поезд № 2001 прибыл в 09 ч 00 минут с толкачом", FREE)


@pytest.mark.parametrize("banker_first", [True, False])
def test_a_returning_banker_has_its_own_warrant_and_both_are_reported_in(banker_first):
    r, words = Railway(), "с толкачом, возвращающимся с 105 км обратно"
    assert r.a.agree(2001, banker_km=105) == (
        f"Могу ли отправить поезд № 2001 {words}",
        f"Ожидаю поезд № 2001 {words} к Вам",
    )
    assert r.a.permit(50, 2001).facts.to_km == ""
    with refused("no_permit", "5/9"):
        r.a.depart(2001)
    own = r.a.permit(50, 2001, for_banker=True).facts
    assert (own.for_banker, own.to_km) == (True, "105")
    assert r.a.depart(2001).notes == ("с толкачом до 105 км",)
    assert r.a.phone("departed", 2001) == f"Поезд № 2001 отправился в 09 ч 00 минут {words}"
    ends = [
        (r.a, "banker_return", "banker_returned", "Толкач поезда № 2001 возвратился"),
        (r.b, "arrival", "arrived", "Поезд № 2001 прибыл"),
    ]
    for desk, event, kind, text in ends if banker_first else reversed(ends):
        desk.move(event, 2001)
        assert r.line() == ("occupied", "2001")
        assert desk.phone(kind, 2001) == f"{text} в 09 ч 00 минут"
    assert r.line() == FREE


def test_passing_is_an_arrival_behind_and_a_departure_ahead():
    r = Railway()
    r.a.send_off(2001)
    with refused("no_permit", "5/2"):
        r.b.move("pass", 2001, to_section="BC")
    r.b_ahead.agree(2001)
    r.b_ahead.permit(50, 2001)
    r.at("09:15").b.move("pass", 2001, to_section="BC")
    came, went = r.all(e.MovementRecorded)
    assert (came.event, went.event, came.passing, went.passing, came.visit) == (
        "arrival",
        "departure",
        True,
        True,
        went.visit,
    )
    assert {r.b.phone("passed", 2001), r.b_ahead.phone("passed", 2001)} == {
        "Поезд № 2001 проследовал в 09 ч 15 минут"
    }
    assert (r.line(), r.line(section="BC")) == (FREE, ("occupied", "2001"))


def test_a_train_that_stopped_is_not_said_to_have_passed():
    r = Railway()
    r.a.send_off(2001)
    r.b.arrive(2001)
    with refused("not_departed", "G/48"):
        r.b.send("passed", 2001)
    with refused("not_arrived", "G/48"):
        r.a.send("passed", 2001)


def test_the_joined_request_takes_effect_with_its_arrival():
    r = Railway()
    r.a.send_off(2001)
    r.b.arrive(2001)
    with refused("wrong_parity", "G/4"):
        r.b.send("arrived", 2001, then_request="2003")
    sent = r.b.send("arrived", 2001, then_request="2002")
    assert sent.text == "Поезд № 2001 прибыл в 09 ч 00 минут. Могу ли отправить поезд № 2002"
    with refused("line_occupied", "5/6", 2001):
        r.a.send("consent", 2002)
    r.b.confirm(sent)
    assert (r.a.phone("consent", 2002), r.line()) == ("Ожидаю поезд № 2002", ("reserved", "2002"))


def test_a_paper_neighbour_joins_a_request_to_a_passing():
    r = Railway(paper="B")
    r.a.send_off(2001)
    assert (
        r.a.hear("passed", 2001, then_request="2002").text
        == "Поезд № 2001 проследовал в 09 ч 00 минут. Могу ли отправить поезд № 2002"
    )
    assert r.a.phone("consent", 2002) == "Ожидаю поезд № 2002"


def test_no_request_is_joined_while_the_banker_is_out():
    r = Railway()
    r.a.agree(2001, banker_km=105)
    r.a.permit(50, 2001)
    r.a.permit(50, 2001, for_banker=True)
    r.a.depart(2001)
    r.b.arrive(2001)
    with refused(
        "line_occupied",
        "5/24",
        2001,
        detail=f"Перегон {AB} занят поездом № 2001. Дождитесь возвращения толкача.",
    ):
        r.b.send("arrived", 2001, then_request="2002")


def test_shunting_beyond_the_limit_holds_the_line_until_it_is_back():
    r = Railway()
    assert r.a.move("shunting", 4201).notes == ("манёвры с выездом за границу станции",)
    with refused(
        "line_occupied",
        "5/6",
        4201,
        detail=f"Перегон {AB} занят поездом № 4201. Дождитесь его возвращения.",
    ):
        r.b.send("request", 2002)
    with refused("line_occupied", "ours", 4201):
        r.b.move("shunting", 4202)
    with refused("already_departed", "5/6", 4201):
        r.a.move("shunting", 4201)
    r.a.move("return", 4201)
    assert r.line() == FREE


def test_shunting_towards_a_paper_neighbour_needs_its_word():
    r = Railway(paper="B")
    with invalid("agreed_with"):
        r.a.move("shunting", 4201)
    with refused("surname_mismatch", "5/18"):
        r.a.move("shunting", 4201, agreed_with="Смирнов")
    r.a.move("shunting", 4201, agreed_with="Петров")
    assert r.line() == ("occupied", "4201")


def test_a_request_is_joined_once_the_banker_is_reported_back():
    r = Railway()
    r.a.agree(2001, banker_km=105)
    r.a.permit(50, 2001)
    r.a.permit(50, 2001, for_banker=True)
    r.a.depart(2001)
    r.a.move("banker_return", 2001)
    r.a.phone("banker_returned", 2001)
    r.b.arrive(2001)
    r.b.phone("arrived", 2001, then_request="2002")
    assert (r.a.phone("consent", 2002), r.line()) == ("Ожидаю поезд № 2002", ("reserved", "2002"))
