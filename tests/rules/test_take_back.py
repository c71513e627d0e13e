"""What a take-back or a correction puts back on the line and in the station (principle 4)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.passages import Spot
from tests.rules.harness import FREE, Railway, refused, time

SEMI = "semi_automatic_block"


def standing(r, code="B"):
    return [(each.train, each.since, each.station_track) for each in r.world.station(code).standing]


def test_a_take_back_keeps_its_reason():
    r = Railway()
    r.a.take_back(r.a.send_off(2001))
    revived = r.one(e.PermitRevived)
    assert (r.one(e.MovementTakenBack).reason, revived.station, revived.section) == (
        "ошибка",
        "A",
        "AB",
    )
    r.a.depart(2001)
    r.b.take_back(r.b.arrive(2001))
    assert (r.one(e.MovementTakenBack).reason, r.all(e.PassageOpened)) == ("ошибка", [])


def test_an_entry_is_taken_back_only_once():
    r = Railway()
    gone = r.recorded(r.a.send_off(2001), taken_back=True)
    with refused("wrong_status", "ours"):
        r.a.do(c.TakeBackMovement, movement=gone, reason="ошибка")


@pytest.mark.parametrize("train", [2001, 2002])
def test_a_train_put_back_on_the_line_runs_as_it_did(train):
    r = Railway(SEMI)
    start, end = (r.a, r.b) if train % 2 else (r.b, r.a)
    left = start.depart(train)
    came = r.at("09:20").recorded(end.arrive(train), not_before=time("09:00"))
    end.do(c.TakeBackMovement, movement=came, reason="ошибка")
    (back,) = r.passages()
    assert (back.origin, back.destination, back.odd) == (start.code, end.code, bool(train % 2))
    assert (back.opened_at, back.departed_at) == (time("09:00"), time("09:00"))
    assert (back.visit, back.exclusive, back.late) == (left.visit, True, False)


def test_a_return_that_is_taken_back_needs_a_new_report():
    r = Railway()
    r.a.send_off(2001)
    came = r.a.move("return", 2001)
    sent = r.a.send("returned", 2001)
    r.a.take_back(came)
    r.a.confirm(sent)
    r.a.move("return", 2001)
    assert r.line() == ("occupied", "2001")
    r.a.phone("returned", 2001)
    assert r.line() == FREE


def test_a_bankers_return_that_is_taken_back_needs_a_new_report():
    r = Railway()
    r.a.agree(2001, banker_km=105)
    r.a.permit(50, 2001)
    r.a.permit(50, 2001, for_banker=True)
    r.a.depart(2001)
    came = r.a.move("banker_return", 2001)
    with refused("not_on_line", "G/48"):
        r.a.move("banker_return", 2001)
    r.a.phone("banker_returned", 2001)
    r.a.take_back(came)
    r.b.take_in(2001)
    r.a.correct(r.at("09:20").a.move("banker_return", 2001), time=time("09:10"))
    assert r.line() == ("occupied", "2001")
    assert r.a.phone("banker_returned", 2001) == "Толкач поезда № 2001 возвратился в 09 ч 10 минут"
    assert r.line() == FREE


@pytest.mark.parametrize("wrong", [{"complete": False}, {}])
def test_an_arrival_at_a_post_that_is_taken_back_is_entered_afresh(wrong):
    r = Railway(SEMI, post="B")
    r.a.depart(2001)
    r.b.take_back(r.b.arrive(2001, **wrong))
    assert not r.passages()[0].held_at_post
    r.b.arrive(2001, to_siding=True)
    assert r.line() == FREE


def test_a_departure_taken_back_forgets_the_stop_and_the_request_to_take_it_back():
    r = Railway("automatic_block")
    r.order("line_clear", 2001, station="A")
    left = r.a.depart(2001)
    r.a.stopped(2001, 107)
    r.a.take_back(left)
    r.b.confirm_take_back(left)
    left = r.a.depart(2001, mark=c.Mark(kind=c.MarkKind.RADIO_ORDER))
    assert (left.notes, r.passages()[0].can_be_followed) == (("РС",), True)
    with refused("wrong_status", "ours"):
        r.b.confirm_take_back(left)


def test_a_reported_departure_is_taken_back_on_the_word_of_the_station_that_reported_it():
    r = Railway(SEMI, paper="B")
    left = r.a.report("departure", 2002)
    r.a.take_back(left)
    r.a.confirm_take_back(left, confirmed_by="Петров")
    assert r.line() == FREE


@pytest.mark.parametrize(("train", "track"), [(2001, 1), (2002, 2)])
def test_a_train_that_did_not_leave_the_post_holds_the_section_behind_again(train, track):
    r = Railway(SEMI, post="B", tracks=2)
    start, post, onward = (r.a, r.b, r.b_ahead) if train % 2 else (r.c, r.b_ahead, r.b)
    left = start.depart(train)
    r.at("09:10")
    post.arrive(train)
    r.at("09:20")
    onward.permit(52, train, item=1)
    went_on = onward.depart(train)
    blank = start.permit(52, train + 2, item=1)
    onward.take_back(went_on)
    assert (r.one(e.PermitAnnulled).id, r.one(e.PermitAnnulled).reason) == (
        blank.id,
        f"Отменена запись об отправлении поезда № {train}",
    )
    (held,) = r.passages(track, post.section)
    assert (held.id, held.origin, held.destination) == (left.passage, start.code, "B")
    assert (held.opened_at, held.departed_at, held.arrived_at) == tuple(
        map(time, ("09:00", "09:00", "09:10"))
    )
    assert (held.witness, held.late, held.held_at_post) == ("", False, True)
    onward.depart(train)
    assert r.line(track, post.section) == FREE


def test_a_report_that_the_train_passed_the_post_falls_with_its_departure():
    r = Railway(post="B", tracks=2)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    r.a.phone("departed", 2001)
    r.b_ahead.permit(50, 2001)
    r.b.move("pass", 2001, to_section="BC")
    went_on, sent = r.all(e.MovementRecorded)[1], r.b.send("passed", 2001)
    r.b_ahead.take_back(went_on)
    r.b.confirm(sent)
    with refused("not_departed", "5/31"):
        r.b.send("passed", 2001)
    with refused("already_sent", "5/20"):
        r.a.send("departed", 2001)
    r.at("09:10").b_ahead.depart(2001)
    assert r.line() == ("occupied", "2001")
    assert r.b.phone("passed", 2001) == "Поезд № 2001 проследовал в 09 ч 10 минут"


def test_a_train_leaving_a_post_moves_no_other_train_on():
    r = Railway(SEMI, post="B", tracks=2)
    r.a.depart(2001)
    r.b.arrive(2001)
    r.b_ahead.depart(2003)
    with refused("wrong_status", "5/31", 2001):
        r.b.depart(2001, keep_number=True)
    assert r.line() == ("occupied", "2001")


def test_a_train_held_at_a_post_may_be_drawn_back_but_does_not_arrive_twice():
    r = Railway(SEMI, post="B")
    r.a.depart(2001)
    r.b.arrive(2001)
    with refused("not_on_line", "G/48"):
        r.b.arrive(2001)
    r.a.move("return", 2001)
    assert r.line() == FREE


def test_a_train_that_has_arrived_does_not_also_return():
    r = Railway()
    r.a.send_off(2001)
    r.b.arrive(2001)
    with refused("not_on_line", "G/48"):
        r.a.move("return", 2001)


def test_both_halves_of_a_pass_take_a_corrected_time():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    r.b_ahead.permit(50, 2001)
    r.at("09:20").b.move("pass", 2001, to_section="BC")
    came, left = r.all(e.MovementRecorded)
    r.at("09:30").b.correct(came, {"went_on_at": left.at}, left, time=time("09:22"))
    first, second = r.all(e.MovementCorrected)
    assert (first.station, first.section, second.section) == ("B", "AB", "BC")
    assert first.id != second.id
    assert {desk.phone("passed", 2001) for desk in (r.b, r.b_ahead)} == {
        "Поезд № 2001 проследовал в 09 ч 22 минут"
    }


def test_a_corrected_arrival_at_a_post_leaves_the_time_of_passing_alone():
    r = Railway(tracks=2, post="B")
    r.a.permit(50, 2001)
    r.a.depart(2001)
    came = r.at("09:10").b.arrive(2001)
    r.b_ahead.permit(50, 2001)
    limits = {"went_on_at": r.at("09:20").b_ahead.depart(2001).at}
    with refused("time_out_of_order", "ours", says="позже отправления этого поезда (09:20)"):
        r.b.correct(came, limits, time=time("09:21"))
    r.b.correct(came, limits, time=time("09:12"))
    assert r.b.phone("passed", 2001) == "Поезд № 2001 проследовал в 09 ч 20 минут"


@pytest.mark.parametrize("known_by", ["blank", "telephonogram", "departure"])
def test_a_number_known_elsewhere_is_not_corrected(known_by):
    r = Railway(SEMI if known_by == "departure" else "telephone", tracks=2, paper="B")
    if known_by == "blank":
        r.a.permit(50, 2001)
        movement = r.a.depart(2001)
    elif known_by == "telephonogram":
        r.a.hear("departed", 2002)
        movement = r.one(e.MovementRecorded)
    else:
        r.a.report("departure", 2002)
        movement = r.a.arrive(2002, complete=False)
    with refused("wrong_status", "ours"):
        r.a.correct(movement, train="2005")


def test_the_interval_runs_from_the_corrected_departure():
    r = Railway("automatic_block", tracks=2)
    left = r.a.depart(2001)
    r.at("09:10").a.correct(left, train="2003", time=time("09:05"))
    r.b.arrive(2003)
    r.a.outage()
    with refused("too_soon", "7/17", says="не раньше 09:23"):
        r.a.permit(56, 2005)
    assert r.world.section("AB").line(1).last_departure["A"].train == "2003"


def test_the_last_train_in_is_the_one_before_an_arrival_that_was_taken_back():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.a.depart(2003)
    r.b.arrive(2001)
    r.b.take_back(r.at("09:10").b.arrive(2003))
    assert r.world.section("AB").line(1).last_arrival["B"].train == "2001"


def test_a_standing_train_follows_its_corrections_and_take_backs():
    r = Railway("automatic_block", setup={"tracks": ("1", "3")})
    r.a.depart(2001)
    r.a.depart(2003)
    first, second = r.b.arrive(2001), r.b.arrive(2003)
    r.at("09:10").b.correct(first, time=time("09:05"), station_track="1")
    both = [("2001", time("09:05"), "1"), ("2003", time("09:00"), "3")]
    assert standing(r) == both
    arrived_as = r.world.station("B").standing[0]
    r.b_ahead.permit(54, 2001, item=2)
    left = r.b_ahead.depart(2001)
    assert standing(r) == both[1:]
    r.b.do(c.TakeBackMovement, movement=r.recorded(left, arrived_as=arrived_as), reason="ошибка")
    assert sorted(standing(r)) == both
    r.b.take_back(second)
    assert standing(r) == both[:1]


def test_another_trains_consent_does_not_hold_up_a_renumbering():
    r = Railway()
    r.a.send_off("2001Т")
    r.b.arrive(2001)
    r.b_ahead.agree(2003)
    (event,) = r.b.do(c.RenumberTrain, train="2001", new_train="2005")
    assert (event.train, event.new_train) == ("2001Т", "2005")


@pytest.mark.parametrize("wrong", ["arrival", "return"])
def test_a_train_put_back_before_its_report_is_on_the_line_with_its_follower(wrong):
    r = Railway()
    r.order("time_interval")
    r.a.send_off(2001, follower=c.Follower(train="2003", minutes=10))
    desk = r.b if wrong == "arrival" else r.a
    desk.take_back(desk.move(wrong, 2001))
    with refused("line_occupied", "5/6", 2001, 2003):
        r.a.send("request", 2005)
    r.b.arrive(2001)
    assert r.line() == ("occupied", "2001", "2003")


def test_a_return_to_a_siding_that_is_taken_back_is_awaited_there_again():
    r = Railway(SEMI, siding=True)
    r.p.depart(3401)
    r.p.take_back(r.p.move("return", 3401))
    assert [(each.origin, each.destination) for each in r.passages()] == [("P", "B")]


def test_an_arrival_overtakes_the_request_to_take_the_departure_back():
    r = Railway(SEMI)
    left = r.a.depart(2001)
    r.a.take_back(left)
    came = r.b.arrive(2001, complete=False)
    with refused("wrong_status", "ours"):
        r.b.confirm_take_back(left)
    r.b.take_back(came)
    r.b.confirm_take_back(left)
    assert r.line() == FREE


def test_shunting_put_back_on_the_line_still_needs_no_telephonogram():
    r = Railway()
    r.a.move("shunting", 4201)
    r.a.take_back(r.a.move("return", 4201))
    assert r.line() == ("occupied", "4201")
    r.a.move("return", 4201)
    assert r.line() == FREE


def test_an_out_and_back_train_put_back_on_the_line_still_has_to_come_back():
    r = Railway(SEMI)
    r.a.depart(8101, to_km=105)
    r.a.take_back(r.a.move("return", 8101))
    with refused("wrong_status", "ours"):
        r.b.arrive(8101)


def test_a_train_and_its_banker_are_both_put_back_on_the_line():
    r = Railway(SEMI)
    r.a.depart(2001, banker_km=105)
    banker = r.a.move("banker_return", 2001)
    r.b.take_back(r.b.arrive(2001))
    r.a.take_back(banker)
    r.b.arrive(2001)
    assert (r.line(), r.passages()[0].run.banker_km) == (("occupied", "2001"), 105)
    r.a.move("banker_return", 2001)
    assert r.line() == FREE


def _helper_has_brought_in_the_rest(r):
    r.a.depart(2001)
    r.b.arrive(2001, complete=False)
    r.a.stopped(2001, 107)
    r.order("close")
    r.a.work_permit(4301, 107, helps=2001)
    r.a.depart(4301)
    r.a.move("return", 4301, clears="2001")
    return r.all(e.MovementRecorded)


def test_a_helper_put_back_on_the_line_can_still_bring_the_train_in():
    r = Railway(SEMI)
    helper, rest = _helper_has_brought_in_the_rest(r)
    r.a.take_back(helper, brought_in=r.recorded(rest))
    assert [(p.train, p.helps, p.works_to, p.stopped_at) for p in r.passages()] == [
        ("2001", "", None, Spot(107, 1)),
        ("4301", "2001", Spot(107, 1), None),
    ]
    r.a.move("return", 4301, clears="2001")
    assert r.line() == FREE


def test_a_helper_put_back_on_a_line_that_has_been_opened_may_be_anywhere_on_it():
    r = Railway(SEMI)
    helper, rest = _helper_has_brought_in_the_rest(r)
    r.order("open")
    r.a.take_back(helper, brought_in=r.recorded(rest))
    assert r.line() == ("occupied", "2001", "4301")
    assert (r.passages()[1].works_to, r.passages()[1].in_doubt) == (None, True)


def test_a_stop_recorded_after_an_incomplete_arrival_outlives_its_take_back():
    r = Railway(SEMI)
    r.a.depart(2001)
    part = r.b.arrive(2001, complete=False)
    r.a.stopped(2001, 107)
    r.b.take_back(part)
    assert r.passages()[0].stopped_at == Spot(107, 1)
