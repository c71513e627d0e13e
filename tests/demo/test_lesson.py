"""The demo as a newcomer meets it, and its absence from a real server."""

import pytest
from playwright.sync_api import expect

from config.environment import OWN_FOLDER_MARK
from journals.demo.line import HOME, PASSWORD
from tests.demo.busy_hour import WORK_TRAINS, crowd
from tests.support.desk import DeskPage, sign_in
from tests.support.layout import cut_off, out_of_sight, scrolls_sideways
from tests.support.pdf import pdf_text
from tests.support.server import Server


@pytest.fixture(scope="module")
def demo():
    with Server("demo") as running:
        yield running


def test_a_newcomer_follows_the_checklist_by_keyboard(demo, new_page):
    desk = DeskPage(page := new_page())
    new_page.expect_status(page, 409)
    strip = page.locator(".coach")

    def told(words, ticks, seconds=15):
        expect(strip).to_contain_text(words, timeout=seconds * 1000)
        expect(strip.locator(".done")).to_have_count(ticks)
        assert strip.bounding_box()["height"] <= 56

    def enter_when_told(label, ticks):
        told(f"Enter — «{label}»", ticks)
        desk.enter(label)

    page.goto(demo.url)
    expect(page.get_by_role("button", name="Войти дежурным")).to_be_focused()
    page.keyboard.press("Enter")

    told("Наберите 2001 и нажмите Enter", 0)
    desk.type(2001)
    desk.enter("Запросить отправление")
    enter_when_told("Верно", 0)
    enter_when_told("Повторить", 1)
    enter_when_told("Выдать ДУ-50", 2)
    warrant = pdf_text(desk.printed())
    assert all(word in warrant for word in ("УЧЕБНЫЙ", "2001", "Сосновая"))
    enter_when_told("Отправился", 3)
    enter_when_told("Верно", 4)

    told("наберите 2003, стрелкой ↓ выберите «Выдать ДУ-50»", 4)
    page.keyboard.type("2003")
    expect(desk.current).to_be_visible()
    desk.choose("Выдать ДУ-50", "Сосновая")
    assert "2001" in desk.refused("Выдать ДУ-50")
    expect(strip.locator(".done")).to_have_count(5)

    told("Нажмите Esc, наберите 2001 и нажмите Enter — «Повторить»", 5, seconds=60)
    desk.type(2001)
    desk.enter("Повторить")
    told("Готово", 6)
    expect(page.locator("#panel .step.incoming").first).to_contain_text("Могу ли отправить")
    expect(page.locator(".coming")).not_to_contain_text("2001")
    desk.type(3506)
    expect(page.locator("#offers .chosen .way")).to_contain_text("Карьерная")


def test_nothing_is_cut_off_with_two_work_trains_and_three_orders(demo, new_page):
    crowd(demo)
    desk = DeskPage(page := new_page())
    sign_in(page, demo.url, "dsp", PASSWORD)
    orders = page.locator(".letters .step-go", has_text="Подтвердить приказ")
    returns = page.locator(", ".join(f".card [data-train='{n}'] .step-go" for n in WORK_TRAINS))
    expect(orders).to_have_count(3)
    expect(returns).to_contain_text(["Возвратился"] * 2)
    # No line reads free until the browser has found its notebook empty.
    expect(page.locator("body")).to_have_attribute("data-notebook", "empty")

    for width in (1366, 1024):
        page.set_viewport_size({"width": width, "height": 768})
        assert cut_off(page.locator("#panel")) == []
        for wanted in (orders, returns, page.locator(".card .state.live, #number")):
            assert out_of_sight(wanted) == []
        for tab, shows in (("Осмотр", "Стрелка"), ("Приказы", "2204"), ("Журнал движения", "8205")):
            expect(journal := desk.open(tab)).to_contain_text(shows)
            assert not scrolls_sideways(journal), tab
        desk.type(8205)
        assert out_of_sight(page.locator("#offers .chosen .step-go, #number")) == []
        page.keyboard.press("Escape")

    for _ in range(3):
        desk.go_to("Подтвердить приказ")
        desk.enter("Подтвердить приказ")
    desk.type(8205)
    desk.enter("Возвратился")
    expect(returns).to_have_count(1)


@pytest.mark.parametrize(
    ("button", "lands"),
    [
        ("Оператор", f"/desk/{HOME}"),
        ("Сменщик", f"/desk/{HOME}"),
        ("Диспетчер", "/board"),
        ("Ревизор", "/inspect"),
        ("Администратор", "/setup"),
    ],
)
def test_each_button_signs_its_person_in(demo, new_page, button, lands):
    page = new_page()
    page.goto(demo.url)
    page.get_by_role("button", name=button).click()
    page.wait_for_url(f"{demo.url}{lands}*")
    for media in ("screen", "print"):
        page.emulate_media(media=media)
        expect(page.locator(".training:visible")).to_have_text("УЧЕБНЫЙ")


def test_one_click_needs_the_page_s_token_and_an_offered_login(demo, new_page):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert demo.request("POST", "/demo/login", "username=dsp", form).status == 403
    assert demo.request("GET", "/demo/login?username=dsp").status == 405
    page = new_page()
    new_page.expect_status(page, 400)
    page.goto(demo.url)
    button = page.get_by_role("button", name="Ревизор")
    button.evaluate("button => button.value = 'sim-dnc'")
    button.click()
    expect(page.locator("main")).to_contain_text("Такого учебного работника нет")


def test_the_printed_password_opens_the_ordinary_form(demo, new_page):
    assert demo.url in demo.log() and PASSWORD in demo.log()
    sign_in(page := new_page(), demo.url, "smena", PASSWORD)
    expect(page.locator(".coach")).to_contain_text("Дежурит Иванова")


def test_the_demo_s_ledger_passes_the_integrity_check(demo):
    assert demo.manage("verify", check=False).returncode == 0


def test_the_demo_writes_nothing_in_the_real_data_folder(demo):
    assert {each.name for each in demo.data.parent.iterdir()} == {"demo", OWN_FOLDER_MARK}


def test_a_real_server_has_no_demo(server):
    assert server.request("POST", "/demo/login", "username=dsp").status == 404
    assert server.request("GET", f"/demo/checklist?station={HOME}").status == 404
    assert b"/demo/" not in server.request("GET", "/login").body
    for command in (("demo_prepare", server.url), ("demo_simulate",)):
        refused = server.manage(*command, check=False)
        assert refused.returncode and "belongs to the demo" in refused.stderr
    assert not server.pids("neighbours")
    assert not server.sql("SELECT 1 FROM network_station WHERE code = %s", [HOME])
