"""The board and the inspector's pages in Chromium."""

import re
from datetime import UTC, datetime, timedelta
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from journals.rules.clock import moscow
from tests.board.pages import at, run_through
from tests.support.api import PASSWORD, Failed
from tests.support.desk import DeskPage
from tests.support.desk import sign_in as desk_sign_in

TABLET = {"width": 820, "height": 1100}
expect.set_options(timeout=15_000)


@pytest.fixture
def sign_in(server, new_page):
    def sign_in(line, person, **options):
        page = new_page(base_url=server.url, **options)
        page.goto("/login")
        page.fill("[name=username]", line.username(person))
        page.fill("[name=password]", PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url("**/board" if person == "dispatcher" else "**/inspect")
        return page

    return sign_in


def agree(page):
    page.get_by_role("button", name="Да, записать").click()


def test_an_order_is_previewed_sent_and_acknowledged_with_no_reload(live_railway, sign_in):
    line = live_railway(tracks=2, signalling="automatic_block")
    page = sign_in(line, "dispatcher")
    page.evaluate("window.neverReloaded = true")
    span = page.get_by_role("button", name="Перегон Софрино — Пушкино")
    span.click()
    form = page.locator("#compose")
    form.locator("[name=kind]").select_option("close")
    expect(form.locator("[name=train]:visible")).to_have_count(0)
    form.locator("[name=track]").select_option("2")
    form.get_by_label("Причина").fill("излом рельса")
    expect(form.locator(".preview")).to_contain_text("излом рельса")
    previewed = form.locator(".preview").inner_text()
    assert line.person("dispatcher").all("/orders") == []
    form.get_by_role("button", name="Передать приказ").click()
    expect(page.locator("#question")).to_contain_text("излом рельса")
    agree(page)

    orders = page.locator("#orders")
    expect(orders).to_contain_text("Софрино: нет подтверждения")
    expect(span).to_contain_text("закрыт")
    (order,) = line.person("dispatcher").all("/orders")
    assert re.sub(r"\d\d", "", order["text"]) in re.sub(r"\d\d", "", previewed)
    line.a.post(f"orders/{order['id']}/acknowledge")
    expect(orders).to_contain_text("✓ Софрино")
    expect(orders).to_contain_text("Пушкино: нет подтверждения")
    line.b.post(f"orders/{order['id']}/acknowledge")
    expect(orders).not_to_contain_text("нет подтверждения")

    line.issue("free_text", text="Проверка связи")
    orders.get_by_text("Отмена приказа").click()
    orders.get_by_role("button", name="Отменить приказ").click()
    agree(page)
    expect(orders.locator("s")).to_have_text("Проверка связи")
    assert page.evaluate("window.neverReloaded")


def test_a_warning_is_issued_extended_and_cancelled(live_railway, sign_in):
    line = live_railway()
    line.a.post("permits", form="DU-61", train="2001", sections=[line.ab])
    page = sign_in(line, "dispatcher")
    form, warnings = page.locator("#compose"), page.locator("#warnings")

    def write(**fields):
        for name, text in fields.items():
            form.locator(f"[name={name}]").fill(text)
        form.get_by_role("button", name="Записать").click()

    page.get_by_role("button", name="Выдать предупреждение").click()
    ends = moscow(datetime.now(UTC) + timedelta(hours=3))
    write(km_from="101,5", km_to="102", speed="40", ends_at=f"{ends:%d.%m.%Y %H:%M}")
    expect(warnings).to_contain_text("Нет в ДУ-61 у поездов: № 2001")
    warnings.get_by_role("button", name="Продлить").click()
    expect(form.locator("[name=km_from]")).to_have_value("101,5")
    write()
    extension = warnings.locator("li", has_text="продление")
    expect(extension).to_contain_text(f"с {ends:%H:%M %d.%m.%Y} до отмены")
    extension.get_by_text("Отмена предупреждения").click()
    extension.get_by_role("button", name="Отменить предупреждение").click()
    agree(page)
    expect(extension).to_have_count(0)


def test_the_dispatcher_confirms_a_take_back(live_railway, sign_in):
    line = live_railway(signalling="automatic_block")
    left = line.a.move("departure", "2001")
    line.a.post(f"movements/{left['id']}/take-back", reason="Ошибка в номере")
    page = sign_in(line, "dispatcher")
    page.get_by_role("button", name="Подтвердить: поезд не отправлялся").click()
    agree(page)
    expect(page.locator("#irregular s")).to_contain_text("2001")
    assert line.line()["state"] == "free"


def test_the_graph_crosses_moscow_midnight_in_vladivostok(live_railway, sign_in):
    line = live_railway(now=at(-300), signalling="automatic_block")
    run_through(line, "6001", -20, -5, 4, 20)
    page = sign_in(line, "dispatcher", timezone="Asia/Vladivostok")
    expect(page.locator(".graph .now")).to_have_count(1)
    page.goto("/graph?" + urlencode({"start": at(0).isoformat(), "hours": 4}))
    page.get_by_role("link", name="Раньше").click()
    expect(page.locator(".tick text").first).to_have_text("22:00")
    expect(page.locator(".tick.midnight text")).to_have_text(f"{at(0):%d.%m}")
    expect(page.locator(".thread title")).to_contain_text("№ 6001: 23:40 – 00:20")
    box = page.locator(".sheet .thread polyline").evaluate("e => [...e.points].map(p => p.x)")
    midnight = float(page.locator(".tick.midnight line").get_attribute("x1"))
    assert box == sorted(box)
    assert (box[0] + box[3]) / 2 == pytest.approx(midnight, abs=1)


def test_the_inspector_goes_from_search_to_story_to_the_lines_past(live_railway, sign_in):
    line = live_railway(now=at(-10))
    line.agree("2001")
    line.now = at(-5)
    line.send_off("2001")
    line.now = at(10)
    line.take_in("2001")
    page = sign_in(line, "inspector", timezone="Asia/Vladivostok")
    page.locator("[name=by]").select_option("surname")
    page.get_by_label("Номер, код или фамилия").fill("иванова")
    page.keyboard.press("Enter")
    page.locator("tr.permit").get_by_role("link", name="2001").click()
    expect(page.get_by_role("heading", name="Поезд № 2001")).to_be_visible()
    expect(page.locator("tr.movement td:first-child")).to_have_text(["23:55", "00:10"])
    page.locator("tr.movement").get_by_role("link", name="23:55").click()
    expect(page.locator(".verdict")).to_contain_text("занят поездом № 2001")
    page.get_by_role("link", name="◀ 1 мин").click()
    expect(page.locator(".verdict")).to_contain_text("закреплён за поездом № 2001")

    page.get_by_role("link", name="Журналы станций").click()
    page.locator("[name=station]").select_option(label="Софрино")
    page.get_by_role("button", name="Показать").click()
    page.wait_for_url("**/inspect/journals?*")
    page.get_by_label("Результат проверки").fill("Замечаний нет")
    page.keyboard.press("Enter")
    agree(page)
    expect(page.get_by_text("Замечаний нет. Ревизор Зайцева")).to_be_visible()


@pytest.fixture
def eventful(live_railway):
    line = live_railway(now=datetime.now(UTC) - timedelta(minutes=30))
    with pytest.raises(Failed):
        line.a.move("departure", "2001")
    line.a.move("departure", "2001", irregular="Ушёл без записки")
    line.issue("close", section=line.bc)
    line.issue("free_text", text="Проверка связи")
    warning = {"section": line.ab, "km_from": 101, "km_to": 102, "speed": 40}
    line.person("dispatcher").post("/warnings", starts_at=line.now.isoformat(), **warning)
    return line


def check_access(page):
    """No serious finding in either theme, and no sideways scrolling on a tablet."""
    page.evaluate("document.documentElement.dataset.theme = 'day'")
    found = Axe().run(page).response["violations"]
    page.evaluate("document.documentElement.dataset.theme = 'night'")
    # The themes differ in colour alone.
    options = {"runOnly": ["color-contrast", "link-in-text-block"], "resultTypes": ["violations"]}
    found += page.evaluate("async options => (await axe.run(options)).violations", options)
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"], page.url


def test_the_board_its_forms_and_the_graph_are_accessible(eventful, sign_in):
    page = sign_in(eventful, "dispatcher", viewport=TABLET)
    check_access(page)
    page.get_by_role("button", name="Дать приказ").click()
    expect(page.locator(".preview")).to_be_visible()
    check_access(page)
    assert page.goto("/graph").ok
    check_access(page)


def test_the_inspectors_pages_are_accessible(eventful, sign_in):
    page = sign_in(eventful, "inspector", viewport=TABLET)
    past = f"/line?section={eventful.ab}"
    for path in ("?q=2001", "/train?train=2001", past, "/irregular", "/refusals", "/journals"):
        assert page.goto(f"/inspect{path}").ok
        check_access(page)


def test_a_possession_is_ordered_read_back_and_handed_over(live_railway, sign_in, server, new_page):
    line = live_railway(paper="b", station={"a": {"reads_orders_back": True}})
    page, desk = sign_in(line, "dispatcher"), new_page()
    desk_sign_in(desk, server.url, line.username("a"))
    page.get_by_role("button", name="Принять дежурство").click()
    expect(page.locator("#duty")).to_contain_text("Дежурит ДНЦ Волков")
    page.get_by_role("button", name="Перегон Софрино — Пушкино").click()
    form = page.locator("#compose")
    form.locator("[name=kind]").select_option("close")
    form.locator("[name='works.kind']").fill("смены рельсов")
    form.locator("[name='works.manager']").fill("дорожный мастер Лосев")
    form.locator("[name='works.trains']").fill("8201/8202, 8203")
    expect(form.locator(".preview")).to_contain_text("поездов № 8201/8202, № 8203")
    form.locator("[name=kind]").select_option("power_off")
    expect(form.locator("[name='works.manager']")).to_be_hidden()
    expect(form.locator(".preview")).to_contain_text("электропоездов")
    form.locator("[name=kind]").select_option("close")
    expect(form.locator(".preview")).to_contain_text("Лосев")
    form.get_by_role("button", name="Передать приказ").click()
    agree(page)

    desk.get_by_role("button", name="Повторить приказ № 1").click()
    expect(desk.get_by_text("Приказ повторён. Ждите")).to_be_visible()
    orders = page.locator("#orders")
    expect(orders).to_contain_text("Софрино: повторил ДСП Иванова")
    orders.get_by_role("button", name="Выполняйте").click()
    expect(orders).to_contain_text("✓ Софрино")
    expect(page.locator("#possessions")).to_contain_text("дорожный мастер Лосев")
    page.get_by_role("button", name="Сдать дежурство").click()
    agree(page)
    expect(page.locator("#duty")).to_contain_text("сдаёт дежурство")
    page.get_by_role("button", name="Дать приказ").click()
    form.locator("select").first.select_option(label="Станциям участка")
    expect(form.locator("[name=stations]")).to_have_count(3)
    form.locator("[name=kind]").select_option("link_restored")
    expect(form.locator(".preview")).to_contain_text("диспетчерской связи")
    form.get_by_role("button", name="Передать приказ").click()
    expect(desk.get_by_role("button", name="Повторить приказ № 2")).to_be_visible()
    page.get_by_role("link", name="Журнал ДУ-58").click()
    expect(page.locator(".journal")).to_contain_text("окно для смены рельсов")


def test_reasons_for_delay_go_from_the_desk_and_the_report_into_the_report(
    live_railway, sign_in, new_page
):
    now = datetime.now(UTC)
    line = live_railway(signalling="automatic_block")
    for train, minutes in (("6001", 40), ("6003", 20)):
        due = (now - timedelta(minutes=minutes)).isoformat()
        path = f"/stations/{line.code('a')}/expected-trains"
        line.person("dispatcher").post(path, train=train, departs_at=due)
        left = line.a.move("departure", train)
    desk = DeskPage.of(new_page, line, "a").page
    desk.get_by_role("button", name="Поезд № 6001: исправить").click()
    desk.get_by_label("Почему опоздал").fill("Посадка")
    desk.keyboard.press("Enter")
    expect(desk.locator("table.trains")).to_contain_text("причина опоздания: Посадка")

    page = sign_in(line, "dispatcher")
    page.goto(f"/report?date={left['at'][:10]}")
    page.get_by_text("Указать причину").last.click()
    page.get_by_label("Причина опоздания № 6003").fill("Отказ стрелки")
    page.keyboard.press("Enter")
    expect(page.locator(".delays")).to_contain_text("Софрино: Отказ стрелки (ДНЦ Волков А. П.)")
    expect(page.locator(".delays")).to_contain_text("Софрино: Посадка (ДСП Иванова А. П.)")
    assert Axe().run(page).violations_count == 0


def test_the_desks_graph_keeps_its_time_axis_in_view(live_railway, new_page):
    desk = DeskPage.of(new_page, live_railway(), "b", viewport={"width": 1366, "height": 560})
    journal = desk.open("График")
    expect(journal.locator(".axis")).to_be_in_viewport(ratio=0.9)
    journal.evaluate("e => e.scrollTop = e.scrollHeight")
    assert journal.evaluate("e => e.scrollTop") > 20
    expect(journal.locator(".axis")).to_be_in_viewport(ratio=0.9)
