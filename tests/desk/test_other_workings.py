"""Block workings, the marks, total failure and the blanks, in the browser."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.support.desk import DeskPage
from tests.support.pdf import pdf_text

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}


def test_a_train_passes_under_automatic_block_in_one_action(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="automatic_block", tracks=2, run_minutes=1)
    line.a.move("departure", 6001)
    b = DeskPage.of(new_page, line, "b")

    b.type(6001)
    b.enter("Проследовал")

    assert b.actions == 1
    expect(b.state("Софрино")).to_have_text("свободен")
    expect(b.state("Мытищи")).to_have_text("занят")


def test_a_radio_order_is_numbered_worded_and_noted(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="automatic_block", tracks=2)
    a = DeskPage.of(new_page, line, "a")

    for number, train in enumerate((2001, 2003), 1):
        a.type(train)
        a.fill({"Выходной закрыт": "РС — по регистрируемой связи", "Светофор": "Н1"})
        words = a.current.locator("[data-say]:visible").first
        expect(words).to_contain_text(f"Приказ № {number} время")
        expect(words).to_contain_text(f"поезду № {train} отправиться с 1 пути")
        expect(words).to_contain_text("светофора (литер Н1)")
        a.enter("Отправился")
        expect(a.page.locator("#journal")).to_contain_text(f"РС № {number} ")


def test_the_desk_shows_the_words_for_an_open_signal_and_for_entering(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="automatic_block", tracks=2)
    a, b = (DeskPage.of(new_page, line, key) for key in "ab")

    a.type(2001)
    a.fill({"Выходной закрыт": "РС — по регистрируемой связи", "Светофор": "Н1"})
    a.current.get_by_label("открыт, но машинисту не виден").check()
    expect(a.current.locator("[data-say]:visible")).to_contain_text(
        ["Групповой светофор литер Н1 открыт Вам", "светофор литер Н1 Вам открыт"]
    )
    expect(a.current.locator("[data-say]:visible")).to_have_count(2)
    a.current.get_by_label("Светофор", exact=True).focus()
    a.enter("Отправился")

    b.type(2001)
    b.fill({"Входной закрыт": "РС — по регистрируемой связи", "Светофор": "Н"})
    said = b.current.locator("[data-say]:visible")
    expect(said).to_contain_text("Указание № 1 время")
    expect(said).to_contain_text("Я, дежурный по станции Пушкино, разрешаю Вам следовать на 1 путь")
    b.fill({"Входной закрыт": "ПР — по письменному разрешению"})
    expect(said).to_contain_text("Машинисту поезда № 2001 разрешается следовать на 1 путь станции")


def test_each_of_the_seven_blanks_is_issued_and_printed(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="cab_signalling", tracks=2)
    ahead = line.network()["sections"][1] | {"signalling": "semi_automatic_block", "tracks": 1}
    line.admin.post("/network/import", sections=[ahead])
    b = DeskPage.of(new_page, line, "b")

    def issue(train, form, *words, fields=None, confirm=False):
        b.type(train)
        b.choose(f"Выдать {form}")
        b.fill(fields or {})
        b.enter(f"Выдать {form}", confirm=confirm)
        text = pdf_text(b.printed())
        assert all(word in text for word in (str(train), *words)), text
        for permit in line.b.all("permits"):
            if permit["status"] == "issued" and permit["form"] != "DU-55":
                line.b.post(f"permits/{permit['id']}/annul", reason="Проверка")

    issue(2002, "ДУ-50", "ПУТЕВАЯ ЗАПИСКА", "Софрино")
    issue(2004, "ДУ-54", "20 км/ч")
    issue(2001, "ДУ-52", "Мытищи")

    b.menu("Мытищи", "Новое предупреждение", "Записать предупреждение")
    earlier = timezone.localtime() - timedelta(hours=2)
    b.fill({"От, км": "120,5", "До, км": 121, "Скорость, км/ч": 25, "Начало": f"{earlier:%H:%M}"})
    b.press("Enter")
    expect(b.current.locator(".outcome")).to_contain_text("Напишите его с датой")
    b.fill({"Начало": f"{earlier:%d.%m %H:%M}"})
    b.enter("Записать предупреждение")
    issue(2003, "ДУ-61", "120,5", "25")

    line.order("close", track=2, reason="Окно")
    work = {"локомотив": "ЧМЭ3-1204", "до км": 108, "пикет": 5, "для": "смены рельсов"}
    issue(8202, "ДУ-64", "ЧМЭ3-1204", "смены рельсов", fields=work, confirm=True)

    b.menu("Мытищи", "Перерыв всех средств", "Записать перерыв связи")
    b.enter("Записать перерыв связи", confirm=True)
    issue(2005, "ДУ-56", "ИЗВЕЩЕНИЕ", "ожидаю от Вас поезд")
    b.menu("Мытищи", "Письменные извещения", "Выдать извещение")
    b.enter("Выдать извещение «В»", confirm=True)
    assert "Ожидаю от Вас поезд" in pdf_text(b.printed())

    forms = {permit["form"] for permit in line.b.all("permits")}
    assert forms == {f"DU-{number}" for number in (50, 52, 54, 55, 56, 61, 64)}


def test_a_fact_that_breaks_a_rule_is_refused_then_recorded_with_a_reason(new_page, live_railway):
    line = live_railway(station=TRACKS)
    a = DeskPage.of(new_page, line, "a")

    a.type(2001)
    a.choose("Отправился")
    assert "нет действующей путевой записки" in a.refused("Отправился")
    a.page.get_by_role("button", name="Так и было").click()
    a.page.keyboard.type("Проезд запрещающего сигнала")
    a.page.keyboard.press("Enter")

    expect(a.state("Пушкино")).to_have_text("занят")
    expect(a.page.locator("#journal")).to_contain_text("с нарушением: Проезд запрещающего сигнала")


def test_a_correction_keeps_the_old_value_struck_through(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="automatic_block")
    line.a.move("departure", 2001)
    a = DeskPage.of(new_page, line, "a")

    a.page.get_by_role("button", name="Поезд № 2001: исправить").click()
    a.page.locator("#menu .step-go").first.focus()
    a.fill({"Путь": "2", "Причина": "<b>описка</b>"})
    a.enter("Исправить")

    expect(a.page.locator("#journal s")).to_have_text("3")
    expect(a.page.locator("#journal")).to_contain_text("исправлено: <b>описка</b>")


def test_handover_and_an_operators_draft(new_page, live_railway):
    line = live_railway(station={"a": {"counters": ["Пригласительный Н"]}})
    line.person("relief")
    a = DeskPage.of(new_page, line, "a")

    a.menu("", "Сдать дежурство", "Сдать дежурство")
    a.fill({"Пригласительный Н": 17, "Инвентарь строгого учёта": "башмаки 12"})
    a.enter("Сдать дежурство")
    relief = DeskPage.of(new_page, line, "relief")
    expect(relief.page.locator(".duty")).to_contain_text("Пригласительный Н — 17")
    relief.enter("Принять дежурство")
    expect(a.page.locator(".duty")).to_contain_text("Вы не на дежурстве")
    expect(relief.page.locator("#journal")).to_contain_text("Дежурство сдал ДСП Иванова")

    line.at_a("operator").post("shifts")
    line.at_a("operator").send("request", 2001)
    relief.answer("Подписать")
    assert [each["signed_by"] for each in line.b.all("telephonograms")] == ["ДСП Кузнецов А. П."]


def test_reserve_control_is_taken_and_given_back_by_orders_heard_on_the_telephone(
    new_page, live_railway
):
    line = live_railway(signalling="automatic_block")
    line.admin.post(
        "/network/import", stations=[{"code": line.a.code, "name": "Софрино", "centralised": True}]
    )
    a = DeskPage.of(new_page, line, "a")
    a.fill({"Номер приказа": 7, "Фамилия диспетчера": "Волков"})
    a.enter("Записать приказ", confirm=True)
    a.go_to("Принять дежурство")
    a.enter("Принять дежурство")
    a.menu("", "Вернуть станцию", "Записать приказ")
    a.fill({"Номер приказа": 8, "Фамилия диспетчера": "Волков"})
    a.enter("Записать приказ", confirm=True)
    expect(a.page.locator(".shift")).to_contain_text("Журнал ведёт поездной диспетчер")
    assert [order["number"] for order in line.a.all("orders")] == [7, 8]
