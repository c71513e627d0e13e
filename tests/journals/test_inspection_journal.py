"""ДУ-46 through the API, the files and the desk's reminders."""

from urllib.parse import quote

import pytest

from journals.desk import menus
from journals.desk.cards import cards
from tests.exports.scenes import DAY, at, exported
from tests.journals.test_warning_book import seen
from tests.support.api import Failed
from tests.support.pdf import drawn_text

FAULT = {"text": "Не переводится стрелка 3", "notified": "ШН Лосев"}
REPAIR = {"text": "Заменён двигатель", "repaired_by": "ШНС Ершов"}


def test_the_journal_has_the_fault_the_notification_the_arrival_and_the_repair(railway):
    line = railway(now=at(-3))
    earlier = line.a.post("faults", text="Трещина в накладке", notified="ПД Котов")
    mended = line.a.post("faults", text="Погас фонарь", notified="ШН Лосев")
    line.a.post(f"faults/{mended['id']}/repair", **REPAIR)
    line.now = at(9)
    more = {"notified_via": "по радио", "seal_removed": True, "reported_by": "машинист Белов"}
    fault = line.a.post("faults", **FAULT, **more, counters={"Перевод": 41})
    line.now = at(9, 25)
    line.a.post(f"faults/{fault['id']}/attend", attended_by="ШН Лосев")
    with pytest.raises(Failed, match="404"):
        line.b.post(f"faults/{fault['id']}/repair", **REPAIR)
    line.now = at(10)
    line.a.post(f"faults/{fault['id']}/repair", **REPAIR, cause="обрыв", counters={"Перевод": 43})

    rows = line.a.all(f"faults?date={DAY}")
    assert [(row["id"], row["status"]) for row in rows] == [
        (earlier["id"], "open"),
        (fault["id"], "repaired"),
    ]
    printed = drawn_text(exported(line.a, "faults"))
    for words in (
        "НЕ УСТРАНЕНА",
        "Снята пломба. Показания счётчиков: Перевод — 41. Сообщил машинист Белов.",
        "ШН Лосев, по радио",
        "09:25 ШН Лосев",
        "Причина: обрыв. Заменён двигатель. Показания счётчиков: Перевод — 43.",
        "ШНС Ершов ДСП Иванова",
    ):
        assert words in printed
    found = line.person("inspector").get(f"/search?by=surname&q={quote('Ершов')}&to_date={DAY}")[
        "results"
    ]
    assert [each["title"] for each in found] == ["Неисправность № 3"]


def reminders(line):
    due = (seen(line, key, cards)[0].fault_due for key in "ab")
    return [each and each.title for each in due]


def take_reminder(line, key):
    (item,) = seen(line, key, lambda now: menus.for_faults(now, now.sections[0]))
    (step,) = item.steps
    body = step.call.body | {"text": step.fields[0].value, "notified": "ШН Лосев"}
    return line.person(key).post(step.call.path, **body)


def test_the_desk_asks_for_the_entry_that_an_order_calls_for(railway):
    line = railway(signalling="automatic_block")
    assert reminders(line) == [None, None]
    line.order("change_direction", station=line.code("a"))
    take_reminder(line, "a")
    assert reminders(line) == [None, "вспомогательная смена направления"]
    take_reminder(line, "b")

    line.order("telephone_working")
    assert reminders(line) == ["неисправность автоблокировки"] * 2
    fault = take_reminder(line, "a")
    assert (fault["block_failed"], reminders(line)) == (True, [None, None])
    assert "Неисправна автоблокировка" in seen(line, "b", cards)[0].fault_notes[0]
    line.a.post(f"faults/{fault['id']}/repair", **REPAIR)
    assert reminders(line) == [None, None]


def test_an_artificial_arrival_is_entered_by_the_station_that_gave_it(railway):
    line = railway(signalling="semi_automatic_block")
    line.a.move("departure", 2001)
    line.order("artificial_arrival", train="2001", station=line.code("b"))
    assert reminders(line) == [None, "искусственное прибытие"]
    assert "вспомогательной кнопкой" in take_reminder(line, "b")["text"]
    assert reminders(line) == [None, None]
