"""Found by exploration: telling one run from another."""

from dataclasses import replace

from journals.rules.commands import (
    DefineNetwork,
    Follower,
    SignTelephonogram,
)
from journals.rules.passages import Spot
from journals.rules.refusals import OURS
from tests.rules.harness import ADMIN, FREE, Railway, refused, time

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


def test_history_from_block_working_waits_for_no_telephonogram_under_todays_working():
    railway = Railway(SEMI)
    railway.order("telephone_working")
    with railway.from_paper("08:10"):
        railway.a.depart(2001)
        railway.b.arrive(2001)
    assert railway.line() == FREE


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


def test_a_section_is_not_set_up_anew_until_its_state_is_confirmed_after_a_restore():
    railway = Railway(SEMI)
    railway.restore_backup()
    layout = replace(railway.world.section("AB").layout, tracks=2)
    with refused("in_use", OURS):
        railway.do(DefineNetwork(sections=(layout,)), ADMIN)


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


def test_an_arrival_is_of_the_train_that_is_out_and_not_of_a_reservation_under_its_number():
    railway = Railway(AUTO, tracks=2)
    railway.order("line_clear", 2001, station="A", track=1)
    railway.a.correct(railway.a.depart(2003, irregular="ушёл"), train="2001")
    assert railway.b.arrive(2001).passage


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


def test_no_consent_is_given_to_a_pair_whose_second_train_is_being_cancelled():
    railway = Railway()
    railway.order("time_interval", 2001, station="A")
    railway.a.phone("request", 2001, follower=Follower(train="2003", minutes=10))
    railway.a.send("cancelled", 2003)
    with refused("no_request", "5/20"):
        railway.b.send("consent", 2001)
