"""The dispatcher's orders (G/58, 5/16 and 19/7)."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import (
    AB,
    DISPATCHER,
    SYSTEM,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)


@pytest.mark.parametrize(
    ("kind", "more", "text"),
    [
        (
            "close",
            {"reason": "окно."},
            f"Перегон {AB} с 09 ч 00 минут закрывается для движения поездов. Причина: окно",
        ),
        (
            "close",
            {"track": 2},
            f"II главный путь перегона {AB} с 09 ч 00 минут закрывается для движения поездов",
        ),
        (
            "telephone_working",
            {},
            (
                f"Ввиду неисправности автоблокировки на перегоне {AB} с 09 ч 00 минут движение "
                "поездов устанавливается по телефонным средствам связи по правилам двухпутного "
                "движения"
            ),
        ),
        (
            "telephone_working",
            {"track": 1, "single_line_rules": True},
            (
                f"С 09 ч 00 минут по I пути перегона {AB} действие блокировки закрывается и "
                "устанавливается движение поездов по телефонной связи по правилам однопутного "
                "движения"
            ),
        ),
        (
            "change_direction",
            {"station": "B", "track": 1},
            (
                f"Разрешаю изменить направление движения по автоблокировке по I пути перегона {AB} "
                "с нечетного на четное с помощью кнопок (рукояток) вспомогательного режима. "
                f"I путь перегона {AB} от поездов свободен"
            ),
        ),
        ("free_text", {"text": "Снять напряжение"}, "Снять напряжение"),
    ],
)
def test_the_words_of_each_order(kind, more, text):
    order = Railway("automatic_block", tracks=2).issue(kind, **more)
    assert (order.text, order.number, order.signed_by, order.addressees, order.at) == (
        text,
        1,
        "ДНЦ Волков",
        ("A", "B"),
        time("09:00"),
    )


def test_orders_are_numbered_by_district_and_day():
    r = Railway().at("23:59")
    r.a.receive_order("free_text", text="По телефону")
    assert [r.issue("close", section=code).number for code in ("AB", "BC")] == [1, 2]
    assert r.at("00:00", day=1).issue("open").number == 1


def test_a_closure_stops_trains_when_issued_and_an_opening_needs_everyone():
    r = Railway("automatic_block")
    with refused("line_not_closed", "G/58"):
        r.issue("open")
    r.issue("close")
    with refused("line_closed", "G/58"):
        r.a.depart(2001)
    with refused("wrong_status", "G/58"):
        r.issue("close")
    opening = r.issue("open")
    assert opening.text == (
        f"Приказ № 1 от 10 числа отменяется. Движение поездов по главному пути перегона {AB} с "
        "09 ч 00 минут восстанавливается по автоблокировке"
    )
    r.a.acknowledge(opening)
    with refused("wrong_status", "19/7"):
        r.a.acknowledge(opening)
    with refused("line_closed", "G/58"):
        r.a.depart(2001)
    with refused(
        "order_pending",
        "19/7",
        detail=(
            "Приказ № 2 ещё не подтверждён: Пушкино. Дождитесь подтверждения или отмены приказа."
        ),
    ):
        r.issue("open")
    r.b.acknowledge(opening)
    assert r.a.depart(2001).irregular == ""


def test_a_closure_stops_a_train_that_already_has_its_warrant():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    r.order("close")
    with refused("line_closed", "G/58"):
        r.a.depart(2001)
    with refused("line_reserved", "13/17", 2001):
        r.issue("open")


def test_a_line_may_be_closed_while_occupied_but_not_opened():
    r = Railway()
    r.a.send_off(2001)
    r.order("close")
    with refused("line_occupied", "13/17", 2001):
        r.issue("open")
    r.b.take_in(2001)
    r.order("open")
    assert not r.summary().closed


def test_a_new_closure_overtakes_an_opening_that_awaits_acknowledgement():
    r = Railway()
    r.order("close")
    opening = r.issue("open")
    r.issue("close")
    assert r.one(e.OrderCancelled) == e.OrderCancelled(
        section="AB", id=opening.id, reason="Перекрыт приказом № 3"
    )
    with refused("wrong_status", "19/7"):
        r.a.acknowledge(opening)


def test_the_line_must_still_be_free_at_the_last_acknowledgement():
    r = Railway("semi_automatic_block")
    order = r.issue("telephone_working")
    r.a.acknowledge(order)
    r.a.depart(2001, irregular="ушёл")
    with refused("line_occupied", "3/22", 2001):
        r.b.acknowledge(order)
    r = Railway("semi_automatic_block")
    r.order("close")
    order = r.issue("open")
    r.a.acknowledge(order)
    r.a.depart(2001, irregular="ушёл")
    with refused("line_occupied", "13/17", 2001):
        r.b.acknowledge(order)


def test_a_change_of_working_stops_trains_until_acknowledged_and_is_written_in_both_books():
    r = Railway("automatic_block")
    order = r.issue("telephone_working")
    r.a.acknowledge(order)
    for step in (
        lambda: r.a.depart(2001),
        lambda: r.a.send("request", 2001),
        lambda: r.issue("restore_working"),
    ):
        with refused("order_pending", "19/7"):
            step()
    r.at("09:02").b.acknowledge(order)
    start = (
        f"10 марта 2026 г., 09 ч 02 минут. Диспетчерским приказом № %d на перегоне {AB} по "
        "главному пути"
    )
    opened = (
        f"{start % 1} установлено движение поездов по телефонной связи. Дежурство по "
        "телефонной связи принял: ДСП"
    )
    assert r.book_notes() == [
        ("A", "AB", "working", f"{opened} Иванова"),
        ("B", "AB", "working", f"{opened} Петров"),
    ]
    with refused("wrong_status", "G/58"):
        r.issue("telephone_working")
    r.a.phone("request", 2001)
    assert (
        r.order("restore_working").text
        == f"Приказ № 1 отменяется. С 09 ч 02 минут движение поездов на перегоне {AB} "
        "восстанавливается по автоблокировке"
    )
    assert r.book_notes()[0][3] == (
        f"{start % 2} восстановлено движение поездов по автоблокировке. Дежурство по "
        "телефонной связи сдал: ДСП Иванова"
    )
    assert r.endings() == [("2001", "lapsed")]
    with refused("wrong_working", "5/10"):
        r.b.send("consent", 2001)


def test_a_change_of_working_needs_a_free_line():
    r = Railway("automatic_block")
    r.order("telephone_working")
    r.a.agree(2001)
    with refused("line_reserved", "1/29", 2001):
        r.issue("restore_working")
    r.a.permit(50, 2001)
    r.a.depart(2001)
    with refused("line_occupied", "1/29", 2001):
        r.issue("restore_working")


def test_automatic_block_is_restored_behind_right_line_trains():
    r = Railway("automatic_block", tracks=2)
    r.order("telephone_working")
    r.a.permit(50, 2001)
    r.a.depart(2001)
    r.order("restore_working")
    r.a.depart(2003)
    with refused("line_occupied", "1/29", 2001, 2003):
        r.issue("telephone_working")
    r.b.arrive(2001)
    assert r.line() == ("occupied", "2003")


@pytest.mark.parametrize(
    ("signalling", "run"), [("semi_automatic_block", {}), ("automatic_block", {"to_km": 107})]
)
def test_nothing_else_is_restored_behind_a_train(signalling, run):
    r = Railway(signalling, tracks=2)
    r.order("telephone_working")
    r.a.permit(50, 2001, **run)
    r.a.depart(2001)
    with refused("line_occupied", "3/22" if signalling == "semi_automatic_block" else "1/29", 2001):
        r.issue("restore_working")


def test_automatic_block_is_not_restored_behind_a_wrong_line_train():
    r = Railway("automatic_block", tracks=2)
    r.order("telephone_working")
    r.order("wrong_line", 2001, station="A")
    r.a.send_off(2001, track=2)
    with refused("line_occupied", "1/29", 2001):
        r.issue("restore_working")


def test_an_order_for_a_section_leaves_alone_the_lines_already_so():
    r = Railway(tracks=2)
    r.order("close", track=1)
    assert r.issue("close").tracks == (2,)


def test_a_station_alone_records_the_order_it_got_by_telephone():
    r = Railway("automatic_block", paper="B")
    r.a.receive_order("telephone_working")
    order = r.one(e.OrderIssued).order
    assert (
        order.number,
        order.signed_by,
        order.addressees,
        order.received_at_station,
        r.workings(),
    ) == (41, "ДНЦ Волков", ("A",), "A", ["telephone"])


def test_two_stations_that_record_the_same_order_make_one_order():
    r = Railway("automatic_block")
    r.a.receive_order("telephone_working")
    assert r.workings() == ["automatic_block"]
    r.b.receive_order("telephone_working")
    assert (r.all(e.OrderIssued), r.workings()) == ([], ["telephone"])


def test_an_order_with_nobody_to_acknowledge_it_acts_at_once():
    r = Railway("automatic_block", unstaffed="AB")
    assert (r.issue("telephone_working").addressees, r.workings()) == ((), ["telephone"])


def test_an_order_is_cancelled_only_before_it_takes_effect():
    r = Railway("automatic_block")
    order = r.issue("telephone_working")
    r.cancel(order, reason="отбой")
    assert (r.one(e.OrderIssued).order.text, r.one(e.OrderCancelled).id) == (
        "Приказ № 1 отменяется. Причина: отбой",
        order.id,
    )
    for done in (order, r.order("telephone_working"), r.issue("close")):
        with refused("wrong_status", "ours"):
            r.cancel(done)


def test_an_order_keeps_the_order_of_time():
    r = Railway()
    order = r.at("09:10").issue("close")
    with refused("time_out_of_order", "19/7"):
        r.at("09:09").a.acknowledge(order)
    with refused("time_out_of_order", "ours"):
        r.issue("open")


def test_orders_come_from_the_districts_dispatcher_or_in_their_name():
    r, close = Railway(), c.IssueOrder(kind=c.OrderKind.CLOSE, section="AB")
    with forbidden():
        r.do(close, DISPATCHER, stations="C")
    with invalid("section"):
        r.issue("close", section="XY")
    with invalid("signed_by"):
        r.do(close, SYSTEM)
    r.do(replace(close, signed_by="Громов"), SYSTEM)
    assert r.one(e.OrderIssued).order.signed_by == "ДНЦ Громов"


@pytest.mark.parametrize("kind", ["open", "telephone_working"])
def test_no_opening_and_no_change_of_working_while_the_state_is_unknown(kind):
    r = Railway("automatic_block")
    r.order("close")
    r.restore_backup()
    with refused("state_unknown", "ours"):
        r.issue(kind)


def test_another_districts_dispatcher_learns_nothing_of_our_orders():
    with forbidden():
        Railway().do(c.CancelOrder(order="unknown", section="AB"), DISPATCHER, stations="C")


def test_a_cancellation_is_taken_by_telephone_like_an_order():
    r = Railway(tracks=2, paper="B")
    r.a.receive_order("wrong_line", train="2001", station="A")
    issued = r.one(e.OrderIssued)
    taken = {
        "cancels": c.CancelOrder(order=issued.order.id, section="AB"),
        "incoming": c.Incoming(number=42, signed_by="Волков"),
    }
    r.a.do(c.ReceiveOrder, **taken)
    note = r.one(e.OrderIssued).order
    assert (note.number, note.signed_by, note.text) == (42, "ДНЦ Волков", "Приказ № 41 отменяется")
    assert (issued.station, r.one(e.OrderCancelled).station) == ("A", "A")
    with refused("order_required", "5/34"):
        r.a.send("request", 2001, track=2)
    with invalid("section"):
        r.c.do(c.ReceiveOrder, **taken)


def test_acknowledging_one_order_acknowledges_no_other():
    r = Railway("automatic_block")
    r.issue("telephone_working")
    r.order("free_text", text="Текст")
    with refused("order_pending", "19/7"):
        r.a.depart(2001)


def test_an_order_with_another_number_is_another_order():
    r = Railway()
    r.a.receive_order("free_text", text="Текст")
    r.b.receive_order("free_text", number=42, text="Текст")
    assert r.one(e.OrderIssued).order.number == 42


def test_an_opening_says_that_it_follows_work_trains():
    r = Railway("automatic_block")
    r.order("close")
    assert r.issue("open", behind_work_trains=True).text.endswith(
        "восстанавливается по автоблокировке вслед за хозяйственными поездами"
    )


def test_an_order_names_every_track_that_it_changes():
    r = Railway("automatic_block", tracks=4)
    r.order("close", track=2)
    assert r.order("close").text == (
        "I, III и IV главные пути перегона Софрино — Пушкино с 09 ч 00 минут закрываются для "
        "движения поездов"
    )
    assert r.order("open", track=1).text.endswith(". Остаётся закрытым: III и IV пути")
    assert r.order("open").text.startswith(
        "Приказ № 1 от 10 числа, № 2 от 10 числа отменяется. Движение поездов по II, III и IV путям"
    )
    r.order("telephone_working", track=1)
    assert "по II, III и IV путям перегона" in r.order("telephone_working").text
