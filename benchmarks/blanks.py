"""A ДУ-50 against the least that WeasyPrint can do, and against Chromium on the same HTML."""

import os
import shutil
from collections.abc import Iterator
from itertools import cycle

import django
from playwright.sync_api import sync_playwright

from benchmarks import traffic
from benchmarks.figures import Figure, at_most, medians
from benchmarks.product import Product, serving

PARAGRAPH = "<p>Разрешаю поезду № 2001 отправиться с 3 пути по главному пути.</p>"
QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
ROUNDS, BATCH, LIMIT = 20, 5, 3
MEASURES = {
    "next": "ДУ-50 like an earlier one but for its figures",
    "served": "The same over HTTP, with its print logged",
    "first": "ДУ-50 laid out afresh",
}


def measure() -> Iterator[Figure]:
    with serving() as product:
        times = _times(product)
    for name, words in MEASURES.items():
        yield at_most(f"{words}, against one paragraph", times[name], times["paragraph"], LIMIT)
    yield Figure("Warm Chromium on the same HTML", f"{times['chromium'] * 1000:.1f} ms")


def _times(product: Product) -> dict[str, float]:
    """Every render is of another train's warrant, and every fetch is a first print."""
    [pair] = traffic.build(product, "B", 1)
    driver, officers = traffic.Driver(product, pair), {c: product.client(c) for c in pair.stations}
    issued: list[tuple[str, str]] = []
    while len(issued) < ROUNDS * BATCH:
        station = driver.step()
        issued += [(station, driver.answer["pdf_url"])] if "pdf_url" in driver.answer else []

    os.environ.update(product.env, DJANGO_SETTINGS_MODULE="config.settings")
    django.setup()
    from forms_du import engine
    from forms_du.blanks import STYLESHEET, blank_html, render_blank
    from forms_du.options import PrintOptions
    from journals.permits.models import Permit

    codes = {permit.short_code: permit.facts for permit in Permit.objects.order_by("position")}
    warrants = cycle(
        (facts, PrintOptions(check_url=f"http://127.0.0.1/p/{code}", short_code=code))
        for code, facts in codes.items()
    )
    styles = f"<style>{engine.stylesheet_text(STYLESHEET)}</style>"

    def served() -> None:
        station, address = issued.pop(0)
        officers[station].fetch(address)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page()

        def chromium() -> None:
            page.set_content(styles + blank_html(*next(warrants)))
            page.pdf(prefer_css_page_size=True)

        work = {
            "paragraph": lambda: engine.render_pdf(PARAGRAPH, STYLESHEET),
            "next": lambda: render_blank(*next(warrants)),
            "served": served,
            "first": lambda: engine.render_pdf(blank_html(*next(warrants)), STYLESHEET),
            "chromium": chromium,
        }
        return medians(work, ROUNDS, BATCH)
