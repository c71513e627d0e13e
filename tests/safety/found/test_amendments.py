"""Found by exploration: entries taken back."""

import pytest

from journals.rules.commands import (
    AgreeLineState,
    RenumberTrain,
)
from journals.rules.events import PermitAnnulled
from tests.rules.harness import FREE, Railway, refused

SEMI, AUTO = "semi_automatic_block", "automatic_block"


def _at_the_post(**first_leg):
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001, **first_leg)
    railway.at("09:15").b.arrive(2001)
    return railway


def test_taking_back_a_departure_from_a_post_holds_the_section_behind_again():
    railway = _at_the_post()
    railway.b_ahead.permit(52, 2001, item=1)
    departure = railway.b_ahead.depart(2001)
    railway.a.permit(52, 2003, item=1)
    railway.b_ahead.take_back(departure)
    assert railway.line() == ("occupied", "2001")
    railway.b_ahead.depart(2001)
    assert railway.line() == FREE


def test_history_does_not_move_on_the_train_that_stands_at_a_post_today():
    railway = _at_the_post()
    with railway.from_paper("08:10"):
        railway.b_ahead.depart(2001)
    assert railway.line() == ("occupied", "2001")


def test_total_failure_keeps_a_banker_that_is_out_behind_a_post():
    railway = _at_the_post(banker_km=105)
    railway.b_ahead.depart(2001)
    railway.a.outage()
    railway.at("09:30").c.arrive(2001)
    assert railway.line() == ("occupied", "2001")
    railway.a.move("banker_return", 2001)
    assert railway.line() == FREE


def test_help_for_a_train_put_back_on_the_line_waits_for_the_train_behind_it():
    railway = Railway(AUTO)
    railway.a.depart(2001)
    arrival = railway.b.arrive(2001)
    railway.a.depart(2003)
    railway.order("close")
    railway.b.take_back(arrival)
    railway.a.stopped(2001, 107)
    with refused("line_occupied", "8/5", 2003):
        railway.a.work_permit(4301, 107, helps=2001)


def _head_at_the_post():
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001)
    railway.b.arrive(2001, complete=False)
    railway.a.stopped(2001, 107)
    railway.order("close")
    return railway


def _fetch_the_wagons(railway):
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")


def test_fetching_its_wagons_leaves_the_head_of_a_train_at_the_post():
    railway = _head_at_the_post()
    _fetch_the_wagons(railway)
    assert railway.line() == ("occupied", "2001")
    railway.b_ahead.depart(2001)
    assert railway.line() == FREE


def test_a_head_drawn_back_to_the_post_holds_the_section_after_its_wagons_are_in():
    railway = _head_at_the_post()
    railway.b_ahead.depart(2001)
    railway.b_ahead.move("return", 2001)
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    assert railway.line() == ("occupied", "2001")


def test_no_help_goes_from_a_post_through_the_head_that_stands_there():
    with refused("line_occupied", "8/5", 2001):
        _head_at_the_post().b.work_permit(4302, 107, helps=2001)


@pytest.mark.parametrize("number", [2001, 2901])
def test_wagons_are_fetched_under_either_number_of_a_train_renumbered_at_a_post(number):
    railway = _head_at_the_post()
    railway.b.do(RenumberTrain, train="2001", new_train="2901")
    railway.b_ahead.depart(2901)
    railway.a.work_permit(4301, 107, helps=number)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears=str(number))
    assert railway.line() == FREE


def test_a_train_that_both_ends_agree_is_out_is_not_taken_back_by_one():
    railway = Railway(SEMI)
    railway.a.permit(52, 2001, item=1)
    departure = railway.a.depart(2001)
    for end in (railway.a, railway.b):
        end.on_section(AgreeLineState, track=1, odd_trains=("2001",), reason="сверка")
    railway.a.take_back(departure)
    assert railway.line() == ("occupied", "2001")


def test_a_departure_entered_after_its_arrival_stands_when_that_is_taken_back():
    railway = Railway(SEMI, post="B")
    arrival = railway.at("09:20").b.arrive(2001, irregular="отправление не записано")
    with railway.from_paper("09:05"):
        railway.a.depart(2001)
    railway.b.take_back(arrival)
    assert railway.line() == ("occupied", "2001")
    railway.a.move("return", 2001)
    assert railway.line() == FREE


def test_taking_back_a_return_puts_the_train_back_although_the_line_was_agreed_free():
    railway = Railway()
    railway.a.depart(2001, irregular="ушёл без записки")
    returned = railway.a.move("return", 2001)
    for end in (railway.a, railway.b):
        end.on_section(AgreeLineState, track=1, reason="сверка")
    railway.a.take_back(returned)
    assert railway.line() == ("occupied", "2001")


def test_a_train_drawn_back_to_a_post_is_not_taken_for_its_namesake_behind():
    railway = _at_the_post()
    railway.b_ahead.depart(2001)
    railway.a.depart(2001, another_train=True)
    railway.b_ahead.move("return", 2001)
    assert railway.line() == ("occupied", "2001", "2001")


def test_a_train_put_back_on_the_line_stops_a_facing_blank_beyond_the_post():
    railway = Railway(post="B", tracks=2)
    railway.a.depart(2011, track=2, irregular="ушёл")
    back = railway.a.move("return", 2011)
    railway.a.phone("returned", 2011)
    facing = railway.c.permit(50, 2012, track=2)
    railway.a.take_back(back)
    assert railway.one(PermitAnnulled).id == facing.id


def test_one_end_cannot_take_back_the_departure_of_a_train_that_is_past_the_post():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.permit(52, 2001, item=1)
    departure = railway.a.depart(2001)
    railway.c.report("departure", 2001)
    railway.a.take_back(departure)
    assert railway.line() == ("occupied", "2001")


def test_a_return_from_beyond_a_post_taken_back_without_a_replay_holds_both_sections():
    railway = Railway(AUTO, post="B", paper="B")
    railway.a.depart(8201, to_km=122)
    back = railway.a.move("return", 8201)
    railway.a.outage()
    railway.order("restore_working")
    railway.a.take_back(back)
    assert railway.line() == railway.line(section="BC") == ("occupied", "8201")


def test_a_head_at_a_post_that_drops_out_is_still_out_when_its_wagons_are_in():
    railway = _head_at_the_post()
    railway.a.outage()
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    assert railway.line() == ("occupied", "2001")


def test_a_doubted_train_put_back_on_the_line_stops_a_facing_blank_beyond_the_post():
    railway = Railway(SEMI, post="B", tracks=2, two_way=True)
    railway.c.depart(2012, track=2, irregular="ушёл")
    for _ in range(2):
        back = railway.c.move("return", 2012)
        facing = railway.a.permit(52, 2011, track=2, item=1)
        railway.c.take_back(back)
        assert railway.one(PermitAnnulled).id == facing.id
