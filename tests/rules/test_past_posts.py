"""What a block post tells the station behind, and what follows from it (5/31, 5/32)."""

import pytest

from journals.rules import events as e
from tests.rules.harness import FREE, Railway, refused, time

SEMI = "semi_automatic_block"


def held_and_gone_on(**line):
    r = Railway(tracks=2, post="B", **line)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    return r


def test_a_held_train_is_reported_to_the_station_behind_as_departed():
    r = held_and_gone_on()
    r.at("09:10").b.arrive(2001)
    with refused("not_departed", "5/31"):
        r.b.send("departed", 2001)
    r.b_ahead.permit(50, 2001)
    r.at("09:25").b_ahead.depart(2001)
    said = "Поезд № 2001 отправился в 09 ч 25 минут"
    assert (r.at("09:27").b.phone("departed", 2001), r.line()) == (said, FREE)
    assert r.b_ahead.phone("departed", 2001) == said


@pytest.mark.parametrize(
    ("kind", "ahead"),
    [("departed", ("occupied", "2001")), ("passed", ("occupied", "2001")), ("arrived", FREE)],
)
def test_a_train_that_a_paper_post_sent_on_holds_the_section_ahead(kind, ahead):
    r = Railway(post="B", paper="B")
    r.a.send_off(2001)
    r.at("09:15").a.hear(kind, 2001)
    assert (r.line(), r.line(1, "BC")) == (FREE, ahead)


def test_the_station_ahead_still_answers_the_request_that_it_has_on_record():
    r = Railway(post="B", paper="B")
    r.c.hear("request", 2001)
    r.a.send_off(2001)
    r.a.hear("passed", 2001)
    with refused("already_departed", "5/31", says="уже проследовал пост"):
        r.c.hear("request", 2001)
    r.c.phone("consent", 2001)
    r.c.hear("passed", 2001)
    assert (r.one(e.MovementRecorded).place, r.line(1, "BC")) == ("B", ("occupied", "2001"))
    r.c.take_in(2001)
    assert r.passages(1, "BC") == ()


def test_on_the_right_line_it_holds_the_section_ahead_too():
    r = held_and_gone_on(paper="B")
    r.a.hear("departed", 2001)
    assert (r.line(), r.line(2), r.line(1, "BC")) == (FREE, FREE, ("occupied", "2001"))


def test_on_the_wrong_line_it_holds_that_track():
    r = Railway("cab_signalling", post="B", paper="B", tracks=2)
    r.c.report("departure", 2001)
    r.a.depart(2001, track=2, another_train=True)
    r.a.report("arrival", 2001)
    assert r.line(2, "BC") == ("occupied", "2001")


@pytest.mark.parametrize(
    ("trains", "heard_at"), [((2001, 2003), "09:30"), ((2001, 2003, 2005), "09:10")]
)
def test_a_report_that_later_trains_have_overtaken_holds_nothing(trains, heard_at):
    r = Railway("automatic_block", post="B", paper="B")
    r.a.depart(2001)
    for train in trains:
        r.at("09:20").c.report("departure", train)
        r.c.arrive(train)
    r.at(heard_at).a.report("arrival", 2001)
    assert r.line(1, "BC") == FREE


def test_trains_that_follow_one_another_past_a_paper_post_are_not_in_each_others_way():
    r = Railway("automatic_block", post="B", paper="B")
    for train in (2001, 2003):
        r.a.depart(train)
        r.a.report("arrival", train)
    r.c.report("departure", 2001)
    assert r.line(1, "BC") == ("occupied", "2003", "2001")


def test_the_number_that_holds_the_section_ahead_is_not_corrected_but_taken_back():
    r = Railway(SEMI, post="B", paper="B")
    r.a.depart(2001)
    passed = r.at("09:10").a.report("arrival", 2001)
    r.a.correct(passed, time=time("09:09"))
    with refused("wrong_status", "ours"):
        r.a.correct(passed, train="2003")


@pytest.mark.parametrize(("train", "opposing"), [(2001, 2002), (2002, 2001)])
def test_no_train_is_sent_against_one_that_has_passed_a_paper_post(train, opposing):
    r = Railway(SEMI, post="B", paper="B")
    start, end = (r.a, r.c) if train % 2 else (r.c, r.a)
    start.depart(train)
    passed = start.report("arrival", train)
    with refused("line_occupied", "3/5", train):
        end.permit(52, opposing, item=1)
    assert not r.passages(1, end.section)[0].exclusive
    start.take_back(passed)
    assert (r.line(1, start.section), r.line(1, end.section)) == (("occupied", str(train)), FREE)
    assert r.passages(1, end.section) == ()


@pytest.mark.parametrize("arrived", [False, True])
def test_a_post_that_told_the_station_ahead_first_leaves_no_second_train(arrived):
    r = Railway(SEMI, post="B", paper="B")
    r.a.depart(2001)
    r.c.report("departure", 2001)
    if arrived:
        r.c.arrive(2001)
    r.a.report("arrival", 2001)
    assert r.line(1, "BC") == (FREE if arrived else ("occupied", "2001"))


@pytest.mark.parametrize("earlier", [2001, 2003])
def test_an_earlier_run_is_not_taken_for_the_one_that_passes_now(earlier):
    r = Railway(SEMI, post="B", paper="B")
    r.c.report("departure", earlier)
    r.c.arrive(earlier)
    r.at("10:00" if earlier == 2001 else "09:00").a.depart(2001)
    r.a.report("arrival", 2001)
    assert r.line(1, "BC") == ("occupied", "2001")


def test_nothing_is_held_where_nobody_could_free_it_nor_by_a_train_put_away():
    r = Railway(SEMI, post="B", paper="BC")
    r.a.depart(2001)
    r.a.report("arrival", 2001)
    assert r.line(1, "BC") == FREE
    r = Railway(SEMI, post="B", paper="B")
    r.a.report("departure", 2002)
    r.a.report("return", 2002, to_siding=True)
    assert (r.line(), r.passages(1, "BC")) == (FREE, ())


def sent_beyond(**line):
    r = Railway(tracks=2, post="B", **line)
    r.a.permit(50, 8101, to_km=120)
    r.a.depart(8101)
    return r


def test_the_post_sends_an_out_and_back_train_no_further_than_it_was_sent():
    r = sent_beyond()
    with refused("line_occupied", "5/6", 8101):
        r.b_ahead.permit(50, 8103)
    assert r.b_ahead.permit(50, 8101).facts.to_km == "120"


def test_a_train_that_turns_short_of_the_post_lends_it_no_kilometre():
    r = Railway(tracks=2, post="B")
    r.a.permit(50, 8101, to_km=110)
    assert r.b_ahead.permit(50, 8101).facts.to_km == ""


def test_the_post_tells_the_station_of_both_passings_and_frees_nothing():
    r = sent_beyond()
    r.b_ahead.permit(50, 8101)
    with refused("not_arrived", "G/48", says="Проследование поезда № 8101 не записано"):
        r.b.send("passed", 8101)
    r.at("09:15").b.move("pass", 8101, to_section="BC")
    assert r.at("09:16").b.phone("passed", 8101) == "Поезд № 8101 проследовал в 09 ч 15 минут"
    with refused("not_arrived", "G/48", says="Возвращение поезда № 8101 не записано"):
        r.b.send("returned", 8101)
    r.at("10:00").b_ahead.move("return", 8101)
    sent = r.at("10:01").b.confirm(r.b.send("returned", 8101))
    assert (sent.text, sent.sender, sent.receiver, sent.train, sent.track) == (
        "Поезд № 8101 возвратился в 10 ч 00 минут",
        *("B", "A", "8101", 1),
    )
    with refused("already_sent", "5/20"):
        r.b.send("returned", 8101)
    r.a.move("return", 8101)
    assert r.line() == ("occupied", "8101")
    r.a.phone("returned", 8101)
    assert r.line() == FREE


@pytest.mark.parametrize("earlier", [8101, 2001])
def test_an_earlier_train_at_the_post_is_not_this_ones_passing(earlier):
    r = Railway(tracks=2, post="B")
    r.a.permit(50, earlier)
    r.a.depart(earlier)
    r.b.arrive(earlier, to_siding=True)
    r.b.phone("arrived", earlier)
    r.at("10:00" if earlier == 8101 else "09:00").a.permit(50, 8101, to_km=120)
    r.a.depart(8101)
    with refused("not_arrived", "G/48"):
        r.b.send("passed", 8101)


def test_a_paper_post_is_heard_on_both_passings():
    r = sent_beyond(paper="B")
    assert r.at("09:16").a.hear("passed", 8101, time=time("09:15")).text.endswith("09 ч 15 минут")
    assert r.at("10:00").a.hear("returned", 8101).text == "Поезд № 8101 возвратился в 10 ч 00 минут"
    assert (r.line(), r.passages()[0].arrived_at) == (("occupied", "8101"), None)


def test_under_a_block_the_post_sends_no_telephonogram_of_it():
    r = Railway(SEMI, post="B")
    r.a.depart(8101, to_km=120)
    r.b.move("pass", 8101, to_section="BC")
    assert r.passages(1, "BC")[0].run.to_km == 120
    with refused("wrong_working", "5/10"):
        r.b.send("passed", 8101)
