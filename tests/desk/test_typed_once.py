"""What the desk already knows, it shows and does not ask for again: readings and surnames."""

from playwright.sync_api import expect

from journals.desk import inbox
from tests.support.api import Railway, admin_of
from tests.support.desk import DeskPage, worked_out

COUNTED = {"a": {"counters": ["Разделка"]}}


def hand_over(line, giver, taker, reading):
    counters = {"Разделка": reading}
    line.at_a(giver).post("shifts/hand-over", to=line.username(taker), counters=counters)


def test_the_last_reading_is_the_later_of_a_handover_s_and_du_46_s(railway):
    line = railway(station=COUNTED)

    def last():
        return worked_out(line, "a", lambda now: now.memory.readings)

    assert last() == {}
    line.a.post("faults", text="Ложная занятость", notified="ШН", counters={"Разделка": 112})
    assert last() == {"Разделка": 112}
    hand_over(line, "a", "relief", 113)
    assert worked_out(line, "a", inbox.readings_handed_over) == ["Разделка — 113 (было 112)"]
    line.at_a("relief").post("shifts")
    assert last() == {"Разделка": 113}
    hand_over(line, "relief", "a", 13)
    shown = worked_out(line, "a", inbox.readings_handed_over)
    assert shown == ["Разделка — 13 (меньше прежнего: 113)"]


def test_a_handover_shows_the_last_reading_and_asks_about_a_lower_one(new_page, live_railway):
    line = live_railway(station=COUNTED)
    line.username("relief")
    line.a.post("faults", text="Ложная занятость", notified="ШН", counters={"Разделка": 113})
    a = DeskPage.of(new_page, line, "a")
    a.menu("", "Сдать дежурство", "Сдать дежурство")
    expect(a.current).to_contain_text("было 113")

    a.press("Enter")
    expect(a.current.locator(".outcome")).to_have_text("Заполните поле «Разделка».")
    a.fill({"Разделка": 13})
    a.press("Enter")
    expect(a.page.get_by_text("показывал 113, а записано 13")).to_be_visible()
    a.press("Enter")
    expect(a.page.locator("#question")).to_be_hidden()
    expect(a.page.locator("#panel")).not_to_contain_text("принимает Кузнецов")
    a.fill({"Разделка": 113})
    a.enter("Сдать дежурство")
    expect(a.page.locator("#panel")).to_contain_text("принимает Кузнецов")


def test_a_paper_neighbour_s_surname_is_typed_once(new_page, server):
    line = Railway(admin_of(server), paper="b")
    line.a.post("shifts")
    a = DeskPage.of(new_page, line, "a")
    card = a.page.locator(".card header")

    a.type(2001)
    a.enter("Запросить отправление")
    a.fill({"кто повторил": "Петров"})
    a.enter("Верно")
    expect(card).to_contain_text("Петров")
    expect(a.page.locator(".letter")).to_have_count(0)

    surname = a.current.locator("[name='incoming.signed_by']")
    expect(surname).to_have_value("Петров")
    surname.fill("Сомова")
    a.current.locator("[name='incoming.number']").fill("7")
    a.press("Enter")
    a.page.get_by_role("button", name="У соседа новый дежурный: Сомова").click()
    expect(card).to_contain_text("Сомова")
    expect(a.page.locator(".done")).to_contain_text("согласие")
