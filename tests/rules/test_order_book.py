"""The dispatcher's book: its kinds of order, how they are checked, and the shift (appendix 19)."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.layout import Place, StationSetup
from journals.rules.order_kinds import ORDERS, Effect, OrderKind, Works
from journals.rules.orders.district import MOST_AWAITING
from journals.rules.people import Person, Role
from tests.rules.harness import (
    AB,
    ADMIN,
    BC,
    DISPATCHER,
    FREE,
    SYSTEM,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)

RELIEF = Person("relief", "Громов", Role.DISPATCHER)
SAID = {
    "train": "2001",
    "other_train": "2003",
    "station": "A",
    "station_track": "3",
    "km": 107,
    "picket": 2,
    "person": "ПД Лосев",
    "driver": "Орлов",
    "text": "как {сказано} [выше].",
}
SINCE = "с 09 ч 00 минут"
WORDS = {
    "power_off": f"В связи со снятием напряжения главный путь перегона {AB} {SINCE} закрывается "
    "для движения электропоездов",
    "power_on": f"Движение электропоездов по главному пути перегона {AB} {SINCE} восстанавливается",
    "open_post": f"Действие поста 107 км {SINCE} открыто",
    "close_post": f"Действие поста 107 км {SINCE} закрыто",
    "issue_warning": f"С 09 ч 00 минут поездам, следующим по главному пути перегона {AB}, "
    "выдавайте предупреждение: как {сказано} [выше]",
    "cancel_warning": f"С 09 ч 00 минут на перегоне {AB} отменяется предупреждение: "
    "как {сказано} [выше]",
    "help_ahead": "Машинисту локомотива поезда № 2001. Окажите помощь остановившемуся впереди "
    "поезду № 2003",
    "detach_and_help": "Машинисту поезда № 2001. Закрепите состав поезда, отцепитесь от него и "
    "окажите помощь остановившемуся впереди поезду № 2003",
    "join_parts": "Машинисту локомотива поезда № 2001. Соединитесь с хвостовыми вагонами, "
    "отцепившимися от остановившегося впереди поезда № 2003, и окажите помощь при соединении этих "
    "вагонов с головной частью состава",
    "join_trains": "Машинисты поездов № 2001 и № 2003 соедините поезда и сдвоенным составом "
    "следуйте до станции Софрино",
    "special_train": "Разрешаю отправить поезд № 2001 со станции Софрино: как {сказано} [выше]",
    "other_track": "Разрешаю по станции Софрино принять поезд № 2001 на 3 путь, не предусмотренный "
    "для этого, и отправить его с этого пути",
    "extra_train": "Назначается поезд № 2001, не предусмотренный графиком: как {сказано} [выше]",
    "cancel_train": "Поезд № 2001 отменяется",
    "cab_signal_fault": "Разрешаю поезду № 2001 следовать с неисправной автоматической "
    "локомотивной сигнализацией",
    "late_train": "Опаздывающий пассажирский поезд № 2001 пропустите так: как {сказано} [выше]",
    "link_restored": f"Действие поездной диспетчерской связи {SINCE} восстановлено",
    "received": "В 09 ч 00 минут получено от: ПД Лосев. как {сказано} [выше]",
    "send_help": "Машинисту поезда № 2001 разрешаю отправиться с 3 пути станции Софрино на перегон "
    f"{AB} по главному пути до 107 км для оказания помощи поезду № 2003 с возвращением на станцию "
    "Софрино",
    "send_fire_train": "Машинисту пожарного поезда № 2001 разрешаю отправиться с 3 пути станции "
    f"Софрино на перегон {AB} по главному пути до 107 км пк 2 для тушения пожара с возвращением "
    "на станцию Софрино",
    "work_train_return": f"Хозяйственному поезду № 2001 по окончании работ на перегоне {AB} "
    "следовать на станцию Софрино",
}


def needed(kind):
    return {name: SAID[name] for name in ORDERS[kind].needs.split()}


def registered(order, *, cancelled=False):
    copied = {name: getattr(order, name) for name in ("id", "number", "at", "section", "stations")}
    return c.Registered(**copied, cancelled=cancelled)


def confirm(r, order, **more):
    return r.do(c.ConfirmOrder(order=registered(order), **more), DISPATCHER)


def read_back(desk, order):
    return desk.do(c.ReadOrderBack, order=order.id, section=order.section)


@pytest.mark.parametrize("kind", WORDS)
def test_the_words_of_the_orders_that_change_no_line(kind):
    r = Railway("automatic_block")
    if ORDERS[kind].effect is Effect.ON_CLOSED_LINE:
        with refused("line_not_closed", ORDERS[kind].clause):
            r.issue(kind, **needed(kind))
        r.order("close")
    assert (r.order(kind, **needed(kind)).text, r.line()) == (WORDS[kind], FREE)


def test_an_order_is_read_back_and_acts_on_vypolnyayte():
    r = Railway("automatic_block")
    order = r.issue("telephone_working")
    with refused("wrong_status", "19/7"):
        confirm(r, order)
    read_back(r.a, order)
    with refused("wrong_status", "19/7"):
        read_back(r.a, order)
    r.b.acknowledge(order)
    assert r.workings() == ["automatic_block"]
    confirm(r.at("09:02"), order)
    done = r.one(e.OrderAcknowledged)
    assert (done.station, done.at, done.received_by, done.confirmed_by, r.workings()) == (
        "A",
        time("09:02"),
        "ДСП Иванова",
        "ДНЦ Волков",
        ["telephone"],
    )


def test_vypolnyayte_is_refused_if_the_line_is_no_longer_free():
    r = Railway("semi_automatic_block")
    r.order("close")
    order = r.issue("open")
    read_back(r.a, order)
    read_back(r.b, order)
    r.a.depart(2001, irregular="ушёл")
    with refused("line_occupied", "13/17", 2001):
        confirm(r, order)
    with r.from_paper("09:00"), refused("wrong_status", "ours"):
        confirm(r, order)
    with forbidden():
        r.do(c.ConfirmOrder(order=registered(order)), DISPATCHER, stations="C")


def test_a_paper_station_is_noted_by_surname():
    r = Railway(paper="B")
    order = r.issue("close")
    for field, more in (
        ("received_by", {"station": "B"}),
        ("station", {"station": "A", "received_by": "Иванова"}),
        ("station", {"station": "C"}),
    ):
        with invalid(field):
            confirm(r, order, **more)
    confirm(r, order, station="B", received_by="Петров")
    assert r.one(e.OrderDictated).received_by == "Петров"
    assert r.world.section("AB").orders[0].awaiting == ("A",)


def test_the_drivers_surname_goes_into_the_book_of_whoever_told_him():
    r = Railway()
    order = r.issue("free_text", text="Следуйте с осторожностью", driver="Орлов")
    assert (r.one(e.OrderToldToDriver).driver, r.one(e.OrderToldToDriver).through) == ("Орлов", "")
    told = {"order": registered(order), "driver": "Белкин"}
    with refused("order_pending", "19/7"):
        r.a.do(c.PassOrderToDriver, **told)
    r.a.acknowledge(order)
    (passed,) = r.a.do(c.PassOrderToDriver, **told)
    assert (passed.driver, passed.by, passed.through) == ("Белкин", "ДСП Иванова", "A")
    with refused("wrong_status", "19/7"):
        r.do(c.TellDriver(order=registered(order, cancelled=True), driver="Белкин"), DISPATCHER)
    with refused("time_out_of_order", "19/7"):
        r.at("08:59").do(c.TellDriver(**told), DISPATCHER)


def test_an_order_with_no_section_goes_to_the_district_or_to_the_stations_named():
    r = Railway(paper="C")
    order = r.issue("link_restored", section="")
    assert (order.number, order.stations, order.addressees) == (1, ("A", "B", "C"), ("A", "B"))
    r.a.acknowledge(order)
    read_back(r.b, order)
    confirm(r, order)
    assert [r.world.station(code).orders for code in "AB"] == [(), ()]
    assert r.issue("cancel_train", 2001, section="", stations=("B",)).addressees == ("B",)
    assert r.issue("other_track", section="", **needed("other_track")).stations == ("A",)
    assert r.issue("received", section="", **needed("received")).addressees == ()
    for field, value in (("stations", ("X",)), ("district", "X"), ("track", 1), ("station", "X")):
        with invalid(field):
            r.issue("link_restored", section="", **{field: value})
    with forbidden():
        r.do(c.IssueOrder(kind=OrderKind.LINK_RESTORED, stations=("B",)), DISPATCHER, stations="A")


def test_an_order_with_no_section_is_taken_by_telephone():
    r = Railway()
    desk = replace(r.a, section="")
    given = r.issue("link_restored", section="")
    desk.receive_order("link_restored", number=given.number)
    assert (r.all(e.OrderIssued), r.one(e.OrderAcknowledged).id) == ([], given.id)
    desk.receive_order("link_restored")
    assert (r.one(e.OrderIssued).order.stations, r.world.station("A").orders) == (("A",), ())


def test_a_silent_station_is_not_sent_orders_without_end():
    r = Railway()
    for _ in range(MOST_AWAITING):
        r.issue("link_restored", section="", stations=("A",))
    with refused("order_pending", "19/7"):
        r.issue("link_restored", section="")


def test_a_passenger_train_takes_the_wrong_line_on_the_owners_word():
    r = Railway(tracks=2, setup={"wrong_line_needs_owner": True})
    r.order("wrong_line", 2001, station="A")
    with refused("order_required", "G/55"):
        r.issue("wrong_line", 101, station="A")
    assert r.issue("owner_wrong_line", 101, station="A", person="ДЦУП Седов").text.startswith(
        "Поезд № 101 со станции Софрино отправьте по II неправильному пути"
    )
    r.order("wrong_line", 101, station="A")
    r.a.send_off(101, track=2)
    r.b.take_in(101)
    with refused("order_required", "G/55"):
        r.issue("wrong_line", 101, station="A")
    assert Railway(tracks=2).issue("wrong_line", 101, station="A").tracks == (2,)


def test_under_two_way_block_the_owners_word_is_asked_at_the_departure():
    r = Railway("automatic_block", tracks=2, two_way=True, setup={"wrong_line_needs_owner": True})
    with refused("order_required", "G/55"):
        r.a.depart(101, track=2)
    r.a.receive_order("owner_wrong_line", train="101", station="A", person="ДЦУП Седов")
    assert r.a.depart(101, track=2).irregular == ""


def test_the_right_direction_is_restored_once_the_wrong_line_train_is_in():
    r = Railway(tracks=2)
    with refused("wrong_status", "G/58"):
        r.issue("right_line")
    r.order("wrong_line", 2001, station="A")
    with refused("not_departed", "19/16"):
        r.issue("right_line")
    r.a.send_off(2001, track=2)
    with refused("line_occupied", "19/16", 2001):
        r.issue("right_line")
    r.b.take_in(2001)
    assert r.order("right_line").text == (
        f"Указание № 1 от 10 числа отменяется. С 09 ч 00 минут по II пути перегона {AB} "
        "восстанавливается движение четных поездов по телефонной связи"
    )
    assert r.world.section("AB").line(2).in_force == ()


def test_an_artificial_arrival_is_ordered_only_for_a_train_that_came_in_whole():
    with refused("wrong_working", "3/3"):
        Railway().issue("artificial_arrival", 2001, station="B")
    r = Railway("semi_automatic_block")
    r.a.depart(2001)
    for train, station in ((2003, "B"), (2001, "A")):
        with refused("line_occupied", "3/3", 2001):
            r.issue("artificial_arrival", train, station=station)
    assert r.order("artificial_arrival", 2001, station="B").text == (
        "ДСП станции Пушкино разрешаю подать на станцию Софрино блокировочный сигнал прибытия "
        "поезду № 2001 посредством вспомогательной кнопки (искусственного срабатывания педальной "
        "замычки)"
    )
    r.b.arrive(2001, complete=False)
    with refused("line_occupied", "3/3", 2001):
        r.issue("artificial_arrival", 2001, station="B")


def test_a_train_sets_back_only_on_a_closed_line_with_nothing_behind_it():
    r, more = Railway("automatic_block"), {"station": "A", "driver": "Орлов"}
    for train in (101, 2001, 2003):
        r.a.depart(train)
    r.order("close")
    with refused("train_not_allowed", "8/24"):
        r.issue("set_back", 101, **more)
    with refused("line_occupied", "8/24", 2003):
        r.issue("set_back", 2001, **more)
    with refused("not_on_line", "8/24"):
        r.issue("set_back", 2005, **more)
    assert r.issue("set_back", 2003, **more).text == (
        "Машинисту поезда № 2003 разрешаю осадить состав на более легкий профиль, участок пути до "
        "входного сигнала (сигнального знака «Граница станции») станции Софрино свободен от "
        f"поездов. Перегон {AB} для движения закрыт"
    )


def test_an_order_that_no_longer_stands_is_not_cited():
    r = Railway("automatic_block")
    r.order("telephone_working")
    r.order("restore_working")
    r.a.outage()
    assert r.order("restore_working").text.startswith("С 09 ч 00 минут движение поездов")
    r.order("power_off")
    assert r.order("power_on").text.startswith("Приказ № 4 от 10 числа отменяется")
    assert r.world.section("AB").line(1).in_force == ()


def test_the_dispatcher_hands_over_what_is_in_force():
    r = Railway("automatic_block")
    r.do(c.TakeDistrict(), DISPATCHER)
    first = r.one(e.DistrictTaken)
    assert (first.district, first.by, first.in_force, first.relieves) == ("D", "ДНЦ Волков", (), "")
    works = Works(kind="смены рельсов", manager="ПД Лосев", ends_at=time("21:00"))
    r.order("close", works=works)
    r.b_ahead.depart(2001)
    r.issue("cancel_train", 2003, section="", stations=("C",))
    place = c.Restriction(section="BC", km_from=120, km_to=121, speed=40, starts_at=time("09:00"))
    r.do(c.IssueWarning(restriction=place), DISPATCHER)
    r.at("20:00").do(c.HandDistrictOver(note="Окно до 21:00"), DISPATCHER)
    left = r.one(e.DistrictHandedOver)
    assert left.in_force == (
        (
            f"Перегон {AB}: закрыт; окно для смены рельсов до 21:00 10.03, руководитель ПД Лосев; "
            "действует приказ № 1 от 10.03"
        ),
        f"Перегон {BC}: занят, № 2001",
        f"Предупреждение № 1: {BC}, 120–121 км, не более 40 км/ч",
        "Приказ № 2 от 10.03 не подтверждён: Мытищи",
    )
    r.do(c.TakeDistrict(), RELIEF)
    second = r.one(e.DistrictTaken)
    assert (second.relieves, left.id, second.in_force) == (first.id, first.id, left.in_force)


def test_only_the_dispatcher_on_duty_hands_over_and_only_once():
    r = Railway()
    with refused("not_on_duty", "19/2"):
        r.do(c.HandDistrictOver(), DISPATCHER)
    r.do(c.TakeDistrict(signed_by="Волков"), SYSTEM)
    with refused("wrong_status", "19/2"):
        r.do(c.TakeDistrict(), DISPATCHER)
    with refused("not_on_duty", "19/2"):
        r.do(c.HandDistrictOver(), RELIEF)
    with refused("time_out_of_order", "19/2"):
        r.at("08:59").do(c.TakeDistrict(), RELIEF)
    r.at("10:00").do(c.HandDistrictOver(), DISPATCHER)
    with refused("not_on_duty", "19/2"):
        r.do(c.HandDistrictOver(), DISPATCHER)
    with invalid("district"):
        r.do(c.TakeDistrict(district="X"), RELIEF)


def test_a_dispatcher_of_two_districts_writes_in_both_books_unless_one_is_named():
    r, far = Railway(), Place(code="P", name="Дальняя")
    r.do(c.DefineNetwork(stations=((far, StationSetup(district="E")),)), ADMIN)
    r.do(c.TakeDistrict(district="E"), RELIEF)
    first = r.one(e.DistrictTaken)
    r.do(c.TakeDistrict(), DISPATCHER)
    taken = r.all(e.DistrictTaken)
    assert [(each.district, each.relieves) for each in taken] == [("D", ""), ("E", first.id)]
    r.do(c.IssueOrder(kind=OrderKind.LINK_RESTORED), DISPATCHER)
    orders = [each.order for each in r.all(e.OrderIssued)]
    assert [(each.number, each.stations) for each in orders] == [(1, ("A", "B", "C")), (1, ("P",))]
    assert len({each.id for each in (*taken, *orders)}) == 4
