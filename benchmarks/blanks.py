"""From issuing a station's first ДУ-50 to its PDF, against warm Chromium on the same HTML."""

import os
import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product as combinations
from statistics import median
from typing import Any

import django
from playwright.sync_api import Page, sync_playwright

from benchmarks.figures import Figure, at_most
from benchmarks.product import PASSWORD, Client, Product, serving

QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
STATIONS, LIMIT = 40, 0.8
# From the request to the consent. People take longer just to say the request and read it back.
PAUSE_SECONDS = 2
# Names must differ in letters: blanks that differ only in figures share a layout.
STEMS = ("Берёз", "Дуб", "Клён", "Ольх", "Сосн", "Лип", "Верб", "Рябин", "Калин", "Топол")
ENDINGS = ("овка", "ино", "ищи", "овая", "ицы", "ки", "овский Завод", "ники", "ята", "овое")


@dataclass(frozen=True)
class Stretch:
    """Two stations that have never written a blank, each with names of its own."""

    section: str
    sender: str
    receiver: str


def measure() -> Iterator[Figure]:
    with serving() as product:
        yield from measure_on(product)


def measure_on(product: Product, stations: int = STATIONS) -> Iterator[Figure]:
    """Every fifth neighbour answers at once, which shows what preparing saves."""
    os.environ.update(product.env, DJANGO_SETTINGS_MODULE="config.settings")
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop in this thread
    django.setup()
    times: dict[str, list[float]] = {"paused": [], "at once": [], "chromium": []}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page()
        for n, stretch in enumerate(_build(product, stations * 5 // 4)):
            kind, pause = ("paused", PAUSE_SECONDS) if n % 5 else ("at once", 0)
            seconds, permit = _first_warrant(product, stretch, str(2001 + 34 * n), pause)
            times[kind].append(seconds)
            times["chromium"].append(_in_chromium(page, _html_of(product, permit)))
    ours, at_once, chromium = map(median, times.values())
    words = "From issuing a station's first ДУ-50 to its PDF, against warm Chromium"
    yield at_most(f"{words}; the neighbour takes {PAUSE_SECONDS} s", ours, chromium, LIMIT)
    result = f"{at_once / chromium:.2f}× ({at_once * 1000:.1f} ms)"
    yield Figure("The same when the neighbour answers at once", result)


def _build(product: Product, count: int) -> list[Stretch]:
    stretches = [Stretch(f"B{n}", f"B{n}A", f"B{n}B") for n in range(count)]
    codes = [code for each in stretches for code in (each.sender, each.receiver)]
    names = [stem + ending for stem, ending in combinations(STEMS, ENDINGS)][: len(codes)]
    line = {"tracks": 1, "signalling": "telephone", "run_minutes": 10, "km_from": 0, "km_to": 12}
    network = {
        "stations": [
            {"code": code, "name": name, "tracks": ["1", "2", "3"]}
            for code, name in zip(codes, names, strict=True)
        ],
        "sections": [
            {"code": each.section, "odd_from": each.sender, "odd_to": each.receiver} | line
            for each in stretches
        ],
    }
    admin = product.client()
    admin.post("/network/import", network)
    for code, name in zip(codes, reversed(names), strict=True):
        officer = {"surname": f"{name.split()[0]}н", "role": "duty_officer", "stations": [code]}
        admin.post("/users", {"username": code, "password": PASSWORD} | officer)
        product.client(code).post(f"/stations/{code}/shifts", {})
    return stretches


def _first_warrant(
    product: Product, stretch: Stretch, train: str, pause: float
) -> tuple[float, dict[str, Any]]:
    """The PDF is fetched on a connection of its own, which either web process may have taken."""
    officers = {code: product.client(code) for code in (stretch.sender, stretch.receiver)}
    printer = Client(product.port, officers[stretch.sender].headers)
    printer.fetch("/healthz")
    about = {"section": stretch.section, "train": train}

    def post(station: str, route: str, **body: str) -> Any:
        return officers[station].post(f"/stations/{station}/{route}", body)

    def call(sender: str, receiver: str, kind: str) -> None:
        sent = post(sender, "telephonograms", kind=kind, **about)
        post(receiver, f"telephonograms/{sent['id']}/read-back")
        post(sender, f"telephonograms/{sent['id']}/confirm")

    call(stretch.sender, stretch.receiver, "request")
    time.sleep(pause)
    call(stretch.receiver, stretch.sender, "consent")
    start = time.perf_counter()
    permit = post(stretch.sender, "permits", form="DU-50", station_track="3", **about)
    pdf = printer.fetch(permit["pdf_url"])
    seconds = time.perf_counter() - start
    if permit["number"] != 1 or not pdf.startswith(b"%PDF"):
        raise RuntimeError(f"this is not a station's first blank: {permit}")
    return seconds, permit


def _html_of(product: Product, permit: dict[str, Any]) -> str:
    from forms_du.blanks import STYLESHEET, blank_html
    from forms_du.engine import stylesheet_text
    from forms_du.options import PrintOptions
    from journals.permits.models import Permit

    code = permit["short_code"]
    options = PrintOptions(check_url=f"http://127.0.0.1:{product.port}/p/{code}", short_code=code)
    facts = Permit.objects.get(id=permit["id"]).facts
    return f"<style>{stylesheet_text(STYLESHEET)}</style>{blank_html(facts, options)}"


def _in_chromium(page: Page, html: str) -> float:
    """The second of two prints, so that Chromium is as warm as it can be."""
    for _ in range(2):
        start = time.perf_counter()
        page.set_content(html)
        page.pdf(prefer_css_page_size=True)
    return time.perf_counter() - start
