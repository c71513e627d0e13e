"""Who holds a station, and who may write what (G/59, 5/3 and 5/16)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import roles_for
from journals.rules.people import Person, Role
from tests.rules.harness import (
    ADMIN,
    DISPATCHER,
    INSPECTOR,
    OFFICERS,
    OPERATOR,
    RELIEF,
    SYSTEM,
    Railway,
    forbidden,
    invalid,
    refused,
)

NOW = "10 марта 2026 г., 09 ч 00 минут."


def test_only_those_on_duty_write():
    r = Railway()
    for person in (RELIEF, OPERATOR):
        with refused(
            "not_on_duty",
            "G/59",
            detail="Вы не на дежурстве по станции Софрино. Дежурит ДСП Иванова. Примите дежурство.",
        ):
            r.a.by(person).send("request", 2001)
    for person in (ADMIN, INSPECTOR, SYSTEM, DISPATCHER):
        with forbidden():
            r.a.by(person).send("request", 2001)
    with forbidden():
        r.do(c.WriteNote(station="A", text="Осмотр"), OFFICERS["A"], stations="B")


@pytest.mark.parametrize(
    ("commands", "roles"),
    [
        ((c.DefineNetwork, c.DefineUser, c.DefineCategories, c.CutHistory), "admin"),
        ((c.IssueOrder, c.CancelOrder, c.ExpectTrain), "dispatcher integration"),
        ((c.IssueWarning, c.CancelWarning), "dispatcher integration duty_officer"),
        ((c.HandOver,), "duty_officer"),
        ((c.TakeDuty, c.LeaveDuty), "duty_officer operator"),
        (
            (
                c.SignTelephonogram,
                c.SignPermit,
                c.DeclareOutage,
                c.TakeBackMovement,
                c.ConfirmTakeBack,
                c.ConfirmLineState,
            ),
            "duty_officer dispatcher",
        ),
        (
            (c.WriteTelephonogram, c.IssuePermit, c.RecordMovement, c.AcknowledgeOrder),
            "duty_officer operator dispatcher",
        ),
    ],
)
def test_each_command_belongs_to_its_roles(commands, roles):
    assert {roles_for(command) for command in commands} == {frozenset(roles.split())}


def test_one_officer_may_hold_several_stations():
    r = Railway(staffed=False)
    for desk in (r.a, r.b):
        desk.by(RELIEF).do(c.TakeDuty)
    assert [r.world.station(code).officer for code in "ABC"] == [RELIEF, RELIEF, None]
    assert r.journal_notes() == [("B", "handover", f"{NOW} Дежурство принял ДСП Кузнецов.")]


def test_the_outgoing_officer_stays_responsible_until_the_relief_accepts():
    r = Railway()
    relief = r.a.by(RELIEF)
    with refused("shift_not_handed_over", "G/59"):
        relief.do(c.TakeDuty)
    r.a.do(c.HandOver, to=RELIEF)
    with refused("shift_not_handed_over", "G/59"):
        r.a.by(OFFICERS["B"]).do(c.TakeDuty)
    with refused("not_on_duty", "G/59"):
        relief.send("request", 2001)
    r.a.send("request", 2001)
    relief.do(c.TakeDuty, irregular="не нужна")
    assert r.one(e.ShiftTaken).irregular == ""
    with refused("not_on_duty", "G/59"):
        r.a.send("request", 2003)
    with refused("wrong_status", "G/59"):
        relief.do(c.TakeDuty)
    assert relief.send("request", 2003).number == 2


def test_the_handover_goes_into_our_journals_and_the_surname_into_the_neighbours():
    r = Railway(paper="C")
    r.b.by(OPERATOR).do(c.TakeDuty)
    r.b.do(c.HandOver, to=RELIEF, counters={"ПС": 12, "ИР": 3}, inventory="башмаки 8 шт.")
    r.b.by(RELIEF).do(c.TakeDuty)
    text = (
        "Показания счётчиков: ПС — 12; ИР — 3. Инвентарь строгого учёта: башмаки 8 шт. "
        f"{NOW} Дежурство принял ДСП Кузнецов. {NOW} Дежурство сдал ДСП Петров, оператор Орлова."
    )
    assert r.journal_notes() == [("B", "handover", text)]
    assert r.book_notes() == [
        ("A", "AB", "neighbour_shift", "По станции Пушкино вступил на дежурство ДСП Кузнецов."),
        ("B", "AB", "handover", text),
        ("B", "BC", "handover", text),
    ]
    assert [each.person for each in r.all(e.ShiftEnded)] == [OPERATOR, OFFICERS["B"]]


def test_a_book_that_is_not_in_use_gets_no_handover():
    r = Railway("automatic_block")
    r.a.by(OPERATOR).do(c.TakeDuty)
    assert (r.book_notes(), r.journal_notes()) == (
        [],
        [("A", "handover", f"{NOW} Дежурство принял оператор Орлова.")],
    )


def test_taking_over_without_a_handover_is_flagged():
    r = Railway()
    r.a.by(RELIEF).do(c.TakeDuty, irregular="заболела")
    assert (r.one(e.ShiftTaken).irregular, r.one(e.JournalNoted).irregular) == (
        "заболела",
        "заболела",
    )
    assert (
        r.one(e.JournalNoted).text
        == f"{NOW} Дежурство принял ДСП Кузнецов. Без сдачи дежурства (ДСП Иванова): заболела."
    )


def test_a_handover_names_another_officer_and_reads_every_counter():
    r = Railway(setup={"counters": ("ПС", "ИР")})
    with invalid("to"):
        r.a.do(c.HandOver, to=OFFICERS["A"])
    with invalid("counters"):
        r.a.do(c.HandOver, to=RELIEF, counters={"ПС": 1})
    with refused("shift_not_handed_over", "G/59"):
        r.a.do(c.LeaveDuty)


def test_a_shift_cannot_begin_before_the_one_it_relieves():
    with refused("time_out_of_order", "G/59"):
        Railway().at("07:59").a.by(RELIEF).do(c.TakeDuty, irregular="срочно")


def test_duty_cannot_be_accepted_before_it_was_offered():
    r = Railway()
    r.at("09:30").a.do(c.HandOver, to=RELIEF)
    with refused("time_out_of_order", "G/59"):
        r.at("09:20").a.by(RELIEF).do(c.TakeDuty)


def test_an_operator_works_only_beside_an_officer():
    r = Railway(staffed=False)
    operator = r.a.by(OPERATOR)
    with refused("not_on_duty", "5/3"):
        operator.do(c.TakeDuty)
    r.a.do(c.TakeDuty)
    operator.do(c.TakeDuty)
    operator.do(c.LeaveDuty)
    assert r.journal_notes() == [("A", "handover", f"{NOW} Дежурство сдал оператор Орлова.")]
    assert [note[-1] for note in r.book_notes()] == [f"{NOW} Дежурство сдал оператор Орлова."]
    with refused("not_on_duty", "G/59"):
        operator.send("request", 2001)


def test_a_paper_neighbours_surnames_go_into_the_book():
    r = Railway(paper="B")
    r.a.do(c.RecordNeighbourShift, neighbour="B", duty_officer="Смирнов", operator="Юдина")
    assert r.book_notes() == [
        ("A", "AB", "neighbour_shift", "По станции Пушкино дежурит Смирнов, оператор Юдина.")
    ]
    with refused("not_on_duty", "9/7"):
        r.b.do(c.TakeDuty)


@pytest.mark.parametrize("neighbour", "ABC")
def test_surnames_are_recorded_only_for_a_neighbour_outside_the_system(neighbour):
    with invalid("station"):
        Railway(paper="C").a.do(c.RecordNeighbourShift, neighbour=neighbour, duty_officer="Смирнов")


def test_a_remark_and_an_inspectors_entry_are_told_apart():
    r = Railway()
    r.a.do(c.WriteNote, text="Стрелка 5 осмотрена")
    assert r.journal_notes() == [("A", "remark", "Стрелка 5 осмотрена. ДСП Иванова")]
    r.a.by(INSPECTOR).do(c.WriteNote, text="Замечаний нет.")
    assert r.journal_notes() == [("A", "audit", "Замечаний нет. Ревизор Зайцева")]


def test_the_dispatcher_keeps_a_centralised_journal_until_reserve_control():
    r = Railway("automatic_block", centralised="B")
    dispatcher = r.b.by(DISPATCHER)
    with refused("not_on_duty", "9/7"):
        r.b.do(c.TakeDuty)
    dispatcher.depart(2002)
    with refused("wrong_status", "9/7"):
        r.issue("central_control", station="B")
    assert (
        r.issue("reserve_control", station="B").text
        == "Станция Пушкино с 09 ч 00 минут передаётся на резервное управление"
    )
    with forbidden():
        dispatcher.depart(2004)
    r.b.do(c.TakeDuty)
    r.b.depart(2004)
    order = r.issue("close")
    with refused("order_pending", "9/7"):
        r.issue("central_control", station="B")
    r.b.acknowledge(order)
    r.issue("central_control", station="B")
    assert r.journal_notes() == [
        (
            "B",
            "handover",
            (
                "Приказ № 3: Станция Пушкино с 09 ч 00 минут передаётся на диспетчерское "
                "управление. ДНЦ Волков"
            ),
        )
    ]
    with refused("not_on_duty", "G/59"):
        r.b.depart(2006)


def test_control_is_handed_over_only_by_the_stations_own_dispatcher():
    r = Railway(centralised="B")
    with invalid("station"):
        r.issue("reserve_control", station="A")
    with invalid("station"):
        r.a.receive_order("reserve_control", station="B")
    with invalid("kind"):
        r.a.do(c.ReceiveOrder, incoming=c.Incoming(number=1, signed_by="Волков"))
    with forbidden():
        r.do(c.IssueOrder(kind=c.OrderKind.RESERVE_CONTROL, station="B"), DISPATCHER, stations="A")


def test_a_handover_with_every_counter_read_is_accepted_once():
    r = Railway(setup={"counters": ("ПС", "ИР")})
    r.a.do(c.HandOver, to=RELIEF, counters={"ПС": 1, "ИР": 2})
    r.a.by(RELIEF).do(c.TakeDuty)
    assert (r.one(e.ShiftEnded).station, r.world.station("A").handover) == ("A", None)


def test_counters_offered_to_another_relief_stay_out_of_a_takeover():
    r = Railway()
    r.a.do(c.HandOver, to=RELIEF, counters={"ПС": 1})
    r.a.by(OFFICERS["C"]).do(c.TakeDuty, irregular="срочно")
    assert "счётчиков" not in r.journal_notes()[0][2]


def test_an_order_that_hands_control_over_can_be_taken_by_telephone():
    r = Railway("automatic_block", centralised="B")
    with refused("not_on_duty", "G/59"):
        r.b.by(OPERATOR).receive_order("reserve_control", station="B")
    with refused("not_on_duty", "G/59"):
        r.b.receive_order("close")
    r.b.receive_order("reserve_control", station="B")
    assert r.one(e.OrderIssued).order.number == 41
    r.b.do(c.TakeDuty)
    with refused("time_out_of_order", "G/59"):
        r.at("08:59").b.receive_order("central_control", 42, station="B")
    r.at("10:00").b.receive_order("central_control", 42, station="B")
    assert r.world.station("B").officer is None


def test_a_posts_officer_takes_duty_as_such():
    r = Railway(post="B", tracks=2)
    r.b.do(c.HandOver, to=RELIEF)
    r.do(c.TakeDuty(station="B"), RELIEF)
    assert r.journal_notes()[0][2] == (
        f"{NOW} Дежурство принял ДСП поста Кузнецов. {NOW} Дежурство сдал ДСП поста Петров."
    )


def test_an_account_named_after_its_post_signs_with_it_once():
    assert Person("admin", "Администратор", Role.ADMIN).signature == "Администратор"
    assert Person("admin", "Лосев А. П.", Role.ADMIN).signature == "Администратор Лосев А. П."
