"""The print page in a real browser, with a real worker."""

import os
import re
import signal

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.exports.scenes import BLOCK_LINE, DAY, at, stream_of_trains
from tests.support.api import PASSWORD, Railway, admin_of
from tests.support.pdf import drawn_text, pdf_pages
from tests.support.server import Server
from tests.support.waiting import wait_for


def opened(page, server, username, path):
    page.goto(server.url + path)
    page.get_by_label("Имя пользователя").fill(username)
    page.get_by_label("Пароль").fill(PASSWORD)
    page.get_by_role("button", name="Войти").click()
    page.wait_for_url("**/print/**")
    return page


def saved(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Получить файл").click()
    return download.value


def serious_findings(page):
    found = Axe().run(page).response["violations"]
    return [each["id"] for each in found if each["impact"] in ("serious", "critical")]


def test_short_files_come_at_once_in_moscow_time(server, live_railway, new_page):
    line = live_railway(now=at(8))
    line.agree(2001)
    path = f"/print/{line.a.code}?journal=telephonograms&date={DAY}"
    page = opened(new_page("Asia/Vladivostok"), server, line.username("inspector"), path)
    download = saved(page)
    assert download.suggested_filename == f"Телефонограммы {line.a.code} {DAY}.pdf"
    assert "Ожидаю поезд № 2001" in drawn_text(download.path().read_bytes())

    page.get_by_label("Таблица CSV").check()
    page.get_by_label("За смену").check()
    assert "смена: ДСП Иванова" in saved(page).path().read_text()

    new_page.expect_status(page, 400)
    page.get_by_label("За период").check()
    page.get_by_label("Начало, мск").fill(f"{DAY}T08:00")
    page.get_by_label("Конец, мск").fill(f"{DAY}T07:00")
    page.get_by_role("button", name="Получить файл").click()
    expect(page.locator("#order .outcome")).to_contain_text("позже его начала")
    for _ in ("day", "night"):
        assert serious_findings(page) == []
        page.get_by_role("button", name="День / ночь").click()
    page.get_by_label("Конец, мск").fill(f"{DAY}T08:01")
    assert "Ожидаю поезд № 2001" in saved(page).path().read_text()

    page.get_by_role("button", name="Удалить").first.click()
    expect(page.locator(".files li")).to_have_count(2)
    sheet = page.get_by_role("link", name="Открыть лист обстановки").get_attribute("href")
    assert "Лист обстановки: Софрино" in drawn_text(page.request.get(server.url + sheet).body())
    new_page.expect_error(page, "favicon.ico")  # a tab with a PDF in it asks for one
    with page.context.expect_event("response", lambda r: "reserve-blanks" in r.url) as reserve:
        page.get_by_role("button", name="Открыть бланки").click()
    assert len(pdf_pages(page.request.get(reserve.value.url).body())) == 5
    assert page.request.get(f"{server.url}/print/{line.a.code}?date=вчера").status == 400
    assert page.request.get(f"{server.url}/print/ELSEWHERE").status == 403


def test_a_long_journal_shows_its_progress_and_outlives_a_killed_worker(new_page):
    with Server() as server:
        paper, section = BLOCK_LINE["paper"], {"tracks": 2, "signalling": "automatic_block"}
        line = Railway(admin_of(server), paper, section, now=at(0)).staffed()
        stream_of_trains(line, 220)
        page = opened(new_page(), server, line.username("b"), f"/print/{line.b.code}?date={DAY}")
        (worker,) = server.pids("worker")
        page.get_by_role("button", name="Получить файл").click()
        expect(page.get_by_role("progressbar")).to_be_visible(timeout=15_000)
        wait_for(lambda: server.sql("SELECT 1 FROM exports_export WHERE done > 0"), "progress", 120)
        os.kill(worker, signal.SIGSTOP)  # the page has time to show how far it got
        part_done = re.compile(r"Готово записей: 1\d\d из 221")
        expect(page.locator(".making")).to_contain_text(part_done, timeout=15_000)
        assert serious_findings(page) == []
        with page.expect_download(timeout=150_000) as download:
            os.kill(worker, signal.SIGKILL)
        text = drawn_text(download.value.path().read_bytes())
        assert re.findall(r" (1[0-2]\d\d) 3 ", text) == [*map(str, range(1001, 1221))]
        assert server.sql("SELECT attempts FROM exports_export") == [(2,)]
