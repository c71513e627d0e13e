"""Retake the README's pictures from a fresh demo: `./run test tests/tools/screenshots.py`."""

import subprocess

from playwright.sync_api import expect

from journals.demo.line import PASSWORD
from tests.support.desk import DeskPage, sign_in
from tests.support.server import ROOT, Server

IMAGES = ROOT / "docs" / "images"


def test_retake_the_pictures(new_page, whole_browser):
    with Server("demo") as demo:
        desk = DeskPage(page := new_page())
        sign_in(page, demo.url, "dsp", PASSWORD)
        desk.type(2001)
        for label in ("Запросить отправление", "Верно", "Повторить согласие", "Выдать ДУ-50"):
            desk.enter(label)
        to_png = ["pdftoppm", "-png", "-r", "80", "-singlefile", "-", IMAGES / "du-50"]
        subprocess.run(to_png, input=desk.printed(), check=True)
        desk.enter("Отправился")
        desk.enter("Верно")
        expect(page.locator("#toast")).to_be_empty()
        page.screenshot(path=IMAGES / "desk.png")

        board = new_page(color_scheme="dark")
        sign_in(board, demo.url, "dnc", PASSWORD)
        expect(board.locator("svg").first).to_be_visible()
        board.screenshot(path=IMAGES / "board.png")
