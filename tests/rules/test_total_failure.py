"""Total failure of signalling and communications (app. 7)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import (
    AB,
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
    r.a.outage()
    return r


def send(desk, train, then=TEXT_A, **more):
    permit = desk.permit(56, train, then=then, **more)
    desk.depart(train)
    return permit


@pytest.mark.parametrize(
    ("tracks", "working", "how"),
    [
        (1, "written_notices", "при посредстве письменных извещений"),
        (2, "time_separation", "с разграничением временем"),
    ],
)
def test_either_station_declares_it_whatever_holds_the_line(tracks, working, how):
    r = Railway("semi_automatic_block", tracks=tracks)
    r.a.depart(2001)
    r.b.outage()
    text = (
        "10 марта 2026 г., 09 ч 00 минут. В связи с перерывом действия систем интервального "
        f"регулирования движения поездов и связи на перегоне {AB} движение поездов "
        f"установлено {how}. ДСП Петров, станция Пушкино"
    )
    assert r.book_notes() == [(code, "AB", "working", text) for code in "AB"]
    assert (r.workings(), r.line()) == ([working] * tracks, ("occupied", "2001"))
    with refused("wrong_status", "7/11"):
        r.b.outage()
    r.a.outage()
    assert [note[0] for note in r.book_notes()] == ["A"]


def test_no_telephonograms_and_no_warrants():
    r = Railway()
    asked = r.a.send("request", 2001)
    r.a.outage()
    assert r.endings() == [("2001", "lapsed")]
    with refused("wrong_working", "7/11"):
        r.b.step(c.ReadBack, asked)
    with refused("wrong_working", "5/10"):
        r.a.send("request", 2001)
    with refused("wrong_form", "5/2"):
        r.a.permit(50, 2001)
    with refused("no_permit", "7/2"):
        r.a.depart(2001)


def test_a_change_of_working_that_was_pending_falls():
    r = Railway("semi_automatic_block")
    order = r.issue("telephone_working")
    r.a.outage()
    assert (r.one(e.OrderCancelled).id, send(r.a, 2001).facts.number) == (order.id, 1)


def test_the_odd_direction_goes_first_and_notice_a_hands_the_right_over():
    r = failed()
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)
    permit = r.a.permit(56, 2001, then=TEXT_A)
    text = (
        "Извещение «А» № 1 (Пушкино из Софрино): Отправил к Вам в 09 ч 00 минут поезд № "
        "2001. По прибытии его ожидаю от Вас поезд. ДСП Иванова"
    )
    assert r.book_notes() == [("A", "AB", "notice", text)]
    with refused("already_issued", "7/11"):
        r.a.permit(56, 2001, then=TEXT_A)
    with refused("line_reserved", "7/4", 2001):
        r.b.permit(56, 2002, then=TEXT_A)
    r.a.depart(2001)
    assert [each.id for each in r.all(e.PermitUsed)] == [permit.id, permit.notice]
    with refused("no_priority", "7/4"):
        r.at("10:00").a.permit(56, 2003, then=TEXT_A)
    with refused("line_occupied", "7/4", 2001):
        r.b.permit(56, 2002, then=TEXT_A)
    r.b.arrive(2001)
    assert (r.book_notes(), r.line()) == ([("B", "AB", "notice", text)], FREE)
    send(r.b, 2002)
    assert r.line() == ("occupied", "2002")


def test_notice_b_keeps_the_right_for_the_named_train():
    r = failed()
    with refused("too_soon", "7/10"):
        r.a.permit(56, 2001, then=TEXT_B, next_train="2003", next_at=time("09:17"))
    with invalid("next_train"):
        r.a.permit(56, 2001, then=TEXT_B, next_train="2001", next_at=time("09:18"))
    with refused("train_not_allowed", "7/3"):
        r.a.permit(56, 2001, then=TEXT_B, next_train="2003ВМ", next_at=time("09:18"))
    permit = send(r.a, 2001, TEXT_B, next_train="2003", next_at=time("09:18"))
    assert permit.notice_text == (
        "Извещение «Б» № 1 (Пушкино из Софрино): Отправил к Вам в 09 ч 00 минут поезд № "
        "2001, после которого в 09 ч 18 минут отправляю еще поезд № 2003. ДСП Иванова"
    )
    r.at("09:15").b.arrive(2001)
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)
    with refused("no_priority", "7/7"):
        r.a.permit(56, 2005, then=TEXT_A)
    with refused(
        "too_soon",
        "7/10",
        detail=(
            "Следующий поезд можно отправить не раньше 09:18: время хода 15 минут и ещё 3 минуты."
        ),
    ):
        r.at("09:17:59").a.permit(56, 2003, then=TEXT_A)
    assert send(r.at("09:18").a, 2003).facts.previous_arrived


def test_notice_v_hands_the_right_over_once_received():
    r = failed()
    with refused("no_priority", "7/4"):
        r.b.permit(55)
    notice = r.a.permit(55)
    assert r.book_notes() == [
        (
            "A",
            "AB",
            "notice",
            "Извещение «В» № 1 (Пушкино из Софрино): Ожидаю от Вас поезд. ДСП Иванова",
        )
    ]
    with refused("no_priority", "7/4"):
        r.a.permit(56, 2001, then=TEXT_A)
    with refused("no_priority", "7/9"):
        r.b.permit(56, 2002, then=TEXT_A)
    r.b.notice(TEXT_V, incoming=None)
    assert (r.one(e.PermitUsed).id, r.book_notes()) == (
        notice.id,
        [("B", "AB", "notice", "Получено извещение «В» со станции Софрино: Ожидаю от Вас поезд")],
    )
    send(r.b, 2002)
    assert r.line() == ("occupied", "2002")


def test_a_notice_that_never_left_gives_the_right_back():
    r = failed()
    r.a.annul(r.a.permit(55))
    permit = r.a.permit(56, 2001, then=TEXT_B, next_train="2003", next_at=time("10:00"))
    with refused("line_reserved", "7/8", 2001):
        r.a.permit(55)
    r.a.annul(permit)
    assert [each.id for each in r.all(e.PermitAnnulled)] == [permit.id, permit.notice]
    assert r.book_notes() == [
        ("A", "AB", "notice", f"Недействительно (испорчен): {permit.notice_text}")
    ]
    send(r.a, 2005)
    r.a.move("return", 2005)
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)


@pytest.mark.parametrize("train", ["2001ВМ", "2001Н-0430", "2001СП", "2001ПД", "2001ПМ", "2001М"])
def test_barred_trains_are_never_sent(train):
    r = failed()
    with refused("train_not_allowed", "7/3"):
        r.a.permit(56, train, then=TEXT_A)
    r.a.permit(56, "2001ТД", then=TEXT_A)
    with refused("train_not_allowed", "7/3"):
        r.a.depart(train)


@pytest.mark.parametrize("run", [{"to_km": 107}, {"banker_km": 105}, {"to_post": "P"}])
def test_nothing_is_sent_to_work_on_the_line_or_to_a_siding(run):
    with refused("train_not_allowed", "7/3"):
        failed(siding=True).a.permit(56, 2001, then=TEXT_A, **run)


def test_an_even_train_that_had_consent_goes_first_and_carries_a_notice():
    r = Railway()
    r.b.agree(2002)
    r.b.permit(50, 2002)
    r.a.outage()
    with refused("line_reserved", "7/4", 2002):
        r.a.permit(56, 2001, then=TEXT_A)
    with refused("no_permit", "7/2"):
        r.b.depart(2002)
    with invalid("then"):
        r.b.permit(56, 2002)
    send(r.b, 2002)
    r.a.arrive(2002)
    send(r.a, 2001)
    assert r.line() == ("occupied", "2001")


def test_an_unconfirmed_consent_holds_the_line_and_grants_nothing():
    r = Railway()
    r.b.phone("request", 2002)
    r.a.send("consent", 2002)
    r.a.outage()
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)
    with refused("line_reserved", "7/4", 2002):
        r.a.permit(56, 2001, then=TEXT_A)


def test_a_written_will_not_run_gives_an_earlier_consent_back():
    r = Railway()
    r.b.agree(2002)
    warrant = r.b.permit(50, 2002)
    with refused("wrong_working", "7/12"):
        r.a.notice(None, 2002)
    r.a.outage()
    with refused("no_consent", "7/12"):
        r.a.notice(None, 2004)
    with refused("permit_outstanding", "ours", 2002):
        r.a.notice(None, 2002)
    r.b.annul(warrant)
    r.a.notice(None, 2002)
    assert (r.book_notes(), r.line()) == (
        [(code, "AB", "notice", "Поезд № 2002 отправлен не будет. ДСП Петров") for code in "AB"],
        FREE,
    )
    send(r.a, 2001)
    with refused("already_departed", "7/4", 2001):
        r.b.notice(None, 2001)


def test_an_even_train_on_the_line_is_awaited_and_its_entry_frees_the_line():
    r = Railway()
    r.b.send_off(2002)
    r.a.outage()
    with refused("line_occupied", "7/4", 2002):
        r.a.permit(56, 2001, then=TEXT_A)
    r.a.arrive(2002)
    assert r.line() == FREE


def test_two_way_automatic_block_needs_an_inspection_first():
    r = failed("automatic_block")
    for form, more in ((56, {"train": 2001, "then": TEXT_A}), (55, {})):
        with refused("inspection_required", "7/5"):
            r.a.permit(form, **more)
    r.a.on_section(c.RecordInspection, method="пешком", inspected_by="Лосев")
    assert r.journal_notes() == [
        (
            "A",
            "inspection",
            (
                f"10 марта 2026 г., 09 ч 00 минут. Перегон {AB}: свободность проверена на "
                "всём протяжении. Способ: пешком. Проверил: Лосев. ДСП Иванова"
            ),
        )
    ]
    send(r.a, 2001)
    with refused("line_occupied", "7/5", 2001):
        r.a.on_section(c.RecordInspection, method="пешком", inspected_by="Лосев")


@pytest.mark.parametrize("step", ["inspection", "notice"])
def test_inspections_and_notices_belong_to_total_failure(step):
    r = Railway()
    with refused("wrong_working", "7/5" if step == "inspection" else "7/7"):
        r.a.notice(TEXT_V) if step == "notice" else r.a.on_section(
            c.RecordInspection, method="пешком", inspected_by="Лосев"
        )


def test_two_way_automatic_block_knows_no_earlier_consent():
    r = Railway("automatic_block")
    r.b.permit(54, 2002, item=2)
    r.a.outage()
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2002, then=TEXT_A)


def test_an_opposing_train_with_a_paper_notice_ends_our_earlier_passages():
    r = failed(paper="B")
    with refused("not_on_line", "G/48"):
        r.a.arrive(2002)
    send(r.a, 2001)
    with refused("not_arrived", "7/11"):
        r.at("09:40").a.notice(TEXT_A, 2002)
    r.a.arrive(2002)
    with refused("no_priority", "7/4"):
        r.a.permit(56, 2003, then=TEXT_A)
    with invalid("incoming"):
        r.a.notice(TEXT_A, 2002, incoming=None)
    r.a.notice(TEXT_B, 2002, time=time("09:22"), next_train="2004", next_at=time("09:45"))
    assert r.book_notes() == [
        (
            "A",
            "AB",
            "notice",
            (
                "Извещение «Б» № 5 (Софрино из Пушкино): Отправил к Вам в 09 ч 22 минут "
                "поезд № 2002, после которого в 09 ч 45 минут отправляю еще поезд № 2004. "
                "ДСП Петров"
            ),
        )
    ]
    assert (r.endings(), r.line()) == ([("2001", "implied")], FREE)
    with refused("no_priority", "7/4"):
        r.a.permit(56, 2003, then=TEXT_A)
    r.at("10:00").a.arrive(2004)
    r.a.notice(TEXT_A, 2004)
    assert send(r.a, 2003).facts.number == 2


def test_a_paper_notice_v_gives_the_even_station_the_right():
    r = Railway(paper="A")
    r.b.outage()
    r.b.notice(TEXT_V)
    with refused("wrong_status", "7/8"):
        r.b.notice(TEXT_V)
    assert send(r.b, 2002).facts.destination == "Софрино"


def test_a_double_line_is_worked_by_time_on_the_right_track_with_no_notices():
    r = failed("automatic_block", tracks=2, two_way=True)
    with invalid("then"):
        r.a.permit(56, 2001, then=TEXT_A)
    with refused("wrong_form", "7/8"):
        r.a.permit(55)
    with refused("wrong_working", "7/17"):
        r.a.permit(56, 2001, track=2)
    with refused("wrong_parity", "G/4"):
        r.a.permit(56, 2002)
    send(r.b, 2002, None)
    r.a.permit(56, 2001)
    r.at("09:10").a.depart(2001)
    with refused("too_soon", "7/17"):
        r.at("09:27").a.permit(56, 2003)
    assert not send(r.at("09:28").a, 2003, None).facts.previous_arrived
    assert r.line() == ("occupied", "2001", "2003")


def test_with_one_track_closed_the_direction_whose_track_is_open_goes_first():
    r = Railway(tracks=2)
    r.order("close", track=1)
    r.a.outage()
    with refused("no_priority", "7/4"):
        r.a.permit(56, 2001, track=2, then=TEXT_A)
    send(r.b, 2002)
    r.a.arrive(2002)
    send(r.a, 2001, track=2)
    assert (r.workings()[1], r.line(2)) == ("written_notices", ("occupied", "2001"))


def test_block_posts_take_no_part_and_running_times_add_up():
    r = Railway(post="B")
    with invalid("section"):
        r.b.outage()
    r.a.outage()
    with invalid("section"):
        r.b_ahead.permit(56, 2001, then=TEXT_A)
    with refused("too_soon", "7/10"):
        r.a.permit(56, 2001, then=TEXT_B, next_train="2003", next_at=time("09:32"))
    assert (
        send(r.a, 2001, TEXT_B, next_train="2003", next_at=time("09:33")).facts.destination
        == "Мытищи"
    )
    with refused("line_occupied", "7/4", 2001):
        r.c.permit(56, 2002, then=TEXT_A)
    r.c.arrive(2001)
    assert (r.line(), r.line(1, "BC")) == (FREE, FREE)


def test_a_train_that_left_a_siding_ahead_sets_the_interval():
    r = Railway("semi_automatic_block", siding=True)
    r.p.depart(3401, station_track="", towards="B")
    r.a.outage()
    with refused("too_soon", "7/10"):
        r.at("09:17").a.permit(56, 2001, then=TEXT_A)
    assert send(r.at("09:18").a, 2001).facts.number == 1


def test_the_dispatcher_restores_the_working_only_on_a_free_line():
    r = failed("automatic_block", tracks=2)
    send(r.a, 2001, None)
    with refused("line_occupied", "7/19", 2001):
        r.issue("restore_working")
    r.b.arrive(2001)
    r.order("restore_working")
    assert r.workings() == ["automatic_block"] * 2


def test_a_request_from_the_line_stands_in_for_the_closure():
    r = failed(paper="B")
    send(r.a, 2001)
    with refused("line_not_closed", "7/6"):
        r.a.work_permit(4201, 107, helps=2001)
    r.a.stopped(2001, 107)
    r.a.work_permit(4201, 107, helps=2001)
    r.a.depart(4201)
    r.a.move("return", 4201, clears="2001")
    assert r.line() == FREE


def test_help_goes_to_a_train_whose_departure_nobody_could_tell():
    r = Railway(paper="A")
    r.b.outage()
    with refused("not_on_line", "8/3"):
        r.b.stopped(2002, 107)
    r.b.stopped(2001, 107)
    r.b.work_permit(4202, 107, helps=2001)
    assert r.line() == ("occupied", "2001", "4202")
