"""Automatic block, cab signalling, semi-automatic block and the electric staff."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.layout import Working
from journals.rules.texts import orders as words
from tests.rules.harness import (
    AB,
    ADMIN,
    FREE,
    Railway,
    invalid,
    refused,
    time,
)

PS, PR = c.Mark(kind=c.MarkKind.CALLING_ON), c.Mark(kind=c.MarkKind.WRITTEN)
RS = c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1, time=time("09:00"), signal="Ч2")


@pytest.mark.parametrize(
    ("signalling", "clause"), [("automatic_block", "1/1"), ("cab_signalling", "2/2")]
)
def test_trains_may_follow_one_another_but_never_oppose(signalling, clause):
    r = Railway(signalling)
    r.a.depart(2001)
    r.a.depart(2003)
    with refused("line_occupied", clause, 2001, 2003):
        r.b.depart(2002)
    with refused("already_departed", clause, 2001):
        r.a.depart(2001)
    r.b.arrive(2001)
    assert r.line() == ("occupied", "2003")
    r.b.arrive(2003)
    assert r.line() == FREE


@pytest.mark.parametrize(
    "signalling", ["automatic_block", "semi_automatic_block", "electric_staff"]
)
def test_an_incomplete_train_holds_the_line_under_every_working(signalling):
    r = Railway(signalling)
    r.a.depart(2001, staff_number="5")
    r.b.arrive(2001, complete=False, staff_number="5")
    clause = {"automatic_block": "1/1", "semi_automatic_block": "3/5"}.get(signalling, "4/11")
    with refused("line_occupied", clause, 2001):
        r.a.depart(2003, staff_number="6")


def test_the_wrong_line_only_where_the_block_works_both_ways():
    r = Railway("automatic_block", tracks=2)
    for step in (
        lambda: r.a.depart(2001, track=2),
        lambda: r.a.permit(54, 2001, item=1, track=2),
        lambda: r.issue("line_clear", 2001, station="A", track=2),
    ):
        with refused("wrong_working", "1/35"):
            step()
    for r in (
        Railway("automatic_block", tracks=2, two_way=True),
        Railway("cab_signalling", tracks=2),
    ):
        assert (
            r.a.depart(2001, track=2).notes
            == r.b.arrive(2001).notes
            == ("по II неправильному пути",)
        )


@pytest.mark.parametrize(("mark", "note"), [(PS, "ПС"), (RS, "РС № 1 09-00 Ч2")])
def test_passing_a_signal_at_danger_is_marked_in_the_notes(mark, note):
    r = Railway("automatic_block", tracks=2)
    assert r.a.depart(2001, mark=mark).notes == (note,)
    r.b.move("pass", 2001, to_section="BC", arrival_mark=PR, mark=mark)
    assert [each.notes for each in r.all(e.MovementRecorded)] == [("ПР",), (note,)]


@pytest.mark.parametrize(
    ("signalling", "form", "clause"),
    [("automatic_block", 54, "1/1"), ("semi_automatic_block", 52, "3/5")],
)
@pytest.mark.parametrize(("item", "notes"), [(1, ("ПР",)), (2, ())])
def test_item_one_sets_the_written_permission_mark(signalling, form, clause, item, notes):
    r = Railway(signalling, tracks=2)
    with refused("no_permit", "G/45"):
        r.a.depart(2001, mark=PR)
    with invalid("item"):
        r.a.permit(form, 2001)
    with refused("wrong_parity", "G/4"):
        r.a.permit(form, 2002, item=item)
    r.a.permit(form, 2001, item=item)
    with refused("line_reserved", clause, 2001):
        r.a.depart(2003)
    assert r.a.depart(2001).notes == notes


def test_the_calling_on_signal_never_leads_onto_a_single_or_wrong_line():
    for r, track in (
        (Railway("automatic_block"), 1),
        (Railway("cab_signalling", tracks=2), 2),
        (Railway("automatic_block", tracks=3), 3),
        (Railway(), 1),
    ):
        with refused("calling_on_forbidden", "1/16"):
            r.a.depart(2001, track=track, mark=PS)


@pytest.mark.parametrize(
    "leave",
    [lambda r, train: r.a.permit(54, train, item=1), lambda r, train: r.a.depart(train, mark=RS)],
)
def test_a_signal_at_danger_onto_a_single_line_needs_the_line_clear_order(leave):
    r = Railway("automatic_block")
    with refused("order_required", "1/17"):
        leave(r, 2001)
    order = r.issue("line_clear", 2001, station="A", signal="Н3")
    assert order.text == (
        "Разрешаю отправить поезд № 2001 со станции Софрино по главному пути при "
        f"запрещающем показании выходного светофора литер Н3. Перегон {AB} от встречных "
        "поездов свободен"
    )
    assert (order.addressees, r.line()) == (("A",), ("reserved", "2001"))
    with refused("line_reserved", "1/1", 2001):
        r.b.depart(2002)
    with refused("order_required", "1/17"):
        leave(r, 2001)
    r.a.acknowledge(order)
    with refused("order_required", "1/17"):
        leave(r, 2003)
    leave(r, 2001)
    assert r.summary().trains == ("2001",)


def test_the_line_clear_order_is_not_given_against_an_opposing_train():
    r = Railway("automatic_block")
    r.b.depart(2002)
    with refused("line_occupied", "1/17", 2002):
        r.issue("line_clear", 2001, station="A")
    with refused("wrong_parity", "G/4"):
        r.issue("line_clear", 2001, station="B")
    with refused("already_departed", "1/1", 2002):
        r.issue("line_clear", 2002, station="B")
    with refused("wrong_working", "1/17"):
        Railway("semi_automatic_block").issue("line_clear", 2001, station="A")


def test_a_line_clear_order_is_cancelled_with_its_permit_until_the_train_leaves():
    r = Railway("automatic_block")
    order = r.order("line_clear", 2001, station="A")
    permit = r.a.permit(54, 2001, item=1)
    r.cancel(order)
    assert (r.one(e.PermitAnnulled).id, r.line()) == (permit.id, FREE)
    order = r.order("line_clear", 2001, station="A")
    r.a.depart(2001, mark=RS)
    with refused("wrong_status", "ours"):
        r.cancel(order)


def test_an_open_signal_needs_no_line_clear_order():
    r = Railway("cab_signalling")
    r.a.depart(2001, mark=replace(RS, signal_open=True))
    r.a.permit(54, 2003, item=2)
    assert r.line() == ("occupied", "2001", "2003")


def test_on_a_double_line_a_later_trains_reported_arrival_clears_the_earlier():
    r = Railway("automatic_block", tracks=2, paper="B")
    for train in (2001, 2003, 2005):
        r.a.depart(train)
    r.a.report("arrival", 2003)
    assert r.line() == ("occupied", "2005")


@pytest.mark.parametrize(("tracks", "doubt"), [(2, {"complete": False}), (1, {})])
def test_a_doubtful_arrival_clears_no_earlier_train(tracks, doubt):
    r = Railway("automatic_block", tracks=tracks, paper="B")
    r.a.depart(2001)
    r.a.depart(2003)
    with refused("line_occupied", "ours", 2001):
        r.a.report("arrival", 2003, **doubt)
    r.a.report("arrival", 2003, **doubt, irregular="со слов")
    assert r.line()[:2] == ("occupied", "2001")


def test_under_cab_signalling_a_track_without_a_signal_is_left_on_a_warrant():
    r = Railway("cab_signalling")
    r.a.depart(2001)
    with refused("line_occupied", "2/2", 2001):
        r.a.permit(50, 2003)
    r.b.arrive(2001)
    r.a.permit(50, 2003)
    r.a.depart(2003)
    r.b.arrive(2003)
    assert r.line() == FREE


def test_an_auxiliary_change_of_direction_needs_a_line_with_no_opposing_train():
    r = Railway("cab_signalling")
    r.a.depart(2001)
    with refused("line_occupied", "2/4", 2001):
        r.issue("change_direction", station="B")
    r.b.arrive(2001)
    assert r.order("change_direction", station="B").addressees == ("A", "B")


def test_the_words_of_the_radio_orders():
    cab, semi = (
        Railway(kind, tracks=tracks).world.section("AB").layout
        for kind, tracks in (("cab_signalling", 2), ("semi_automatic_block", 1))
    )
    assert words.radio_departure(cab, 1, "2001", "3", "Н3", odd=True) == (
        "Разрешаю поезду № 2001 отправиться с 3 пути по I главному пути при запрещающем "
        "показании выходного светофора (литер Н3) и следовать до первого проходного "
        "светофора, а далее руководствоваться сигналами автоблокировки"
    )
    assert words.radio_departure(semi, 1, "2002", "3", "Ч3", odd=False) == (
        "Разрешаю поезду № 2002 отправиться с 3 пути по главному пути при запрещающем "
        "показании выходного светофора (литер Ч3)"
    )
    assert "Я, дежурный по станции Софрино" in words.radio_arrival("Софрино", "2002", "3", "Ч")


def test_semi_automatic_block_takes_one_train_at_a_time():
    r = Railway("semi_automatic_block", tracks=2)
    r.a.depart(2001)
    for step in (
        lambda: r.a.depart(2003),
        lambda: r.a.permit(52, 2003, item=1),
        lambda: r.a.permit(52, 2003, item=2),
    ):
        with refused("line_occupied", "3/5", 2001):
            step()
    assert (r.b.arrive(2001, arrival_counter=0).notes, r.line()) == (
        ("прибытие подано искусственно, счётчик 0",),
        FREE,
    )


def test_the_staff_is_recorded_at_both_ends_and_must_match():
    r = Railway("electric_staff")
    with refused("no_permit", "4/11"):
        r.a.depart(2001)
    assert r.a.depart(2001, staff_number="5").notes == ("жезл № 5",)
    with refused("line_occupied", "4/11", 2001):
        r.a.depart(2003, staff_number="6")
    for wrong in ("6", ""):
        with refused("staff_mismatch", "4/9"):
            r.b.arrive(2001, staff_number=wrong)
    r.b.move("pass", 2001, to_section="BC", staff_number="5", to_staff_number="9")
    assert ([each.notes for each in r.all(e.MovementRecorded)], r.line()) == (
        [("жезл № 5",), ("жезл № 9",)],
        FREE,
    )


def test_a_paper_neighbours_report_may_leave_out_the_staff():
    r = Railway("electric_staff", paper="B")
    r.a.depart(2001, staff_number="5")
    with refused("staff_mismatch", "4/9"):
        r.a.report("arrival", 2001, staff_number="6")
    r.a.report("arrival", 2001)
    r.a.report("departure", 2002)
    assert r.line() == ("occupied", "2002")


def test_an_agreed_staff_and_a_delay_are_noted_at_both_ends():
    r, agreed = (
        Railway("electric_staff"),
        "Согласовано отправление по жезлу от поезда № 2002. ДСП Иванова",
    )
    assert (
        r.a.depart(2001, staff_number="5", staff_from_train="2002").notes
        == r.b.arrive(2001, staff_number="5").notes
        == ("жезл № 5", agreed)
    )
    r.a.on_section(c.NoteDelay, train="2003")
    assert r.journal_notes() == [
        (code, "remark", f"Поезд № 2003 задержан (перегон {AB}). ДСП Иванова") for code in "AB"
    ]


@pytest.mark.parametrize(
    ("signalling", "clause"), [("automatic_block", "1/1"), ("semi_automatic_block", "3/5")]
)
def test_a_key_staff_holds_the_line_until_it_is_back(signalling, clause):
    r = Railway(signalling, tracks=2)
    with refused("km_outside_section", "ours"):
        r.a.depart(8101, to_km=99)
    assert r.a.depart(8101, to_km=107).notes == ("до 107 км и обратно", "выдан ключ-жезл")
    with refused("line_occupied", clause, 8101):
        r.a.depart(2001)
    r.a.move("return", 8101)
    r.a.depart(2001, banker_km=105)
    r.b.arrive(2001)
    with refused("line_occupied", clause, 2001):
        r.a.depart(2003)
    r.a.move("banker_return", 2001)
    assert r.line() == FREE


@pytest.mark.parametrize(("run", "back"), [("to_km", "return"), ("banker_km", "banker_return")])
def test_under_the_staff_system_a_train_or_its_banker_comes_back(run, back):
    r = Railway("electric_staff")
    left = r.a.depart(2001, staff_number="5", **{run: 107})
    assert ("выдан ключ-жезл" in left.notes) == (run == "banker_km")
    if run == "banker_km":
        r.b.arrive(2001, staff_number="5")
    with refused("line_occupied", "4/11", 2001):
        r.b.depart(2002, staff_number="6")
    r.a.move(back, 2001, staff_number="5")
    assert r.line() == FREE


CALLING_ON = c.Mark(kind=c.MarkKind.CALLING_ON)


def test_the_calling_on_signal_leads_onto_the_right_track_of_a_two_way_double_line():
    r = Railway("automatic_block", tracks=2, two_way=True)
    assert r.a.depart(2001, mark=CALLING_ON).notes == ("ПС",)


def test_beside_a_closed_track_the_calling_on_signal_is_barred_only_where_trains_may_oppose():
    r = Railway("automatic_block", tracks=2)
    r.order("close", track=2)
    assert r.a.depart(2001, mark=CALLING_ON).notes == ("ПС",)
    r = Railway(tracks=2)
    r.order("close", track=2)
    with refused("calling_on_forbidden", "1/16"):
        r.a.depart(2001, mark=CALLING_ON)


def test_no_train_opposes_one_beyond_a_post_under_automatic_block():
    r = Railway("automatic_block", post="B")
    r.c.depart(2002)
    with refused("line_occupied", "1/1", 2002):
        r.a.depart(2001)


def test_one_blank_is_live_at_a_time_even_under_a_line_clear_order():
    r = Railway("automatic_block")
    r.order("line_clear", 2001, station="A")
    r.a.permit(54, 2001, item=1)
    with refused("line_reserved", "1/1", 2001):
        r.a.permit(54, 2003, item=2)


def test_nothing_follows_shunting_beyond_the_limit():
    r = Railway("automatic_block")
    r.a.move("shunting", 4201)
    with refused("line_occupied", "1/1", 4201):
        r.a.depart(2001)


def test_a_train_with_a_blank_does_not_shunt_on_it():
    r = Railway("semi_automatic_block")
    r.a.permit(52, 2001, item=1)
    with refused("line_reserved", "ours", 2001):
        r.a.move("shunting", 2001)


def test_cancelling_one_line_clear_order_leaves_the_other_trains():
    r = Railway("automatic_block")
    first, _ = (r.order("line_clear", train, station="A") for train in (2001, 2003))
    r.a.permit(54, 2003, item=1)
    r.cancel(first, reason="отставлен.")
    assert (r.all(e.PermitAnnulled), r.line()) == ([], ("reserved", "2003"))
    assert r.one(e.OrderIssued).order.text == "Приказ № 1 отменяется. Причина: отставлен"


def test_a_line_clear_order_names_the_track_of_a_double_line():
    r = Railway("automatic_block", tracks=2, two_way=True)
    assert r.order("line_clear", 2001, station="A", track=2).text == (
        "Разрешаю отправить поезд № 2001 со станции Софрино по II главному пути при запрещающем "
        "показании выходного светофора. II главный путь перегона Софрино — Пушкино от встречных "
        "поездов свободен"
    )


def test_under_telephone_working_the_calling_on_signal_leads_onto_the_right_track():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    assert r.a.depart(2001, mark=CALLING_ON).notes == ("ПС",)


def test_a_cancelled_line_clear_order_frees_no_line_that_another_reserves():
    r = Railway("automatic_block")
    first, _ = (r.order("line_clear", train, station="A") for train in (2001, 2003))
    r.cancel(first)
    assert r.line() == ("reserved", "2003")


def test_a_blank_after_a_line_clear_order_says_how_far_the_train_goes():
    r = Railway("cab_signalling")
    r.order("line_clear", 8101, station="A")
    assert r.a.permit(50, 8101, to_km=107).facts.to_km == "107"


@pytest.mark.parametrize("field", ["mark", "arrival_mark"])
def test_a_radio_order_comes_before_the_train_passes_the_signal(field):
    r = Railway("automatic_block", tracks=2)
    r.a.depart(2001)

    def passing(ordered_at):
        mark = c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1, time=time(ordered_at))
        r.at("09:15").b.move("pass", 2001, to_section="BC", **{field: mark})

    with invalid(f"{field}.time"):
        passing("09:17")
    passing("09:16")  # the desk's clock may be a little ahead


def test_a_passing_train_gives_up_one_staff_and_takes_another():
    r = Railway("electric_staff")
    r.a.depart(2001, staff_number="7")
    with refused("no_permit", "4/11", says="жезл перегона Пушкино — Мытищи"):
        r.b.move("pass", 2001, to_section="BC", staff_number="7")
    r.b.move("pass", 2001, to_section="BC", staff_number="7", to_staff_number="12")
    assert [each.staff_number for each in r.all(e.MovementRecorded)] == ["7", "12"]


def test_with_no_staff_behind_the_staff_named_on_a_pass_is_the_one_ahead():
    r = Railway("electric_staff")
    behind = replace(r.world.section("AB").layout, signalling=Working.SEMI_AUTOMATIC_BLOCK)
    r.do(c.DefineNetwork(stations=(), sections=(behind,)), ADMIN)
    r.a.depart(2001)
    r.b.move("pass", 2001, to_section="BC", staff_number="12")
    assert [each.staff_number for each in r.all(e.MovementRecorded)] == ["", "12"]
