"""From an empty database to a printed warrant, and every set-up page on the way."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.setup.samples import GUIDE, STAFF, STATIONS
from tests.support.api import PASSWORD, admin_of
from tests.support.desk import DeskPage, sign_in
from tests.support.pdf import pdf_text
from tests.support.server import Server

LINE = GUIDE.replace("3.,010021,Пут. пост 10 км,10 км\n", "")


def assert_accessible(page):
    for theme in ("night", "day"):
        page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        found = Axe().run(page).response["violations"]
        grave = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(page.url, theme, each["id"], each["nodes"][0]["html"]) for each in grave] == []
    assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


def choose_file(page, text):
    file = {"name": "линия.csv", "mimeType": "text/csv", "buffer": text.encode("cp1251")}
    page.locator("[type=file]").set_input_files(file)


def write(page):
    page.get_by_role("button", name="Записать", exact=True).click()
    expect(page.locator("[data-report]")).to_contain_text("Записано.")


def create_admin(page, server):
    page.goto(server.url)
    expect(page.locator("main")).to_contain_text("Система ещё не настроена")
    page.goto(re.search(r"http\S+/setup/first/\S+", server.log())[0])
    page.get_by_label("Фамилия").fill("Орлова")
    page.get_by_label("Пароль", exact=True).fill(PASSWORD)
    page.get_by_label("Пароль ещё раз").fill(PASSWORD)
    assert_accessible(page)
    page.get_by_role("button", name="Создать и войти").click()


def import_stretch(page):
    page.get_by_role("link", name="взять участок").click()
    choose_file(page, LINE)
    page.get_by_label("Участок", exact=True).select_option(label="ЛЕС - ЛУГ (99-001)")
    page.get_by_label("Число главных путей").select_option("2")
    page.get_by_label("Средства сигнализации").select_option(label="телефонная связь")
    page.get_by_text("Пункты участка").click()
    page.get_by_label("ОП Дачи").select_option(label="путевой пост")
    page.get_by_role("button", name="Показать, что получится").click()
    expect(page.locator("[data-report]")).to_contain_text("Перегон Лес — Дачи")
    assert_accessible(page)
    page.get_by_label("ОП Дачи").select_option("")
    page.get_by_role("button", name="Показать, что получится").click()
    expect(page.locator("[data-report]")).to_contain_text("Перегон Лес — Луг")
    write(page)


def import_officer(page):
    page.get_by_role("link", name="Загрузка из таблицы").click()
    choose_file(page, STAFF + "ivanova;Иванова;ДСП;010017;\n")
    expect(page.locator("[data-report]")).to_contain_text("Строка 2, столбец «Станции»")
    choose_file(page, STAFF + "ivanova;Иванова;ДСП;10002;\n")
    write(page)
    return page.locator(".password").inner_text()


def test_from_an_empty_database_to_a_printed_warrant(new_page):
    with Server(env={"PEREGON_ADMIN_PASSWORD": None}) as server:
        create_admin(page := new_page(), server)
        import_stretch(page)
        password = import_officer(page)
        page.get_by_role("link", name="К схеме").click()
        expect(page.locator("main")).to_contain_text("Нет ДСП: Луг.")
        assert_accessible(page)
        page.locator("svg a .name", has_text="Луг").click()
        page.get_by_label("Журнал ведётся").select_option(label="на бумаге")
        page.get_by_role("button", name="Сохранить").click()
        expect(page.locator("h1")).to_have_text("Линия готова к работе")

        desk = DeskPage(new_page())
        desk.page.set_default_timeout(90_000)  # a new server is slow over its first blank
        sign_in(desk.page, server.url, "ivanova", password)
        desk.go_to("Принять дежурство")
        desk.enter("Принять дежурство")
        desk.type(2001)
        desk.choose("Выдать ДУ-50")
        desk.fill({"путь": 3})
        desk.enter("Выдать ДУ-50")
        warrant = pdf_text(desk.printed())
        desk.page.close()
    assert [
        word for word in ("ДУ-50", "2001", "Лес", "Луг", "Иванова") if word not in warrant
    ] == []


def test_the_other_pages_are_accessible(server, live_railway, new_page):
    line, page = live_railway(), new_page()
    admin_of(server).post("/network/import", stations=[{"code": line.code("x"), "name": "Ш" * 100}])
    sign_in(page, server.url, "admin", server.admin_password)
    page.wait_for_url("**/setup")
    paths = ["stations", f"stations/{line.code('x')}", "sections", f"sections/{line.ab}"]
    for path in (*paths, "staff", "staff/new", "categories", "history", "cases"):
        page.goto(f"{server.url}/setup/{path}")
        assert_accessible(page)
    page.goto(f"{server.url}/setup/import")
    choose_file(page, STATIONS + "010003;Лес;\n")
    expect(page.locator("[data-report] h2")).to_be_focused()
    assert_accessible(page)
    choose_file(page, STATIONS + "010003;Лес;\n010843;Луг;\n")
    expect(page.locator("[data-report]")).to_contain_text("контрольная цифра")
    page.get_by_label("Отбор станций").fill("Луг")
    page.keyboard.press("Enter")
    expect(page.locator("[data-report]")).to_contain_text("Отобрано станций: 1")
