"""What keeps the screen trustworthy: time, live updates, a lost server, the keyboard."""

from datetime import datetime, time, timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from journals.rules.clock import MOSCOW
from tests.support.api import Railway, admin_of
from tests.support.desk import DeskPage
from tests.support.server import Server
from tests.support.waiting import wait_for

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}
BLOCK = {"station": TRACKS, "signalling": "automatic_block", "tracks": 2, "run_minutes": 1}


def test_times_are_moscow_times_in_vladivostok_and_in_order_across_midnight(new_page, live_railway):
    midnight = datetime.combine(datetime.now(MOSCOW).date() - timedelta(days=1), time(), MOSCOW)
    eve = midnight - timedelta(days=1)
    line = live_railway(now=midnight - timedelta(hours=4), **BLOCK)
    a = DeskPage.of(new_page, line, "a", timezone="Asia/Vladivostok")

    a.page.get_by_role("button", name="Прошедшим временем").click()
    for train, typed in (
        (2001, f"{eve:%d.%m} 2358"),
        (2003, f"{midnight:%d.%m} 00:00"),
        (2005, f"{midnight:%d.%m} 0-03"),
    ):
        a.page.get_by_label("Время следующей записи").fill(typed)
        a.type(train)
        a.enter("Отправился")

    [late_evening] = line.a.all(f"trains?date={eve.date()}")
    assert late_evening["departed_at"] == f"{eve.date()}T23:58:00+03:00"
    a.page.get_by_role("button", name="Предыдущие сутки").click()
    rows = a.page.locator("#journal tbody tr:has(button)")
    expect(rows).to_contain_text(["00:00", "00:03"])
    expect(rows.first).to_contain_text("внесено")
    a.page.get_by_role("button", name="Предыдущие сутки").click()
    expect(rows).to_contain_text(["23:58"])
    shown = datetime.strptime(a.page.locator("#clock").inner_text(), "%H:%M:%S")  # noqa: DTZ007
    now = datetime.now(MOSCOW)
    assert (now.hour * 60 + now.minute - shown.hour * 60 - shown.minute) % 1440 in (0, 1)

    read = """async ([typed, now, ahead]) => {
        const {iso, typedTime} = await import("/static/peregon/time.js");
        const time = typedTime(typed, {around: Date.parse(now), ahead});
        return time && iso(time).slice(5, 16);
    }"""
    for typed, meant in {"23:59": "02-28T23:59", "22:00": "03-01T22:00"}.items():
        assert a.page.evaluate(read, [typed, "2027-03-01T00:03+03:00", True]) == meant
    for typed, meant in {
        "23:58": "02-28T23:58",
        "00:00": "03-01T00:00",
        "0002": "03-01T00:02",
        "23-58": "02-28T23:58",
        "23.58": "02-28T23:58",
        "24:00": None,
        "12:60": None,
        "полдень": None,
    }.items():
        assert a.page.evaluate(read, [typed, "2026-03-01T00:03:00+03:00"]) == meant, typed


def test_a_restart_turns_states_unknown_then_catches_up_with_no_doubled_entry(new_page):
    with Server() as server:
        line = Railway(
            admin_of(server), station=TRACKS, section={"signalling": "automatic_block", "tracks": 2}
        ).staffed()
        a = DeskPage.of(new_page, line, "a")
        new_page.expect_error(a.page, "net::ERR_|status of 503")
        a.page.evaluate("window.neverReloaded = true")

        # The server takes the entry, but its answer and all news of it are lost as it goes down.
        taken = []

        def lose_the_answer(route):
            if not taken:
                taken.append(route.request)
                route.fetch()
                server.stop()
            route.abort()

        a.page.route("**/movements", lose_the_answer)
        a.page.route("**/desk/*/*", lambda route: route.abort() if taken else route.continue_())
        a.type(2001)
        a.press("Enter")
        expect(a.current.locator(".outcome")).to_contain_text("Ответа нет", timeout=60_000)
        a.page.unroute_all()
        expect(a.state("Пушкино")).to_have_text("нет данных")
        a.press("Enter")
        expect(a.current.locator(".outcome")).to_contain_text("записи не принимаются")

        server.start()
        line.b.move("departure", 2002)
        expect(a.state("Пушкино", 1)).to_have_text("занят")
        expect(a.state("Пушкино", 2)).to_have_text("занят")
        a.press("Enter")
        a.settle()
        expect(a.page.locator("#journal .c-train button")).to_have_text(["2001"])
        assert a.page.evaluate("window.neverReloaded")
        assert [row["train"] for row in line.a.all("trains")] == ["2001"]


def test_a_live_update_spares_what_is_typed_and_never_changes_what_enter_does(
    new_page, live_railway
):
    line = live_railway(**BLOCK)
    line.b.move("departure", 2002)
    a = DeskPage.of(new_page, line, "a")
    a.go_to("Прибыл")
    track = a.current.get_by_label("путь", exact=True)
    track.fill("3")

    line.b.move("departure", 2004)
    expect(a.page.locator(".train")).to_have_count(2)
    expect(track).to_be_focused()
    expect(track).to_have_value("3")

    line.a.move("arrival", 2002)
    expect(a.page.locator(".train")).to_have_count(1)
    a.press("Enter")
    a.settle()
    expect(a.current).to_have_count(0)
    assert line.line(2)["trains"] == ["2004"]


def test_a_double_click_makes_one_entry_and_seven_tabs_stay_live(new_page, live_railway):
    line = live_railway(**BLOCK)
    for train in (2002, 2004):
        line.b.move("departure", train)
    a = DeskPage.of(new_page, line, "a")
    tabs = [a.page.context.new_page() for _ in range(6)]
    for tab in tabs:
        tab.goto(a.page.url)
        expect(tab.locator("#journal table")).to_be_visible()
    for tab in (*tabs, a.page):
        expect(tab.locator("body.offline")).to_have_count(0)

    a.page.bring_to_front()
    a.page.get_by_role("button", name="Прибыл").first.dblclick(delay=60)

    for tab in (a.page, *tabs):
        expect(tab.locator(".train-number")).to_have_text(["◀ 2004"])
    a.settle()
    assert [row["train"] for row in line.a.all("trains")] == ["2002"]


def test_what_is_entered_during_a_command_waits_its_turn_and_a_repeat_does_not(
    new_page, live_railway
):
    line = live_railway(**BLOCK)
    a = DeskPage.of(new_page, line, "a")
    held = []
    a.page.route("**/movements", lambda route: held.append(route), times=1)  # noqa: PLW0108

    a.type(2001)
    for _ in range(2):
        a.press("Enter")
    expect(a.page.locator("body.busy")).to_have_count(1)
    a.page.keyboard.type("2003")
    expect(a.page.locator("#offers .chosen .way")).to_contain_text("2003")
    for _ in range(2):
        a.press("Enter")
    a.page.keyboard.type("20")
    held[0].continue_()

    expect(a.page.locator(".train-number")).to_have_count(2)
    a.settle()
    a.page.keyboard.type("05")
    expect(a.page.locator("#number")).to_have_value("2005")
    assert line.line(1)["trains"] == ["2001", "2003"]
    expect(a.page.locator("#toast")).not_to_contain_text("Отказано")


def test_a_slow_answer_turns_states_unknown_and_is_still_used(new_page, live_railway):
    line = live_railway(**BLOCK)
    a = DeskPage.of(new_page, line, "a")
    held = []

    def hold(route):
        held.append(route)

    a.page.route("**/panel", hold)
    line.b.move("departure", 2002)
    expect(a.state("Пушкино", 2)).to_have_text("нет данных")
    held[0].continue_()
    expect(a.page.locator(".train-number")).to_have_text(["◀ 2002"])


def test_keys_work_in_the_russian_layout(new_page, live_railway):
    a = DeskPage.of(new_page, live_railway(), "a")

    def russian(key, code, **more):
        a.page.locator(":focus").dispatch_event("keydown", {"key": key, "code": code, **more})

    russian("т", "KeyN")
    expect(a.page.locator("#journal caption")).to_contain_text("телефонограмм")
    russian("н", "KeyY")
    expect(a.page.locator("html")).to_have_attribute("data-theme", "night")
    russian("?", "Digit7", shiftKey=True)
    expect(a.page.locator("#keys")).to_be_visible()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_serious_accessibility_finding(new_page, live_railway, theme):
    line = live_railway(station=TRACKS, paper="c")
    line.agree(2001)
    warrant = line.send_off(2001)
    line.issue("close", section=line.bc, reason="Окно")
    b = DeskPage.of(new_page, line, "b", color_scheme=theme)

    def check(where):
        found = Axe().run(b.page).response["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert not [(where, each["id"], each["nodes"][0]["html"][:200]) for each in serious]

    check("trains")
    for journal, caption in (("Телефонограммы", "телефонограмм"), ("Приказы", "распоряжений")):
        expect(b.open(journal).locator("caption")).to_contain_text(caption)
        check(journal)
    b.type(2001)
    check("offers")
    b.menu("Мытищи", "Приказ диспетчера", "Записать приказ")
    check("menu")
    for address in ("/guide", f"/p/{warrant['short_code']}", "/desk", "/login"):
        b.page.goto(line.admin.server.url + address)
        check(address)


def test_a_menu_left_open_says_so_when_the_duty_has_passed(new_page, live_railway):
    line = live_railway()
    relief = line.username("relief")
    a = DeskPage.of(new_page, line, "a")
    a.page.get_by_role("button", name="Смена", exact=True).click()
    expect(a.page.locator("#menu")).to_contain_text("Сдать дежурство")

    line.a.post("shifts/hand-over", to=relief)
    line.at_a("relief").post("shifts")

    expect(a.page.locator("#menu")).to_contain_text("Записи делает тот, кто на дежурстве")


def test_enter_is_for_the_number_before_it_while_the_next_is_being_typed(new_page, live_railway):
    line = live_railway(**BLOCK)
    a = DeskPage.of(new_page, line, "a")
    held = []
    a.page.route(lambda url: "offers?train=2001" in url, lambda route: held.append(route), times=1)  # noqa: PLW0108

    a.page.keyboard.type("2001\n2003\n20")
    wait_for(lambda: a.page.title() and held, "the first number's steps to be asked for")
    held[0].continue_()

    expect(a.page.locator("#panel .train-number")).to_have_text(["▶ 2001", "▶ 2003"])
    a.settle()
    expect(a.page.locator("#number")).to_have_value("20")
