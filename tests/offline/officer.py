"""A duty officer at the desk, the last record and the notebook."""

import re

from playwright.sync_api import expect

from tests.support.desk import DeskPage, sign_in

# Headless Chromium ends a page that opens the print dialog, so the call is caught instead.
CATCH_PRINTS = """
window.print = () => (top.sheets ??= []).push(document.body.innerText);
"""
# Looks at every frame that is drawn after a change, from the first of each page on.
WATCH_FOR_FREE = """
new MutationObserver(() => requestAnimationFrame(() => {
    for (const state of document.querySelectorAll(".card .state.free")) {
        if (state.checkVisibility()) readFree(state.closest(".card").dataset.section);
    }
})).observe(document, {subtree: true, childList: true, attributes: true});
"""
PATIENCE = 60_000
UNREACHABLE = r"net::ERR_|status of 50\d|Cross-Origin-Opener-Policy"  # the last, on plain HTTP


class Officer:
    def __init__(self, page, url, username):
        self.page, self.desk, self.read_free = page, DeskPage(page), set()
        self.screen = page.locator("#kept")
        self.rows = page.locator("#kept-page tr.written")
        self.report = page.locator("#kept-report")
        page.context.set_default_timeout(PATIENCE)
        page.context.add_init_script(CATCH_PRINTS + WATCH_FOR_FREE)
        page.context.expose_binding("readFree", lambda _, section: self.read_free.add(section))
        if username:
            sign_in(page, url, username)
            expect(page.locator("#journal table")).to_be_visible()

    def stored(self, shelf):
        read = "async (shelf) => (await import('/static/peregon/offline/store.js')).readAll(shelf)"
        return self.page.evaluate(read, shelf)

    def has_kept(self, words):
        """Waits until the last record says this."""
        self.open("Обстановка")
        expect(self.screen).to_contain_text(words)
        self.page.keyboard.press("Escape")

    def is_ready_for_a_reload(self):
        self.page.wait_for_function("() => navigator.serviceWorker.controller")

    def open(self, tab):
        button = self.page.get_by_role("button", name="С бумаги", exact=True)
        expect(self.screen.or_(button).filter(visible=True).first).to_be_visible()
        if not self.screen.is_visible():
            button.click()
        self.screen.get_by_role("button", name=tab, exact=True).click()
        return self.page.locator("#kept-page")

    def field(self, label):
        named = self.page.locator(f"span:text-is('{label}')")
        shown = self.page.locator("#kept-entry label:not([hidden])").filter(has=named)
        return shown.locator("input, select")

    def write(self, train, kind, **fields):
        """Whatever is not named is left as suggested. Gives the row's cells."""
        count = self.rows.count()
        self.field("Запись").select_option(label=kind)
        if train:
            self.field("Поезд №").fill(str(train))
        for label, value in fields.items():
            field = self.field(label)
            if not field.is_visible():
                self.page.locator("#kept-entry summary").click()
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(str(value))
        self.field("Время").press("Enter")
        expect(self.rows).to_have_count(count + 1)
        return self.rows.last.locator("td").all_inner_texts()

    def phone(self, neighbour, train, kind):
        """Both write it down; the neighbour takes the time from the words."""
        words = self.write(train, f"Исх. {kind}")[8]
        time = re.search(r"(\d\d) ч (\d\d) минут", words)
        heard = {"Время в тексте": time[1] + time[2]} if time else {}
        assert neighbour.write(train, f"Вх. {kind}", **heard)[8] == words

    def send_off(self, neighbour, train):
        self.phone(neighbour, train, "запрос")
        neighbour.phone(self, train, "согласие")
        self.write(train, "ДУ-50", Путь=2)
        self.write(train, "Отправился")
        self.phone(neighbour, train, "об отправлении")

    def take_in(self, neighbour, train):
        self.write(train, "Прибыл", Путь=1)
        self.phone(neighbour, train, "о прибытии")

    def paper(self):
        """The notebook's telephonograms: direction, number and words."""
        cells = [row.locator("td").all_inner_texts() for row in self.rows.all()]
        calls = [each for each in cells if each[2].startswith(("Исх.", "Вх."))]
        return sorted(("out" if c[4] else "in", int(c[4] or c[5]), c[8]) for c in calls)

    def check(self, saying="Проверено"):
        self.screen.get_by_role("button", name="Проверить").click()
        expect(self.report).to_contain_text(saying)

    def send(self, saying="Тетрадь в журнале"):
        self.screen.get_by_role("button", name="Отправить в журнал").click()
        expect(self.report).to_contain_text(saying)

    def back_to_desk(self):
        self.screen.get_by_role("button", name="К рабочему месту").click()
        expect(self.screen).to_be_hidden()
        expect(self.page.locator("#journal table")).to_be_visible()

    def confirm(self, desk):
        """One key, once the page shows the present list."""
        digest = desk.api.get(f"/stations/{desk.code}/confirmation")["digest"]
        expect(self.page.locator(f"section.doubt form[data-key$='{digest}']")).to_be_visible()
        self.desk.settle()
        self.page.locator("#number").focus()
        with self.page.expect_response("**/confirmation") as answered:
            self.page.keyboard.press("KeyA")
        assert answered.value.ok, answered.value.text()

    def printed(self, button="Напечатать"):
        self.screen.get_by_role("button", name=button, exact=True).click()
        return self.page.evaluate("sheets.shift()")
