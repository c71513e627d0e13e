"""Who may stand in the way of a train on ДУ-64, and what it brings in (7/6; 13/9)."""

import pytest

from journals.rules import events as e
from journals.rules.passages import Spot
from tests.rules.harness import FREE, Railway, refused


def working(*trains):
    """Work trains, each with its kilometre, have left A onto a closed line."""
    r = Railway()
    r.order("close")
    for train, km in trains:
        r.a.work_permit(train, km)
        r.a.depart(train)
    return r


def test_the_train_with_the_furthest_stop_leaves_first():
    r = working()
    r.a.work_permit(8101, 107)
    r.a.work_permit(8103, 103)
    r.a.depart(8101)
    r.a.depart(8103)
    assert r.line() == ("occupied", "8101", "8103")


def test_the_kilometre_between_stops_is_counted_to_the_metre():
    r = working((8101, 110))
    with refused("too_close", "13/9", 8101):
        r.a.work_permit(8103, 109.001)
    assert r.a.work_permit(8103, 109).facts.to_km == "109"


def test_help_goes_right_up_to_a_stopped_work_train_but_not_a_metre_beyond():
    r = working((8101, 110))
    r.a.stopped(8101, 105)
    with refused("too_close", "13/9", 8101):
        r.a.work_permit(4201, 105)
    with refused("line_occupied", "8/5", 8101):
        r.a.work_permit(4201, 105.001, helps=8101)
    assert r.a.work_permit(4201, 105, helps=8101).facts.to_km == "105"


def test_help_does_not_pass_another_stopped_work_train():
    r = working((8101, 110), (8103, 105))
    r.a.stopped(8101, 109)
    r.a.stopped(8103, 104)
    with refused("too_close", "13/9", 8103):
        r.a.work_permit(4201, 109, helps=8101)


def test_a_work_train_that_has_left_is_told_so_whatever_else_is_on_the_line():
    r = working((8101, 110))
    r.b.depart(2002, irregular="проезд")
    with refused("already_departed", "5/6", 8101):
        r.a.depart(8101)


@pytest.mark.parametrize(("km", "is_in_the_way"), [(107, True), (107.001, False)])
def test_a_train_stopped_at_the_same_place_is_in_the_helpers_way(km, is_in_the_way):
    r = Railway("automatic_block")
    for train in (1999, 2001):
        r.a.depart(train)
    r.a.stopped(1999, km)
    r.a.stopped(2001, 107)
    r.order("close")
    if is_in_the_way:
        with refused("line_occupied", "8/5", 1999):
            r.a.work_permit(4201, 107, helps=2001)
    else:
        assert r.a.work_permit(4201, 107, helps=2001).track == 1


@pytest.mark.parametrize(
    ("code", "other", "put_on_the_line"),
    [
        ("line_reserved", 2003, lambda r: r.a.permit(54, 2003, item=2)),
        ("line_occupied", 2002, lambda r: r.b.depart(2002, irregular="проезд")),
        ("line_occupied", 2003, lambda r: r.a.depart(2003, to_km=110)),
    ],
    ids=["may yet leave", "opposes", "will turn back"],
)
def test_a_train_whose_place_is_not_known_is_in_the_helpers_way(code, other, put_on_the_line):
    r = Railway("automatic_block")
    r.a.depart(2001)
    put_on_the_line(r)
    r.a.stopped(2001, 107)
    r.order("close")
    with refused(code, "8/5", other):
        r.b.work_permit(4202, 107, helps=2001)


def test_help_takes_the_track_of_the_stopped_train():
    r = Railway("automatic_block", tracks=2, two_way=True)
    r.a.depart(2001, track=2)
    r.a.stopped(2001, 107)
    asked = r.one(e.HelpRequested)
    assert (asked.track, asked.train, asked.spot) == (2, "2001", Spot(107, 1))
    r.order("close", track=2)
    assert r.a.work_permit(4201, 107, helps=2001).track == 2


def test_only_a_train_that_is_on_that_track_asks_for_help():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    with refused("not_on_line", "8/3"):
        r.a.stopped(2001, 107)
    r.a.depart(2001)
    with refused("not_on_line", "8/3"):
        r.a.stopped(2001, 107, track=2)
    r.b.arrive(2001)
    with refused("not_on_line", "8/3"):
        r.a.stopped(2001, 107)


def test_in_total_failure_an_untold_train_stands_on_its_right_track():
    r = Railway(tracks=2)
    r.b.outage()
    r.b.stopped(2001, 107)
    assert (r.line(1), r.line(2)) == (("occupied", "2001"), FREE)


def helper_is_out():
    r = Railway("semi_automatic_block")
    r.a.depart(2001)
    r.a.stopped(2001, 107)
    r.order("close")
    r.a.work_permit(4201, 107, helps=2001)
    r.a.depart(4201)
    return r


def test_the_train_that_is_brought_in_gets_a_row_of_its_own():
    r = helper_is_out()
    r.a.move("return", 4201, clears="2001", complete=False)
    helper, brought = r.all(e.MovementRecorded)
    assert (brought.place, brought.odd, brought.station_track) == ("A", True, "3")
    assert (brought.complete, brought.brought_in_by) == (False, "4201")
    assert len({helper.id, brought.id, helper.visit, brought.visit}) == 4


def test_a_helper_brings_in_neither_itself_nor_a_train_that_has_not_left():
    r = working((8101, 110))
    r.a.work_permit(8103, 105)
    for train in ("8101", "8103"):
        with refused("not_on_line", "8/5"):
            r.a.move("return", 8101, clears=train)


def test_a_helpers_irregular_return_brings_no_train_in():
    r = helper_is_out()
    r.a.move("return", 4201, clears="2003", irregular="так доложил машинист")
    assert r.line() == ("occupied", "2001")


def test_taking_back_the_helpers_return_puts_both_trains_on_the_line():
    r = helper_is_out()
    r.a.move("return", 4201, clears="2001")
    helper, brought = r.all(e.MovementRecorded)
    r.a.take_back(helper, brought_in=r.recorded(brought))
    assert [(each.movement.train, each.reason) for each in r.all(e.MovementTakenBack)] == [
        ("4201", "ошибка"),
        ("2001", "ошибка"),
    ]
    assert r.line() == ("occupied", "2001", "4201")


def test_a_paper_neighbours_helper_keeps_whom_it_helps():
    r = Railway("semi_automatic_block", paper="B")
    r.a.depart(2001)
    r.a.stopped(2001, 107)
    r.order("close")
    r.a.report("departure", 4202, works_to=Spot(107, 1), helps="2001")
    assert r.line() == ("occupied", "2001", "4202")


def test_our_own_train_is_on_du_64_only_by_its_blank():
    with refused("line_closed", "G/58"):
        working().a.depart(8101, works_to=Spot(107, 1))
