"""The checks that a section's `arrivals_reported` and `full_checks` turn on."""

import pytest

from journals.rules import commands as c
from tests.rules.harness import Railway, refused, time

RS = c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1, time=time("09:00"), signal="Н1")


@pytest.mark.parametrize("signalling", ["automatic_block", "cab_signalling"])
def test_where_each_arrival_is_reported_a_later_one_clears_no_earlier_train(signalling):
    r = Railway(signalling, tracks=2, paper="B", arrivals_reported=True)
    r.a.depart(2001)
    r.a.depart(2003)
    with refused("line_occupied", "ours", 2001):
        r.a.report("arrival", 2003)
    r.a.report("arrival", 2001)
    assert r.line() == ("occupied", "2003")
    r.a.report("arrival", 2003)
    assert r.line() == ("free",)


@pytest.mark.parametrize(
    "leave", [lambda r: r.a.depart(2001, mark=RS), lambda r: r.a.permit(54, 2001, item=1)]
)
def test_two_way_block_needs_the_line_clear_order_on_the_right_track_too(leave):
    leave(Railway("automatic_block", tracks=2, two_way=True))
    leave(Railway("automatic_block", tracks=2, full_checks=True))
    r = Railway("automatic_block", tracks=2, two_way=True, full_checks=True)
    with refused("order_required", "1/17"):
        leave(r)
    r.a.acknowledge(r.issue("line_clear", 2001, station="A"))
    leave(r)
    assert r.summary().trains == ("2001",)


@pytest.mark.parametrize(
    ("signalling", "clause"), [("cab_signalling", "1/10"), ("semi_automatic_block", "3/12")]
)
def test_a_key_staff_serves_only_the_right_track(signalling, clause):
    Railway(signalling, tracks=2, two_way=True).a.depart(8101, track=2, to_km=107)
    r = Railway(signalling, tracks=2, two_way=True, full_checks=True)
    with refused("wrong_working", clause):
        r.a.depart(8101, track=2, to_km=107)
    r.a.depart(8101, to_km=107)
    r.a.depart(2001, track=2)
    assert (r.line(), r.line(2)) == (("occupied", "8101"), ("occupied", "2001"))


def test_an_odd_sum_of_staffs_stops_the_switch_to_the_telephone():
    unchecked, r = Railway("electric_staff"), Railway("electric_staff", full_checks=True)
    for railway in (unchecked, r):
        railway.a.phone("switch", staffs=11)
    unchecked.b.phone("switch_agreed", staffs=8)
    with refused("staff_mismatch", "4/28", says="11 и 8"):
        r.b.send("switch_agreed", staffs=8)
    r.b.phone("switch_agreed", staffs=9)
    assert r.summary().working == unchecked.summary().working == "telephone"
