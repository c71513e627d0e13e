"""The right values where the exploration, or reading beside it, showed the rules wrong."""

from dataclasses import replace

import pytest

from journals.rules.blank_facts import NoticeKind
from journals.rules.commands import (
    AgreeLineState,
    ConfirmLineState,
    ConfirmTelephonogram,
    DefineNetwork,
    Follower,
    RenumberTrain,
    ReportObstruction,
    SignTelephonogram,
)
from journals.rules.events import MovementRecorded, PermitAnnulled
from journals.rules.movements.replay import reproduces
from journals.rules.passages import Spot
from journals.rules.refusals import OURS
from tests.rules.harness import ADMIN, FREE, TEXT_A, TEXT_B, Railway, refused, time
from tests.safety.unguarded import interlock_alone

SEMI, AUTO = "semi_automatic_block", "automatic_block"


def _neighbours_train_is_expected():
    railway = Railway(paper="B")
    railway.a.hear("request", 2002)
    railway.a.phone("consent", 2002)
    return railway


def test_a_second_run_heard_of_before_the_first_is_reported_in_occupies_the_line():
    railway = _neighbours_train_is_expected()
    railway.a.hear("departed", 2002)
    railway.at("09:15").a.arrive(2002)
    railway.at("09:50").a.hear("departed", 2002, irregular="отправлен без согласия")
    assert railway.line() == ("occupied", "2002", "2002")
    railway.a.take_in(2002)
    railway.a.phone("arrived", 2002)
    assert railway.line() == FREE


def test_a_departure_timed_after_the_arrival_is_not_taken_for_the_run_that_is_over():
    railway = _neighbours_train_is_expected()
    railway.a.report("departure", 2002)
    railway.at("09:15").a.arrive(2002)
    with refused("time_out_of_order", "G/48"):
        railway.at("09:50").a.hear("departed", 2002, time=time("09:49"))
    assert railway.a.hear("departed", 2002, time=time("09:00")).text.endswith("09 ч 00 минут")


def test_signing_a_departure_that_is_already_on_record_does_not_send_off_the_next_run():
    railway = _neighbours_train_is_expected()
    draft = railway.a.hear("departed", 2002, draft=True)
    railway.a.take_in(2002)
    railway.a.hear("request", 2002)
    railway.a.phone("consent", 2002)
    railway.a.step(SignTelephonogram, draft)
    assert railway.line() == ("reserved", "2002")


def test_a_key_staff_given_with_du54_holds_the_line_for_the_banker():
    railway = Railway(AUTO, tracks=2)
    railway.a.permit(54, 2001, item=1)
    railway.a.depart(2001, banker_km=105)
    railway.b.arrive(2001)
    assert railway.line() == ("occupied", "2001")
    railway.a.move("banker_return", 2001)
    assert railway.line() == FREE


def test_a_banker_that_was_not_agreed_is_refused_and_then_holds_the_line():
    railway = Railway()
    railway.a.agree(2001)
    railway.a.permit(50, 2001)
    with refused("wrong_status", "ours"):
        railway.a.depart(2001, banker_km=105)
    railway.a.depart(2001, banker_km=105, irregular="ушёл с толкачом")
    railway.b.take_in(2001)
    assert railway.line() == ("occupied", "2001")


def _at_the_post(**first_leg):
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001, **first_leg)
    railway.at("09:15").b.arrive(2001)
    return railway


def test_taking_back_a_departure_from_a_post_holds_the_section_behind_again():
    railway = _at_the_post()
    railway.b_ahead.permit(52, 2001, item=1)
    departure = railway.b_ahead.depart(2001)
    railway.a.permit(52, 2003, item=1)
    railway.b_ahead.take_back(departure)
    assert railway.line() == ("occupied", "2001")
    railway.b_ahead.depart(2001)
    assert railway.line() == FREE


def test_history_does_not_move_on_the_train_that_stands_at_a_post_today():
    railway = _at_the_post()
    with railway.from_paper("08:10"):
        railway.b_ahead.depart(2001)
    assert railway.line() == ("occupied", "2001")


def test_drawing_a_train_back_from_a_post_does_not_bring_in_the_wagons_it_lost():
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001)
    railway.b.arrive(2001, complete=False)
    railway.a.move("return", 2001, irregular="осажен")
    assert railway.line() == ("occupied", "2001")


def test_total_failure_keeps_a_banker_that_is_out_behind_a_post():
    railway = _at_the_post(banker_km=105)
    railway.b_ahead.depart(2001)
    railway.a.outage()
    railway.at("09:30").c.arrive(2001)
    assert railway.line() == ("occupied", "2001")
    railway.a.move("banker_return", 2001)
    assert railway.line() == FREE


def test_total_failure_stops_the_blanks_of_a_post():
    railway = Railway(SEMI, post="B")
    railway.b_ahead.permit(52, 2001, item=1)
    railway.a.outage()
    assert railway.line(section="BC") == FREE


def test_a_du56_entered_as_history_does_not_excuse_a_live_one_from_the_interval():
    railway = Railway(tracks=2)
    railway.a.permit(50, 2001)
    railway.a.depart(2001)
    railway.b.take_in(2001)
    railway.a.permit(50, 2003)
    railway.a.outage()
    with railway.from_paper("09:00"):
        railway.a.permit(56, 2003)
    with refused("too_soon", "7/17"):
        railway.a.permit(56, 2003)


def test_history_from_block_working_waits_for_no_telephonogram_under_todays_working():
    railway = Railway(SEMI)
    railway.order("telephone_working")
    with railway.from_paper("08:10"):
        railway.a.depart(2001)
        railway.b.arrive(2001)
    assert railway.line() == FREE


def test_help_for_a_train_put_back_on_the_line_waits_for_the_train_behind_it():
    railway = Railway(AUTO)
    railway.a.depart(2001)
    arrival = railway.b.arrive(2001)
    railway.a.depart(2003)
    railway.order("close")
    railway.b.take_back(arrival)
    railway.a.stopped(2001, 107)
    with refused("line_occupied", "8/5", 2003):
        railway.a.work_permit(4301, 107, helps=2001)


def _first_train_keeps_the_right():
    railway = Railway(SEMI)
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_B, next_train="2003", next_at=time("09:30"))
    railway.a.depart(2001)
    return railway.at("09:30")


def test_a_returning_train_does_not_take_back_the_right_that_notice_v_gave_away():
    railway = _first_train_keeps_the_right()
    railway.a.permit(55)
    railway.a.move("return", 2001)
    with refused("no_priority", "7/4"):
        railway.a.permit(56, 2001, then=TEXT_A)


def test_a_returning_train_does_not_take_back_the_right_that_the_next_train_carries():
    railway = _first_train_keeps_the_right()
    railway.a.permit(56, 2003, then=TEXT_A)
    railway.a.move("return", 2001)
    railway.a.depart(2003)
    with refused("no_priority", "7/4"):
        railway.at("10:00").a.permit(56, 2001, then=TEXT_A)


def test_a_du56_from_double_line_working_does_not_serve_once_the_line_is_single():
    railway = Railway(SEMI, tracks=2)
    railway.a.outage()
    railway.a.permit(56, 2001)
    railway.order("close", track=2)
    with refused("no_permit", "7/11"):
        railway.a.depart(2001)


def test_a_track_that_is_single_for_a_second_time_starts_with_its_own_direction():
    railway = Railway(SEMI, tracks=2)
    railway.a.outage()
    railway.order("close", track=2)
    railway.a.permit(55)
    railway.order("open", track=2)
    railway.order("close", track=2)
    railway.a.permit(56, 2001, then=TEXT_A)
    assert railway.line() == ("reserved", "2001")


def test_of_two_runs_under_one_number_each_is_reported_in_by_its_own_telephonogram():
    railway = Railway(paper="B")
    railway.a.depart(2001, irregular="ушёл без записки")
    railway.a.move("return", 2001)
    railway.a.depart(2001, irregular="ушёл снова")
    railway.a.hear("arrived", 2001)
    assert railway.line() == ("occupied", "2001")
    railway.a.phone("returned", 2001)
    assert railway.line() == FREE


def test_a_return_is_reported_although_the_train_has_left_again():
    railway = Railway()
    railway.a.depart(2001, irregular="ушёл без записки")
    railway.a.move("return", 2001)
    railway.a.depart(2001, irregular="ушёл снова")
    railway.a.phone("returned", 2001)
    assert railway.line() == ("occupied", "2001")
    railway.b.take_in(2001)
    assert railway.line() == FREE


def test_of_two_runs_under_one_number_a_helper_brings_in_the_one_that_stands():
    railway = Railway(AUTO)
    railway.a.depart(2001)
    railway.a.stopped(2001, 107)
    railway.order("close")
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    helper, towed = railway.all(MovementRecorded)
    railway.order("open")
    second_run = railway.a.depart(2001)
    railway.order("close")
    railway.a.take_back(helper, brought_in=railway.recorded(towed))
    railway.a.move("return", 4301, clears="2001")
    assert [each.id for each in railway.passages()] == [second_run.passage]


def test_todays_report_is_not_taken_for_a_run_entered_as_history():
    railway = Railway(paper="B", tracks=2)
    railway.a.permit(50, 2001)
    railway.a.depart(2001)
    with railway.from_paper("08:10"):
        railway.a.permit(50, 2001)
        railway.a.depart(2001)
        railway.a.report("arrival", 2001)
    railway.at("09:20").a.hear("arrived", 2001)
    assert [each.late for each in railway.passages()] == [True]


def test_a_paper_posts_belated_word_does_not_free_the_line_of_a_train_drawn_back_to_it():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.at("09:15").c.report("departure", 2001)
    railway.at("09:25").c.report("return", 2001)
    railway.a.report("arrival", 2001)
    assert railway.line() == ("occupied", "2001")


def test_a_paper_posts_word_entered_late_holds_the_section_ahead():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    with railway.at("09:30").from_paper("09:15"):
        railway.a.report("arrival", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")
    railway.c.report("departure", 2001)
    railway.c.arrive(2001)
    assert railway.line(section="BC") == FREE


def _head_at_the_post():
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001)
    railway.b.arrive(2001, complete=False)
    railway.a.stopped(2001, 107)
    railway.order("close")
    return railway


def _fetch_the_wagons(railway):
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")


def test_fetching_its_wagons_leaves_the_head_of_a_train_at_the_post():
    railway = _head_at_the_post()
    _fetch_the_wagons(railway)
    assert railway.line() == ("occupied", "2001")
    railway.b_ahead.depart(2001)
    assert railway.line() == FREE


def test_a_head_drawn_back_to_the_post_holds_the_section_after_its_wagons_are_in():
    railway = _head_at_the_post()
    railway.b_ahead.depart(2001)
    railway.b_ahead.move("return", 2001)
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    assert railway.line() == ("occupied", "2001")


def test_no_help_goes_from_a_post_through_the_head_that_stands_there():
    with refused("line_occupied", "8/5", 2001):
        _head_at_the_post().b.work_permit(4302, 107, helps=2001)


@pytest.mark.parametrize(("post", "complete"), [("B", True), ("", False)])
def test_a_train_unheard_of_that_is_not_wholly_in_holds_the_line(post, complete):
    railway = Railway(SEMI, post=post)
    arrival = railway.b.arrive(2001, complete=complete, irregular="пришёл без извещения")
    assert railway.line() == ("occupied", "2001")
    railway.b.take_back(arrival)
    assert railway.line() == FREE


def test_what_a_post_had_to_confirm_after_a_restore_falls_to_the_stations_in_total_failure():
    railway = Railway(SEMI, post="B")
    railway.restore_backup()
    railway.a.outage()
    railway.a.on_section(ConfirmLineState, track=1)
    assert railway.line() == ("unknown",)
    railway.c.on_section(ConfirmLineState, track=1)
    assert railway.line() == FREE


def test_a_late_blank_from_station_to_station_lapses_when_the_posts_work_again():
    railway = Railway(SEMI, post="B")
    railway.a.outage()
    with railway.from_paper("08:30"):
        railway.a.permit(56, 2001, then=TEXT_A)
    railway.order("restore_working")
    assert railway.passages() == railway.passages(section="BC") == ()


def test_notice_v_waits_for_the_train_that_brings_the_right():
    railway = Railway(SEMI)
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_A)
    railway.a.depart(2001)
    with refused("line_occupied", "7/8", 2001):
        railway.b.permit(55)
    railway.b.arrive(2001)
    railway.b.permit(55)


def _two_under_one_number():
    railway = Railway(AUTO)
    first = railway.a.depart(2001)
    return railway, first, railway.a.depart(2001, another_train=True)


def test_of_two_trains_under_one_number_it_is_the_hindmost_that_returns():
    railway, first, _ = _two_under_one_number()
    railway.a.move("return", 2001)
    assert [each.id for each in railway.passages()] == [first.passage]


def test_no_help_is_sent_while_either_of_two_trains_may_be_the_one_that_stopped():
    railway, _, _ = _two_under_one_number()
    railway.a.stopped(2001, 104)
    railway.order("close")
    with refused("line_occupied", "8/5", 2001):
        railway.b.work_permit(4302, 104, helps=2001)


@pytest.mark.parametrize("number", [2001, 2901])
def test_wagons_are_fetched_under_either_number_of_a_train_renumbered_at_a_post(number):
    railway = _head_at_the_post()
    railway.b.do(RenumberTrain, train="2001", new_train="2901")
    railway.b_ahead.depart(2901)
    railway.a.work_permit(4301, 107, helps=number)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears=str(number))
    assert railway.line() == FREE


def test_a_departure_entered_after_its_arrival_at_a_post_is_of_the_same_run():
    railway = Railway(SEMI, post="B")
    railway.at("09:20").b.arrive(2001, irregular="отправление не записано")
    with railway.from_paper("09:05"):
        railway.a.depart(2001)
    assert railway.line() == ("occupied", "2001")
    railway.b_ahead.depart(2001)
    assert railway.line() == FREE


def test_a_train_put_back_after_total_failure_may_be_on_either_side_of_the_post():
    railway = Railway(SEMI, post="B")
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_A)
    railway.a.depart(2001)
    arrival = railway.at("09:30").c.arrive(2001)
    railway.order("restore_working")
    railway.c.take_back(arrival)
    assert railway.line() == railway.line(section="BC") == ("occupied", "2001")


@pytest.mark.parametrize(
    ("end", "helper", "km", "left"), [("a", 4301, 103, 107), ("b", 4302, 107, 103)]
)
def test_of_a_train_and_its_banker_that_both_stand_a_helper_brings_in_the_nearer(
    end, helper, km, left
):
    railway = Railway(SEMI)
    railway.a.depart(2001, banker_km=105)
    railway.a.stopped(2001, 107)
    railway.a.stopped(2001, 103, banker=True)
    railway.order("close")
    desk = getattr(railway, end)
    desk.work_permit(helper, km, helps=2001)
    desk.depart(helper)
    desk.move("return", helper, clears="2001")
    assert [spot.km for each in railway.passages() for spot in each.stops] == [left]


def test_a_train_that_both_ends_agree_is_out_is_not_taken_back_by_one():
    railway = Railway(SEMI)
    railway.a.permit(52, 2001, item=1)
    departure = railway.a.depart(2001)
    for end in (railway.a, railway.b):
        end.on_section(AgreeLineState, track=1, odd_trains=("2001",), reason="сверка")
    railway.a.take_back(departure)
    assert railway.line() == ("occupied", "2001")


def test_a_departure_entered_after_its_arrival_stands_when_that_is_taken_back():
    railway = Railway(SEMI, post="B")
    arrival = railway.at("09:20").b.arrive(2001, irregular="отправление не записано")
    with railway.from_paper("09:05"):
        railway.a.depart(2001)
    railway.b.take_back(arrival)
    assert railway.line() == ("occupied", "2001")
    railway.a.move("return", 2001)
    assert railway.line() == FREE


def test_annulling_a_later_notice_does_not_take_back_the_right_that_a_train_put_back_carries():
    railway = Railway(SEMI)
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_A)
    railway.a.depart(2001)
    returned = railway.at("09:30").a.move("return", 2001)
    railway.a.permit(56, 2003, then=TEXT_A)
    railway.a.take_back(returned)
    railway.b.arrive(2001)
    with refused("no_priority", "7/4"):
        railway.a.permit(56, 2003, then=TEXT_A)


def test_the_interlock_alone_opens_no_line_under_an_unused_du64():
    railway = Railway(AUTO)
    railway.order("close")
    railway.a.work_permit(8101, 107)
    with interlock_alone(), refused("line_reserved", "1/1", 8101):
        railway.order("open")


def test_the_interlock_alone_ends_no_total_failure_under_an_unused_du56():
    railway = Railway(SEMI)
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_A)
    with interlock_alone(), refused("line_reserved", "7/4", 2001):
        railway.order("restore_working")


def test_a_second_run_past_a_paper_post_holds_the_section_after_the_first_is_reported_in():
    railway = Railway(tracks=2, post="B", paper="B")
    railway.c.hear("departed", 2001)
    railway.at("09:15").c.arrive(2001)
    railway.at("09:20").a.permit(50, 2001)
    railway.a.depart(2001)
    railway.at("09:35").a.hear("passed", 2001)
    railway.c.phone("arrived", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")


def test_the_interlock_alone_orders_no_line_clear_into_a_standing_train():
    railway = Railway(AUTO, tracks=2)
    railway.a.permit(54, 2003, item=1)
    with interlock_alone():
        railway.a.depart(2001)
        railway.a.stopped(2001, 107)
        with refused("line_occupied", "1/1", 2001):
            railway.issue("line_clear", 2003, station="A")


def test_one_later_train_past_a_paper_post_does_not_vouch_for_an_earlier_one():
    railway = Railway(AUTO, post="B", paper="B")
    railway.a.depart(2001)
    railway.at("09:30").c.report("departure", 2003)
    railway.at("09:15").a.report("arrival", 2001)
    assert railway.line(section="BC") == ("occupied", "2003", "2001")


def test_wagons_that_stand_where_their_banker_once_stood_are_not_taken_for_it():
    railway = Railway(SEMI)
    railway.a.depart(2001, banker_km=105)
    railway.a.stopped(2001, 103, banker=True)
    railway.b.arrive(2001, complete=False)
    railway.a.move("banker_return", 2001)
    railway.a.stopped(2001, 103)
    railway.order("close")
    railway.a.work_permit(4301, 103, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    assert railway.line() == FREE


def test_a_train_drawn_back_to_a_post_holds_the_section_behind_though_it_never_left_on_record():
    railway = Railway(SEMI, post="B", paper="B")
    railway.c.report("return", 2001, irregular="осажен к посту")
    assert railway.line() == ("occupied", "2001")


def test_a_section_is_not_set_up_anew_until_its_state_is_confirmed_after_a_restore():
    railway = Railway(SEMI)
    railway.restore_backup()
    layout = replace(railway.world.section("AB").layout, tracks=2)
    with refused("in_use", OURS):
        railway.do(DefineNetwork(sections=(layout,)), ADMIN)


def test_taking_back_a_return_puts_the_train_back_although_the_line_was_agreed_free():
    railway = Railway()
    railway.a.depart(2001, irregular="ушёл без записки")
    returned = railway.a.move("return", 2001)
    for end in (railway.a, railway.b):
        end.on_section(AgreeLineState, track=1, reason="сверка")
    railway.a.take_back(returned)
    assert railway.line() == ("occupied", "2001")


def test_a_train_drawn_back_to_a_post_is_not_taken_for_its_namesake_behind():
    railway = _at_the_post()
    railway.b_ahead.depart(2001)
    railway.a.depart(2001, another_train=True)
    railway.b_ahead.move("return", 2001)
    assert railway.line() == ("occupied", "2001", "2001")


def test_wagons_left_behind_a_post_outlast_the_arrival_of_their_head_in_total_failure():
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001)
    railway.b.arrive(2001, complete=False)
    railway.a.outage()
    railway.at("09:30").c.arrive(2001, irregular="прибыл")
    assert railway.line() == ("occupied", "2001")


def test_a_train_that_was_brought_in_is_heard_to_leave_anew():
    railway = Railway(paper="B")
    railway.a.report("departure", 2002, irregular="без согласия")
    railway.a.stopped(2002, 110)
    railway.order("close")
    railway.a.report("departure", 4302, works_to=Spot(110, 1), helps="2002")
    railway.a.report("return", 4302, clears="2002")
    with refused("line_closed", "G/58"):
        railway.at("09:30").a.hear("departed", 2002)
    railway.a.hear("departed", 2002, irregular="ушёл")
    assert railway.line() == ("occupied", "2002")


def test_a_departure_entered_after_the_arrival_adds_its_banker_and_no_second_train():
    railway = Railway(AUTO, tracks=2, paper="A")
    railway.at("09:40").b.arrive(2001, complete=False, irregular="прибыл")
    with railway.from_paper("09:20"):
        railway.b.report("departure", 2001, banker_km=105)
    (passage,) = railway.passages()
    assert (passage.banker_is_out, passage.complete) == (True, False)
    assert reproduces(railway.world, "AB")


def test_a_train_put_back_on_the_line_stops_a_facing_blank_beyond_the_post():
    railway = Railway(post="B", tracks=2)
    railway.a.depart(2011, track=2, irregular="ушёл")
    back = railway.a.move("return", 2011)
    railway.a.phone("returned", 2011)
    facing = railway.c.permit(50, 2012, track=2)
    railway.a.take_back(back)
    assert railway.one(PermitAnnulled).id == facing.id


def test_a_notice_handed_in_at_a_post_stays_there_when_its_train_is_drawn_back():
    railway = Railway(post="B", tracks=3)
    railway.a.outage()
    railway.a.permit(56, 2001, track=3, then=NoticeKind.EXPECT_TRAIN)
    railway.a.depart(2001, track=3)
    railway.b.arrive(2001)
    railway.a.move("return", 2001)
    with refused("no_priority", "7/4"):
        railway.at("10:00").a.permit(56, 2003, track=3, then=NoticeKind.EXPECT_TRAIN)


def test_one_end_cannot_take_back_the_departure_of_a_train_that_is_past_the_post():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.permit(52, 2001, item=1)
    departure = railway.a.depart(2001)
    railway.c.report("departure", 2001)
    railway.a.take_back(departure)
    assert railway.line() == ("occupied", "2001")


def test_an_arrival_is_of_the_train_that_is_out_and_not_of_a_reservation_under_its_number():
    railway = Railway(AUTO, tracks=2)
    railway.order("line_clear", 2001, station="A", track=1)
    railway.a.correct(railway.a.depart(2003, irregular="ушёл"), train="2001")
    assert railway.b.arrive(2001).passage


def test_a_return_from_beyond_a_post_taken_back_without_a_replay_holds_both_sections():
    railway = Railway(AUTO, post="B", paper="B")
    railway.a.depart(8201, to_km=122)
    back = railway.a.move("return", 8201)
    railway.a.outage()
    railway.order("restore_working")
    railway.a.take_back(back)
    assert railway.line() == railway.line(section="BC") == ("occupied", "8201")


def test_a_paper_post_may_be_speaking_of_the_second_run_of_a_number():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.c.report("departure", 2001)
    railway.c.arrive(2001)
    railway.at("09:40").a.depart(2001, irregular="ушёл снова")
    railway.a.report("arrival", 2001)
    assert railway.line(section="BC") == ("occupied", "2001")


def test_the_trains_in_front_of_one_that_passed_a_paper_post_are_beyond_it():
    railway = Railway(AUTO, tracks=2, post="B", paper="B")
    railway.a.depart(2001)
    railway.at("09:10").a.depart(2003)
    railway.at("09:25").a.report("arrival", 2003)
    assert railway.line() == FREE
    assert sorted(railway.line(section="BC")[1:]) == ["2001", "2003"]


def test_a_train_that_no_line_listed_is_beyond_the_paper_post_that_it_passed():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.report("arrival", 2001, irregular="проследовал")
    assert railway.line(section="BC") == ("occupied", "2001")


def test_a_du64_is_live_again_when_its_run_is_taken_back_after_total_failure():
    railway = Railway(tracks=2)
    railway.order("close", track=1)
    railway.a.work_permit(8101, 108)
    departure, arrival = railway.a.depart(8101), railway.b.arrive(8101)
    railway.a.outage()
    railway.b.take_back(arrival)
    railway.a.take_back(departure)
    assert railway.line() == ("reserved", "8101")


def test_an_unsigned_word_that_a_train_passed_the_post_holds_both_sections():
    railway = Railway(tracks=2, post="B", paper="B")
    railway.a.permit(50, 2001)
    railway.a.depart(2001)
    railway.a.hear("passed", 2001, draft=True)
    assert railway.line() == railway.line(section="BC") == ("occupied", "2001")


def test_a_head_at_a_post_that_drops_out_is_still_out_when_its_wagons_are_in():
    railway = _head_at_the_post()
    railway.a.outage()
    railway.a.work_permit(4301, 107, helps=2001)
    railway.a.depart(4301)
    railway.a.move("return", 4301, clears="2001")
    assert railway.line() == ("occupied", "2001")


def test_of_two_trains_under_one_number_at_a_post_one_stays_when_the_other_leaves():
    railway = Railway(AUTO, post="B")
    railway.a.depart(2001)
    railway.a.depart(2001, another_train=True)
    railway.b.arrive(2001)
    railway.b_ahead.depart(2001, irregular="ушёл")
    railway.b.arrive(2001)
    railway.b_ahead.move("return", 2001)
    railway.b_ahead.depart(2001, irregular="ушёл")
    assert railway.line() == ("occupied", "2001")


def test_a_banker_comes_back_to_its_own_run_after_the_train_is_drawn_back_to_a_paper_post():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001, banker_km=105)
    railway.c.report("departure", 2001)
    railway.c.report("return", 2001)
    assert railway.a.move("banker_return", 2001).passage


def test_a_train_out_of_a_siding_runs_on_to_the_station_when_the_post_drops_out():
    railway = Railway(SEMI, post="B", siding=True)
    railway.p.depart(3401, towards="B", irregular="ушёл")
    railway.a.outage()
    assert railway.c.arrive(3401).passage
    assert railway.line() == FREE


def test_a_line_clear_order_falls_with_its_train_whichever_end_of_a_joined_line_says_so():
    railway = Railway(AUTO, post="B")
    railway.order("line_clear", 2002, section="BC", station="C")
    railway.a.outage()
    railway.a.notice(None, 2002, incoming=None)
    assert railway.world.stored_section("BC").orders == ()


def test_a_train_in_doubt_that_is_drawn_back_to_a_paper_post_outlasts_the_word_that_it_passed():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    back = railway.a.move("return", 2001)
    railway.a.permit(52, 2003, item=1)
    railway.a.take_back(back)
    railway.c.report("departure", 2001)
    railway.c.report("return", 2001)
    railway.a.report("arrival", 2001)
    assert railway.line() == ("occupied", "2001")


def test_a_train_that_was_already_out_does_not_prove_the_line_clear_behind_it():
    railway = Railway(AUTO, post="B", paper="B")
    railway.a.depart(2001)
    railway.a.depart(2003)
    railway.a.report("arrival", 2001)
    back = railway.a.move("return", 2003)
    railway.at("09:10").a.outage()
    railway.c.arrive(2001)
    railway.order("restore_working")
    railway.a.take_back(back)
    assert railway.line() == ("occupied", "2003")


def test_a_return_entered_late_does_not_end_the_run_that_began_after_it():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.a.report("arrival", 2001)
    railway.at("09:40").c.report("departure", 2001)
    with railway.from_paper("09:20"):
        railway.c.report("return", 2001, irregular="осаживался")
    assert railway.line(section="BC") == ("occupied", "2001")


def test_an_obstruction_entered_late_takes_the_right_back_with_the_notice_that_it_stops():
    railway = Railway()
    railway.a.outage()
    railway.at("09:30").a.permit(56, 2001, then=NoticeKind.EXPECT_TRAIN)
    with railway.from_paper("09:20"):
        railway.a.on_section(ReportObstruction, reason="дерево")
    assert railway.world.section("AB").line(1).failure.right == "A"


def test_a_telephonogram_across_a_post_lapses_when_the_post_works_again():
    railway = Railway(AUTO, post="B")
    railway.a.outage()
    railway.a.send("restore")
    sent = railway.a.send("change_withdrawn")
    railway.order("telephone_working")
    with refused("wrong_status", "5/19"):
        railway.a.step(ConfirmTelephonogram, sent)


def test_no_consent_is_given_to_a_pair_whose_second_train_is_being_cancelled():
    railway = Railway()
    railway.order("time_interval", 2001, station="A")
    railway.a.phone("request", 2001, follower=Follower(train="2003", minutes=10))
    railway.a.send("cancelled", 2003)
    with refused("no_request", "5/20"):
        railway.b.send("consent", 2001)


def test_a_doubted_train_put_back_on_the_line_stops_a_facing_blank_beyond_the_post():
    railway = Railway(SEMI, post="B", tracks=2, two_way=True)
    railway.c.depart(2012, track=2, irregular="ушёл")
    for _ in range(2):
        back = railway.c.move("return", 2012)
        facing = railway.a.permit(52, 2011, track=2, item=1)
        railway.c.take_back(back)
        assert railway.one(PermitAnnulled).id == facing.id


def test_a_train_heard_to_pass_a_post_that_then_drops_out_has_left_its_station():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.a.report("arrival", 2001)
    railway.at("10:00").a.outage()
    assert [each.departed for each in railway.passages()] == [True]
