"""Two trains on a single line, the second following by time interval."""

import pytest

from journals.rules import commands as c
from tests.rules.harness import (
    AB,
    FREE,
    Railway,
    invalid,
    refused,
)


def ordered(**more):
    r = Railway()
    r.order("time_interval", **more)
    return r


def follower(train=2003, minutes=10, **more):
    return c.Follower(train=str(train), minutes=minutes, **more)


def test_following_by_time_needs_an_order_and_keeps_its_minutes():
    r = Railway()
    with refused("order_required", "6/5"):
        r.a.send("request", 2001, follower=follower())
    assert r.order("time_interval", 2001, minutes=10).text == (
        f"Разрешаю на перегоне {AB} отправить поезд вслед за поездом № 2001 с "
        "разграничением временем не ранее чем через 10 минут"
    )
    with refused("too_soon", "6/5"):
        r.a.send("request", 2001, follower=follower(minutes=9))
    assert r.a.agree(2001, follower=follower()) == (
        "Могу ли отправить поезд № 2001 и вслед за ним через 10 минут поезд № 2003",
        "Ожидаю поезд № 2001 и вслед за ним через 10 минут поезд № 2003",
    )


def test_following_by_time_is_for_single_line_telephone_rules():
    for r in (Railway(tracks=2), Railway("automatic_block")):
        with refused("wrong_working", "6/8"):
            r.issue("time_interval")


def test_the_second_train_waits_the_agreed_minutes_and_both_hold_the_line():
    r = ordered()
    r.a.agree(2001, follower=follower())
    assert [r.a.permit(50, train).facts.marks for train in (2001, 2003)] == [
        ("Вслед – первый поезд",),
        ("Вслед – второй поезд",),
    ]
    with refused("too_soon", "6/9", 2001):
        r.a.depart(2003)
    r.at("09:05").a.depart(2001)
    with refused("too_soon", "6/9", detail="Второй поезд можно отправить не раньше 09:15."):
        r.at("09:14:59").a.depart(2003)
    r.at("09:15").a.depart(2003)
    with refused("line_occupied", "5/6", 2001, 2003):
        r.a.send("request", 2005)
    r.b.take_in(2001)
    assert r.line() == ("occupied", "2003")
    r.b.take_in(2003)
    assert r.line() == FREE
    with refused("order_required", "6/5"):
        r.a.send("request", 2005, follower=follower(2007))


@pytest.mark.parametrize(
    ("first", "second"), [(1, 2003), (2001, 997), (6001, 2003), ("2001ВМ", 2003), (2001, "2003ВМ")]
)
def test_people_and_explosives_never_follow_or_lead(first, second):
    with refused("train_not_allowed", "6/7"):
        ordered().a.send("request", first, follower=follower(second))


@pytest.mark.parametrize(
    "hazard", ["people", "liquefied_gas", "wagons_first", "stops_on_line", "poor_visibility"]
)
def test_a_declared_hazard_bars_following(hazard):
    with refused("train_not_allowed", "6/7"):
        ordered().a.send("request", 2001, follower=follower(hazards=(hazard,)))


def test_nothing_follows_a_train_that_will_stop_on_the_line():
    r = ordered()
    with refused("train_not_allowed", "6/7"):
        r.a.send("request", 2001, to_km=107, follower=follower())
    with invalid("follower"):
        r.a.send("request", 2001, follower=follower(2001))
    with refused("wrong_parity", "G/4"):
        r.a.send("request", 2001, follower=follower(2002))
    with refused("km_outside_section", "ours"):
        r.a.send("request", 2001, follower=follower(to_km=120))
    assert r.a.agree(2001, follower=follower(8101, to_km=107))[1] == (
        "Ожидаю поезд № 2001 и вслед за ним через 10 минут можете отправить поезд № 8101 "
        "до 107 км с возвращением обратно"
    )


def first_is_away():
    r = ordered()
    r.a.send_off(2001, follower=follower())
    return r.at("09:30")


def test_the_second_train_stays_when_the_first_has_stopped():
    r = first_is_away()
    r.a.permit(50, 2003)
    r.a.stopped(2001, 107)
    with refused("line_occupied", "5/6", 2001):
        r.a.depart(2003)


def test_explosives_named_only_at_departure_still_bar_the_train():
    r = first_is_away()
    with refused("train_not_allowed", "6/7"):
        r.a.permit(50, "2003ВМ")
    r.a.permit(50, 2003)
    with refused("train_not_allowed", "6/7"):
        r.a.depart("2003ВМ")


def test_the_second_train_can_be_given_up_alone_and_the_first_only_with_it():
    r = first_is_away()
    assert (r.a.phone("cancelled", 2003), r.line()) == (
        "Поезд № 2003 отправлен не будет",
        ("occupied", "2001"),
    )
    r = ordered()
    r.a.agree(2001, follower=follower())
    assert (r.a.phone("cancelled", 2001), r.line()) == (
        "Поезд № 2001 отправлен не будет. Поезд № 2003 отправлен не будет",
        FREE,
    )


def test_the_minutes_of_an_order_for_one_station_bind_it():
    with refused("too_soon", "6/5"):
        ordered(station="A", minutes=10).a.send("request", 2001, follower=follower(minutes=9))


def test_the_first_train_stays_once_the_second_has_gone_ahead_of_it():
    r = ordered()
    r.a.agree(2001, follower=follower())
    r.a.permit(50, 2001)
    r.a.depart(2003, irregular="проезд")
    with refused("line_occupied", "5/6", 2003):
        r.a.depart(2001)


def test_the_second_train_is_given_up_alone_before_the_first_leaves():
    r = ordered()
    r.a.agree(2001, follower=follower())
    r.a.phone("cancelled", 2003)
    assert r.line() == ("reserved", "2001")


def test_a_pair_that_waited_longest_for_an_answer_lapses_together():
    r = ordered()
    r.a.phone("request", 2001, follower=follower())
    for train in range(2005, 2027, 2):
        r.a.send("request", train)
    assert r.endings() == [("2001", "lapsed"), ("2003", "lapsed")]


def test_the_order_goes_to_the_track_that_is_open():
    r = Railway(tracks=2)
    r.order("close", track=1)
    order = r.issue("time_interval")
    assert (order.tracks, order.text) == (
        (2,),
        f"Разрешаю на перегоне {AB} по II главному пути отправить поезд с разграничением временем",
    )


def test_an_acknowledged_order_serves_while_another_is_still_awaited():
    r = Railway()
    r.issue("time_interval", 2001)
    r.order("time_interval")
    assert len(r.a.send("request", 2001, follower=follower()).passages) == 2


def test_the_dispatcher_speaks_of_both_trains_for_an_unstaffed_station():
    r = Railway(unstaffed="B")
    r.order("time_interval")
    assert r.a.agree(2001, follower=follower())[1] == (
        f"Перегон {AB} от поездов свободен. Разрешаю отправить поезд № 2001 и вслед за ним через "
        "10 минут поезд № 2003"
    )
