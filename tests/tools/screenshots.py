"""Retake the pictures of the manual and the README: `./run test tests/tools/screenshots.py`.

The scenes share one fresh demo and run in order: the last ones change who is on duty and stop it.
"""

import io
import re

import pytest
from django.conf import settings
from PIL import Image
from playwright.sync_api import expect

from journals.demo.line import EAST, HOME, LESSON, PASSWORD, QUARRY
from tests.offline.officer import UNREACHABLE, Officer
from tests.support.api import Api
from tests.support.desk import DeskPage, sign_in
from tests.support.pdf import poppler
from tests.support.server import Server

pytestmark = pytest.mark.timeout(600)
COLOURS = 128
DESK = {"width": 1366, "height": 768}
# A narrower window, where the page allows it, keeps its letters legible on a sheet of the manual.
NARROW = {"width": 1000, "height": 700}
PATIENCE = 90_000
# The demo's scratch folder would mean nothing to a reader.
AS_INSTALLED = """(all, scratch) => all.forEach((each) => {
    each.textContent = each.textContent.replace(scratch, "/var/lib/peregon");
})"""


def keep(name, png):
    whole = Image.open(io.BytesIO(png)).convert("RGB")
    small = whole.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    small.save(settings.MANUAL_DIR / "images" / f"{name}.png", optimize=True)


def take(name, part, tallest=DESK["height"], margin=0):
    """A picture of one part of a page, cut off below `tallest`."""
    expect(part).to_be_visible()
    part.page.mouse.move(0, 0)
    part.page.evaluate("document.fonts.ready")
    part.scroll_into_view_if_needed()
    box = part.bounding_box()
    clip = {
        "x": box["x"] - margin,
        "y": box["y"] - margin,
        "width": box["width"] + 2 * margin,
        "height": min(box["height"], tallest) + 2 * margin,
    }
    keep(name, part.page.screenshot(clip=clip))


def take_menu(name, desk):
    take(name, desk.page.locator("#menu"))
    desk.page.keyboard.press("Escape")


@pytest.fixture(scope="module")
def demo():
    with Server("demo") as running:
        yield running


@pytest.fixture
def visit(demo, new_page):
    def signed_in(username, viewport=NARROW):
        desk = DeskPage(page := new_page(viewport=viewport))
        new_page.expect_status(page, 409)
        sign_in(page, demo.url, username, PASSWORD)
        page.wait_for_url(lambda url: "/login" not in url)
        hide_the_lesson(page)
        return desk

    return signed_in


def hide_the_lesson(page):
    """A real desk has none."""
    page.locator(".coach").evaluate_all("all => all.forEach((each) => { each.hidden = true })")


def card(desk, section):
    return desk.page.locator(f".card[data-section='{section}']")


def test_signing_in(demo, new_page):
    (page := new_page()).goto(demo.url)
    take("login", page.locator(".demo-logins"))


def test_a_train_by_telephone(visit):
    desk = visit("dsp", NARROW | {"height": 1100})
    page = desk.page
    desk.type(2001)
    take("offers", page.locator("#offers"), tallest=270)
    page.set_viewport_size(DESK)
    for label in ("Запросить отправление", "Верно", "Повторить согласие"):
        desk.enter(label)
    expect(desk.current.locator(".step-go:not([aria-disabled])")).to_contain_text("Выдать ДУ-50")
    take("warrant", card(desk, LESSON), tallest=190)
    desk.enter("Выдать ДУ-50")
    keep("du-50", poppler(desk.printed(), "pdftoppm", "-png", "-r", "100", "-singlefile", "-"))
    desk.enter("Отправился")
    desk.enter("Верно")
    expect(page.locator("#toast")).to_be_empty()
    take("desk", page.locator("body"))
    page.set_viewport_size(NARROW | {"height": 1000})
    desk.type(2003)
    desk.choose("Выдать ДУ-50", "Сосновая")
    desk.refused("Выдать ДУ-50")
    take("refusal", page.locator("#offers .chosen"))
    expect(card(desk, LESSON).locator(".incoming")).to_be_visible(timeout=PATIENCE)
    desk.type(2001)
    desk.enter("Повторить прибытие")
    expect(desk.state("Сосновая")).to_have_text("свободен")

    desk.menu("Сосновая", "Перерыв всех средств", "Записать перерыв связи")
    desk.enter("Записать перерыв связи", confirm=True)
    desk.type(2005)
    desk.choose("Выдать ДУ-56", "Сосновая")
    desk.fill({"извещение": "«Б»: отправлю ещё поезд", "№": 2007})
    take("failure", page.locator("#offers .chosen"))


def test_the_desks_forms(visit):
    desk = visit("dsp", NARROW | {"height": 1100})
    page = desk.page
    page.locator("#number").focus()
    take("tracks", page.locator(".station-tracks"), margin=3)
    take("coming", page.locator(".coming"), margin=3)
    desk.type(2009)
    desk.choose("Отправился", "Липовая")
    desk.fill({"Выходной закрыт": "РС — по регистрируемой связи", "Светофор": "Н3"})
    take("radio", page.locator("#offers .chosen"))
    desk.type("8204/8203")
    desk.fill({"локомотив": "ЧМЭ3-1204", "до км": 119, "пикет": 4})
    take("closed-line", page.locator("#offers .chosen"))
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Опасность").click()
    expect(page.locator("#menu")).to_contain_text("остановить движение")
    take_menu("danger", desk)
    desk.menu("", "Сдать дежурство", "Сдать дежурство")
    take_menu("hand-over", desk)
    page.get_by_role("button", name="ДУ-46", exact=True).click()
    page.locator("#menu summary", has_text="Новая неисправность").click()
    page.locator("#menu details[open] .step-go").focus()
    desk.fill({"Что обнаружено": "Стрелка № 14 не переводится", "Кто извещён": "ШН Лосев"})
    take("fault", page.locator("#menu details[open]"), margin=6)
    page.keyboard.press("Escape")
    desk.menu("Липовая", "Новое предупреждение", "Записать предупреждение")
    desk.fill({"От, км": 131, "До, км": 132, "Скорость, км/ч": 40})
    take("warning", page.locator("#menu details[open]"), margin=6)
    page.keyboard.press("Escape")
    page.locator("#journal [data-menu]", has_text="2001").last.click()
    expect(page.locator("#menu")).to_contain_text("Исправление записи")
    take_menu("correction", desk)

    page.set_viewport_size(NARROW)
    page.get_by_role("link", name="Печать", exact=True).click()
    page.wait_for_url(re.compile("/print/"))
    page.get_by_label("За смену").check()
    take("print", page.locator("main"))


def test_the_dispatchers_pages(demo, visit):
    page = visit("dnc", DESK).page
    expect(page.locator("svg.sheet")).to_be_visible()
    take("board", page.locator("body"))
    page.locator(f"button.span[data-about='{EAST}']").click()
    form = page.locator("#compose")
    form.locator("[name=kind]").select_option(label="Закрыть перегон или путь")
    form.locator("[name=track]").select_option(label="I")
    form.get_by_label("Окно: для производства").fill("смены рельсов")
    form.get_by_label("Руководитель работ").fill("дорожный мастер Ковалёв")
    form.get_by_label("Хозяйственные поезда", exact=True).fill("8201/8202")
    expect(form).to_contain_text("№ 8201/8202")
    take("order", form)
    page.set_viewport_size(NARROW)
    for name, address in (("graph", "/graph"), ("report", "/report")):
        page.goto(demo.url + address)
        take(name, page.locator("main"), tallest=640)


def test_the_inspectors_pages(demo, visit):
    for nightly_work in ("backup", "verify"):
        demo.manage(nightly_work)
    page = visit("revizor").page
    page.get_by_label("Номер, код или фамилия").fill("2001")
    page.get_by_role("button", name="Найти").click()
    run = page.locator(".links a").last
    expect(run).to_be_visible()
    take("search", page.locator("main"), tallest=480)
    run.click()
    page.wait_for_url(re.compile("/inspect/train"))
    take("story", page.locator("main section").first, tallest=480)
    page.goto(f"{demo.url}/inspect/line")
    page.locator("[name=section]").select_option(label="Берёзовая — Кленовая")
    with page.expect_navigation():
        page.get_by_role("button", name="Показать").click()
    take("line-past", page.locator("main"), tallest=480)


def test_the_administrators_pages(demo, visit):
    page = visit("administrator", NARROW | {"width": 1180}).page
    for name, address in {
        "overview": "/setup",
        "station": f"/setup/stations/{HOME}",
        "section": f"/setup/sections/{EAST}",
        "tracks": f"/setup/stations/{HOME}/tracks",
        "import": "/setup/import",
        "timetable": "/setup/timetable",
        "staff": "/setup/staff",
        "status": "/status",
        "audit": "/audit",
    }.items():
        page.goto(demo.url + address)
        page.get_by_text(str(demo.data)).evaluate_all(AS_INSTALLED, str(demo.data))
        take(f"admin-{name}", page.locator("main"), tallest=560)


def test_an_outage_and_the_way_back(demo, new_page):
    page = new_page(viewport=DESK)
    new_page.expect_error(page, UNREACHABLE)
    officer = Officer(page, demo.url, "")
    sign_in(page, demo.url, "dsp", PASSWORD)
    officer.has_kept("Карьерная")
    hide_the_lesson(page)
    page.set_viewport_size({"width": 1200, "height": 720})
    demo.stop()
    expect(page.locator("#offline")).to_be_visible()
    officer.open("Обстановка")
    take("last-record", officer.screen)
    officer.open("Тетрадь")
    page.locator("#kept-section").select_option(QUARRY)
    officer.write(3506, "Исх. запрос")
    officer.write(3506, "Вх. согласие")
    officer.write(3506, "ДУ-50", Путь=5)
    take("notebook", officer.screen)
    demo.start()
    expect(page.locator("#kept-link")).to_contain_text("Связь с сервером есть", timeout=PATIENCE)
    officer.check()
    take("notebook-checked", officer.screen)
    officer.send()
    officer.back_to_desk()
    page.set_viewport_size(NARROW)
    take("doubt", page.locator("section.doubt"))


def test_taking_duty(demo, visit):
    officer = Api(demo).signed_in("dsp", PASSWORD)
    counters = {"Пригласительный Н": 114, "Пригласительный Ч": 225, "Искусственная разделка": 337}
    inventory = "тормозные башмаки — 12, курбели — 2"
    officer.post(
        f"/stations/{HOME}/shifts/hand-over", to="smena", counters=counters, inventory=inventory
    )
    take("take-duty", visit("smena").page.locator("section.duty"))
