"""Chromium for tests. A page that logs an error or reaches outside fails its test."""

import os
import re
import shutil
from collections import defaultdict
from urllib.parse import urlsplit

import pytest

# A name for loopback that the browser does not trust as it does localhost: plain HTTP, as on a LAN.
PLAIN_HOST = "peregon.test"
OWN_HOSTS = ("127.0.0.1", "localhost", PLAIN_HOST)
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    # Chromium's own toolbars would cost more than our pages.
    "--disable-features=InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup,"
    "WebUIOmniboxFullPopup,WebUIReloadButton,SpareRendererForSitePerProcess,LensOverlay,"
    "MediaRouter,OptimizationHints,PaintHolding,Translate",
    "--disable-gpu",
    f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1, "
    "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)


def chromium_path():
    for name in ("chromium", "chromium-browser", "google-chrome"):
        if path := shutil.which(name):
            return path
    raise RuntimeError("Chromium is not on PATH: sudo apt-get install chromium")


class Pages:
    """Call it for a page with cookies of its own, that is, another person's browser."""

    def __init__(self, browser):
        self._browser = browser
        self._errors = {}
        self._expected = defaultdict(list)

    def __call__(self, timezone="Europe/Moscow", **options):
        defaults = {"viewport": {"width": 1366, "height": 768}, "locale": "ru-RU"}
        defaults["service_workers"] = "block"
        context = self._browser.new_context(timezone_id=timezone, **defaults | options)
        context.set_default_timeout(15_000)
        errors = self._errors[context] = []
        context.on("console", lambda line: _note_console(line, errors))
        context.on("weberror", lambda failure: errors.append(f"uncaught: {failure.error}"))
        context.on("request", lambda request: _note_outside(request.url, errors))
        page = context.new_page()
        if lag := int(os.environ.get("BROWSER_LAG_MS", "0")):
            _slow_down(page, lag)
        return page

    def expect_status(self, page, *statuses):
        """Answers with these statuses are part of the test, such as a refusal's 409."""
        for status in statuses:
            self.expect_error(page, rf"(status of|Status Error Code) {status}\b")

    def expect_error(self, page, pattern):
        """Errors that match are part of the test, such as `net::ERR_` while a server is down."""
        self._expected[page.context].append(pattern)

    def close(self):
        """Close every page; returns the errors that nobody expected."""
        unexpected = [
            error
            for context, errors in self._errors.items()
            for error in errors
            if not any(re.search(pattern, error) for pattern in self._expected[context])
        ]
        for context in self._errors:
            context.close()
        return unexpected


def _slow_down(page, lag):
    """Late answers bring out, on a quiet machine, the races that a busy one would."""
    session = page.context.new_cdp_session(page)
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    session.send("Network.enable")
    session.send("Network.emulateNetworkConditions", {"latency": lag} | unlimited)


def _note_console(line, errors):
    if line.type == "error":
        errors.append(f"console: {line.text} ({line.location.get('url')})")


def _note_outside(url, errors):
    address = urlsplit(url)
    if address.scheme in ("http", "https") and address.hostname not in OWN_HOSTS:
        errors.append(f"outside request: {url}")


@pytest.fixture(scope="session")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver


@pytest.fixture(scope="session")
def browser(playwright):
    """Chromium's engine without its windows and PDF viewer, where it is installed: far cheaper."""
    path = shutil.which("chromium-headless-shell") or chromium_path()
    with playwright.chromium.launch(executable_path=path, args=QUIET) as chromium:
        yield chromium


@pytest.fixture
def whole_browser(playwright):
    with playwright.chromium.launch(executable_path=chromium_path(), args=QUIET) as chromium:
        yield chromium


@pytest.fixture
def new_page(request):
    """A test that also asks for `whole_browser` gets its pages there."""
    whole = "whole_browser" in request.fixturenames
    pages = Pages(request.getfixturevalue("whole_browser" if whole else "browser"))
    yield pages
    if errors := pages.close():
        pytest.fail("\n".join(errors), pytrace=False)
