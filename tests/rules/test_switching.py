"""Changing the working between two stations when the dispatcher cannot be reached."""

import pytest

from tests.rules.harness import (
    AB,
    Railway,
    invalid,
    refused,
)

FROM_A = "Последним прибыл от Вас поезд № 2002. Последним отправлен к Вам поезд № 2001"
FROM_B = "Последним прибыл от Вас поезд № 2001. Последним отправлен к Вам поезд № 2002"


def after_two_trains(signalling):
    r = Railway(signalling)
    for desk, train in ((r.a, 2001), (r.b, 2002)):
        desk.depart(train, staff_number="5")
        desk.other.arrive(train, staff_number="5")
    return r


@pytest.mark.parametrize(
    ("signalling", "name", "of_it", "by_it"),
    [
        ("automatic_block", "Автоблокировка", "автоблокировки", "автоблокировке"),
        ("cab_signalling", "АЛС", "АЛС", "АЛС"),
        (
            "semi_automatic_block",
            "Полуавтоматическая блокировка",
            "полуавтоматической блокировки",
            "полуавтоматической блокировке",
        ),
    ],
)
def test_two_stations_switch_to_the_telephone_and_back(signalling, name, of_it, by_it):
    r = after_two_trains(signalling)
    assert (
        r.a.phone("switch")
        == f"{name} между станциями {AB} не действует. {FROM_A}. Прошу перейти на телефонную связь"
    )
    answer = r.b.send("switch_agreed")
    assert (answer.text, r.workings()) == (
        f"{FROM_B}. Перегон свободен. Устанавливаю телефонную связь",
        [signalling],
    )
    r.b.confirm(answer)
    assert (r.workings(), [note[0] for note in r.book_notes()]) == (["telephone"], ["A", "B"])
    assert r.b.phone("restore") == (
        f"Неисправность {of_it} между станциями {AB} устранена. {FROM_B}. Прошу "
        f"восстановить движение поездов по {by_it}"
    )
    assert (
        r.a.phone("restore_agreed")
        == f"{FROM_A}. Перегон свободен. Движение поездов восстанавливаю по {by_it}"
    )
    assert r.workings() == [signalling]


def test_under_the_staff_system_each_station_counts_its_staffs():
    r = after_two_trains("electric_staff")
    with invalid("staffs"):
        r.a.send("switch")
    assert r.a.phone("switch", staffs=11) == (
        f"Жезловая система неисправна. {FROM_A}. Жезлов имею 11 штук. Прошу перейти на "
        "телефонную связь"
    )
    assert (
        r.b.phone("switch_agreed", staffs=9)
        == f"{FROM_B}. Жезлов имею 9 штук. Перегон свободен. Перехожу на телефонную связь"
    )
    assert r.a.phone("restore") == (
        f"Действие электрожезловой системы восстановлено в 09 ч 00 минут. {FROM_A}. Прошу "
        "перейти на движение по жезлам"
    )
    assert (
        r.b.phone("restore_agreed") == f"{FROM_B}. Перегон свободен. Перехожу на движение по жезлам"
    )


def test_on_a_double_line_each_station_switches_its_own_track():
    r = Railway("automatic_block", tracks=2)
    with refused("no_priority", "1/33"):
        r.b.send("switch", track=1)
    assert r.b.phone("switch") == (
        f"Автоблокировка на перегоне {AB} по II пути не действует. Движение поездов по "
        "этому пути устанавливаю по телефонной связи"
    )
    assert r.workings() == ["automatic_block", "telephone"]
    assert r.b.phone("restore") == (
        f"Неисправность автоблокировки на перегоне {AB} по II пути устранена. Движение "
        "поездов восстанавливаю по автоблокировке"
    )
    assert r.workings() == ["automatic_block"] * 2


def test_a_switch_needs_a_free_line_and_a_confirmed_proposal():
    r = Railway("automatic_block")
    with refused("wrong_working", "1/34"):
        r.a.send("restore")
    with refused("no_request", "1/33"):
        r.b.send("switch_agreed")
    r.a.depart(2001)
    with refused("line_occupied", "1/29", 2001):
        r.a.send("switch")
    r.b.arrive(2001)
    proposal = r.a.send("switch")
    with refused("no_request", "1/33"):
        r.b.send("switch_agreed")
    r.a.confirm(proposal)
    for desk, kind in ((r.a, "switch_agreed"), (r.b, "restore_agreed")):
        with refused("no_request", "1/33" if kind == "switch_agreed" else "1/34"):
            desk.send(kind)
    r.b.send("switch_agreed")
    with refused("no_request", "1/33"):
        r.b.send("switch_agreed")
    with refused("wrong_status", "ours"):
        r.a.send("change_withdrawn")


def test_a_proposal_stops_trains_until_it_is_withdrawn():
    r = Railway("automatic_block")
    with refused("wrong_status", "ours"):
        r.a.send("change_withdrawn")
    r.a.phone("switch")
    for step in (
        lambda: r.b.depart(2002),
        lambda: r.b.send("switch"),
        lambda: r.issue("telephone_working"),
    ):
        with refused("order_pending", "1/33"):
            step()
    with refused("wrong_status", "ours"):
        r.b.send("change_withdrawn")
    assert r.a.phone("change_withdrawn") == "Предложение о смене средств связи отзываю"
    assert r.b.depart(2002).irregular == ""


def test_a_station_switches_with_a_paper_neighbour():
    r = Railway("semi_automatic_block", paper="B")
    r.a.phone("switch")
    r.a.hear("switch_agreed")
    assert (r.workings(), [note[0] for note in r.book_notes()]) == (["telephone"], ["A"])


def test_a_movement_taken_back_is_not_named_as_the_last_train():
    r = after_two_trains("semi_automatic_block")
    permit = r.a.permit(52, 2003, item=1)
    r.a.take_back(r.a.depart(2003))
    r.a.annul(permit)
    assert r.a.send("switch").text == (
        f"Полуавтоматическая блокировка между станциями {AB} не действует. {FROM_A}. "
        "Прошу перейти на телефонную связь"
    )


def test_the_priority_station_ends_a_total_failure_without_the_dispatcher():
    r = after_two_trains("semi_automatic_block")
    r.a.outage()
    with refused("wrong_working", "7/16"):
        r.a.send("switch")
    with refused("no_priority", "7/16"):
        r.b.send("restore")
    assert r.a.phone("restore") == (
        f"На перегоне между станциями {AB} движение поездов устанавливается по "
        "полуавтоматической блокировке. Последним прибыл от Вас поезд № 2002. Отправлен "
        "к Вам поезд № 2001"
    )
    assert r.workings() == ["written_notices"]
    assert (
        r.b.phone("restore_agreed")
        == "Последним прибыл от Вас поезд № 2001. Отправлен к Вам поезд № 2002, перегон свободен"
    )
    assert r.workings() == ["semi_automatic_block"]


def test_automatic_block_is_restored_by_telephonogram_behind_a_right_line_train():
    r = Railway("automatic_block", tracks=2)
    r.a.phone("switch")
    assert "По обмену телефонограммами на перегоне" in r.book_notes()[0][3]
    r.a.permit(50, 2001)
    r.a.depart(2001)
    r.a.phone("restore")
    assert r.workings() == ["automatic_block"] * 2
    with refused("line_occupied", "1/29", 2001):
        r.a.send("switch")


def test_under_single_line_rules_only_a_restoration_is_agreed_behind_a_right_line_train():
    r = Railway("automatic_block", tracks=2)
    r.order("close", track=2)
    r.a.phone("switch")
    r.a.depart(2001, irregular="проезд")
    with refused("line_occupied", "1/29", 2001):
        r.b.send("switch_agreed")
    r.b.arrive(2001)
    r.b.phone("switch_agreed")
    r.a.send_off(2003)
    r.a.phone("restore")
    r.b.phone("restore_agreed")
    assert (r.workings()[0], r.line()) == ("automatic_block", ("occupied", "2003"))


def test_a_proposal_heard_from_a_stranger_changes_nothing():
    r = Railway("semi_automatic_block", paper="B")
    heard = r.a.hear("switch", surname="Чужой", irregular="чужой голос")
    assert heard.text.endswith("отправлен к Вам поезд № —. Прошу перейти на телефонную связь")
    assert r.a.depart(2001).irregular == ""
    assert r.a.hear("switch", irregular="перегон занят").irregular == "перегон занят"


def test_a_proposal_names_a_track_that_the_section_has():
    with invalid("track"):
        Railway("automatic_block").a.send("switch", track=2)
