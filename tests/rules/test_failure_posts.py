"""Total failure joins the sections between block posts into one single line (7/10)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import ADMIN, FREE, TEXT_A, TEXT_B, Railway, refused, time

SEMI = "semi_automatic_block"


def both(r):
    """What each of the two sections shows, which must be the same."""
    (line,) = {r.line(), r.line(1, "BC")}
    return line


def from_either_end(r, odd):
    """The first station, the post facing it and facing onward, and the far station."""
    return (r.a, r.b, r.b_ahead, r.c) if odd else (r.c, r.b_ahead, r.b, r.a)


@pytest.mark.parametrize(("first", "second"), [(2001, 2003), (2002, 2004)])
def test_trains_on_either_side_of_a_post_keep_their_order_and_run_to_the_far_station(first, second):
    r = Railway(SEMI, post="B")
    start, post, onward, end = from_either_end(r, first % 2)
    start.depart(first)
    post.move("pass", first, to_section=onward.section)
    start.depart(second)
    start.outage()
    assert both(r) == ("occupied", str(first), str(second))
    assert {(each.origin, each.destination) for each in r.passages()} == {(start.code, end.code)}
    assert not any(each.exclusive for each in r.passages())
    with refused("wrong_status", "7/11"):
        start.outage()
    end.outage()
    end.arrive(first)
    end.arrive(second)
    assert both(r) == FREE


def test_a_train_held_at_a_post_with_a_blank_for_the_next_section_is_one_train():
    r = Railway(SEMI, post="B")
    r.a.depart(2001)
    r.b.arrive(2001)
    blank = r.b_ahead.permit(52, 2001, item=1)
    r.a.outage()
    assert r.one(e.PermitAnnulled) == e.PermitAnnulled(
        station="B",
        section="BC",
        id=blank.id,
        reason="Перерыв действия всех средств сигнализации и связи",
    )
    assert both(r) == ("occupied", "2001")
    r.c.arrive(2001)
    assert both(r) == FREE


def test_a_train_that_has_consent_on_both_sides_of_a_post_is_one_train():
    r = Railway(post="B")
    r.a.send_off(2001)
    r.b_ahead.agree(2001)
    r.a.outage()
    assert both(r) == ("occupied", "2001")


def test_a_consent_beyond_the_post_for_another_train_still_holds_the_line():
    r = Railway(post="B")
    r.a.send_off(2003)
    r.b_ahead.agree(2001)
    r.a.outage()
    assert both(r) == ("occupied", "2001", "2003")


def test_a_train_working_beyond_the_post_is_one_train_until_it_is_back():
    r = Railway(SEMI, post="B")
    r.a.depart(8101, to_km=120)
    r.b.move("pass", 8101, to_section="BC", to_km=120)
    r.a.outage()
    assert both(r) == ("occupied", "8101")
    r.a.move("return", 8101)
    assert both(r) == FREE


def test_two_runs_of_one_number_on_either_side_of_a_post_are_two_trains():
    r = Railway(SEMI, post="B")
    r.b_ahead.depart(2001)
    r.a.depart(2001, another_train=True)
    r.a.outage()
    assert both(r) == ("occupied", "2001", "2001")


def test_wagons_left_behind_a_post_hold_the_line_after_their_train_is_in():
    r = Railway(SEMI, post="B")
    r.a.depart(2001)
    r.b.move("pass", 2001, to_section="BC", complete=False)
    assert [each.complete for each in r.all(e.MovementRecorded)] == [False, True]
    r.a.outage()
    assert both(r) == ("occupied", "2001", "2001")
    r.c.arrive(2001)
    assert both(r) == ("occupied", "2001")


def test_a_train_that_is_in_at_the_post_needs_no_report_once_the_telephone_is_dead():
    r = Railway(post="B")
    r.a.send_off(2001)
    r.b.arrive(2001, to_siding=True)
    r.a.outage()
    assert both(r) == FREE


def test_a_stations_blank_and_the_blanks_of_a_double_lines_post_stand():
    r = Railway(SEMI, post="B")
    r.a.permit(52, 2001, item=1)
    r.a.outage()
    assert r.all(e.PermitAnnulled) == []
    r = Railway(SEMI, post="B", tracks=2)
    r.b_ahead.permit(52, 2001, item=1)
    r.b_ahead.outage()
    assert r.all(e.PermitAnnulled) == []


def test_a_closure_beyond_the_post_closes_the_whole_line():
    r = Railway(post="B")
    r.order("close", section="BC")
    r.a.outage()
    with refused("line_closed", "G/58"):
        r.a.permit(56, 2001, then=TEXT_A)


def test_an_unknown_state_beyond_the_post_makes_the_whole_line_unknown():
    r = Railway(post="B")
    r.do(c.CutHistory(sections=("BC",), last_seq=10, backup_taken_at=time("08:30")), ADMIN)
    r.a.outage()
    assert both(r) == ("unknown",)


def test_a_change_of_working_pending_beyond_the_post_falls():
    r = Railway(SEMI, post="B")
    order = r.issue("telephone_working", section="BC")
    r.a.outage()
    fallen = r.one(e.OrderCancelled)
    assert (fallen.id, fallen.station, fallen.section) == (order.id, "A", "BC")


@pytest.mark.parametrize("train", [2001, 2002])
def test_each_end_remembers_its_last_trains(train):
    r = Railway(SEMI, post="B")
    start, post, onward, end = from_either_end(r, train % 2)
    start.depart(train)
    post.move("pass", train, to_section=onward.section)
    end.arrive(train)
    r.a.outage()
    line = r.world.section("AB").line(1)
    assert line.last_departure[start.code].train == line.last_arrival[end.code].train == str(train)


def test_help_reaches_a_train_on_either_side_of_the_post():
    r = Railway(SEMI, post="B")
    r.a.depart(2001)
    r.a.outage()
    r.c.stopped(2001, 105)
    assert r.c.work_permit(4202, 105, helps=2001).facts.section == "Софрино — Мытищи"


def test_the_next_train_follows_past_the_post_by_the_interval_alone():
    r = Railway(post="B")
    r.c.outage()
    r.a.permit(56, 2001, then=TEXT_B, next_train="2003", next_at=time("09:33"))
    r.a.depart(2001)
    r.at("09:33").a.permit(56, 2003, then=TEXT_A)
    assert both(r) == ("occupied", "2001", "2003")


def test_on_a_double_line_a_train_is_sent_as_far_as_the_post_by_the_time_to_it():
    r = Railway(tracks=2, post="B")
    r.a.outage()
    assert "до входного светофора поста" in r.a.permit(56, 2001).text
    r.a.depart(2001)
    r.at("09:17")
    with refused("too_soon", "7/17", says="не раньше 09:18"):
        r.a.permit(56, 2003)
