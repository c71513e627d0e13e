"""The desk with no server, in real browsers: the last record, the notebook and the way back."""

import json
import re
import shutil
from datetime import timedelta

import psutil
import pytest
from axe_playwright_python.sync_playwright import Axe
from django.utils import timezone
from playwright.sync_api import expect

from config.processes import is_alive
from journals.rules.clock import day_of
from tests.offline.officer import Officer
from tests.support.browser import PLAIN_HOST, QUIET, chromium_path
from tests.support.desk import sign_in
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(900)
MARKUP = "<img src=x onerror=alert(1)><b>жирно</b>"
OUT = r"на \d\d:\d\d было: занят поездом № 2001"


def book(desk):
    """The station's telephonograms, as `Officer.paper` gives the notebook's."""
    calls = desk.all("telephonograms")
    return sorted((c["direction"], c["number"], f"{c['address']}. {c['text']}") for c in calls)


def has_no_gap_or_double(calls):
    series = [[number for way, number, _ in calls if way == each] for each in ("in", "out")]
    return all(numbers == list(range(1, len(numbers) + 1)) for numbers in series)


def with_a_train_out(line, *officers):
    line.agree(2001)
    line.send_off(2001)
    for each in officers:
        each.has_kept("уведомление об отправлении.")
        expect(each.desk.page.locator(".card .state.occupied")).to_be_visible()
        each.read_free.clear()


def test_the_server_is_killed_with_a_train_out_and_both_books_agree_with_the_paper(
    officer, line, own_server
):
    a, b = (officer(each, service_workers="allow") for each in "ab")
    with_a_train_out(line, a, b)
    before = {a: book(line.a), b: book(line.b)}
    for each in (a, b):
        each.is_ready_for_a_reload()

    own_server.kill()
    try:
        for each in (a, b):
            each.page.reload()
            expect(each.page.locator("#kept-lines")).to_contain_text(re.compile(OUT))
            assert re.search(OUT, sheet := each.printed())
            assert "свободен" not in (sheet + each.screen.inner_text()).lower()
            each.open("Телефонограммы")
            assert "Ожидаю поезд № 2001" in each.printed()
            each.open("Пустые бланки")
            assert each.printed("Напечатать ДУ-50").count("ПУТЕВАЯ ЗАПИСКА") == 5
            each.open("Тетрадь")
        b.take_in(a, 2001)
        b.send_off(a, 2002)
        a.take_in(b, 2002)
        a.send_off(b, 2003)
        paper = {each: each.paper() for each in (a, b)}
    finally:
        own_server.start()

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    a.check()
    assert book(line.a) == before[a]
    a.page.context.route("**/notebook", lose_the_answer)
    a.send("Ответа нет")
    a.page.context.unroute_all()
    a.check(f"отправлено раньше: {a.rows.count()}.")
    a.send()
    a.back_to_desk()
    b.back_to_desk()
    expect(b.page.locator("#notebook-waits")).to_be_visible()
    b.open("Тетрадь")
    b.check("уже есть в журнале")
    b.send()
    b.back_to_desk()
    a.confirm(line.a)
    b.confirm(line.b)

    expect(a.desk.state("Пушкино")).to_have_text("занят")
    expect(b.desk.state("Софрино")).to_have_text("занят")
    assert line.line()["trains"] == ["2003"]
    for each, desk in ((a, line.a), (b, line.b)):
        assert book(desk) == sorted(before[each] + paper[each])
        assert has_no_gap_or_double(book(desk))
        assert line.ab not in each.read_free
    assert [(p["number"], p["train"]) for p in line.a.all("permits")] == [(1, "2001"), (2, "2003")]
    assert [row["train"] for row in line.a.all("trains")] == ["2001", "2002", "2003"]
    assert line.take_in(2003)["number"] == 6
    wait_for(lambda: a.page.title() and line.ab in a.read_free, "a line that is free to say so")


def test_one_station_is_cut_off_on_plain_http_and_its_neighbour_goes_on(officer, line, link):
    a, b = officer("a"), officer("b", f"http://{PLAIN_HOST}:{link.port}")
    assert not b.page.evaluate("isSecureContext")
    with_a_train_out(line, a, b)
    before = book(line.b)

    link.cut()
    expect(b.page.locator("#offline")).to_be_visible()
    b.page.get_by_role("link", name="Печать").click()
    assert re.search(OUT, b.printed())
    a.desk.menu("Пушкино", "У соседа нет связи", "Отметить")
    a.desk.enter("Отметить: работает на бумаге", confirm=True)
    b.open("Тетрадь")
    arrived = b.write(2001, "Прибыл", Путь=1)[0]
    b.write(2001, "Исх. о прибытии")
    b.write(2002, "Исх. запрос")
    b.write(2002, "Вх. согласие")
    b.write(2002, "ДУ-50", Путь=2)
    left = b.write(2002, "Отправился")[0]
    b.write(2002, "Исх. об отправлении")
    paper, today = b.paper(), day_of(timezone.now())
    line.a.hear(2, "arrived", 2001, time=f"{today}T{arrived}:00+03:00")
    line.a.hear(3, "request", 2002)
    consent = line.a.send("consent", 2002)
    line.a.post(f"telephonograms/{consent['id']}/confirm", received_by="Петров")
    line.a.hear(4, "departed", 2002, time=f"{today}T{left}:00+03:00")
    expect(a.page.locator(".train-number")).to_have_text(["◀ 2002"])
    expect(a.desk.state("Пушкино")).to_have_text("занят")  # the number shows from the request on
    a.read_free.clear()  # it was free between the two trains

    link.mend()
    b.check("уже есть в журнале")
    expect(b.report).to_contain_text("Сосед записал за вас")
    b.send()
    b.back_to_desk()
    for each in (a, b):
        expect(each.page.locator("#panel")).not_to_contain_text("на бумаге")

    expect(b.desk.state("Софрино")).to_have_text("занят")
    assert line.line()["trains"] == ["2002"]
    assert book(line.b) == sorted(before + paper)
    assert [call[1:] for call in book(line.a) if call[0] == "in"] == [
        call[1:] for call in book(line.b) if call[0] == "out"
    ]
    assert has_no_gap_or_double(book(line.a))
    assert line.ab not in a.read_free | b.read_free


def test_two_notebooks_that_disagree_are_shown_to_both_and_free_nothing(officer, line, link):
    a, b = (officer(each, f"http://127.0.0.1:{link.port}") for each in "ab")
    for each in (a, b):
        each.has_kept("поездов не значилось")
    link.cut()
    for each in (a, b):
        expect(each.page.locator("#offline")).to_be_visible()
        each.open("Тетрадь")
        each.read_free.clear()
    expect(a.page.locator("#kept-lines")).not_to_contain_text("не учтены")
    a.write(2001, "Исх. запрос")
    expect(a.page.locator("#kept-lines")).to_contain_text("Строки тетради здесь не учтены")
    b.write(2003, "Вх. запрос")
    b.write(2003, "Исх. согласие")
    a.write(2001, "Вх. согласие")
    a.write(2001, "ДУ-50", Путь=2)
    a.write("20 01 года", "Отправился", Путь=2)

    link.mend()
    wait_for(lambda: line.line()["state"] == "unknown", "the server to hear of the notebooks")
    a.check("Ничего не записано")
    expect(a.page.locator(".verdict.refused")).to_contain_text("Номер поезда")
    a.rows.last.get_by_role("button", name="Исправить").click()
    a.field("Поезд №").fill("2001")
    a.field("Поезд №").press("Enter")
    a.check()
    a.send()
    b.check("расходятся с книгой соседа: 2")
    expect(b.page.locator(".verdict.disputed").first).to_contain_text(re.compile("2001.*2003"))
    b.send()

    paper = {each: each.paper() for each in (a, b)}
    for each, desk in ((a, line.a), (b, line.b)):
        each.back_to_desk()
        note = each.page.locator(".line-note", has_text="Расхождение").first
        expect(note).to_contain_text(re.compile("2001.*2003"))
        assert book(desk) == paper[each]
        assert line.ab not in each.read_free
    assert line.line()["state"] == "unknown"


def test_the_kept_journals_follow_by_parts_and_equal_a_whole_reading(officer, line):
    line.now = timezone.now() - timedelta(hours=2)
    line.agree(2001)
    line.send_off(2001)
    line.take_in(2001)
    line.b.post("notes", text=MARKUP)
    line.now = None
    b = officer("b")
    b.has_kept("поездов не значилось")

    def entries(record):
        return [volume["rows"] for book in record["journals"] for volume in book["volumes"]]

    def is_kept_whole():
        whole = b.page.request.get(f"{line.admin.server.url}/offline/record/{line.b.code}").json()
        last = json.loads(whole["cursor"])[1]
        wait_for(lambda: json.loads(b.stored("records")[0]["cursor"])[1] == last, "the last entry")
        assert entries(b.stored("records")[0]) == entries(whole)

    line.b_ahead.phone("request", 2001)
    line.c.phone("consent", 2001)
    line.b_ahead.permit("DU-50", 2001)
    left = line.b_ahead.move("departure", 2001)
    b.has_kept(re.compile(OUT))
    line.b_ahead.phone("departed", 2001)
    line.c.move("arrival", 2001)
    line.c.phone("arrived", 2001)
    is_kept_whole()
    line.b.post(f"movements/{left['id']}/correct", wagons=57, reason="Описка")
    line.issue("close", reason=MARKUP)

    expect(b.open("Приказы")).to_contain_text(MARKUP)
    expect(b.open("Журнал движения")).to_contain_text(MARKUP)
    expect(b.open("Обстановка")).to_contain_text(MARKUP)
    assert MARKUP in b.printed()

    is_kept_whole()
    for tab in ("Обстановка", "Телефонограммы", "Тетрадь"):
        b.open(tab)
        found = Axe().run(b.page, "#kept").response["violations"]
        assert not [each["id"] for each in found if each["impact"] in ("serious", "critical")]


def test_a_record_with_entries_that_the_server_has_lost_is_put_aside(officer, line):
    line.agree(2001)
    a = officer("a")
    a.has_kept("ожидался поезд № 2001")
    a.page.goto(f"{line.admin.server.url}/guide")
    a.page.evaluate("""async () => {
        const { put, readAll } = await import("/static/peregon/offline/store.js");
        const [record] = await readAll("records");
        const [release, seq, ...rest] = JSON.parse(record.cursor);
        await put("records", { ...record, cursor: JSON.stringify([release, seq + 1e6, ...rest]) });
    }""")
    line.send_off(2001)

    a.page.goto(line.admin.server.url)

    expect(a.open("Обстановка")).to_contain_text(re.compile(OUT))
    a.screen.get_by_label("Запись до отката сервера").check()
    expect(a.page.locator("#kept-page")).to_contain_text("было: ожидался поезд № 2001")


def test_signing_out_wipes_the_record_once_nothing_waits(officer, line, own_server):
    a = officer("a")
    a.open("Тетрадь")
    a.write("", "Запись, сдача дежурства", Время="00:00", Текст=MARKUP)
    expect(a.rows).to_contain_text([MARKUP])
    a.back_to_desk()
    a.desk.menu("Пушкино", "Перерыв всех средств", "Записать перерыв связи")
    a.desk.enter("Записать перерыв связи", confirm=True)  # it does not wait for the row

    def sign_out():
        a.page.get_by_role("button", name="выйти").click()
        expect(a.page.get_by_label("Пароль")).to_be_visible()

    sign_out()
    expect(a.page.locator("main")).to_contain_text("осталась неотправленная тетрадь")
    assert [record["code"] for record in a.stored("records")] == [line.a.code]

    sign_in(a.page, own_server.url, line.username("c"))
    expect(a.open("Тетрадь")).to_contain_text("Тетрадь пуста")
    assert [record["code"] for record in a.stored("records")] == [line.c.code]
    a.back_to_desk()
    sign_out()

    sign_in(a.page, own_server.url, line.username("relief"))
    expect(a.page.locator("#notebook-waits")).to_be_visible()
    a.open("Тетрадь").get_by_role("button", name="Зачеркнуть").click()
    expect(a.page.locator("body:not(.unsaved) #kept-page td.void").first).to_be_visible()
    a.back_to_desk()
    sign_out()
    assert a.stored("records") == a.stored("rows") == []


def test_a_full_store_is_said_and_its_rows_are_saved_once_there_is_room(officer, own_server):
    a = officer("a")
    a.open("Тетрадь")
    # The browser takes a while to notice a smaller quota, so its refusal is given directly.
    a.page.evaluate("""() => {
        window.put = IDBObjectStore.prototype.put;
        IDBObjectStore.prototype.put = () => { throw new DOMException("", "QuotaExceededError") };
    }""")

    a.write(2001, "Исх. запрос", Время="00:00")

    expect(a.screen.get_by_role("alert").first).to_contain_text("Память браузера заполнена")
    expect(a.rows).to_contain_text(["не сохранена"])
    assert "Могу ли отправить поезд № 2001" in a.printed()
    a.page.evaluate("() => { IDBObjectStore.prototype.put = put }")
    a.write(2001, "Вх. согласие", Время="00:00")
    expect(a.screen).not_to_contain_text("не сохранена")
    assert len(a.stored("rows")) == 2


def test_a_blocked_store_is_said_and_the_page_does_not_close_unasked(officer):
    a = officer("a", before="indexedDB.open = () => { throw new DOMException('', 'Blocked') }")
    expect(a.page.locator("#store-trouble")).to_contain_text("Браузер не даёт сохранять данные")
    a.open("Тетрадь")
    a.write(2001, "Исх. запрос", Время="00:00")

    with a.page.expect_event("dialog") as asked:
        a.page.close(run_before_unload=True)
    asked.value.dismiss()

    expect(a.rows).to_contain_text(["не сохранена"])


def test_a_row_outlives_the_browser_and_a_new_release_replaces_the_scripts(
    playwright, line, link, tmp_path
):
    url, path = f"http://127.0.0.1:{link.port}", shutil.which("chromium-headless-shell")

    def start(username=""):
        browser = playwright.chromium.launch_persistent_context(
            tmp_path, executable_path=path or chromium_path(), args=QUIET
        )
        return Officer(browser.pages[0], url, username)

    line.agree(2001)
    a = start(line.username("a"))
    a.has_kept("ожидался поезд № 2001")
    a.is_ready_for_a_reload()
    link.cut()
    a.page.reload()
    a.open("Тетрадь")
    written = a.write(2001, "ДУ-50", Путь=2)

    ours = psutil.Process().children(recursive=True)
    main = next(each for each in ours if f"--user-data-dir={tmp_path}" in each.cmdline())
    crashed = [main, *main.children(recursive=True)]
    for process in crashed:
        process.kill()
    wait_for(lambda: not any(map(is_alive, crashed)), "the browser to end")

    a = start()
    with a.page.context:
        a.page.goto(url)
        expect(a.rows.locator("td")).to_have_text(written, use_inner_text=True)
        link.mend()
        a.page.context.clear_cookies()
        sign_in(a.page, url, line.username("a"))
        expect(a.page.locator("#notebook-waits")).to_be_visible()

        old = a.page.locator("html").get_attribute("data-release")
        link.replaced[old.encode()] = b"0123456789abcdef"
        line.issue("free_text", text="Проверка связи")
        expect(a.page.locator("html")).to_have_attribute("data-release", "0123456789abcdef")
        names = "caches.keys()"
        wait_for(lambda: a.page.evaluate(names) == ["0123456789abcdef"], "the old files to go")
