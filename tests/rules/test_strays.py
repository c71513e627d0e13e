"""A train that arrives before the journal knew that it had left (principle 3)."""

import pytest

from tests.rules.harness import FREE, Railway, refused, time


def came_unannounced(**line):
    r = Railway(paper="B", **{"tracks": 2} | line)
    return r, r.at("09:15").a.arrive(2002, irregular="об отправлении не сообщили")


def test_it_is_reported_in_once_with_the_time_of_its_arrival():
    r, _ = came_unannounced()
    sent = r.at("09:18").a.send("arrived", 2002)
    assert (sent.text, sent.sender, sent.receiver, sent.track, sent.train, sent.counts_as) == (
        "Поезд № 2002 прибыл в 09 ч 15 минут",
        *("A", "B", 2, "2002", "arrived"),
    )
    detail = "Поезд № 2002 прибыл в 09:15 и на перегоне уже не числится."
    with refused("already_sent", "5/20", detail=detail):
        r.a.send("arrived", 2002)


def test_its_report_frees_no_other_train():
    r = Railway(paper="B", tracks=2)
    r.a.hear("departed", 2004)
    r.a.arrive(2002, irregular="не ждали")
    r.a.phone("arrived", 2002)
    assert r.line(2) == ("occupied", "2004")


@pytest.mark.parametrize("said", [{"kind": "passed"}, {"kind": "arrived", "then_request": "2001"}])
def test_its_report_says_nothing_more(said):
    r, _ = came_unannounced()
    with refused(
        *(("already_sent", "5/20") if "then_request" in said else ("not_departed", "G/48"))
    ):
        r.a.send(train=2002, **said)


def test_only_a_whole_train_under_that_number_is_reported():
    r, _ = came_unannounced()
    with refused("not_arrived", "G/48"):
        r.a.send("arrived", 2004)
    r.a.arrive(2006, irregular="не ждали", complete=False)
    with refused("train_incomplete", "9/34", 2006):
        r.a.send("arrived", 2006)


def test_the_report_follows_a_correction_and_falls_with_a_take_back():
    r, came = came_unannounced()
    r.a.correct(came, train="2004", time=time("09:12"))
    assert r.a.phone("arrived", 2004) == "Поезд № 2004 прибыл в 09 ч 12 минут"
    r.a.take_back(r.a.arrive(2006, irregular="не ждали"))
    with refused("not_arrived", "G/48"):
        r.a.send("arrived", 2006)


def test_taking_back_another_arrival_leaves_it_to_be_reported():
    r, first = came_unannounced()
    r.a.arrive(2004, irregular="не ждали")
    r.a.take_back(first)
    assert r.a.phone("arrived", 2004) == "Поезд № 2004 прибыл в 09 ч 15 минут"


def test_an_expected_train_needs_its_departure_and_then_keeps_its_one_row():
    r = Railway(paper="B")
    r.a.hear("request", 2002)
    r.a.phone("consent", 2002)
    detail = (
        "Отправление поезда № 2002 со станции Пушкино не записано. Проверьте номер; если он "
        "верен, сначала нужна запись или телефонограмма об отправлении."
    )
    with refused("not_on_line", "G/48", detail=detail):
        r.at("09:15").a.arrive(2002)
    first = r.a.arrive(2002, irregular="об отправлении не сообщили")
    detail = (
        "Прибытие поезда № 2002 записано раньше, чем его отправление. Когда отправление будет в "
        "журнале, запишите прибытие ещё раз: оно ляжет в ту же строку."
    )
    with refused("not_arrived", "G/48", detail=detail):
        r.a.send("arrived", 2002)
    r.a.hear("departed", 2002, time=time("09:01"))
    assert r.a.arrive(2002).visit == first.visit
    r.a.phone("arrived", 2002)
    assert (r.line(), r.world.section("AB").line(1).strays) == (FREE, {})


def test_history_neither_joins_its_row_nor_forgets_it():
    r, came = came_unannounced()
    with r.from_paper("08:10"):
        r.a.hear("departed", 2002)
        assert r.a.arrive(2002).visit != came.visit
        r.a.phone("arrived", 2002)
        with refused("already_sent", "5/20"):
            r.a.send("arrived", 2002)
    assert r.a.phone("arrived", 2002) == "Поезд № 2002 прибыл в 09 ч 15 минут"


def test_a_departure_is_not_notified_once_the_train_is_reported_in():
    r = Railway()
    r.a.send_off(2001)
    r.at("09:15").b.take_in(2001)
    detail = (
        "Поезд № 2001, отправленный в 09:00, уже освободил перегон: сообщать о его отправлении "
        "поздно. Новое отправление под этим номером не записано."
    )
    with refused("not_departed", "G/48", detail=detail):
        r.a.send("departed", 2001)


def test_a_later_run_under_its_number_gets_a_row_of_its_own():
    r, came = came_unannounced()
    r.at("09:16").a.hear("departed", 2002)
    with refused("not_arrived", "G/48", says="не записано в журнал движения"):
        r.a.send("arrived", 2002)
    assert r.a.arrive(2002).visit != came.visit
