"""Telephone working on a single line (app. 5, cl. 2, 6, 10 and 20)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import (
    AB,
    FREE,
    Railway,
    refused,
    time,
)


def test_a_plain_train_from_request_to_arrival():
    r = Railway()
    assert (r.a.phone("request", 2001), r.line()) == ("Могу ли отправить поезд № 2001", FREE)
    assert (r.b.phone("consent", 2001), r.line()) == ("Ожидаю поезд № 2001", ("reserved", "2001"))
    warrant = r.a.permit(50, 2001)
    r.at("09:05").a.depart(2001)
    assert r.one(e.PermitUsed) == e.PermitUsed(station="A", section="AB", id=warrant.id)
    assert (r.at("09:07").a.phone("departed", 2001), r.line()) == (
        "Поезд № 2001 отправился в 09 ч 05 минут",
        ("occupied", "2001"),
    )
    r.at("09:20").b.arrive(2001)
    assert r.at("09:22").b.phone("arrived", 2001) == "Поезд № 2001 прибыл в 09 ч 20 минут"
    assert (r.line(), r.endings()) == (FREE, [("2001", "completed")])


def test_one_station_works_both_ways_with_a_paper_neighbour():
    r = Railway(paper="B")
    r.a.send_off(2001)
    heard = r.at("09:20").a.hear("arrived", 2001, time=time("09:18"))
    moved = r.one(e.MovementRecorded)
    assert (heard.text, moved.place, moved.at, r.line()) == (
        "Поезд № 2001 прибыл в 09 ч 18 минут",
        "B",
        time("09:18"),
        FREE,
    )
    with refused("no_consent", "5/2"):
        r.a.hear("departed", 2002)
    r.a.hear("request", 2002)
    r.a.phone("consent", 2002)
    r.a.hear("departed", 2002)
    assert r.line() == ("occupied", "2002")
    assert (r.at("09:40").a.take_in(2002), r.line()) == (
        "Поезд № 2002 прибыл в 09 ч 40 минут",
        FREE,
    )


def test_a_consent_reserves_when_sent_and_permits_when_confirmed():
    r = Railway()
    asked = r.a.send("request", 2001)
    with refused("no_request", "5/20"):
        r.b.send("consent", 2001)
    r.a.confirm(asked)
    with refused(
        "no_consent",
        "5/2",
        detail=(
            "Нет подтверждённого согласия на приём поезда № 2001. Сначала запрос, затем согласие."
        ),
    ):
        r.a.permit(50, 2001)
    consent = r.b.send("consent", 2001)
    assert r.line() == ("reserved", "2001")
    with refused(
        "no_consent",
        "5/2",
        detail="Нет подтверждённого согласия на приём поезда № 2001. Дождитесь слова «Верно».",
    ):
        r.a.permit(50, 2001)
    r.b.confirm(consent)
    assert r.a.permit(50, 2001).facts.number == 1


def test_a_consent_answers_only_the_neighbours_request_for_that_train():
    r = Railway()
    r.a.phone("request", 2001)
    with refused("no_request", "5/20"):
        r.b.send("consent", 2003)
    with refused("no_request", "5/20"):
        r.a.send("consent", 2001)


OTHER_STEPS = [
    lambda r: r.a.send("request", 2005),
    lambda r: r.b.send("request", 2004),
    lambda r: r.a.send("consent", 2002),
    lambda r: r.a.permit(50, 2003),
    lambda r: r.b.permit(50, 2002),
    lambda r: r.b.depart(2002),
]


@pytest.mark.parametrize("step", OTHER_STEPS)
def test_no_request_consent_or_warrant_while_another_train_holds_the_line(step):
    r = Railway()
    reserved, occupied = (
        f"Перегон {AB} закреплён за поездом № 2001. ",
        f"Перегон {AB} занят поездом № 2001. ",
    )
    r.b.phone("request", 2002)
    r.a.agree(2001)
    with refused(
        "line_reserved",
        "5/6",
        2001,
        detail=reserved + "Дождитесь его отправления и прибытия или отмены отправления.",
    ):
        step(r)
    r.a.permit(50, 2001)
    with refused(
        "line_reserved",
        "5/6",
        2001,
        detail=reserved + "Дождитесь его отправления и прибытия или аннулируйте выданный бланк.",
    ):
        step(r)
    r.a.depart(2001)
    with refused("line_occupied", "5/6", 2001, detail=occupied + "Дождитесь его прибытия."):
        step(r.at("09:00", day=6))
    r.b.arrive(2001)
    r.b.send("arrived", 2001)
    with refused(
        "line_occupied",
        "5/6",
        2001,
        detail=occupied + "Путь освободится после телефонограммы о прибытии и слова «Верно».",
    ):
        step(r)


def test_a_consent_serves_one_passage():
    r = Railway()
    r.a.send_off(2001)
    r.b.take_in(2001)
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001)
    with refused("already_sent", "5/20"):
        r.b.send("arrived", 2001)
    r.a.send_off(2001)
    assert r.line() == ("occupied", "2001")


def test_no_step_is_taken_twice():
    r = Railway()
    asked = r.a.send("request", 2001)
    with refused("already_sent", "5/20"):
        r.a.send("request", 2001)
    r.a.confirm(asked)
    r.b.phone("consent", 2001)
    with refused("already_sent", "5/20"):
        r.a.send("request", 2001)
    with refused("already_sent", "5/20"):
        r.b.send("consent", 2001)
    r.a.permit(50, 2001)
    with refused("already_issued", "5/2"):
        r.a.permit(50, 2001)
    r.a.depart(2001)
    r.a.phone("departed", 2001)
    with refused("already_sent", "5/20"):
        r.a.send("departed", 2001)
    for again in (
        lambda: r.a.depart(2001),
        lambda: r.a.permit(50, 2001),
        lambda: r.a.send("request", 2001),
        lambda: r.b.send("consent", 2001),
        lambda: r.a.send("cancelled", 2001),
    ):
        with refused("already_departed", "5/6", 2001):
            again()
    r.b.arrive(2001)
    with refused("not_on_line", "G/48"):
        r.b.arrive(2001)


def test_a_request_made_afresh_replaces_the_unanswered_one():
    r = Railway()
    r.a.phone("request", 2001)
    again = r.a.send("request", 2001, banker_through=True)
    assert r.endings() == [("2001", "lapsed")]
    r.a.confirm(again)
    assert r.b.phone("consent", 2001) == "Ожидаю поезд № 2001 с толкачом"


def test_the_thirteenth_unanswered_request_displaces_the_first():
    r = Railway()
    for train in range(2001, 2025, 2):
        r.a.send("request", train)
        assert r.endings() == []
    r.a.send("request", 2025)
    assert r.endings() == [("2001", "lapsed")]


def test_a_train_leaves_only_with_a_live_warrant():
    r = Railway()
    r.a.agree(2001)
    with refused("no_permit", "5/2"):
        r.a.depart(2001)
    r.a.annul(r.a.permit(50, 2001))
    with refused("no_permit", "5/2"):
        r.a.depart(2001)
    assert (r.line(), r.a.permit(50, 2001).facts.number) == (("reserved", "2001"), 2)


def test_a_consent_is_given_back_only_when_no_warrant_is_live():
    r = Railway()
    with refused("no_request", "5/20"):
        r.a.send("cancelled", 2001)
    r.a.agree(2001)
    warrant = r.a.permit(50, 2001)
    with refused("permit_outstanding", "ours", 2001):
        r.a.send("cancelled", 2001)
    r.a.annul(warrant)
    with refused("no_request", "5/20"):
        r.b.send("cancelled", 2001)
    sent = r.a.send("cancelled", 2001)
    assert (sent.text, r.line()) == ("Поезд № 2001 отправлен не будет", ("reserved", "2001"))
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001)
    with refused("already_sent", "5/20"):
        r.a.send("cancelled", 2001)
    r.a.confirm(sent)
    assert (r.line(), r.endings()) == (FREE, [("2001", "withdrawn")])


def test_a_request_that_was_withdrawn_gets_no_consent():
    r = Railway()
    r.a.phone("request", 2001)
    r.a.send("cancelled", 2001)
    with refused("no_request", "5/20"):
        r.b.send("consent", 2001)


def test_a_movement_is_notified_only_after_it_is_recorded():
    r = Railway()
    with refused("not_departed", "G/48"):
        r.a.send("departed", 2001)
    r.a.agree(2001)
    with refused("not_departed", "G/48"):
        r.a.send("departed", 2001)
    with refused("not_on_line", "G/48"):
        r.b.arrive(2001)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    for desk, kind in ((r.b, "arrived"), (r.a, "returned"), (r.a, "banker_returned")):
        with refused("not_arrived", "G/48"):
            desk.send(kind, 2001)


def test_a_movement_follows_its_permit_and_its_departure():
    r = Railway()
    r.a.agree(2001)
    r.at("09:05:30").a.permit(50, 2001)
    with refused("time_out_of_order", "ours"):
        r.at("09:04").a.depart(2001)
    r.at("09:05").a.depart(2001)
    with refused("time_out_of_order", "ours"):
        r.at("09:04").b.arrive(2001)
    assert r.at("09:05").b.arrive(2001).at == time("09:05")


def test_an_incomplete_train_is_not_notified_and_holds_the_line():
    r = Railway()
    r.a.send_off(2001)
    assert r.b.arrive(2001, complete=False).notes == ("не в полном составе",)
    with refused("train_incomplete", "9/34", 2001):
        r.b.send("arrived", 2001)
    with refused("train_incomplete", "9/34", 2001):
        r.b.arrive(2001)
    with refused("line_occupied", "5/6", 2001):
        r.b.send("request", 2002)


def test_only_the_arrival_of_the_last_train_is_said_to_be_reported_already():
    r = Railway()
    r.a.send_off(2001)
    r.b.take_in(2001)
    with refused("not_departed", "G/48"):
        r.b.send("departed", 2001)
    with refused("not_arrived", "G/48"):
        r.b.send("arrived", 2003)


def test_verno_and_the_read_back_concern_one_telephonogram():
    r = Railway()
    r.a.send_off(2001)
    departed = r.a.send("departed", 2001)
    r.b.arrive(2001)
    arrived = r.b.send("arrived", 2001)
    r.a.confirm(departed)
    with refused("wrong_status", "5/19"):
        r.b.step(c.ConfirmTelephonogram, arrived)
    assert r.line() == ("occupied", "2001")
