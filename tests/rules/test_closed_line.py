"""ДУ-64: work trains and help on a closed line (app. 7, cl. 6; app. 13, cl. 9)."""

import pytest

from journals.rules import events as e
from journals.rules.passages import Spot
from tests.rules.harness import (
    AB,
    FREE,
    Railway,
    invalid,
    refused,
)


def closed(*args, **more):
    r = Railway(*args, **more)
    r.order("close")
    return r


def stopped_train(*before, after=()):
    """2001 stands at 107 км 5 пк of a closed line, among other odd trains."""
    r = Railway("automatic_block")
    for train in (*before, 2001, *after):
        r.a.depart(train)
    r.a.stopped(2001, 107, 5)
    r.order("close")
    return r


def test_du_64_is_the_one_permit_for_a_closed_line():
    r = Railway()
    with refused("line_not_closed", "13/8"):
        r.a.work_permit(8101, 107)
    r.order("close")
    with refused("line_closed", "G/58"):
        r.a.permit(50, 8101)
    with invalid("to_km"):
        r.a.permit(64, 8101)
    with refused("wrong_parity", "G/4"):
        r.a.work_permit(8102, 107)
    with refused("km_outside_section", "ours"):
        r.a.work_permit(8101, 116)
    facts = r.a.work_permit(8101, 107, 3).facts
    assert (facts.to_km, facts.picket, facts.locomotive, facts.purpose, facts.section) == (
        "107",
        3,
        "ЧМЭ3-1234",
        "работы",
        AB,
    )
    with refused("already_issued", "13/8"):
        r.a.work_permit(8101, 107, 3)
    assert r.a.depart(8101).notes == ("ДУ-64 до 107 км 3 пк",)
    with refused("already_departed", "5/6", 8101):
        r.a.depart(8101)
    r.a.move("return", 8101)
    assert (r.line(), r.summary().closed) == (FREE, True)


@pytest.mark.parametrize(
    ("km", "desk", "train", "too_close", "far_enough"),
    [
        ((100, 115, 130), "a", 8103, (106, 4), (106, 3)),
        ((100, 115, 130), "b", 8102, (108, 2), (108, 3)),
        ((115, 100, 85), "a", 8103, (108, 2), (108, 3)),
        ((115, 100, 85), "b", 8102, (106, 4), (106, 3)),
    ],
)
def test_stops_lie_at_least_a_kilometre_apart(km, desk, train, too_close, far_enough):
    r = closed(km=km)
    r.a.work_permit(8101, 107, 3)
    with refused("too_close", "13/9", 8101):
        getattr(r, desk).work_permit(train, *too_close)
    getattr(r, desk).work_permit(train, *far_enough)
    assert r.line() == ("reserved", "8101", str(train))


def test_no_train_has_to_pass_another():
    r = closed()
    r.a.work_permit(8101, 107)
    with refused("too_close", "13/9", 8101):
        r.a.work_permit(8103, 112)
    with refused("too_close", "13/9", 8101):
        r.b.work_permit(8102, 102)
    r.a.work_permit(8103, 103)
    r.a.depart(8103)
    with refused("too_close", "13/9", 8103):
        r.a.depart(8101)


def test_each_work_train_holds_the_line_until_it_is_in():
    r = closed("semi_automatic_block")
    for desk, train, km in ((r.a, 8101, 107), (r.b, 8102, 110)):
        desk.work_permit(train, km)
        desk.depart(train)
    r.b.move("return", 8102)
    with refused("line_occupied", "13/17", 8101):
        r.issue("open")
    r.b.arrive(8101)
    opening = r.issue("open")
    with refused("order_pending", "19/7"):
        r.a.work_permit(8103, 107)
    r.cancel(opening)
    assert r.a.work_permit(8103, 107).facts.number == 2


def test_a_line_is_opened_behind_work_trains_leaving_by_the_right_track():
    r = closed("automatic_block", tracks=2)
    r.a.work_permit(8101, 107)
    with refused("line_reserved", "13/17", 8101):
        r.issue("open", behind_work_trains=True)
    r.a.depart(8101)
    r.a.work_permit(8103, 107, track=2)
    r.a.depart(8103)
    with refused("line_occupied", "13/17", 8101):
        r.issue("open", track=1)
    with refused("line_occupied", "13/17", 8103):
        r.issue("open", track=2, behind_work_trains=True)
    r.order("open", track=1, behind_work_trains=True)
    r.a.depart(2001)
    assert r.line() == ("occupied", "8101", "2001")


def test_with_an_ordinary_train_on_the_line_du_64_is_only_for_helping_it():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.order("close")
    with refused("line_occupied", "8/5", 2001):
        r.a.work_permit(4201, 105, helps=2001)
    with refused("km_outside_section", "ours"):
        r.a.stopped(2001, 120)
    with refused("not_on_line", "8/3"):
        r.a.stopped(2003, 107)
    r.a.stopped(2001, 107, 5)
    assert r.journal_notes() == [
        (
            "A",
            "help",
            (
                f"Поезд № 2001 остановился на перегоне {AB} у 107 км 5 пикета, требуется "
                "помощь. ДСП Иванова"
            ),
        )
    ]
    with refused("line_occupied", "8/5", 2001):
        r.a.work_permit(8101, 102)
    with refused("not_on_line", "8/5"):
        closed().a.work_permit(4201, 107, helps=2001)


@pytest.mark.parametrize(
    ("desk", "helper", "beyond", "event", "ends_as"),
    [("a", 4201, 6, "return", "return"), ("b", 4202, 4, "return", "arrival")],
)
def test_help_goes_no_further_than_the_stop_and_brings_the_train_in(
    desk, helper, beyond, event, ends_as
):
    r = stopped_train()
    desk = getattr(r, desk)
    with refused("line_occupied", "8/5", 2001):
        desk.work_permit(helper, 107, beyond, helps=2001)
    desk.work_permit(helper, 107, 5, helps=2001)
    desk.depart(helper)
    with refused("not_on_line", "8/5"):
        desk.move(event, helper, clears="2003")
    desk.move(event, helper, clears="2001")
    brought = r.all(e.MovementRecorded)[1]
    assert (brought.train, brought.event, brought.notes, r.line()) == (
        "2001",
        ends_as,
        (f"выведен с перегона поездом № {helper}",),
        FREE,
    )


def test_no_other_train_may_be_between_the_helper_and_the_stop():
    r = stopped_train(after=[2003])
    with refused("line_occupied", "8/5", 2003):
        r.a.work_permit(4201, 107, 5, helps=2001)
    assert r.b.work_permit(4202, 107, 5, helps=2001).facts.number == 1
    r = stopped_train(1999)
    with refused("line_occupied", "8/5", 1999):
        r.b.work_permit(4202, 107, 5, helps=2001)
    r.a.stopped(1999, 110)
    with refused("line_occupied", "8/5", 1999):
        r.b.work_permit(4202, 107, 5, helps=2001)
    assert r.a.work_permit(4201, 107, 5, helps=2001).facts.number == 1


def test_a_helper_that_comes_back_alone_leaves_the_line_occupied():
    r = stopped_train()
    r.a.work_permit(4201, 107, 5, helps=2001)
    r.a.depart(4201)
    r.a.move("return", 4201)
    assert r.line() == ("occupied", "2001")


def test_only_a_train_on_du_64_brings_another_in():
    r = stopped_train(1999)
    with refused("no_permit", "8/5"):
        r.b.arrive(1999, clears="2001")


@pytest.mark.parametrize("signalling", ["telephone", "semi_automatic_block"])
def test_wagons_left_on_the_line_are_brought_in_on_du_64(signalling):
    r = Railway(signalling)
    r.a.send_off(2001) if signalling == "telephone" else r.a.depart(2001)
    r.b.arrive(2001, complete=False)
    r.order("close")
    with refused("line_occupied", "8/5", 2001):
        r.b.work_permit(4202, 110, helps=2001)
    r.b.stopped(2001, 110)
    r.b.work_permit(4202, 110, helps=2001)
    r.b.depart(4202)
    r.b.move("return", 4202, clears="2001")
    assert r.all(e.MovementRecorded)[1].notes == (
        "оставшаяся часть выведена с перегона поездом № 4202",
    )
    r.order("open")
    assert (r.line(), r.summary().closed) == (FREE, False)


def test_a_paper_neighbours_work_train_counts_among_the_stops():
    r = closed(paper="B")
    r.a.report("departure", 8102, works_to=Spot(110, 1))
    with refused("too_close", "13/9", 8102):
        r.a.work_permit(8101, 109, 2)
