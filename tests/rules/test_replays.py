"""A correction or take-back replays the line's recent facts with one of them amended."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.recent import WINDOW
from tests.rules.harness import FREE, TEXT_A, Railway, refused, time

AUTO, SEMI = "automatic_block", "semi_automatic_block"


def forget_the_facts(r):
    r.world = replace(r.world, recent={})


def test_the_line_follows_a_corrected_arrival_number():
    r = Railway(AUTO)
    r.a.depart(2001)
    r.a.depart(2003)
    r.b.correct(r.b.arrive(2003, irregular="так доложили"), train="2001")
    assert r.line() == ("occupied", "2003")


def test_taking_back_an_arrival_restores_the_trains_that_it_cleared():
    r = Railway(AUTO, tracks=2, paper="B")
    r.a.depart(2001)
    r.a.depart(2003)
    r.a.take_back(r.a.report("arrival", 2003))
    assert r.line() == ("occupied", "2001", "2003")


def test_a_train_known_to_stand_on_the_line_is_not_taken_back_by_one_end():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    departure = r.a.depart(2001)
    r.b.stopped(2001, 109)
    r.a.take_back(departure)
    assert (r.one(e.TakeBackAsked).reason, r.line()) == ("ошибка", ("occupied", "2001"))


def test_taking_back_a_return_puts_notice_a_in_force_again():
    r = Railway()
    r.a.outage()
    r.a.permit(56, 2001, then=TEXT_A)
    r.a.depart(2001)
    r.a.take_back(r.at("09:05").a.move("return", 2001))
    r.at("09:20").b.arrive(2001)
    with refused("no_priority", "7/4"):
        r.a.permit(56, 2003, then=TEXT_A)


def test_nothing_follows_by_time_behind_a_train_corrected_to_explosives():
    r = Railway()
    r.order("time_interval", minutes=10)
    r.a.agree(2001, follower=c.Follower(train="2003", minutes=10))
    r.a.permit(50, 2001)
    r.a.correct(r.a.depart(2001), train="2001ВМ")
    with refused("train_not_allowed", "6/7"):
        r.at("09:10").a.permit(50, 2003)


def test_a_history_that_cannot_have_been_is_refused_and_the_entry_named():
    r = Railway(SEMI)
    departure = r.a.depart(2001)
    r.at("09:15").b.arrive(2001)
    with refused("wrong_status", "ours", says="«Прибытие поезда № 2001 в 09:15» (ДСП Петров)"):
        r.a.correct(departure, train="2003")


def test_a_number_mistyped_at_both_ends_is_put_right_in_the_order_advised():
    r = Railway(SEMI)
    departure, arrival = r.a.depart(2001), r.b.arrive(2001)
    with refused("wrong_status", "ours", says="отмените эту запись, а когда отправление исправят"):
        r.b.correct(arrival, train="2003")
    r.b.take_back(arrival)
    r.a.correct(departure, train="2003")
    r.b.arrive(2003)
    assert r.line() == FREE


def test_amendments_add_up():
    r = Railway(SEMI)
    departure = r.a.depart(2001)
    r.a.correct(departure, train="2003")
    r.at("09:10").a.correct(replace(departure, train="2003"), time=time("09:05"))
    (passage,) = r.passages()
    assert (passage.train, passage.departed_at) == ("2003", time("09:05"))


def test_only_so_many_facts_are_kept():
    r = Railway(SEMI)
    r.a.depart(2001)
    r.world = replace(r.world, recent={"AB": r.world.recent["AB"][-1:] * WINDOW})
    r.b.arrive(2001)
    assert len(r.world.recent["AB"]) == WINDOW


def test_past_the_window_a_correction_changes_the_text_alone():
    r = Railway(SEMI)
    departure = r.a.depart(2001)
    forget_the_facts(r)
    r.a.correct(departure, train="2003")
    assert (r.one(e.MovementCorrected).text_only, r.line()) == (True, ("occupied", "2001"))


def test_past_the_window_a_train_whose_arrival_is_taken_back_may_be_anywhere():
    r = Railway(AUTO)
    r.a.depart(2001)
    arrival = r.b.arrive(2001)
    forget_the_facts(r)
    r.b.take_back(arrival)
    with refused("line_occupied", "1/1", 2001):
        r.a.depart(2003)


def test_past_the_window_a_line_stays_free_if_another_train_has_come_through():
    r = Railway(SEMI)
    r.a.depart(2001)
    arrival = r.b.arrive(2001)
    r.at("09:20").a.depart(2003)
    r.b.arrive(2003)
    forget_the_facts(r)
    r.b.take_back(arrival)
    assert r.line() == FREE


def test_past_the_window_a_departure_is_taken_back_by_both_ends():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    departure = r.a.depart(2001)
    forget_the_facts(r)
    r.a.take_back(departure)
    assert r.line() == ("occupied", "2001")
    r.b.confirm_take_back(departure)
    assert r.line() == FREE
