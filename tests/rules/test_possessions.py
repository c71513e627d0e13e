"""Closures with a purpose, work trains ahead of them, and ДУ-64 (19/10, 13/9 to 13/11)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.order_kinds import Help, Recovery, Works
from journals.rules.refusals import Refusal
from journals.rules.trains import parse_train, same_train, with_letters
from tests.rules.harness import AB, FREE, Railway, invalid, refused, time

MANAGER = "дорожный мастер Лосев"


def works(*trains, **more):
    return Works(kind="смены рельсов", manager=MANAGER, trains=tuple(map(str, trains)), **more)


def test_a_possession_has_the_prescribed_words():
    order = Railway(tracks=2).issue(
        "close", track=2, works=works(8202, 8204, ends_at=time("13:00"))
    )
    assert order.text == (
        f"Для производства смены рельсов II путь перегона {AB} с 09 ч 00 минут закрывается для "
        "движения, кроме хозяйственных поездов № 8202, № 8204, отправляемых на закрытый перегон "
        f"(II путь перегона {AB}) по заявке руководителя работ {MANAGER}. Окончание работ — "
        "13 ч 00 минут"
    )


def test_a_possession_admits_only_the_trains_that_it_names():
    r = Railway()
    r.order("close", works=works(8201))
    with refused("order_required", "19/10"):
        r.a.work_permit(8203, 104)
    r.a.work_permit(8201, 108)
    r.order("close", works=works(8203))
    with refused("order_required", "19/10"):
        r.a.depart(8201)
    r.order("close", works=works(8201, 8203))
    r.a.depart(8201)
    r.a.work_permit(8203, 104)
    assert r.line() == ("occupied", "8201", "8203")


def test_the_terms_of_a_possession_end_with_it():
    r = Railway()
    r.order("close", works=works())
    with refused("order_required", "19/10"):
        r.a.work_permit(8201, 104)
    r.order("open")
    r.order("close")
    assert r.a.work_permit(8201, 104).facts.entries == ()


def test_a_possession_taken_by_telephone_is_one_order_only_with_the_same_trains():
    r = Railway()
    r.a.receive_order("close", works=works(8201))
    r.b.receive_order("close", works=works(8203))
    assert r.one(e.OrderIssued).order.works.trains == ("8203",)
    r.b.receive_order("close", works=works(8201))
    assert r.all(e.OrderIssued) == []


def test_a_closure_for_help_admits_only_that_help():
    r = Railway("automatic_block", tracks=2)
    r.a.depart(2001)
    r.a.stopped(2001, 109)
    order = r.order("close", help=Help(train="2001", km=109, station="B"))
    assert (order.tracks, order.text) == (
        (1,),
        (
            f"Для оказания помощи поезду № 2001, остановившемуся на 109 км, I путь перегона {AB} с "
            "09 ч 00 минут закрывается для движения всех поездов, кроме вспомогательного "
            "локомотива, отправляемого со станции Пушкино для вывода остановившегося поезда на "
            "станцию Пушкино"
        ),
    )
    with refused("order_required", "19/10"):
        r.a.work_permit(4201, 109, helps=2001)
    pushing = r.order("close", help=Help(train="2001", km=109, station="A", pushes=True))
    assert pushing.text.endswith(
        "со станции Софрино для подталкивания остановившегося поезда и последующего возвращения "
        "на станцию Софрино"
    )
    r.a.work_permit(4201, 109, helps=2001)


def test_a_closure_for_recovery_admits_recovery_and_fire_trains():
    r = Railway()
    assert r.order("close", recovery=Recovery(km=107.5)).text == (
        f"Для производства восстановительных работ на 107,5 км главный путь перегона {AB} с "
        "09 ч 00 минут закрывается для движения всех поездов, кроме восстановительных"
    )
    with refused("order_required", "19/10"):
        r.a.work_permit(8201, 107)
    r.a.work_permit(8001, 107)
    r.b.work_permit(8052, 109)


@pytest.mark.parametrize(
    ("field", "terms"),
    [
        ("works.ends_at", {"works": works(ends_at=time("09:00"))}),
        ("works", {"works": works(), "recovery": Recovery(km=107)}),
        ("help", {"help": Help(train="2001", km=107, station="C")}),
        ("help", {"help": Help(train="2001", km=107, station="A", to="B", pushes=True)}),
        ("stations", {"stations": ("A",)}),
    ],
)
def test_a_closure_that_makes_no_sense_names_its_field(field, terms):
    with invalid(field):
        Railway().issue("close", **terms)


def test_du_64_names_the_opposing_and_the_preceding_work_train():
    r = Railway()
    r.order("close")
    assert "хозяйственный" not in r.a.work_permit(8201, 108).text
    r.a.depart(8201)
    assert "для работы. Впереди отправлен хозяйственный поезд № 8201. Настоящее" in (
        r.a.work_permit(8203, 106).text
    )
    assert r.b.work_permit(8202, 112).facts.entries == (
        "На перегон отправлен встречный хозяйственный поезд № 8201, № 8203.",
    )
    assert r.a.work_permit(8205, 104).facts.entries == (
        "На перегон отправлен встречный хозяйственный поезд № 8202.",
        "Впереди отправлен хозяйственный поезд № 8203.",
    )


def test_under_automatic_block_work_trains_leave_ahead_of_the_closure():
    r = Railway("automatic_block")
    r.a.depart(2001)
    order = r.issue("work_trains_ahead", station="A")
    with refused("order_pending", "19/7"):
        r.a.work_permit(8201, 108)
    r.a.acknowledge(order)
    r.b.acknowledge(order)
    with refused("line_not_closed", "13/8"):
        r.b.work_permit(8202, 112)
    blank = r.a.work_permit(8201, 108)
    assert blank.facts.marks == ("Вручить машинисту после приказа о закрытии перегона",)
    r.a.depart(8201)
    with refused("line_occupied", "1/1", 8201):
        r.a.depart(2003)
    with refused("line_occupied", "ours", 2001):
        r.b.arrive(8201)
    r.b.arrive(2001)
    r.order("close", works=works(8201))
    assert r.world.section("AB").orders == ()
    r.a.move("return", 8201)
    r.order("open")
    with refused("line_not_closed", "13/8"):
        r.a.work_permit(8201, 108)


def test_no_work_train_leaves_early_against_a_train_or_behind_one_that_stands():
    r = Railway("automatic_block")
    r.order("work_trains_ahead", station="A")
    r.b.depart(2002)
    with refused("line_occupied", "8/5", 2002):
        r.a.work_permit(8201, 104)
    r.a.arrive(2002)
    r.a.depart(2001)
    r.a.work_permit(8201, 108)
    r.a.stopped(2001, 105)
    with refused("line_occupied", "8/5", 2001):
        r.a.depart(8201)
    with refused("line_not_closed", "13/8"):
        r.a.work_permit(4201, 105, helps=2001)


def test_on_a_long_section_work_trains_follow_a_freight_train_by_five_minutes():
    r = Railway(run_minutes=31)
    r.a.send_off(2001)
    assert r.order("work_trains_ahead", 2001, station="A").text == (
        f"В связи с предстоящим закрытием перегона {AB} для производства работ разрешаю отправить "
        "на этот перегон по главному пути хозяйственные поезда со станции Софрино вслед за "
        "поездом № 2001"
    )
    assert r.a.work_permit(8201, 108).facts.entries == (
        (
            "Впереди Вас в 09 час. 00 минут отправлен поезд № 2001, сообщение о прибытии которого "
            "не получено."
        ),
    )
    with refused("too_soon", "13/11", 2001):
        r.at("09:04:59").a.depart(8201)
    r.at("09:05").a.depart(8201)
    r.b.take_in(2001)
    with refused("line_occupied", "5/6", 8201):
        r.b.send("request", 2002)


def test_without_signals_only_a_long_section_and_a_freight_train_will_do():
    with refused("wrong_working", "13/11"):
        Railway(run_minutes=30).issue("work_trains_ahead", 2001, station="A")
    with refused("wrong_working", "13/10"):
        Railway("automatic_block", tracks=2).issue("work_trains_ahead", station="A", track=2)
    r = Railway("semi_automatic_block", run_minutes=40)
    with invalid("train"):
        r.issue("work_trains_ahead", station="A")
    with refused("train_not_allowed", "13/11"):
        r.issue("work_trains_ahead", 101, station="A")
    r.order("work_trains_ahead", 2001, station="A")
    r.a.depart(2003)
    with refused("line_occupied", "8/5", 2003):
        r.a.work_permit(8201, 108)


def test_an_order_to_leave_early_falls_when_cancelled_and_lapses_in_time():
    r = Railway("automatic_block")
    order = r.order("work_trains_ahead", station="A")
    blank = r.a.work_permit(8201, 108)
    r.cancel(order)
    assert (r.one(e.PermitAnnulled).id, r.line()) == (blank.id, FREE)
    r.order("work_trains_ahead", station="A")
    with refused("line_not_closed", "13/8"):
        r.at("21:01").a.work_permit(8201, 108)


def test_a_double_number_is_one_even_and_one_odd():
    assert parse_train("№ 8202 / 08201 bm") == "8202/8201ВМ"
    for typed in ("8202/8204", "8202/", "/8201", "8202/8201/8204", "8202/82011"):
        with pytest.raises(ValueError, match="омер"):
            parse_train(typed)
    assert [same_train("8202/8201", n) for n in ("8201", "8202ВМ", "8203", "")] == [1, 1, 0, 0]
    assert with_letters("8202/8201", "8201ВМ") == with_letters("8202ВМ", "8202/8201")


@pytest.mark.parametrize("called", ["8201", "8202", "8201/8202"])
def test_either_of_two_numbers_names_the_train(called):
    r = Railway()
    r.order("close", works=works(called))
    r.b.work_permit("8202/8201", 108)
    r.b.depart(called)
    assert r.line() == ("occupied", "8202/8201")
    assert r.b.move("return", called).train == "8202/8201"
    assert r.line() == FREE


def test_a_train_with_two_numbers_is_in_one_place_under_both():
    r = Railway("automatic_block")
    r.order("close")
    r.b.work_permit("8202/8201", 108)
    r.b.depart(8202)
    with refused("already_departed", "1/1", "8202/8201"):
        r.b_ahead.depart(8201)
    r.a.stopped(8201, 109)
    r.a.work_permit(4201, 109, helps=8201)
    agreed = {"track": 1, "reason": "сверка"}
    r.a.on_section(c.AgreeLineState, even_trains=("8201",), **agreed)
    r.b.on_section(c.AgreeLineState, even_trains=("8202/8201",), **agreed)
    assert r.line() == ("occupied", "8202/8201")


def test_no_work_train_leaves_early_onto_an_obstructed_line():
    r = Railway("automatic_block")
    r.order("work_trains_ahead", station="A")
    r.b.on_section(c.ReportObstruction, reason="Уход вагонов")
    with pytest.raises(Refusal, match="Уход вагонов"):
        r.a.work_permit(8201, 104)


def test_a_work_train_takes_its_second_number_from_the_possession():
    r = Railway()
    r.order("close", works=works("8202/8201"))
    assert r.a.work_permit(8201, 104).facts.train == "8201/8202"
    r.a.depart(8201)
    r.a.move("return", 8202)
    assert r.line() == FREE


def test_with_full_checks_work_trains_leave_furthest_first():
    r = Railway(full_checks=True)
    r.order("close")
    r.a.work_permit(8201, 108)
    r.a.work_permit(8203, 104)
    with refused("too_soon", "13/9", 8201):
        r.a.depart(8203)
    r.a.depart(8201)
    r.a.depart(8203)


def test_with_full_checks_no_wrong_line_order_is_given_against_a_train():
    r = Railway("automatic_block", tracks=2, full_checks=True)
    r.b.depart(2002)
    with refused("line_occupied", "19/15", 2002):
        r.issue("wrong_line", 2001, track=2, station="A")
