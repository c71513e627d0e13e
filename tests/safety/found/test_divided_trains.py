"""Found by exploration: bankers, divided trains and help."""

import pytest

from journals.rules.events import MovementRecorded
from journals.rules.movements.replay import reproduces
from tests.rules.harness import FREE, Railway, refused

SEMI, AUTO = "semi_automatic_block", "automatic_block"


def test_a_key_staff_given_with_du54_holds_the_line_for_the_banker():
    railway = Railway(AUTO, tracks=2)
    railway.a.permit(54, 2001, item=1)
    railway.a.depart(2001, banker_km=105)
    railway.b.arrive(2001)
    assert railway.line() == ("occupied", "2001")
    railway.a.move("banker_return", 2001)
    assert railway.line() == FREE


def test_a_banker_that_was_not_agreed_is_refused_and_then_holds_the_line():
    railway = Railway()
    railway.a.agree(2001)
    railway.a.permit(50, 2001)
    with refused("wrong_status", "ours"):
        railway.a.depart(2001, banker_km=105)
    railway.a.depart(2001, banker_km=105, irregular="ушёл с толкачом")
    railway.b.take_in(2001)
    assert railway.line() == ("occupied", "2001")


def test_drawing_a_train_back_from_a_post_does_not_bring_in_the_wagons_it_lost():
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001)
    railway.b.arrive(2001, complete=False)
    railway.a.move("return", 2001, irregular="осажен")
    assert railway.line() == ("occupied", "2001")


def test_of_two_runs_under_one_number_a_helper_brings_in_the_one_that_stands():
    railway = Railway(AUTO)
    railway.a.depart(2001)
    railway.a.stopped(2001, 107)
    railway.order("close")
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    helper, towed = railway.all(MovementRecorded)
    railway.order("open")
    second_run = railway.a.depart(2001)
    railway.order("close")
    railway.a.take_back(helper, brought_in=railway.recorded(towed))
    railway.a.move("return", 4301, clears="2001")
    assert [each.id for each in railway.passages()] == [second_run.passage]


def test_a_paper_posts_word_entered_late_holds_the_section_ahead():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    with railway.at("09:30").from_paper("09:15"):
        railway.a.report("arrival", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")
    railway.c.report("departure", 2001)
    railway.c.arrive(2001)
    assert railway.line(section="BC") == FREE


@pytest.mark.parametrize(("post", "complete"), [("B", True), ("", False)])
def test_a_train_unheard_of_that_is_not_wholly_in_holds_the_line(post, complete):
    railway = Railway(SEMI, post=post)
    arrival = railway.b.arrive(2001, complete=complete, irregular="пришёл без извещения")
    assert railway.line() == ("occupied", "2001")
    railway.b.take_back(arrival)
    assert railway.line() == FREE


@pytest.mark.parametrize(
    ("end", "helper", "km", "left"), [("a", 4301, 103, 107), ("b", 4302, 107, 103)]
)
def test_of_a_train_and_its_banker_that_both_stand_a_helper_brings_in_the_nearer(
    end, helper, km, left
):
    railway = Railway(SEMI)
    railway.a.depart(2001, banker_km=105)
    railway.a.stopped(2001, 107)
    railway.a.stopped(2001, 103, banker=True)
    railway.order("close")
    desk = getattr(railway, end)
    desk.work_permit(helper, km, helps=2001)
    desk.depart(helper)
    desk.move("return", helper, clears="2001")
    assert [spot.km for each in railway.passages() for spot in each.stops] == [left]


def test_wagons_that_stand_where_their_banker_once_stood_are_not_taken_for_it():
    railway = Railway(SEMI)
    railway.a.depart(2001, banker_km=105)
    railway.a.stopped(2001, 103, banker=True)
    railway.b.arrive(2001, complete=False)
    railway.a.move("banker_return", 2001)
    railway.a.stopped(2001, 103)
    railway.order("close")
    railway.a.work_permit(4301, 103, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    assert railway.line() == FREE


def test_a_departure_entered_after_the_arrival_adds_its_banker_and_no_second_train():
    railway = Railway(AUTO, tracks=2, paper="A")
    railway.at("09:40").b.arrive(2001, complete=False, irregular="прибыл")
    with railway.from_paper("09:20"):
        railway.b.report("departure", 2001, banker_km=105)
    (passage,) = railway.passages()
    assert (passage.banker_is_out, passage.complete) == (True, False)
    assert reproduces(railway.world, "AB")


def test_a_banker_comes_back_to_its_own_run_after_the_train_is_drawn_back_to_a_paper_post():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001, banker_km=105)
    railway.c.report("departure", 2001)
    railway.c.report("return", 2001)
    assert railway.a.move("banker_return", 2001).passage
