"""Obstructions and shunting, which hold a line under no train number, in the browser."""

from playwright.sync_api import expect

from tests.support.desk import DeskPage, sign_in
from tests.support.pdf import pdf_text

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}


def test_two_keys_stop_the_line_and_alarm_the_neighbour_and_the_board(new_page, live_railway):
    line = live_railway(station=TRACKS)
    b, c = DeskPage.of(new_page, line, "b"), DeskPage.of(new_page, line, "c")
    board = new_page()
    sign_in(board, line.admin.server.url, line.username("dispatcher"))

    b.press("KeyJ")
    expect(b.page.locator("#menu")).to_contain_text("2 — остановить движение: Пушкино — Мытищи")
    b.press("2")

    expect(c.state("Пушкино")).to_have_text("занят")
    expect(board.locator(".call.alarm")).to_contain_text("Пушкино — Мытищи: препятствие")
    expect(b.page.locator("#number")).to_be_focused()
    assert (b.actions, line.line()["state"]) == (2, "free")
    c.answer("Препятствие! Принято")
    b.go_to("Препятствие устранено")
    b.fill({"кто доложил": "мастер Лосев"})
    b.press("Enter")
    b.page.get_by_role("button", name="Да, записать").click()
    expect(c.state("Пушкино")).to_have_text("свободен")


def test_shunting_goes_out_on_a_marked_warrant(new_page, live_railway):
    line = live_railway(paper="b", station=TRACKS, signalling="semi_automatic_block")
    line.order("shunting", station=line.a.code)
    a = DeskPage.of(new_page, line, "a")

    def take(*labels):
        for label in labels:
            a.go_to(label)
            a.enter(label)

    take("Запросить манёвры", "Верно", "Принять разрешение манёвров")
    a.go_to("Выдать ДУ-50")
    a.fill({"состав №": 3501, "до км": "100,5"})
    a.enter("Выдать ДУ-50")
    pdf = a.printed()
    assert "Маневры с выездом за границу станции" in pdf_text(pdf)
    take("Манёвры за границу станции", "Возвратился", "Манёвры закончены", "Верно")
    expect(a.state("Пушкино")).to_have_text("свободен")
