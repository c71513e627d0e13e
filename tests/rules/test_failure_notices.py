"""In total failure: the right to send, and trains of which nobody could tell (7/4 to 7/12)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.passages import Spot
from tests.rules.harness import (
    FREE,
    TEXT_A,
    TEXT_B,
    TEXT_V,
    Railway,
    invalid,
    refused,
    time,
)


def failed(*args, **more):
    r = Railway(*args, **more)
    (r.b if "A" in more.get("paper", "") else r.a).outage()
    return r


def test_a_blank_from_before_the_failure_lets_an_even_train_go_first():
    r = Railway("semi_automatic_block")
    r.b.permit(52, 2002, item=1)
    r.a.outage()
    assert r.b.permit(56, 2002, then=TEXT_A).facts.number == 1


def test_a_confirmed_consent_alone_lets_an_even_train_go_first():
    r = Railway()
    r.b.agree(2002)
    r.a.outage()
    assert r.b.permit(56, 2002, then=TEXT_A).facts.number == 1


def test_a_consent_that_was_being_given_back_lets_no_train_go_first():
    r = Railway()
    r.b.agree(2002)
    r.b.send("cancelled", 2002)
    r.a.outage()
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)


def test_an_annulled_notice_gives_the_right_back_to_whoever_had_it():
    r = Railway()
    r.b.agree(2002)
    r.a.outage()
    r.b.annul(r.b.permit(56, 2002, then=TEXT_B, next_train="2004", next_at=time("10:00")))
    assert r.one(e.RightPassed).to == "A"
    assert {(each.station, each.section, each.reason) for each in r.all(e.PermitAnnulled)} == {
        ("B", "AB", "испорчен")
    }
    assert r.one(e.BookNoted).track == 1


def test_a_double_line_knows_no_right_to_send():
    r = failed(tracks=2)
    assert r.a.move("shunting", 4201, track=2).event == "shunting"


def test_a_train_leaves_a_double_line_only_on_du_56_and_only_once():
    r = failed(tracks=2)
    with refused("no_permit", "7/2", says="нужно разрешение ДУ-56"):
        r.a.depart(2001)
    r.a.permit(56, 2001)
    r.a.depart(2001)
    with refused("already_departed", "7/17", 2001):
        r.a.depart(2001)


def test_a_paper_neighbours_departure_needs_no_du_56_of_ours():
    r = failed(paper="A")
    r.b.report("departure", "2001ВМ")
    assert r.line() == ("occupied", "2001ВМ")


def test_a_train_arrives_before_the_other_end_has_recorded_its_departure():
    r = failed()
    permit = r.a.permit(56, 2001, then=TEXT_A)
    came = r.at("09:20").b.arrive(2001)
    assert [each.id for each in r.all(e.PermitUsed)] == [permit.id, permit.notice]
    assert (came.passage, r.endings(), r.line()) == (permit.passage, [("2001", "completed")], FREE)


def test_an_untold_train_arrives_only_by_its_right_track():
    r = failed(tracks=2, paper="A")
    with refused("not_on_line", "G/48"):
        r.b.arrive(2001, track=2)
    came = r.b.arrive(2001)
    assert (came.track, came.odd, r.endings()) == (1, True, [("2001", "completed")])


def test_an_untold_train_that_comes_incomplete_holds_the_line_from_its_own_end():
    r = failed(paper="A")
    r.b.arrive(2001, complete=False)
    assert [(each.origin, each.destination) for each in r.passages()] == [("A", "B")]


def test_while_a_train_is_expected_another_number_is_taken_for_a_slip():
    r = failed(tracks=2)
    r.a.permit(56, 2001)
    r.a.depart(2001)
    with refused("not_on_line", "G/48"):
        r.b.arrive(2003)


def test_no_untold_train_comes_to_a_siding_returns_or_is_reported_in():
    r = failed(siding=True, paper="B")
    for step in (
        lambda: r.p.arrive(2001),
        lambda: r.p.move("return", 2001),
    ):
        with refused("not_on_line", "G/48"):
            step()
    r = failed(tracks=2, paper="B")
    for step in (lambda: r.a.move("return", 2001), lambda: r.a.report("arrival", 2001)):
        with refused("not_on_line", "G/48"):
            step()


def test_a_notice_is_entered_for_the_train_that_brought_it():
    r = failed(paper="A")
    r.b.arrive(2001)
    with refused("not_arrived", "7/11"):
        r.b.notice(TEXT_A, 2003)
    r.b.notice(TEXT_A, 2001)
    assert (r.all(e.MovementRecorded), r.one(e.BookNoted).track) == ([], 1)
    with refused("not_arrived", "7/11"):
        r.b.notice(TEXT_A, 2001)


def test_a_paper_notice_gives_the_time_at_which_its_train_left():
    r = failed(paper="A")
    came = r.at("09:20").b.arrive(2001)
    with refused("time_out_of_order", "7/7", says="Поезд № 2001 уже прибыл в 09:20"):
        r.at("09:25").b.notice(TEXT_A, 2001, time=time("09:21"))
    r.b.notice(TEXT_A, 2001, time=time("09:05"))
    left = r.one(e.MovementRecorded)
    assert (left.place, left.event, left.train, left.odd) == ("A", "departure", "2001", True)
    assert (left.at, left.passage) == (time("09:05"), came.passage)


def test_a_notice_adds_no_departure_to_one_that_is_on_record():
    r = failed(paper="A")
    r.b.report("departure", 2001)
    r.at("09:20").b.arrive(2001)
    r.b.notice(TEXT_A, 2001, time=time("09:00"))
    assert r.all(e.MovementRecorded) == []


def test_an_electronic_neighbour_records_its_own_departures():
    r = failed()
    r.at("09:20").b.arrive(2001)
    r.b.notice(TEXT_A, 2001, time=time("09:00"))
    assert r.all(e.MovementRecorded) == []


def test_a_notice_does_not_bring_in_our_train_that_has_stopped_or_left_later():
    r = failed(paper="B")
    r.a.permit(56, 2001, then=TEXT_A)
    r.a.depart(2001)
    r.a.stopped(2001, 107)
    r.at("09:40").a.arrive(2002)
    r.at("09:41").a.depart(2003, irregular="проезд")
    r.a.notice(TEXT_A, 2002)
    assert r.line() == ("occupied", "2001", "2003")


def test_no_notice_is_awaited_from_a_work_train_or_for_our_own_train():
    r = failed(paper="B")
    r.a.permit(56, 2001, then=TEXT_A)
    r.a.depart(2001)
    r.a.report("arrival", 2001)
    assert (r.all(e.NoticeAwaited), r.book_notes()) == ([], [])
    r.order("close")
    r.a.report("departure", 8102, works_to=Spot(107, 1))
    r.a.arrive(8102)
    assert r.all(e.NoticeAwaited) == []


def test_no_notice_is_awaited_on_a_double_line():
    r = failed(tracks=2, paper="A")
    r.b.arrive(2001)
    assert r.all(e.NoticeAwaited) == []


@pytest.mark.parametrize(("kind", "named"), [(TEXT_A, ""), (TEXT_B, "2003")])
def test_only_notice_b_names_the_next_train(kind, named):
    r = failed(paper="A")
    r.b.arrive(2001)
    r.b.notice(kind, 2001, next_train="2003", next_at=time("10:00"))
    assert r.one(e.RightPassed).next_train == named


def test_a_notice_v_from_within_is_marked_as_delivered_at_its_sender():
    r = failed()
    notice = r.a.permit(55)
    with refused("not_arrived", "7/11"):
        r.b.notice(TEXT_A, 2001)
    r.b.notice(TEXT_V, incoming=None)
    assert r.one(e.PermitUsed) == e.PermitUsed(station="A", section="AB", id=notice.id)
    r.b.permit(55)
    r.a.notice(TEXT_V, incoming=None)
    assert r.one(e.PermitUsed).station == "B"


def test_notices_and_inspections_go_to_the_track_that_is_open():
    r = Railway("automatic_block", tracks=2, two_way=True)
    r.order("close", track=1)
    r.a.outage()
    assert "письменных извещений" in r.book_notes()[0][3]
    inspection = {"method": "пешком", "inspected_by": "Лосев"}
    for step in (
        lambda: r.b.on_section(c.RecordInspection, track=3, **inspection),
        lambda: r.b.permit(55, track=3),
        lambda: r.a.notice(TEXT_V, track=3),
    ):
        with invalid("track"):
            step()
    r.b.on_section(c.RecordInspection, **inspection)
    assert (r.one(e.LineInspected).track, r.b.permit(55).track) == (2, 2)


def test_a_closed_single_line_is_still_put_on_written_notices():
    r = Railway()
    r.order("close")
    r.a.outage()
    assert "письменных извещений" in r.book_notes()[0][3]


def test_will_not_run_cancels_the_trains_line_clear_order():
    r = Railway("automatic_block")
    order = r.order("line_clear", 2002, station="B")
    r.a.outage()
    r.b.notice(None, 2002, incoming=None)
    text = "Поезд № 2002 отправлен не будет. ДСП Петров"
    assert r.one(e.OrderCancelled) == e.OrderCancelled(
        station="B", section="AB", id=order.id, reason=text
    )
    assert (r.endings(), r.line()) == ([("2002", "withdrawn")], FREE)


def test_a_proposal_falls_with_the_telephone():
    r = Railway("semi_automatic_block")
    proposal = r.a.send("switch")
    r.a.outage()
    with refused("wrong_working", "7/11"):
        r.b.step(c.ReadBack, proposal)
    assert r.a.permit(56, 2001, then=TEXT_A).facts.number == 1


def test_the_restoring_exchange_outlives_the_other_stations_entry_of_the_failure():
    r = failed("semi_automatic_block")
    proposal = r.a.send("restore")
    r.b.outage()
    for desk in (r.a, r.b):
        with refused("wrong_status", "7/11"):
            desk.outage()
    r.a.confirm(proposal)
    r.b.phone("restore_agreed")
    assert r.workings() == ["semi_automatic_block"]


def test_a_notice_on_its_way_keeps_the_right_when_the_line_is_single_again():
    r = Railway(tracks=2)
    r.order("close", track=2)
    r.a.outage()
    r.a.permit(56, 2001, then=TEXT_A)
    r.a.depart(2001)
    r.order("open", track=2)
    r.order("close", track=2)
    r.b.arrive(2001)
    assert r.b.permit(56, 2002, track=1, then=TEXT_A).facts.number == 1


def stalled_with_notice_a(**line):
    r = Railway("semi_automatic_block", **line)
    r.a.outage()
    r.a.permit(56, 2001, then=TEXT_A)
    r.a.depart(2001)
    r.at("09:30").a.stopped(2001, 107)
    return r


@pytest.mark.parametrize("paper", ["", "B"])
def test_a_train_hauled_back_brings_the_right_back_with_its_notice(paper):
    r = stalled_with_notice_a(paper=paper)
    r.a.work_permit(4201, 107, helps=2001)
    r.a.depart(4201)
    r.a.move("return", 4201, clears="2001")
    r.at("10:30").a.permit(56, 2003, then=TEXT_A)
    assert r.line() == ("reserved", "2003")


def test_a_train_hauled_in_delivers_its_notice():
    r = stalled_with_notice_a()
    r.b.work_permit(4202, 107, helps=2001)
    r.b.depart(4202)
    r.b.move("return", 4202, clears="2001")
    assert [(code, text[:13]) for code, _, _, text in r.book_notes()] == [("B", "Извещение «А»")]
    r.at("10:30").b.permit(56, 2002, then=TEXT_A)


def test_the_notice_of_a_paper_neighbours_train_that_is_hauled_in_is_entered():
    r = Railway("semi_automatic_block", paper="B")
    r.a.outage()
    r.a.permit(55)
    r.a.stopped(2002, 107)
    r.a.work_permit(4201, 107, helps=2002)
    r.a.depart(4201)
    r.a.move("return", 4201, clears="2002")
    r.a.notice(TEXT_A, 2002)
    r.at("10:30").a.permit(56, 2001, then=TEXT_A)
    assert r.line() == ("reserved", "2001")


def test_wagons_hauled_back_do_not_undo_the_notice_that_their_train_delivered():
    r = stalled_with_notice_a()
    r.b.arrive(2001, complete=False)
    r.a.work_permit(4201, 107, helps=2001)
    r.a.depart(4201)
    r.a.move("return", 4201, clears="2001")
    with refused("no_priority", "7/4"):
        r.at("10:30").a.permit(56, 2003, then=TEXT_A)


def test_the_telephone_cannot_have_died_before_its_last_telephonogram():
    r = Railway()
    r.at("10:30").a.phone("request", 2001)
    with refused("time_out_of_order", "ours"):
        r.at("09:00").a.outage()
    r.at("10:31").a.outage()
    r.at("10:40").a.permit(55)
    r.at("10:31").b.outage()


def test_the_train_that_notice_b_names_waits_for_the_time_that_it_names():
    r = Railway("semi_automatic_block")
    r.a.outage()
    r.a.permit(56, 2001, then=TEXT_B, next_train="2003", next_at=time("11:00"))
    r.a.depart(2001)
    with refused("too_soon", "7/7", says="названо время 11:00"):
        r.at("10:59").a.permit(56, 2003, then=TEXT_A)
    with r.from_paper("09:30"):
        r.a.permit(56, 2005, then=TEXT_A)
    r.at("11:00").a.permit(56, 2003, then=TEXT_A)


@pytest.mark.parametrize("working_there", [False, True])
def test_the_exchange_that_ends_a_total_failure_restores_an_idle_closed_track_too(working_there):
    r = Railway("semi_automatic_block", tracks=2)
    r.order("close", track=2)
    if working_there:
        r.b.work_permit(8102, 107)
    r.a.outage()
    r.a.phone("restore")
    r.b.phone("restore_agreed")
    assert (r.summary(2).working == "semi_automatic_block") != working_there


def test_wagons_fetched_back_do_not_bring_the_right_that_their_head_may_have_carried_on():
    r = failed(paper="B")
    r.a.permit(56, 2001, then=TEXT_A)
    r.a.depart(2001)
    r.a.stopped(2001, 107)
    for complete in (False, True):
        r.a.work_permit(4301, 107, helps=2001)
        r.a.depart(4301)
        r.a.move("return", 4301, clears="2001", complete=complete)
        assert r.world.section("AB").line(1).failure.right == "B"
