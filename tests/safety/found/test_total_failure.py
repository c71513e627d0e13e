"""Found by exploration: total failure."""

from journals.rules.blank_facts import NoticeKind
from journals.rules.commands import (
    ConfirmLineState,
    ConfirmTelephonogram,
    ReportObstruction,
)
from tests.rules.harness import FREE, TEXT_A, TEXT_B, Railway, refused, time

SEMI, AUTO = "semi_automatic_block", "automatic_block"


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


def test_a_train_put_back_after_total_failure_may_be_on_either_side_of_the_post():
    railway = Railway(SEMI, post="B")
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_A)
    railway.a.depart(2001)
    arrival = railway.at("09:30").c.arrive(2001)
    railway.order("restore_working")
    railway.c.take_back(arrival)
    assert railway.line() == railway.line(section="BC") == ("occupied", "2001")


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


def test_wagons_left_behind_a_post_outlast_the_arrival_of_their_head_in_total_failure():
    railway = Railway(SEMI, post="B")
    railway.a.depart(2001)
    railway.b.arrive(2001, complete=False)
    railway.a.outage()
    railway.at("09:30").c.arrive(2001, irregular="прибыл")
    assert railway.line() == ("occupied", "2001")


def test_a_notice_handed_in_at_a_post_stays_there_when_its_train_is_drawn_back():
    railway = Railway(post="B", tracks=3)
    railway.a.outage()
    railway.a.permit(56, 2001, track=3, then=NoticeKind.EXPECT_TRAIN)
    railway.a.depart(2001, track=3)
    railway.b.arrive(2001)
    railway.a.move("return", 2001)
    with refused("no_priority", "7/4"):
        railway.at("10:00").a.permit(56, 2003, track=3, then=NoticeKind.EXPECT_TRAIN)


def test_a_du64_is_live_again_when_its_run_is_taken_back_after_total_failure():
    railway = Railway(tracks=2)
    railway.order("close", track=1)
    railway.a.work_permit(8101, 108)
    departure, arrival = railway.a.depart(8101), railway.b.arrive(8101)
    railway.a.outage()
    railway.b.take_back(arrival)
    railway.a.take_back(departure)
    assert railway.line() == ("reserved", "8101")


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


def test_a_train_heard_to_pass_a_post_that_then_drops_out_has_left_its_station():
    railway = Railway(SEMI, post="B", paper="B")
    railway.a.depart(2001)
    railway.a.report("arrival", 2001)
    railway.at("10:00").a.outage()
    assert [each.departed for each in railway.passages()] == [True]
