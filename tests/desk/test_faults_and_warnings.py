"""ДУ-61 before a departure, and ДУ-46 from the fault to the repair, in the browser."""

from django.utils import timezone
from playwright.sync_api import expect

from tests.support.desk import DeskPage

STATION = {"tracks": ["3"], "counters": ["Разделка"], "issues_warnings": True}


def test_du_61_costs_one_key_and_a_fault_is_open_until_signed(new_page, live_railway):
    line = live_railway(
        station={"b": STATION}, signalling="automatic_block", tracks=2, run_minutes=1
    )
    term = {"km_from": 120, "km_to": 121, "starts_at": timezone.now().isoformat()}
    line.person("dispatcher").post("/warnings", section=line.bc, speed=40, **term)
    line.a.move("departure", 2001)
    b = DeskPage.of(new_page, line, "b")
    panel = b.page.locator("#panel")

    expect(panel).to_contain_text("№ 1: 120 км – 121 км, 40 км/ч")
    b.type(2001)
    b.enter("Выдать ДУ-61")
    assert b.printed().startswith(b"%PDF")
    b.enter("Проследовал")
    assert (b.actions, line.line(section=line.bc)["trains"]) == (3, ["2001"])

    b.press("KeyB")
    b.page.get_by_text("Новая неисправность").click()
    b.page.get_by_role("button", name="Записать в ДУ-46").focus()
    b.fill({"Что обнаружено": "Ложная занятость", "Кто извещён": "ШН Лосев", "Разделка": 7})
    b.enter("Записать в ДУ-46")
    expect(panel).to_contain_text("№ 1 Ложная занятость")
    b.press("KeyB")
    b.page.locator("#menu summary", has_text="Ложная занятость").click()
    b.page.get_by_role("button", name="Подписать устранение").focus()
    b.fill({"Что сделано": "Заменён соединитель", "Устранил": "ШН Лосев", "Разделка": 8})
    b.enter("Подписать устранение", confirm=True)
    expect(panel).not_to_contain_text("Ложная занятость")
    expect(b.open("Осмотр")).to_contain_text(
        "Заменён соединитель. Показания счётчиков: Разделка — 8"
    )
