"""What a movement writes into the train journal, and on which row."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import FREE, SYSTEM, Railway, invalid, refused, time

SEMI, AUTO = "semi_automatic_block", "automatic_block"


def test_a_movement_keeps_what_the_officer_entered():
    r = Railway("electric_staff")
    stated = {
        "station_track": "5",
        "staff_number": "7",
        "mark": c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1),
        "particulars": c.Particulars(wagons=57, mass=4200),
    }
    for movement in (r.a.depart(2001, **stated), r.b.arrive(2001, **stated)):
        assert {name: getattr(movement, name) for name in stated} == stated
    (standing,) = r.world.station("B").standing
    assert (standing.from_section, standing.particulars) == ("AB", stated["particulars"])


def test_a_return_goes_on_its_departures_row_unless_that_has_an_arrival():
    r = Railway(AUTO)
    assert r.a.depart(2001).visit == r.a.move("return", 2001).visit
    left, came = r.a.depart(2003), r.b.arrive(2003)
    went_on = r.b_ahead.depart(2003, banker_km=120)
    assert left.visit != came.visit == went_on.visit == r.b_ahead.move("banker_return", 2003).visit
    assert r.b_ahead.move("return", 2003).visit != came.visit


def test_a_departure_joins_the_latest_arrival_of_that_train_before_it():
    r = Railway(AUTO)
    arrivals = [r.at(at).b.arrive(2001, irregular="не ждали") for at in ("09:10", "09:00", "09:30")]
    r.at("09:15").b.arrive(2003, irregular="не ждали")
    assert r.at("09:20").b_ahead.depart(2001).visit == arrivals[0].visit


def test_shunting_and_a_neighbours_departure_join_no_row_of_ours():
    r = Railway(AUTO, paper="B")
    r.a.report("departure", 2002)
    came = r.a.arrive(2002)
    shunted = r.a.move("shunting", 2002, agreed_with="Петров")
    r.a.move("return", 2002)
    assert shunted.event == "shunting"
    assert came.visit not in (shunted.visit, r.a.report("departure", 2002).visit)


@pytest.mark.parametrize(("clock", "is_same_row"), [("08:59", True), ("09:00", False)])
def test_a_train_is_forgotten_after_standing_for_a_day(clock, is_same_row):
    r = Railway(AUTO)
    came = r.b.arrive(2001, irregular="не ждали")
    r.at(clock, day=1).b.arrive(2003, irregular="не ждали")
    assert (r.b_ahead.depart(2001).visit == came.visit) is is_same_row


def test_an_unexpected_train_takes_its_direction_from_where_it_came_in():
    r = Railway(tracks=2, siding=True)
    unexpected = [
        desk.move(event, train, irregular="не ждали")
        for desk, event, train in (
            (r.a, "return", 2001),
            (r.b, "return", 2002),
            (r.a, "arrival", 2001),
            (r.p, "arrival", 2001),
            (r.p, "arrival", 2002),
        )
    ]
    assert [each.odd for each in unexpected] == [True, False, False, True, False]
    assert [each.track for each in unexpected[:3]] == [1, 2, 2]


def test_a_train_is_not_received_by_another_track_or_at_the_station_it_left():
    r = Railway(AUTO, tracks=2)
    r.a.depart(2001)
    for step in (lambda: r.b.arrive(2001, track=2), lambda: r.a.arrive(2001)):
        with refused("not_on_line", "G/48"):
            step()


def test_a_pass_keeps_its_track_unless_another_is_named():
    r = Railway(AUTO, tracks=2, two_way=True)
    for train, stated, tracks in ((2001, {}, [2, 2]), (2003, {"to_track": 1}, [2, 1])):
        r.a.depart(f"{train}Т", track=2)
        r.b.move("pass", train, to_section="BC", track=2, **stated)
        halves = r.all(e.MovementRecorded)
        assert [(each.train, each.track) for each in halves] == [(f"{train}Т", n) for n in tracks]


def test_a_neighbours_pass_is_entered_as_its_arrival():
    r = Railway(AUTO, paper="A")
    with invalid("reported_from"):
        r.b.move("pass", 2001, to_section="BC", reported_from="A")


@pytest.mark.parametrize(("towards", "ends"), [("A", "AB"), ("B", "BA")])
def test_a_train_leaves_a_siding_for_the_station_named_whatever_its_number(towards, ends):
    r = Railway(SEMI, siding=True)
    r.p.depart(3401, towards=towards, keep_number=True)
    assert [(each.destination, each.witness) for each in r.passages()] == [tuple(ends)]


def test_a_train_sent_to_a_siding_under_a_block_is_received_there():
    r = Railway(SEMI, siding=True)
    r.a.depart(3402, to_post="P", keep_number=True)
    with refused("not_on_line", "G/48"):
        r.b.arrive(3402)
    assert (r.p.arrive(3402).odd, r.line()) == (True, FREE)


@pytest.mark.parametrize(
    ("agreed", "stated"),
    [({"to_km": 107}, {"banker_through": True}), ({"banker_through": True}, {"to_km": 107})],
)
def test_an_irregular_departure_holds_the_line_for_all_that_was_agreed_or_stated(agreed, stated):
    r = Railway()
    r.a.agree(2001, **agreed)
    assert r.a.depart(2001, irregular="проезд", **stated).notes == (
        "до 107 км и обратно",
        "с толкачом",
    )


def test_a_second_departure_of_a_number_that_is_out_is_a_second_train():
    r = Railway(SEMI)
    r.a.depart(2001)
    r.a.depart(2001, irregular="два поезда")
    r.b.arrive(2001)
    assert r.line() == ("occupied", "2001")


def test_a_key_staff_is_noted_only_under_a_block_and_with_no_blank():
    r = Railway(SEMI)
    r.a.permit(52, 2001, item=1, to_km=107)
    assert r.a.depart(2001).notes == ("ПР", "до 107 км и обратно")


def test_a_later_arrival_ends_only_the_trains_that_left_before_it():
    r = Railway(AUTO, tracks=2, paper="B")
    for clock, train in (("09:05", 2003), ("09:00", 1999), ("09:00", 2001), ("09:10", 2005)):
        r.at(clock).a.depart(train)
    r.a.stopped(2005, 107)
    r.a.report("arrival", 2003)
    assert r.endings() == [("1999", "implied"), ("2001", "implied"), ("2003", "completed")]
    assert {(each.station, each.track) for each in r.all(e.PassageEnded)} == {("A", 1)}


def test_of_two_trains_that_left_in_one_minute_the_one_entered_first_leads():
    r = Railway(AUTO, tracks=2)
    r.order("line_clear", 2003, station="A")
    r.a.depart(2001)
    ahead, waiting = sorted(r.passages(), key=lambda each: each.train)
    line = r.world.section("AB").line(1)
    assert (line.leads(ahead, waiting), line.leads(waiting, ahead)) == (True, False)
    r.a.depart(2003)
    assert r.line() == ("occupied", "2001", "2003")


def test_a_planned_call_keeps_all_that_the_dispatchers_system_said():
    call = {"train": "2001", "index": "0100 001 0600", "wagons": 57, "mass": 4200}
    call |= {"arrives_at": time("10:00"), "departs_at": time("10:00"), "withdrawn": True}
    assert Railway().a.by(SYSTEM).do(c.ExpectTrain, **call) == [
        e.TrainExpected(station="A", **call)
    ]


@pytest.mark.parametrize("field", ["from_section", "to_section"])
def test_a_planned_call_names_only_the_stations_own_sections(field):
    r = Railway()
    plan = c.ExpectTrain(station="A", train="2001", departs_at=time("10:00"))
    with invalid(field):
        r.do(replace(plan, **{field: "BC"}), SYSTEM)
    r.do(replace(plan, **{field: "AB"}), SYSTEM)
    assert getattr(r.one(e.TrainExpected), field) == "AB"
