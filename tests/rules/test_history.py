"""Paper that live entries have overtaken is checked against its own train, and grants nothing."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import FREE, OPERATOR, TEXT_A, TEXT_V, Railway, refused, time

WRITTEN = c.Mark(kind=c.MarkKind.WRITTEN)


def test_a_warrant_entered_as_history_is_no_authority_for_the_live_train():
    r = Railway()
    r.a.agree(2001)
    with r.from_paper("09:00"):
        r.a.permit(50, 2001)
        with refused("already_issued", "5/2"):
            r.a.permit(50, 2001)
    with refused("no_permit", "5/2"):
        r.a.depart(2001)
    r.a.permit(50, 2001)
    assert not r.a.depart(2001).late


def test_a_du_54_entered_as_history_serves_only_a_departure_entered_as_history():
    r = Railway("automatic_block")
    r.order("line_clear", 2001, station="A")
    with r.from_paper("09:00"):
        r.a.permit(54, 2001, item=1)
    with refused("no_permit", "G/45"):
        r.a.depart(2001, mark=WRITTEN)
    with r.from_paper("09:00"):
        assert r.a.depart(2001, mark=WRITTEN).notes == ("ПР",)


def test_a_du_56_entered_as_history_serves_only_a_departure_entered_as_history():
    r = Railway()
    r.a.agree(2001)
    r.a.outage()
    with r.from_paper("09:00"):
        r.a.permit(56, 2001, then=TEXT_A)
        assert [each.permit.late for each in r.all(e.PermitIssued)] == [True, True]
    with refused("no_permit", "7/2"):
        r.a.depart(2001)
    with r.from_paper("09:00"):
        r.a.depart(2001)
        r.b.arrive(2001)
    assert r.line() == FREE


def test_a_work_train_left_with_only_a_du_64_from_history_does_not_leave():
    r = Railway()
    r.order("close")
    permit = r.a.work_permit(8101, 107, banker_km=105)
    with r.from_paper("09:00"):
        r.a.work_permit(8101, 107, for_banker=True)
    r.a.annul(permit)
    with refused("no_permit", "13/8", says="нет действующего разрешения ДУ-64"):
        r.a.depart(8101)


def test_a_stop_from_history_is_not_measured_against_todays_work_trains():
    r = Railway()
    r.order("close")
    r.a.work_permit(8101, 107)
    with r.from_paper("08:10"):
        assert r.a.work_permit(8103, 107).late


def test_history_that_began_by_telephone_is_held_to_the_telephone_rules():
    r = Railway("automatic_block")
    with r.from_paper("08:10"):
        r.a.agree(2001)
        with refused("no_permit", "5/2"):
            r.a.depart(2001)
        r.a.permit(50, 2001)
        r.a.depart(2001)
        r.b.arrive(2001)
        assert r.line() == ("occupied", "2001")
        r.b.phone("arrived", 2001)
    assert r.line() == FREE


@pytest.mark.parametrize(
    ("form", "stated", "left"), [(50, {}, ("occupied", "2001")), (54, {"item": 2}, FREE)]
)
def test_the_blank_says_whether_history_waits_for_a_telephonogram(form, stated, left):
    r = Railway("automatic_block", tracks=2)
    with r.from_paper("08:10"):
        r.a.permit(form, 2001, **stated)
        r.a.depart(2001)
        assert r.b.arrive(2001).late
    assert r.line() == left


def test_history_does_not_hold_back_the_time_of_live_entries():
    r = Railway()
    with r.from_paper("10:00"):
        r.a.agree(2001)
        r.a.permit(50, 2001)
        r.order("free_text", text="Текст")
    assert r.at("09:00").a.send("request", 2003).number == 2


def test_a_draft_of_history_is_still_history_when_signed():
    r = Railway(tracks=2)
    operator = r.a.by(OPERATOR)
    operator.do(c.TakeDuty)
    with r.from_paper("08:10"):
        warrant, request = operator.permit(50, 2001), operator.send("request", 2003, track=2)
    r.a.on_section(c.SignPermit, permit=warrant.id)
    assert (r.one(e.PermitIssued).permit.late, r.line()) == (True, FREE)
    r.a.step(c.SignTelephonogram, request)
    assert r.one(e.TelephonogramSent).telephonogram.late


def test_an_order_from_history_stays_history_when_acknowledged_later():
    r = Railway("automatic_block")
    with r.from_paper("08:10"):
        order = r.issue("telephone_working")
    r.a.acknowledge(order)
    r.b.acknowledge(order)
    assert r.workings() == ["automatic_block"]


def test_a_request_joined_to_an_arrival_from_history_is_history():
    r = Railway()
    with r.from_paper("08:10"):
        r.a.send_off(2001)
        r.b.arrive(2001)
        sent = r.b.send("arrived", 2001, then_request="2002")
    r.b.confirm(sent)
    with refused("no_request", "5/20"):
        r.a.send("consent", 2002)
    (asked,) = r.passages()
    assert (asked.train, asked.late, [call.late for call in asked.calls]) == ("2002", True, [True])


def test_a_departure_from_history_does_not_use_up_todays_order():
    r = Railway("automatic_block", tracks=2, two_way=True)
    r.order("wrong_line", 2001, station="A")
    with r.from_paper("08:10"):
        r.a.depart(2001, track=2)
    assert r.all(e.OrderServed) == []
    with r.from_paper("08:30"):
        r.b.arrive(2001)
    r.a.depart(2001, track=2)
    assert r.one(e.OrderServed).station == "A"


def test_a_proposal_or_a_notice_from_history_changes_nothing():
    r = Railway("semi_automatic_block", paper="A")
    with r.from_paper("08:10"):
        r.b.hear("switch")
    assert r.world.section("AB").line(1).proposal is None
    r.b.outage()
    with r.from_paper("08:20"):
        r.b.notice(TEXT_V, time=time("08:15"))
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)


def test_a_du56_is_entered_as_history_when_the_failure_is_over():
    r = Railway()
    with r.from_paper("08:10"):
        assert r.a.permit(56, 2001).late


def test_a_return_is_not_reported_of_a_train_that_never_left():
    with refused("not_arrived", "G/48", says="Возвращение поезда № 2001 не записано"):
        Railway().a.send("returned", 2001)
