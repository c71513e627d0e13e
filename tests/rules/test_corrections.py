"""Corrections, take-backs and renumbering: nothing is edited or deleted (principle 4)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import (
    DISPATCHER,
    FREE,
    OFFICERS,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)


def test_a_corrected_time_reaches_the_telephonogram_and_frees_nothing():
    r = Railway()
    left = r.a.send_off(2001)
    r.at("09:10").a.correct(left, time=time("09:03"))
    event = r.one(e.MovementCorrected)
    assert (event.changes, event.reason, r.line()) == (
        c.Changes(time=time("09:03")),
        "описка",
        ("occupied", "2001"),
    )
    assert r.a.phone("departed", 2001) == "Поезд № 2001 отправился в 09 ч 03 минут"
    r.b.correct(r.b.arrive(2001), time=time("09:08"))
    assert r.b.phone("arrived", 2001) == "Поезд № 2001 прибыл в 09 ч 08 минут"


def test_a_correction_is_the_writers_own_and_makes_sense():
    r = Railway(setup={"tracks": ("1", "3")})
    left = r.a.send_off(2001)
    with forbidden():
        r.b.correct(left, wagons=5)
    with forbidden():
        r.b.take_back(left)
    with invalid("reason"):
        r.a.correct(left)
    with invalid("station_track"):
        r.a.correct(left, station_track="9")
    with refused("wrong_status", "ours"):
        r.a.correct(left, {"taken_back": True}, wagons=5)
    limits = {"not_before": time("09:05"), "not_after": time("09:20")}
    for outside in ("09:04", "09:21"):
        with refused("time_out_of_order", "ours"):
            r.a.correct(left, limits, time=time(outside))
    for edge in limits.values():
        r.a.correct(left, limits, time=edge)
        assert r.passages()[0].departed_at == edge


def test_a_departure_cannot_be_corrected_to_before_its_permit():
    r = Railway(tracks=2)
    r.at("09:05").a.permit(50, 2001)
    left = r.at("09:10").a.depart(2001)
    with refused("time_out_of_order", "ours"):
        r.a.correct(left, time=time("09:00"))


def test_a_number_is_corrected_only_while_nobody_else_has_it():
    r = Railway("automatic_block")
    r.a.correct(r.a.depart(2001), train="2003")
    assert r.line() == ("occupied", "2003")
    r = Railway()
    with refused("wrong_status", "ours"):
        r.a.correct(r.a.send_off(2001), train="2003")


def test_taking_back_a_departure_makes_its_permit_live_again():
    r = Railway()
    left = r.a.send_off(2001)
    warrant = r.one(e.PermitUsed).id
    r.a.phone("departed", 2001)
    r.a.take_back(left)
    assert (r.one(e.PermitRevived).id, r.line()) == (warrant, ("reserved", "2001"))
    r.at("09:10").a.depart(2001)
    assert r.a.phone("departed", 2001) == "Поезд № 2001 отправился в 09 ч 10 минут"


def test_a_departure_is_not_taken_back_once_the_train_is_in():
    r = Railway()
    left = r.a.send_off(2001)
    r.b.arrive(2001)
    with refused("wrong_status", "ours"):
        r.a.take_back(left)
    r.b.phone("arrived", 2001)
    with refused("wrong_status", "ours"):
        r.a.take_back(left)


@pytest.mark.parametrize(
    ("person", "signature"), [(OFFICERS["B"], "ДСП Петров"), (DISPATCHER, "ДНЦ Волков")]
)
def test_with_no_permit_the_other_end_or_the_dispatcher_confirms(person, signature):
    r = Railway("semi_automatic_block")
    left = r.a.depart(2001)
    with refused("wrong_status", "ours"):
        r.b.confirm_take_back(left)
    r.a.take_back(left)
    assert r.line() == ("occupied", "2001")
    with refused("wrong_status", "ours"):
        r.a.take_back(left)
    with forbidden():
        r.a.confirm_take_back(left, confirmed_by="Петров")
    r.b.by(person).confirm_take_back(left)
    assert (r.one(e.MovementTakenBack).confirmed_by, r.line()) == (signature, FREE)


def test_a_paper_neighbour_confirms_by_surname():
    r = Railway("semi_automatic_block", paper="B")
    left = r.a.depart(2001)
    r.a.take_back(left)
    with invalid("confirmed_by"):
        r.a.confirm_take_back(left)
    with refused("surname_mismatch", "5/18"):
        r.a.confirm_take_back(left, confirmed_by="Чужой")
    r.a.confirm_take_back(left, confirmed_by="Петров")
    assert (r.one(e.MovementTakenBack).confirmed_by, r.line()) == ("Петров", FREE)


def test_taking_back_an_arrival_occupies_the_line_and_stops_permits_issued_since():
    r = Railway()
    r.a.send_off(2001)
    came = r.b.arrive(2001)
    r.b.phone("arrived", 2001)
    r.b.agree(2002)
    warrant = r.b.permit(50, 2002)
    r.b.take_back(came)
    assert r.one(e.PermitAnnulled) == e.PermitAnnulled(
        station="B", section="AB", id=warrant.id, reason="Отменена запись о прибытии поезда № 2001"
    )
    for step in (lambda: r.b.permit(50, 2002), lambda: r.b.depart(2002)):
        with refused("line_occupied", "5/6", 2001):
            step()
    r.b.take_in(2001)
    assert r.line() == ("reserved", "2002")


def test_verno_to_an_arrival_that_was_taken_back_frees_nothing():
    r = Railway()
    r.a.send_off(2001)
    came, sent = r.b.arrive(2001), r.b.send("arrived", 2001, then_request="2002")
    r.b.take_back(came)
    r.b.confirm(sent)
    r.b.arrive(2001)
    assert (r.line(), len(r.world.section("AB").line(1).passages)) == (("occupied", "2001"), 1)


def test_a_train_whose_arrival_was_taken_back_is_followed_as_before():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.b.take_back(r.b.arrive(2001))
    r.a.depart(2003)
    assert r.line() == ("occupied", "2001", "2003")


def test_taking_back_a_bankers_return_occupies_the_line():
    r = Railway("semi_automatic_block")
    r.a.depart(2001, banker_km=105)
    r.b.arrive(2001)
    r.a.take_back(r.a.move("banker_return", 2001))
    assert r.line() == ("occupied", "2001")
    r.a.move("banker_return", 2001)
    assert r.line() == FREE


def test_a_renumbered_train_keeps_its_row():
    r = Railway()
    with refused("not_arrived", "G/48"):
        r.b.do(c.RenumberTrain, train="2001", new_train="2002")
    r.a.send_off(2001)
    came = r.b.arrive(2001)
    r.b.phone("arrived", 2001)
    with invalid("new_train"):
        r.b.do(c.RenumberTrain, train="2001", new_train="2001")
    r.b_ahead.agree(2001)
    with refused("permit_outstanding", "ours", 2001):
        r.b.do(c.RenumberTrain, train="2001", new_train="2002")
    r.b_ahead.phone("cancelled", 2001)
    r.b.do(c.RenumberTrain, train="2001", new_train="2002")
    assert r.b.send_off(2002).visit == came.visit


def test_a_departure_cannot_be_corrected_to_before_the_arrival_on_its_row():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.at("09:20").b.arrive(2001)
    (standing,) = r.world.station("B").standing
    left = r.at("09:30").b_ahead.depart(2001)
    with refused("time_out_of_order", "ours"):
        r.b.correct(left, {"arrived_as": standing}, time=time("09:19"))
    r.b.correct(left, {"arrived_as": standing}, time=time("09:20"))
    assert r.passages(1, "BC")[0].departed_at == time("09:20")
