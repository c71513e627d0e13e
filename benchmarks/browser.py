"""A suburban desk in Chromium: from Enter to the next step, and its memory over a shift."""

import shutil
from collections.abc import Iterator
from datetime import timedelta
from statistics import median
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks import suburb
from benchmarks.figures import Figure, at_most
from benchmarks.product import Product, serving

QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
ROUNDS, SLOWEST, FLAT = 60, 4, 1.25
SHIFT, WARM_UP = timedelta(hours=12), timedelta(minutes=30)
LABELS = {"arrival": "Прибыл", "departure": "Отправился", "pass": "Проследовал"}
# A message posted from a frame's callback is handled once that frame has been painted.
STOPWATCH = """() => {
    let pressed, stop;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
    window.arm = () => void (window.timed = new Promise((resume, fail) => {
        const limit = setTimeout(fail, 9000, new Error(document.body.innerText));
        stop = (time) => (clearTimeout(limit), resume(time));
    }));
    document.addEventListener("peregon:settled", () => requestAnimationFrame(() => {
        const {port1, port2} = new MessageChannel();
        port1.onmessage = () => (port1.close(), stop(performance.now() - pressed));
        port2.postMessage(null);
    }));
}"""
BARE = """() => addEventListener("keydown", async () => {
    document.body.textContent = `${await (await fetch("/healthz")).text()} ${Math.random()}`;
    document.dispatchEvent(new Event("peregon:settled"));
})"""
# Timers run as usual, and also whenever `passTime` goes over them.
TIMERS = """{
    const timers = new Map();
    const {setTimeout: once, setInterval: often, clearTimeout: clear} = window;
    window.setTimeout = (work, left = 0, ...values) => {
        const run = () => (clearTimeout(id), work(...values));
        const id = once(run, left);
        if (left > 10_000) timers.set(id, {run, left});
        return id;
    };
    window.setInterval = (run, every) => {
        const id = often(run, every);
        timers.set(id, {run, left: every, every});
        return id;
    };
    window.clearTimeout = window.clearInterval = (id) => (timers.delete(id), clear(id));
    window.passTime = (time) => {
        for (const timer of [...timers.values()]) {
            timer.left -= time;
            for (; timer.left <= 0; timer.left += timer.every ?? Infinity) timer.run();
        }
    };
}"""
IS_CAUGHT_UP = """async () => {
    const {state} = await import("/static/peregon/offline/state.js");
    const {seq} = await (await fetch("/api/v1/snapshot")).json();
    await (await import("/static/peregon/live.js")).refresh();
    while (!(JSON.parse(state.record?.cursor ?? "[]")[1] >= seq)) {
        await new Promise((resume) => setTimeout(resume, 100));
    }
}"""


def _page(browser: Browser, product: Product, path: str, script: str = "") -> Page:
    """In a context, and so a process, of its own."""
    url = f"http://127.0.0.1:{product.port}"
    context = browser.new_context(viewport={"width": 1366, "height": 768}, locale="ru-RU")
    cookies = product.browser(suburb.BUSIEST).headers["Cookie"].split("; ")
    pairs = (cookie.split("=", 1) for cookie in cookies)
    context.add_cookies([{"name": name, "value": value, "url": url} for name, value in pairs])
    context.add_init_script(script)
    page = context.new_page()
    page.goto(url + path)
    page.evaluate(STOPWATCH)
    return page


def _desk(browser: Browser, product: Product, script: str = "") -> Page:
    page = _page(browser, product, f"/desk/{suburb.BUSIEST}", script)
    page.locator("#journal table").wait_for()
    page.evaluate(IS_CAUGHT_UP)
    return page


def _timed(page: Page, *keys: str) -> float:
    page.evaluate("arm()")
    for key in keys:
        page.keyboard.press(key)
    return float(page.evaluate("timed")) / 1000


def _keys_for(page: Page, driver: suburb.Driver) -> list[str]:
    """Types the number that is due. Gives the keys that take its step, if that one is chosen."""
    body = driver.due.body
    page.keyboard.press("Escape")
    page.keyboard.type(body["train"])
    page.locator(f"#offers:not([hidden]) [data-key='{body['train']}']").wait_for()
    step = page.locator("#offers .chosen .step:not(.barred)", has_text=LABELS[body["event"]])
    if not step.count():
        return []
    # Trains run in no time here, so the desk asks whether one has really arrived.
    return ["Enter", "KeyL"] if step.get_attribute("data-confirm") else ["Enter"]


def enter_to_paint(
    browser: Browser, product: Product, driver: suburb.Driver, rounds: int
) -> Figure:
    desk, bare = _desk(browser, product), _page(browser, product, "/healthz")
    bare.evaluate(BARE)
    ours: list[float] = []
    floor: list[float] = []
    for _ in range(rounds * 10):
        driver.advance()
        desk.evaluate(IS_CAUGHT_UP)
        if _keys_for(desk, driver) != ["Enter"]:
            driver.step()
            continue
        floor.append(_timed(bare, "Enter"))
        ours.append(_timed(desk, "Enter"))
        driver.skip()
        if len(ours) == rounds:
            break
    else:
        raise RuntimeError("the desk does not offer the timetable's steps")
    for page in (desk, bare):
        page.context.close()
    measure = "From Enter to the next step painted, against a bare page"
    return at_most(measure, median(ours[rounds // 10 :]), median(floor[rounds // 10 :]), SLOWEST)


def _memory(page: Page) -> dict[str, float]:
    page.keyboard.press("Escape")
    page.evaluate(IS_CAUGHT_UP)
    session = page.context.new_cdp_session(page)
    for _ in range(3):  # what one collection frees may hold more
        session.send("HeapProfiler.collectGarbage")
    counters: dict[str, Any] = session.send("Memory.getDOMCounters")
    heap = session.send("Runtime.getHeapUsage")["usedSize"]
    return {
        "JavaScript heap, KB": heap / 1024,
        "DOM nodes": counters["nodes"],
        "listeners": counters["jsEventListeners"],
    }


def _work(desk: Page, driver: suburb.Driver, span: timedelta) -> None:
    now = driver.due.at
    end = now + span
    while now < end:
        driver.advance()
        desk.evaluate("(time) => passTime(time)", (driver.due.at - now).total_seconds() * 1000)
        now = driver.due.at
        if keys := _keys_for(desk, driver):
            _timed(desk, *keys)
            driver.skip()
        else:
            driver.step()


def memory_over(
    browser: Browser, product: Product, driver: suburb.Driver, shift: timedelta
) -> Iterator[Figure]:
    """The journals grow meanwhile, so the desk is held against a young one that shows the same."""
    first = _desk(browser, product, TIMERS)
    _work(first, driver, shift)
    second = _desk(browser, product, TIMERS)
    _work(second, driver, WARM_UP)
    old, fresh = _memory(first), _memory(second)
    hours = shift / timedelta(hours=1)
    for name, size in old.items():
        yield Figure(
            f"A desk after {hours:g} hours, against one after half an hour: {name}",
            f"{size / fresh[name]:.2f}× ({size:,.0f} against {fresh[name]:,.0f})",
            f"at most {FLAT:g}×",
            size <= FLAT * fresh[name],
        )


def on_the_line(
    product: Product, driver: suburb.Driver, rounds: int = ROUNDS, shift: timedelta = SHIFT
) -> Iterator[Figure]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        yield enter_to_paint(browser, product, driver, rounds)
        yield from memory_over(browser, product, driver, shift)


def measure() -> Iterator[Figure]:
    with serving() as product:
        yield from on_the_line(product, suburb.Driver(product, suburb.build(product)))
