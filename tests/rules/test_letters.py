"""A train leaves a station with the letters that it came with (G/48)."""

import pytest

from journals.rules import commands as c
from journals.rules.trains import letters, parse_train, with_letters
from tests.rules.harness import TEXT_A, TEXT_B, Railway, refused, time


def standing_at_b(train, signalling="semi_automatic_block"):
    r = Railway(signalling)
    if signalling == "telephone":
        r.a.send_off(train)
    else:
        r.a.depart(train)
    r.at("09:15").b.arrive(train)
    return r


@pytest.mark.parametrize("train", ["2001ВМ", "2001Н-0430"])
def test_letters_left_out_after_a_stop_still_bar_the_train_in_total_failure(train):
    r = standing_at_b(train)
    r.b_ahead.outage()
    with refused("train_not_allowed", "7/3"):
        r.b_ahead.permit(56, 2001, then=TEXT_A)
    with refused("train_not_allowed", "7/3"):
        r.b_ahead.permit(56, 2003, then=TEXT_B, next_train="2001", next_at=time("10:00"))


@pytest.mark.parametrize(("first", "second"), [("2001", "2003"), ("2003", "2001")])
def test_letters_left_out_after_a_stop_still_bar_following_by_time(first, second):
    r = standing_at_b("2001ВМ", "telephone")
    r.order("time_interval", section="BC")
    with refused("train_not_allowed", "6/7"):
        r.b_ahead.send("request", first, follower=c.Follower(train=second, minutes=10))


def test_the_request_the_warrant_and_the_departure_carry_the_letters():
    r = standing_at_b("2001Д", "telephone")
    assert r.b_ahead.agree(2001) == ("Могу ли отправить поезд № 2001Д", "Ожидаю поезд № 2001Д")
    assert (r.b_ahead.permit(50, 2001).facts.train, r.b_ahead.depart(2001).train) == ("2001Д",) * 2


def test_a_line_agreed_before_the_train_came_takes_its_letters():
    r = Railway()
    r.b_ahead.agree(2001)
    r.a.send_off("2001Д")
    r.b.arrive(2001)
    assert r.b_ahead.permit(50, 2001).facts.train == "2001Д"


def test_renumbering_drops_the_letters():
    r = standing_at_b("2001ВМ")
    r.b.do(c.RenumberTrain, train="2001", new_train="2001")
    assert r.b_ahead.depart(2001).train == "2001"


def test_a_train_from_the_neighbour_does_not_take_the_letters_of_one_that_stands_here():
    r = Railway("semi_automatic_block", paper="A")
    r.b.report("departure", "2001ВМ")
    r.b.arrive(2001)
    assert r.b.report("departure", 2001).train == "2001"


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("8201спк", ("СПК",)),
        ("8201CПK М", ("СПК", "М")),
        ("2001 СП ВМ", ("СП", "ВМ")),
        ("2001СПМ", ("СП", "М")),
        ("2001ПМПДТД", ("ПМ", "ПД", "Т", "Д")),
        ("2001ВМ Н-0430", ("ВМ", "Н-0430")),
        ("2001ТСПТК", ("Т", "К", "СП")),
    ],
)
def test_letters_are_read_longest_first(typed, read):
    assert letters(parse_train(typed)) == read


def test_letters_given_apart_do_not_run_together():
    assert letters(with_letters("2001СП", "2001К")) == ("К", "СП")


@pytest.mark.parametrize("mark", ["СПК", "Т", "Д"])
def test_road_rail_heavy_and_long_trains_are_sent_in_total_failure(mark):
    r = Railway(tracks=2)
    r.a.outage()
    r.a.permit(56, f"8201{mark}")
    assert r.line() == ("reserved", f"8201{mark}")
