"""A real server's record goes stale under open desks: `pytest tests/durability/stale.py`."""

import shutil
import subprocess
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from journals.operations import witness
from tests.support.api import Railway, admin_of
from tests.support.desk import DeskPage, sign_in
from tests.support.server import Server


@pytest.fixture(scope="module")
def own_server():
    with Server() as server:
        yield server


@pytest.fixture
def line(own_server):
    return Railway(admin_of(own_server)).staffed()


def desk_of(new_page, line, person):
    desk = DeskPage.of(new_page, line, person)
    new_page.expect_error(desk.page, "net::ERR_|status of 503|Failed to fetch")
    return desk


@contextmanager
def going_back(server):
    """What is done inside is undone, with the whole data folder. It leaves the server stopped."""
    copy = server.scratch / "copy"
    server.stop()
    subprocess.run(["cp", "-a", server.data, copy], check=True)
    server.start()
    yield
    server.stop()
    shutil.rmtree(server.data)
    copy.rename(server.data)


def test_an_outage_is_confirmed_with_one_key_or_through_the_dispatcher(own_server, line, new_page):
    line.agree(2001)
    line.send_off(2001)
    line.take_in(2001)
    line.order("close", section=line.bc)
    term = {"km_from": 105, "km_to": 106, "speed": 15, "starts_at": "2020-01-01T00:00+03:00"}
    line.person("dispatcher").post("/warnings", section=line.ab, **term)
    desk = desk_of(new_page, line, "b")
    own_server.sql("UPDATE operations_service SET served_at = now() - interval '1 hour'")
    letter = desk.page.locator(".doubt")
    for words in ("Сервер не работал", "закрыт", "15 км/ч", "№ 2001"):
        expect(letter).to_contain_text(words)
    desk.press("KeyA")
    expect(letter).to_have_count(0)
    expect(desk.state("Софрино")).to_have_text("не подтверждён")

    board = new_page()
    sign_in(board, own_server.url, line.username("dispatcher"))
    expect(board.locator(".unconfirmed > details > summary")).to_have_text(["Софрино", "Мытищи"])
    station = board.locator(".unconfirmed > details").first
    station.locator("summary").first.click()
    station.get_by_label("со слов ДСП").fill("Иванова")
    station.get_by_text("последние номера больше").click()
    station.get_by_label("телефонограммы").fill("8")
    station.get_by_role("button", name="Подтвердить за станцию").click()
    expect(desk.state("Софрино")).to_have_text("свободен")
    assert line.a.send("request", 2003)["number"] == 9


def test_a_restart_asks_nothing_and_a_folder_put_back_asks_everything(own_server, line):
    with going_back(own_server):
        line.agree(2001)
        line.send_off(2001)
    own_server.start()
    assert line.line()["state"] == "unknown"


def test_a_desk_tells_a_server_that_cannot_know_it_went_back(own_server, line, new_page):
    desk = desk_of(new_page, line, "a")
    with going_back(own_server):
        line.agree(2001)
        line.send_off(2001)
        expect(desk.state("Пушкино")).to_have_text("занят")
        address = desk.page.url
        desk.page.goto("about:blank")
    (own_server.data / witness.RECORD).unlink()  # a machine's snapshot leaves no such trace
    own_server.start()
    assert line.line()["state"] == "free"
    assert "state live free" not in desk.page.goto(address).text()
    expect(desk.page.locator(".doubt")).to_contain_text("Сервер потерял последние записи")
    assert line.line()["state"] == "unknown"
