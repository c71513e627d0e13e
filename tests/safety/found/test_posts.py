"""Found by exploration: block posts."""

import pytest

from journals.rules.refusals import Refusal
from tests.rules.harness import FREE, Railway

SEMI, AUTO = "semi_automatic_block", "automatic_block"


def test_a_paper_posts_belated_word_does_not_free_the_line_of_a_train_drawn_back_to_it():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.at("09:15").c.report("departure", 2001)
    railway.at("09:25").c.report("return", 2001)
    railway.a.report("arrival", 2001)
    assert railway.line() == ("occupied", "2001")


def test_a_departure_entered_after_its_arrival_at_a_post_is_of_the_same_run():
    railway = Railway(SEMI, post="B")
    railway.at("09:20").b.arrive(2001, irregular="отправление не записано")
    with railway.from_paper("09:05"):
        railway.a.depart(2001)
    assert railway.line() == ("occupied", "2001")
    railway.b_ahead.depart(2001)
    assert railway.line() == FREE


def test_a_second_run_past_a_paper_post_holds_the_section_after_the_first_is_reported_in():
    railway = Railway(tracks=2, post="B", paper="B")
    railway.c.hear("departed", 2001)
    railway.at("09:15").c.arrive(2001)
    railway.at("09:20").a.permit(50, 2001)
    railway.a.depart(2001)
    railway.at("09:35").a.hear("passed", 2001)
    railway.c.phone("arrived", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")


def test_one_later_train_past_a_paper_post_does_not_vouch_for_an_earlier_one():
    railway = Railway(AUTO, post="B", paper="B")
    railway.a.depart(2001)
    railway.at("09:30").c.report("departure", 2003)
    railway.at("09:15").a.report("arrival", 2001)
    assert railway.line(section="BC") == ("occupied", "2003", "2001")


def test_a_train_drawn_back_to_a_post_holds_the_section_behind_though_it_never_left_on_record():
    railway = Railway(SEMI, post="B", paper="B")
    railway.c.report("return", 2001, irregular="осажен к посту")
    assert railway.line() == ("occupied", "2001")


def test_a_paper_post_may_be_speaking_of_the_second_run_of_a_number():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.c.report("departure", 2001)
    railway.c.arrive(2001)
    railway.at("09:40").a.depart(2001, irregular="ушёл снова")
    railway.a.report("arrival", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")


def test_the_trains_in_front_of_one_that_passed_a_paper_post_are_beyond_it():
    railway = Railway(AUTO, tracks=2, post="B", paper="B")
    railway.a.depart(2001)
    railway.at("09:10").a.depart(2003)
    railway.at("09:25").a.report("arrival", 2003)
    assert railway.line() == FREE
    assert sorted(railway.line(section="BC")[1:]) == ["2001", "2003"]


def test_a_train_that_no_line_listed_is_beyond_the_paper_post_that_it_passed():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.report("arrival", 2001, irregular="проследовал")
    assert railway.line(section="BC") == ("occupied", "2001")


def test_an_unsigned_word_that_a_train_passed_the_post_holds_both_sections():
    railway = Railway(tracks=2, post="B", paper="B")
    railway.a.permit(50, 2001)
    railway.a.depart(2001)
    railway.a.hear("passed", 2001, draft=True)
    assert railway.line() == railway.line(section="BC") == ("occupied", "2001")


def test_of_two_trains_under_one_number_at_a_post_one_stays_when_the_other_leaves():
    railway = Railway(AUTO, post="B")
    railway.a.depart(2001)
    railway.a.depart(2001, another_train=True)
    railway.b.arrive(2001)
    railway.b_ahead.depart(2001, irregular="ушёл")
    railway.b.arrive(2001)
    railway.b_ahead.move("return", 2001)
    railway.b_ahead.depart(2001, irregular="ушёл")
    assert railway.line() == ("occupied", "2001")


def test_a_train_in_doubt_that_is_drawn_back_to_a_paper_post_outlasts_the_word_that_it_passed():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    back = railway.a.move("return", 2001)
    railway.a.permit(52, 2003, item=1)
    railway.a.take_back(back)
    railway.c.report("departure", 2001)
    railway.c.report("return", 2001)
    railway.a.report("arrival", 2001)
    assert railway.line() == ("occupied", "2001")


def test_a_paper_posts_word_of_a_second_run_is_not_taken_for_the_first_ones():
    railway = Railway(SEMI, tracks=2, post="B", paper="B")
    railway.a.depart(2001)
    railway.c.receive_order("telephone_working", track=1)
    railway.at("09:10").a.report("arrival", 2001)
    railway.c.report("departure", 2001)
    railway.at("09:20").c.arrive(2001)
    railway.a.depart(2001)
    with pytest.raises(Refusal):
        railway.at("09:35").c.hear("passed", 2001)
    railway.c.hear("passed", 2001, irregular="второй поезд под тем же номером")
    railway.c.phone("arrived", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")
