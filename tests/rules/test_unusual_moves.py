"""Posts, sidings and bankers, where the clause rules lean on the interlock."""

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.passages import Spot
from tests.rules.harness import FREE, Railway, refused

AUTO, SEMI = "automatic_block", "semi_automatic_block"


def test_a_train_drawn_back_to_a_block_post_is_still_on_a_line():
    r = Railway(SEMI, tracks=2, post="B")
    r.a.depart(2001)
    r.b.move("pass", 2001, to_section="BC")
    r.b_ahead.move("return", 2001)
    assert (r.line(), r.line(section="BC")) == (("occupied", "2001"), FREE)
    r.a.move("return", 2001)
    assert r.line() == FREE


def test_a_train_working_beyond_a_paper_post_holds_the_section_there():
    r = Railway(paper="B", post="B")
    r.a.send_off(8201, to_km=122)
    assert r.line(section="BC") == ("occupied", "8201")
    r.order("close", section="BC")
    with refused("line_occupied", "8/5", 8201):
        r.c.work_permit(8202, 117)


def test_no_work_train_is_sent_into_the_path_of_one_from_a_siding():
    r = Railway(siding=True)
    r.order("close")
    r.p.work_permit(8202, 103)
    r.p.depart(8202)
    with refused("line_occupied", "5/6", 8202):
        r.b.work_permit(8204, 105)
    r.b.work_permit(8204, 109)


def test_no_train_comes_out_of_a_siding_beside_another():
    r = Railway(AUTO, tracks=2, siding=True)
    r.a.depart(2001)
    with refused("line_occupied", "1/1", 2001):
        r.p.to("B").depart(3401)


def test_a_train_from_a_siding_clears_no_train_behind_it():
    r = Railway(AUTO, tracks=2, paper="B", siding=True)
    r.a.depart(2001)
    r.at("09:01").p.depart(3401, irregular="вышел без согласия")
    r.at("09:09").a.report("arrival", 3401)
    assert r.line() == ("occupied", "2001")


def test_a_request_from_a_siding_is_signed_by_the_posts_officer():
    r = Railway(siding=True)
    assert r.p.send("request", 3402, party="A").signed_by == "ДСП поста Белов"


def test_a_train_does_not_return_through_the_one_behind_it():
    r = Railway(AUTO)
    r.a.depart(2001)
    r.a.depart(2003)
    with refused("line_occupied", "ours", 2003, says="преграждает путь поезд № 2003"):
        r.a.move("return", 2001)
    r.a.move("return", 2001, irregular="по докладу машиниста")
    assert r.line() == ("occupied", "2003")


def test_a_stop_is_not_reported_beyond_a_train_that_stands_in_front():
    r = Railway(AUTO)
    r.a.depart(2001)
    r.a.depart(2003)
    r.a.stopped(2001, 105)
    with refused("line_occupied", "ours", 2001):
        r.a.stopped(2003, 110)
    r.a.stopped(2003, 110, irregular="по докладу машиниста")
    assert r.passages()[1].stopped_at == Spot(110, 1)


def test_a_warrant_serves_only_the_station_track_that_it_names():
    r = Railway(tracks=2)
    r.a.permit(50, 2001, station_track="3")
    with refused("no_permit", "5/2"):
        r.a.depart(2001, station_track="5")


def test_a_train_on_one_line_does_not_leave_again_by_another():
    r = Railway(AUTO, tracks=2)
    r.b_ahead.depart(2001)
    with refused("already_departed", "1/1", 2001, says="другой поезд"):
        r.b.depart(2001, keep_number=True)
    r.b.depart(2001, keep_number=True, another_train=True)
    assert r.line(2) == r.line(section="BC") == ("occupied", "2001")


def test_a_train_has_a_blank_for_one_line_at_a_time():
    r = Railway(tracks=2)
    r.b_ahead.permit(50, 2001)
    with refused("already_issued", "ours"):
        r.b.permit(50, 2001, keep_number=True)


def test_trains_follow_by_the_signals_once_the_banker_is_back():
    r = Railway(AUTO, tracks=2)
    r.a.depart(2001, banker_km=103)
    r.a.move("banker_return", 2001)
    r.a.depart(2003)
    assert r.line() == ("occupied", "2001", "2003")


def test_help_can_be_sent_to_a_banker_whose_train_is_in():
    r = Railway(SEMI)
    r.a.depart(2001, banker_km=104)
    r.b.arrive(2001)
    r.a.stopped(2001, 103)
    assert r.passages()[0].banker_stopped_at == Spot(103, 1)
    r.order("close")
    r.a.work_permit(4201, 103, helps=2001)
    r.a.depart(4201)
    r.a.move("return", 4201, clears="2001")
    assert r.line() == FREE


def test_a_banker_fails_while_its_train_runs_on():
    r = Railway(SEMI)
    r.a.depart(2001, banker_km=104)
    r.a.stopped(2001, 103, banker=True)
    r.b.arrive(2001)
    (passage,) = r.passages()
    assert (passage.stopped_at, passage.stops) == (None, (Spot(103, 1),))


def test_a_banker_that_fails_to_detach_comes_in_with_its_train():
    r = Railway(SEMI)
    r.a.depart(2001, banker_km=104)
    r.b.arrive(2001, with_banker=True)
    assert r.line() == FREE


def test_only_a_train_that_had_a_banker_comes_in_with_one():
    r = Railway(SEMI)
    r.a.depart(2001)
    with refused("not_on_line", "G/48"):
        r.b.arrive(2001, with_banker=True)
    with refused("not_on_line", "8/3"):
        r.a.stopped(2001, 103, banker=True)


def test_a_train_renumbered_at_a_post_frees_the_section_behind_when_it_leaves():
    r = Railway(SEMI, tracks=2, post="B")
    r.a.depart(2001)
    r.b.arrive(2001)
    r.b.do(c.RenumberTrain, train="2001", new_train="2005")
    assert r.line() == ("occupied", "2001")
    r.b_ahead.depart(2005)
    assert (r.line(), r.line(section="BC")) == (FREE, ("occupied", "2005"))


def test_a_line_is_cleared_in_parts():
    r = Railway(SEMI)
    r.a.depart(2001)
    r.a.stopped(2001, 107)
    r.order("close")
    for complete, left in ((False, ("occupied", "2001")), (True, FREE)):
        r.a.work_permit(4301, 107, helps=2001)
        r.a.depart(4301)
        r.a.move("return", 4301, clears="2001", complete=complete)
        assert r.line() == left


def test_an_arrival_mistyped_in_total_failure_is_put_right():
    r = Railway()
    r.a.outage()
    r.a.permit(56, 2001, then=c.NoticeKind.EXPECT_TRAIN)
    r.a.depart(2001)
    slip = r.at("09:15").b.arrive(2011, irregular="номер не тот")
    assert r.line() == ("occupied", "2001")
    r.b.correct(slip, train="2001")
    assert r.line() == FREE
    r.b.permit(56, 2002, then=c.NoticeKind.EXPECT_TRAIN)


def test_an_unused_wrong_line_order_does_not_serve_the_next_days_train():
    r = Railway(tracks=2)
    r.order("wrong_line", 2001, track=2, station="A")
    with refused("order_required", "5/34"):
        r.at("09:00", day=1).a.send("request", 2001, track=2)


def test_an_unused_line_clear_order_does_not_serve_the_next_days_train():
    r = Railway(AUTO)
    r.order("line_clear", 2001, station="A")
    with refused("order_required", "1/17"):
        r.at("09:00", day=1).a.permit(54, 2001, item=1)
    assert r.line() == ("reserved", "2001")


def test_a_closure_is_not_mistaken_for_yesterdays_of_the_same_number():
    r = Railway(tracks=2)
    r.at("23:55").a.receive_order("close", number=1, track=1)
    r.at("00:05", day=1).b.receive_order("close", number=1, track=2)
    assert r.one(e.OrderIssued).order.tracks == (2,)
    assert [r.summary(track).closed for track in (1, 2)] == [True, True]


def test_a_stop_of_a_train_that_the_journal_lacks_holds_the_line_once_it_has_a_reason():
    r = Railway()
    r.a.agree(2003)
    warrant = r.a.permit(50, 2003)
    with refused("not_on_line", "8/3", says="с указанием причины"):
        r.a.stopped(2001, 108)
    r.a.stopped(2001, 108, irregular="звонок машиниста")
    assert r.one(e.PermitAnnulled).id == warrant.id
    with refused("line_occupied", "5/6", 2001):
        r.a.permit(50, 2003)


def test_such_a_stop_entered_late_is_history_once_a_train_has_come_in_since():
    r = Railway(SEMI)
    r.a.depart(2001)
    r.at("09:30").b.arrive(2001)
    with r.from_paper("09:10"):
        r.a.stopped(2001, 108, irregular="с бумаги")
    assert (r.line(), len(r.journal_notes())) == (FREE, 1)


def test_a_train_at_a_post_goes_back_by_a_return_under_either_number():
    r = Railway(SEMI, post="B")
    r.a.depart(2001)
    r.b.arrive(2001)
    r.b.do(c.RenumberTrain, train="2001", new_train="2002")
    with refused("wrong_status", "5/31", 2001, says="станция Софрино запишет его возвращение"):
        r.b.depart(2002, irregular="идёт обратно")
    r.a.move("return", 2002)
    assert r.line() == FREE


def test_a_second_run_past_a_paper_post_outlasts_the_verno_to_the_first():
    r = Railway(tracks=2, paper="B", post="B")

    def runs_past_the_post():
        r.a.permit(50, 2001)
        r.a.depart(2001)
        r.a.hear("passed", 2001)

    runs_past_the_post()
    r.c.hear("passed", 2001)
    r.c.arrive(2001)
    told = r.c.send("arrived", 2001)
    r.at("09:30")
    runs_past_the_post()
    r.c.confirm(told)
    assert r.line(section="BC") == ("occupied", "2001")
