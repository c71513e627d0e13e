"""All communication is lost, but the automatic block works (1/28)."""

from journals.rules import commands as c
from tests.rules.harness import TEXT_A, Railway, invalid, refused

AUTO = "automatic_block"


def cut_off(desk, **more):
    return desk.on_section(c.DeclareOutage, block_works=True, **more)


def test_a_double_line_goes_on_by_its_signals_on_the_right_track_only():
    r = Railway(AUTO, tracks=2, two_way=True)
    cut_off(r.a)
    assert "по сигналам автоблокировки, только по правильному пути" in r.book_notes()[0][3]
    r.a.depart(2001)
    r.a.depart(2003)
    with refused("wrong_working", "1/28"):
        r.a.depart(2005, track=2)
    r.order("restore_working")
    r.a.depart(2005, track=2)


def test_the_block_may_fail_afterwards_but_does_not_mend_by_itself():
    r = Railway(AUTO, tracks=2)
    cut_off(r.a)
    with refused("wrong_status", "7/11"):
        cut_off(r.a)
    r.a.outage()
    assert r.workings() == ["time_separation"] * 2
    with refused("wrong_working", "1/28"):
        cut_off(r.b)


def test_on_a_single_line_the_odd_station_goes_first_with_a_notice_and_no_inspection():
    r = Railway(AUTO)
    cut_off(r.b)
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)
    r.a.permit(56, 2001, then=TEXT_A)


def test_with_the_block_set_even_it_waits_the_running_time_and_ten_minutes():
    r = Railway(AUTO)
    cut_off(r.a, block_set_even=True)
    with refused("too_soon", "1/28", says="не раньше 09:25"):
        r.at("09:24").a.permit(56, 2001, then=TEXT_A)
    r.at("09:25").a.permit(56, 2001, then=TEXT_A)


def test_only_a_working_automatic_block_counts():
    with refused("wrong_working", "1/28"):
        cut_off(Railway("semi_automatic_block").a)
    with invalid("block_set_even"):
        Railway(AUTO).a.on_section(c.DeclareOutage, block_set_even=True)


def test_with_one_track_closed_the_entry_says_that_notices_are_used():
    r = Railway(AUTO, tracks=2)
    r.order("close", track=1)
    cut_off(r.a)
    assert "по письменным извещениям" in r.book_notes()[0][3]
