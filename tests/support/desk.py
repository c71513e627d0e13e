"""The desk in a browser, worked from the keyboard, with every action counted."""

import base64
import re

from playwright.sync_api import expect

from journals.desk.situation import at_station
from journals.network.authors import Author
from journals.network.models import User
from tests.support.api import PASSWORD

# Headless Chromium ends a page that opens the print dialog, so the call is caught instead.
WATCH = """
window.printed = [];
window.chimes = 0;
const makeAddress = URL.createObjectURL;
const files = new Map();
URL.createObjectURL = (blob) => {
    // With no PDF viewer, a frame that holds a PDF would never load.
    const url = makeAddress(navigator.pdfViewerEnabled ? blob : new Blob([], {type: "text/html"}));
    files.set(url, blob);
    return url;
};
const frameWindow = Object.getOwnPropertyDescriptor(HTMLIFrameElement.prototype, "contentWindow");
Object.defineProperty(HTMLIFrameElement.prototype, "contentWindow", {get() {
    const file = files.get(this.src);
    return file ? {print: () => printed.push(file)} : frameWindow.get.call(this);
}});
document.addEventListener("peregon:chime", () => chimes++);
"""
READ = """async () => {
    const bytes = new Uint8Array(await printed.shift().arrayBuffer());
    return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}"""
expect.set_options(timeout=15_000)


def sign_in(page, url, username, password=PASSWORD):
    page.goto(f"{url}/login")
    page.get_by_label("Имя пользователя").fill(username)
    page.get_by_label("Пароль").fill(password)
    page.get_by_role("button", name="Войти", exact=True).click()
    page.wait_for_load_state()


def worked_out(line, key, work_out, person=""):
    """What `work_out` makes of a station's situation, in this process and with no browser."""
    user = User.objects.get(username=line.username(person or key))
    return at_station(Author.of(user), line.code(key), work_out)


class DeskPage:
    """Make it before the page goes to the desk."""

    def __init__(self, page):
        self.page, self.actions = page, 0
        page.context.add_init_script(WATCH)

    @classmethod
    def of(cls, new_page, line, person, station="", **options):
        """`person` of a Railway, at their own station or the one named."""
        desk, url = cls(new_page(**options)), line.admin.server.url
        new_page.expect_status(desk.page, 409)
        sign_in(desk.page, url, line.username(person))
        if station:
            desk.page.goto(f"{url}/desk/{line.code(station)}")
        expect(desk.page.locator("#journal table")).to_be_visible()
        return desk

    def settle(self):
        self.page.wait_for_load_state()  # a page is not drawn until its scripts have run
        expect(self.page.locator("body.busy")).to_have_count(0)

    def press(self, key):
        self.actions += 1
        self.page.keyboard.press(key)

    def type(self, train):
        """Typing the number is not counted."""
        self.settle()
        self.page.keyboard.press("Escape")
        self.page.keyboard.type(str(train))
        expect(self.page.locator("#offers .way").first).to_contain_text(
            re.match(r"\d+", str(train))[0]
        )

    @property
    def current(self):
        """The step that Enter would take."""
        return self.page.locator("#offers .chosen .step, :is(#panel, #menu) .step:focus-within")

    def choose(self, label, way=""):
        """Arrow down the offers to this step."""
        rows = self.page.locator("#offers .offer:has(.step)")
        texts = [
            (row.locator(".step-go").inner_text(), row.locator(".way").inner_text())
            for row in rows.all()
        ]
        wanted = next(i for i, (go, where) in enumerate(texts) if label in go and way in where)
        while "chosen" not in rows.nth(wanted).get_attribute("class"):
            self.press("ArrowDown")

    def fill(self, values):
        """Fields of the current step by label; those behind «Ещё» too."""
        step = self.current
        for label, value in values.items():
            field = (
                step.locator("label:not([hidden])")
                .filter(has=self.page.locator(f"span:text-is('{label}')"))
                .locator("input, select")
            )
            if not field.is_visible():
                step.locator("summary").click()
            if value is True:
                field.check()
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(str(value))
        step.locator(".step-go").focus()

    def enter(self, label, confirm=False):
        """Wait until Enter means `label` and can be taken, press it, and see it accepted."""
        self.settle()
        expect(self.current.locator(".step-go:not([aria-disabled])")).to_contain_text(label)
        # Trains in tests run in no time, which the desk asks about.
        doubted = self.current.get_attribute("data-doubt") is not None
        with self.page.expect_response(lambda r: r.request.method == "POST") as answered:
            self.press("Enter")
            if confirm or doubted:
                expect(self.page.locator("#question")).to_be_visible()
                self.press("KeyL" if doubted else "Enter")
        assert answered.value.ok, answered.value.text()
        self.settle()

    def refused(self, label):
        """Press Enter on a barred step; gives the explanation shown."""
        expect(self.current.locator(".step-go")).to_contain_text(label)
        doubted = self.current.get_attribute("data-doubt") is not None
        self.press("Enter")
        if doubted:
            expect(self.page.locator("#question")).to_be_visible()
            self.press("KeyL")
        outcome = self.current.locator(".outcome")
        expect(outcome).to_contain_text("Отказано")
        self.settle()
        return outcome.inner_text()

    def answer(self, label):
        """Go to what is waiting, and take it."""
        expect(self.page.locator("#panel .step.incoming").first).to_contain_text(label)
        self.settle()
        self.page.keyboard.press("Escape")
        self.press("KeyD")
        self.enter(label)

    def go_to(self, label):
        """Put the focus on a step of the line cards, as a click on it would."""
        self.settle()
        self.page.locator("#panel .step-go", has_text=label).first.focus()

    def menu(self, neighbour, item, label):
        """Open «Другое» on a card, or «Смена» with no neighbour, at one of its steps."""
        self.settle()
        name = f"Другие записи: {neighbour}" if neighbour else "Смена"
        self.page.get_by_role("button", name=name, exact=True).click()
        part = self.page.locator("#menu details.menu-item", has_text=item).first
        if part.get_attribute("open") is None:
            part.locator("summary").first.click()
        part.locator(".step-go", has_text=label).first.focus()

    def printed(self):
        """The next PDF sent to the print dialog; pressing «Print» there counts as an action."""
        self.page.wait_for_function("() => printed.length")
        self.actions += 1
        return base64.b64decode(self.page.evaluate(READ))

    def state(self, neighbour, track=1):
        card = self.page.locator(".card", has=self.page.locator("h2", has_text=neighbour))
        return card.locator(f"[data-track='{track}'] .state:visible").last

    def open(self, journal):
        self.page.get_by_role("button", name=journal, exact=True).click()
        return self.page.locator("#journal")
