"""Each step checks the line again: what allowed the step before may no longer hold."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import (
    DISPATCHER,
    OPERATOR,
    TEXT_V,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)

FOLLOWER = c.Follower(train="2003", minutes=10)


def test_a_closure_after_the_request_stops_consents_shunting_and_orders_for_trains():
    r = Railway()
    r.a.phone("request", 2001)
    r.order("close")
    for step in (
        lambda: r.b.send("consent", 2001),
        lambda: r.a.move("shunting", 4201),
        lambda: r.issue("time_interval"),
    ):
        with refused("line_closed", "G/58"):
            step()


def test_under_a_block_there_are_no_telephonograms_about_trains():
    r = Railway("semi_automatic_block")
    r.a.depart(2001)
    for kind in ("departed", "cancelled"):
        with refused("wrong_working", "5/10"):
            r.a.send(kind, 2001)


def test_a_permit_is_not_dated_before_the_consent():
    r = Railway()
    r.a.agree(2001)
    with refused("time_out_of_order", "ours"):
        r.at("08:59").a.permit(50, 2001)
    r.at("09:00").a.outage()
    with refused("time_out_of_order", "ours"):
        r.at("08:59").a.permit(55)


def test_a_train_leaves_only_as_it_was_agreed():
    r = Railway()
    r.a.agree(2001)
    r.a.permit(50, 2001)
    with refused("wrong_status", "ours"):
        r.a.depart(2001, banker_km=105)
    r.a.depart(2001, banker_km=105, irregular="толкач без записки")
    r.b.take_in(2001)
    assert r.line() == ("occupied", "2001")


@pytest.mark.parametrize(
    ("signalling", "leave", "clause"),
    [
        ("cab_signalling", lambda r: r.a.permit(50, 2003), "2/2"),
        ("semi_automatic_block", lambda r: r.a.permit(52, 2003, item=1), "3/5"),
    ],
)
def test_a_permit_is_no_use_once_another_train_is_on_the_line(signalling, leave, clause):
    r = Railway(signalling)
    blank = leave(r)
    r.a.depart(2001, irregular="проезд")
    assert r.one(e.PermitAnnulled).id == blank.id
    with refused("line_occupied", clause, 2001):
        leave(r)


def test_du_56_is_checked_again_at_the_departure():
    r = Railway(tracks=2)
    r.a.outage()
    r.a.permit(56, 2003)
    r.a.depart(2001, irregular="проезд")
    with refused("too_soon", "7/17"):
        r.at("09:17").a.depart(2003)
    r.a.stopped(2001, 107)
    with refused("line_occupied", "7/17", 2001):
        r.at("09:30").a.depart(2003)


def test_in_total_failure_only_the_holder_of_the_right_shunts_onto_the_line():
    r = Railway()
    r.a.outage()
    with refused("no_priority", "7/4"):
        r.b.move("shunting", 4202)
    assert r.a.move("shunting", 4201).irregular == ""


def test_du_64_is_checked_again_at_the_departure():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.a.stopped(2001, 107)
    r.order("close")
    r.a.work_permit(8101, 107, helps=2001)
    r.a.stopped(2001, 105)
    with refused("line_occupied", "8/5", 2001):
        r.a.depart(8101)
    r.restore_backup()
    with refused("state_unknown", "ours"):
        r.a.depart(8101)


def test_an_annulled_du_64_lets_no_train_out():
    r = Railway()
    r.a.phone("request", 8101)
    r.order("close")
    r.a.annul(r.a.work_permit(8101, 107))
    with refused("line_closed", "G/58"):
        r.a.depart(8101)


def test_no_du_64_while_a_change_of_working_is_pending():
    r = Railway("automatic_block")
    r.order("close")
    r.issue("telephone_working")
    with refused("order_pending", "19/7"):
        r.a.work_permit(8101, 107)


def test_cancelling_the_time_interval_order_stops_the_consent_and_the_warrants():
    r = Railway()
    order = r.order("time_interval")
    r.a.phone("request", 2001, follower=FOLLOWER)
    r.cancel(order)
    with refused("order_required", "6/5"):
        r.b.send("consent", 2001)
    order = r.order("time_interval")
    r.b.phone("consent", 2001)
    warrants = [r.a.permit(50, train).id for train in (2001, 2003)]
    r.cancel(order)
    assert [each.id for each in r.all(e.PermitAnnulled)] == warrants
    with refused("order_required", "6/5"):
        r.a.permit(50, 2001)


def test_no_pair_follows_by_time_on_a_wrong_line():
    with refused("wrong_working", "6/8"):
        Railway(tracks=2).a.send("request", 2001, track=2, follower=FOLLOWER)


def test_a_paper_neighbours_wrong_line_departure_needs_the_order():
    with refused("order_required", "5/34"):
        Railway(tracks=2, paper="B").a.hear("departed", 2002, track=1)


def test_a_joined_request_needs_all_that_a_request_needs():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    r.b.arrive(2001)
    with refused("order_required", "5/34"):
        r.b.send("arrived", 2001, then_request="2002")
    r.a.depart(2003, irregular="проезд")
    with refused("line_occupied", "5/24", 2003):
        r.b.send("arrived", 2001, then_request="2002")
    with refused("not_arrived", "G/48"):
        r.a.send("departed", 2003, then_request="2002")


def test_a_joined_request_falls_if_the_line_is_taken_before_verno():
    r = Railway()
    r.a.send_off(2001)
    r.b.arrive(2001)
    sent = r.b.send("arrived", 2001, then_request="2002")
    r.a.depart(2003, irregular="проезд")
    r.b.confirm(sent)
    r.b.take_in(2003)
    with refused("no_request", "5/20"):
        r.a.send("consent", 2002)


def test_the_request_to_the_third_party_is_checked_like_the_first():
    r = Railway(siding=True)
    r.a.phone("request", 3401, to_post="P")
    r.b.depart(2002, irregular="проезд")
    with refused("line_occupied", "5/6", 2002):
        r.a.send("request", 3401, to_post="P")
    r.a.take_in(2002)
    r.a.depart(3401, irregular="проезд")
    with refused("already_departed", "5/6", 3401):
        r.a.send("request", 3401, to_post="P")
    r.order("close")
    with refused("line_closed", "G/58"):
        r.a.send("request", 3401, to_post="P")


def test_a_switch_needs_a_free_line_at_the_answer_and_at_verno():
    r = Railway("semi_automatic_block")
    r.a.phone("switch")
    r.a.depart(2001, irregular="проезд")
    with refused("line_occupied", "3/22", 2001):
        r.b.send("switch_agreed")
    r.b.arrive(2001)
    answer = r.b.send("switch_agreed")
    r.a.depart(2003, irregular="проезд")
    with refused("line_occupied", "3/22", 2003):
        r.b.confirm(answer)


def test_no_switch_and_no_notice_while_the_state_is_unknown():
    r = Railway("semi_automatic_block", paper="A")
    r.restore_backup()
    with refused("state_unknown", "ours"):
        r.b.send("switch")
    r.b.outage()
    with refused("state_unknown", "ours"):
        r.b.notice(TEXT_V)


def test_a_departure_is_not_reported_as_later_than_its_arrival():
    r = Railway(paper="B", tracks=2)
    r.a.report("departure", 2002)
    r.at("09:15").a.arrive(2002)
    with refused("time_out_of_order", "G/48"):
        r.at("09:30").a.hear("departed", 2002, time=time("09:16"))


def test_a_step_names_only_parties_tracks_and_sections_that_take_part():
    r = Railway(siding=True)
    with invalid("party"):
        r.p.send("consent", 3401)
    with invalid("party"):
        r.a.send("switch", party="P")
    with invalid("incoming"):
        r.a.hear("consent", 2001, irregular="так передано")
    with invalid("track"):
        r.a.permit(50, 2001, track=2)
    with invalid("track"):
        r.a.on_section(c.ConfirmLineState, track=2)
    with invalid("to_section"):
        r.a.move("pass", 2001, to_section="BC")
    order = r.issue("time_interval")
    with forbidden():
        r.do(c.CancelOrder(order=order.id, section="AB"), DISPATCHER, stations="C")


def test_a_posts_departure_taken_back_in_total_failure_leaves_the_train_on_the_line():
    r = Railway("semi_automatic_block", post="B")
    r.a.depart(2001)
    r.b.move("pass", 2001, to_section="BC")
    left = r.all(e.MovementRecorded)[1]
    r.a.outage()
    r.b.take_back(left)
    r.c.confirm_take_back(left)
    assert (r.line(), r.line(1, "BC")) == (("occupied", "2001"),) * 2


def test_a_du_64_entered_as_history_lets_no_train_out():
    r = Railway()
    r.order("close")
    permit = r.a.work_permit(8101, 107)
    with r.from_paper("09:00"):
        r.a.annul(permit)
        r.a.work_permit(8101, 107)
    with refused("line_closed", "G/58"):
        r.a.depart(8101)


def test_an_operators_departure_is_not_signed_out_of_order():
    r = Railway(paper="B", tracks=2)
    r.a.by(OPERATOR).do(c.TakeDuty)
    draft = r.a.by(OPERATOR).hear("departed", 2002)
    r.at("09:10").a.permit(50, 2001)
    with refused("time_out_of_order", "ours"):
        r.at("09:05").a.step(c.SignTelephonogram, draft)


def test_a_du_56_with_no_notice_is_no_use_once_the_line_has_become_single():
    r = Railway(tracks=2)
    r.a.outage()
    r.a.permit(56, 2001)
    r.order("close", track=2)
    with refused("no_permit", "7/11"):
        r.a.depart(2001)
