"""A ДУ-50 against the least that WeasyPrint can do, and against Chromium on the same HTML."""

import os
import shutil
from collections.abc import Iterator

import django
from playwright.sync_api import sync_playwright

from benchmarks import traffic
from benchmarks.figures import Figure, at_most, medians
from benchmarks.product import serving

PARAGRAPH = "<p>Разрешаю поезду № 2001 отправиться с 3 пути по главному пути.</p>"
QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")


def measure() -> Iterator[Figure]:
    with serving() as product:
        [pair] = traffic.build(product, "B", 1)
        driver = traffic.Driver(product, pair)
        while not (driver.step() and driver.answer.get("pdf_url")):
            pass
        os.environ.update(product.env, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        from forms_du import engine
        from forms_du.blanks import PrintOptions, blank_html, render_blank
        from journals.permits.models import Permit

        permit, officer = Permit.objects.get(), product.client(pair.stations[0])
        options = PrintOptions(
            check_url=f"http://127.0.0.1/p/{permit.short_code}", short_code=permit.short_code
        )
        html = (
            f"<style>{engine.stylesheet_text('blank')}</style>{blank_html(permit.facts, options)}"
        )
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET
            ).new_page()

            def chromium() -> None:
                page.set_content(html)
                page.pdf(prefer_css_page_size=True)

            times = medians(
                {
                    "paragraph": lambda: engine.render_pdf(PARAGRAPH, "blank"),
                    "render": lambda: render_blank(permit.facts, options),
                    "served": lambda: officer.fetch(driver.answer["pdf_url"]),
                    "chromium": chromium,
                },
                rounds=20,
                batch=5,
            )
    yield at_most("ДУ-50 against a one-paragraph page", times["render"], times["paragraph"], 3)
    yield at_most(
        "The same over HTTP, with its print logged", times["served"], times["paragraph"], 3
    )
    yield Figure("Warm Chromium on the same HTML", f"{times['chromium'] * 1000:.1f} ms")
