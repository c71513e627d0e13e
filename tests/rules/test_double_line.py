"""Telephone working on two or more tracks (app. 5, cl. 29, 30, 32, 34 and 35)."""

from journals.rules import events as e
from tests.rules.harness import (
    AB,
    FREE,
    Railway,
    invalid,
    refused,
)


def test_the_previous_trains_confirmed_arrival_allows_the_next_warrant():
    r = Railway(tracks=2)
    with refused("wrong_working", "5/29"):
        r.a.send("request", 2001)
    r.a.permit(50, 2001)
    with refused("line_reserved", "5/6", 2001):
        r.a.permit(50, 2003)
    r.a.depart(2001)
    assert r.b.permit(50, 2002).facts.line == "II"
    r.b.arrive(2001)
    sent = r.b.send("arrived", 2001)
    with refused("line_occupied", "5/6", 2001):
        r.a.permit(50, 2003)
    r.b.confirm(sent)
    assert (r.a.permit(50, 2003).facts.line, r.line(1), r.line(2)) == (
        "I",
        ("reserved", "2003"),
        ("reserved", "2002"),
    )


def test_annulling_the_warrant_frees_a_double_line():
    r = Railway(tracks=2)
    r.a.annul(r.a.permit(50, 2001))
    assert (r.line(), r.endings()) == (FREE, [("2001", "withdrawn")])


def test_passing_on_a_double_line_is_notified_both_ways():
    r = Railway(tracks=2)
    r.c.permit(50, 2002)
    r.c.depart(2002)
    r.b.permit(50, 2002)
    r.b_ahead.move("pass", 2002, to_section="AB")
    assert {r.b.phone("passed", 2002), r.b_ahead.phone("passed", 2002)} == {
        "Поезд № 2002 проследовал в 09 ч 00 минут"
    }
    assert (r.line(2, "BC"), r.line(2)) == (FREE, ("occupied", "2002"))


def test_out_and_back_on_the_right_line_is_told_with_the_departure():
    r = Railway(tracks=2)
    with refused("km_outside_section", "ours"):
        r.a.permit(50, 8101, to_km=116)
    assert r.a.permit(50, 8101, to_km=107).text == (
        "Разрешаю поезду № 8101 отправиться с 3 пути по I пути и следовать до 107 км с "
        "возвращением обратно. Системы интервального регулирования не действуют"
    )
    r.a.depart(8101)
    assert (
        r.a.phone("departed", 8101)
        == "Поезд № 8101 отправился в 09 ч 00 минут до 107 км с возвращением обратно"
    )
    r.a.move("return", 8101)
    assert (r.a.phone("returned", 8101), r.line()) == (
        "Поезд № 8101 возвратился в 09 ч 00 минут",
        FREE,
    )


def test_a_paper_neighbours_banker_holds_the_line_until_it_is_reported_back():
    r = Railway(tracks=2, paper="B")
    assert (
        r.a.hear("departed", 2002, banker_km=110).text
        == "Поезд № 2002 отправился в 09 ч 00 минут с толкачом, возвращающимся с 110 км обратно"
    )
    r.a.take_in(2002)
    with refused("line_occupied", "5/6", 2002):
        r.a.hear("departed", 2004)
    r.a.hear("banker_returned", 2002)
    assert r.line(2) == FREE


def test_the_wrong_line_needs_an_order_then_request_and_consent():
    r, words = Railway(tracks=2), "по II неправильному пути"
    with refused("order_required", "5/34"):
        r.a.send("request", 2001, track=2)
    order = r.issue("wrong_line", 2001, station="A")
    assert (order.text, order.tracks) == (
        (
            f"С 09 ч 00 минут движение четных поездов по II пути перегона {AB} прекращается. Поезд "
            f"№ 2001 со станции Софрино отправьте {words} по телефонной связи по правилам "
            "однопутного движения"
        ),
        (2,),
    )
    r.a.acknowledge(order)
    with refused("order_required", "5/34"):
        r.a.send("request", 2001, track=2)
    r.b.acknowledge(order)
    with refused("order_required", "5/34"):
        r.a.send("request", 2003, track=2)
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001, track=2)
    assert r.a.agree(2001, track=2) == (
        f"Могу ли отправить поезд № 2001 {words}",
        f"Ожидаю поезд № 2001 {words}",
    )
    with refused("line_reserved", "5/6", 2001):
        r.b.permit(50, 2002)
    assert r.a.permit(50, 2001).facts.marks == ("По II неправильному пути",)
    assert (r.a.depart(2001).notes, r.one(e.OrderServed).id) == ((words,), order.id)
    assert r.a.phone("departed", 2001) == f"Поезд № 2001 отправился в 09 ч 00 минут {words}"
    assert r.b.take_in(2001) == f"Поезд № 2001 прибыл в 09 ч 00 минут {words}"
    with refused("order_required", "5/34"):
        r.a.send("request", 2001, track=2)


def test_the_wrong_line_out_and_back():
    r, words = Railway(tracks=2), "поезд № 8102 по I неправильному пути до 110 км и обратно"
    r.order("wrong_line", 8102, station="B")
    assert r.b.agree(8102, track=1, to_km=110) == (
        f"Могу ли отправить {words}",
        f"Можете отправить {words}",
    )


def test_a_wrong_line_order_never_overrides_occupancy():
    r = Railway(tracks=2)
    r.b.permit(50, 2002)
    r.b.depart(2002)
    r.order("wrong_line", 2001, station="A")
    with refused("line_occupied", "5/6", 2002):
        r.a.send("request", 2001, track=2)


def test_cancelling_the_order_stops_the_consent_and_the_warrant():
    r = Railway(tracks=2)
    order = r.order("wrong_line", 2001, station="A")
    r.a.phone("request", 2001, track=2)
    r.cancel(order)
    with refused("order_required", "5/34"):
        r.b.send("consent", 2001)
    order = r.order("wrong_line", 2001, station="A")
    r.b.phone("consent", 2001)
    warrant = r.a.permit(50, 2001)
    r.cancel(order)
    assert r.one(e.PermitAnnulled) == e.PermitAnnulled(
        station="A", section="AB", id=warrant.id, reason="Отменён приказ № 3"
    )
    with refused("order_required", "5/34"):
        r.a.permit(50, 2001)
    with refused("no_permit", "5/2"):
        r.a.depart(2001)


def test_a_wrong_line_order_must_make_sense():
    r = Railway(tracks=2)
    with refused("wrong_working", "19/15"):
        r.issue("wrong_line", 2001, station="A", track=1)
    with refused("wrong_parity", "G/4"):
        r.issue("wrong_line", 2002, station="A")
    with invalid("station"):
        r.issue("wrong_line", 2001, station="C")
    r.issue("wrong_line", 2002, station="A", keep_number=True)
    with refused("already_issued", "ours"):
        r.issue("wrong_line", 2002, station="A", keep_number=True)


def test_with_one_track_closed_the_other_works_by_single_line_rules():
    r = Railway(tracks=2)
    r.order("close", track=1)
    with refused("no_consent", "5/2"):
        r.b.permit(50, 2002)
    with refused("line_closed", "G/58"):
        r.a.send("request", 2001, track=1)
    assert r.a.agree(2001, track=2) == ("Могу ли отправить поезд № 2001", "Ожидаю поезд № 2001")
    facts = r.a.permit(50, 2001).facts
    assert (facts.line, facts.marks) == ("II", ("I путь для движения закрыт",))


def test_an_order_can_set_single_line_rules():
    r = Railway("automatic_block", tracks=2)
    r.order("telephone_working", track=2, single_line_rules=True)
    with refused("no_consent", "5/2"):
        r.b.permit(50, 2002)
    r.a.agree(2001, track=2)
    assert (r.a.permit(50, 2001).facts.marks, r.workings()) == (
        (),
        ["automatic_block", "telephone"],
    )


def test_the_third_of_three_tracks_is_a_single_line():
    r = Railway(tracks=3)
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001, track=3)
    assert r.b.agree(2002, track=3) == ("Могу ли отправить поезд № 2002", "Ожидаю поезд № 2002")
    r.order("close", track=2)
    assert (r.a.permit(50, 2001).facts.marks, r.line(3)) == ((), ("reserved", "2002"))


def test_of_four_tracks_two_are_right_for_each_direction():
    r = Railway(tracks=4)
    with refused("order_required", "5/34"):
        r.a.permit(50, 2001, track=4)
    assert (r.a.permit(50, 2001, track=3).facts.line, r.b.permit(50, 2002, track=4).facts.line) == (
        "III",
        "IV",
    )
    r.order("close", track=2)
    assert r.a.permit(50, 2003).facts.marks == ()


def test_a_wrong_line_request_is_withdrawn_under_the_working_of_its_own_track():
    r = Railway("automatic_block", tracks=2)
    r.order("telephone_working", track=1)
    r.order("wrong_line", 2002, station="B")
    r.b.agree(2002, track=1)
    r.b.phone("cancelled", 2002)
    assert r.line() == FREE
    with refused("wrong_working", "5/10"):
        r.b.send("cancelled", 2004)
    with refused("no_request", "5/20"):
        r.b.send("consent", 2001)
    with refused("not_arrived", "G/48"):
        r.b.send("arrived", 2001)


def test_a_warrant_from_single_line_working_needs_the_order_once_the_other_track_is_open():
    r = Railway(tracks=2)
    r.order("close", track=1)
    r.a.agree(2001, track=2)
    r.a.permit(50, 2001)
    r.order("open", track=1)
    with refused("order_required", "5/34"):
        r.a.depart(2001)
    r.order("wrong_line", 2001, station="A")
    r.a.take_back(r.a.depart(2001))
    r.a.depart(2001)
    assert r.a.phone("departed", 2001).endswith("по II неправильному пути")


def test_one_train_gets_neither_a_warrant_nor_a_departure_for_a_second_track():
    r = Railway(tracks=4)
    r.a.permit(50, 2001, track=3)
    detail = "Поезду № 2001 уже выдан бланк на другой путь. Аннулируйте его."
    with refused("already_issued", "ours", detail=detail):
        r.a.permit(50, 2001, track=1)
    r.a.depart(2001)
    with refused("already_departed", "5/6", 2001):
        r.a.permit(50, 2001, track=1)
    with r.from_paper("08:10"):
        r.a.permit(50, 2001, track=1)
    r.b.arrive(2001)
    r.a.permit(50, 2001, track=1)


def test_under_a_block_one_train_does_not_leave_by_two_tracks():
    r = Railway("automatic_block", tracks=4)
    with r.from_paper("08:10"):
        r.a.depart(2003, track=3)
    r.a.depart(2001, track=3)
    r.a.depart(2003, track=1, another_train=True)
    with refused("already_departed", "1/1", 2001):
        r.a.depart(2001, track=1)
