"""Enter never does what the officer did not mean, and what it did is in view."""

from playwright.sync_api import expect

from tests.support.desk import DeskPage

TRACKS = {key: {"tracks": ["3", "1", "2"]} for key in "abc"}


def test_a_surplus_enter_does_not_bring_in_a_train_that_has_just_left(new_page, live_railway):
    line = live_railway(paper="b", station=TRACKS, tracks=2)
    line.a.permit("DU-50", 2001)
    a = DeskPage.of(new_page, line, "a")
    a.type(2001)
    for label in ("Отправился", "Верно"):
        a.enter(label)
    a.page.reload()
    expect(a.current).to_contain_text("Принять прибытие")

    a.press("Enter")
    expect(a.page.locator("#question")).to_contain_text("Он действительно прибыл?")
    a.press("Enter")
    a.settle()
    assert line.line()["state"] == "occupied"

    a.press("Enter")
    yes = a.page.get_by_role("button", name="Да, записать")
    yes.hover()
    for _ in ("on the button", "beside the question"):  # the second half of a double click
        a.page.mouse.down(click_count=2)
        a.page.mouse.up(click_count=2)
        expect(a.page.get_by_role("button", name="Нет", exact=True)).to_be_focused()
        a.page.mouse.move(2, 2)
    yes.click()
    expect(a.state("Пушкино")).to_have_text("свободен")


def test_an_operators_next_enter_touches_neither_the_draft_nor_an_order(new_page, live_railway):
    line = live_railway(station=TRACKS)
    line.person("operator").post(f"/stations/{line.a.code}/shifts")
    line.issue("free_text", text="Ускорить пропуск")
    a = DeskPage.of(new_page, line, "operator")
    a.type(2001)
    a.enter("Запросить отправление")
    expect(a.page.locator(".letter")).to_have_count(2)
    expect(a.page.locator("#number")).to_be_focused()


def test_after_a_pass_both_lines_get_their_reports_by_enter(new_page, live_railway):
    line = live_railway(paper="ac", station=TRACKS, tracks=2, run_minutes=1)
    line.b.hear(1, "departed", 2001)
    line.b_ahead.permit("DU-50", 2001)
    b = DeskPage.of(new_page, line, "b")
    b.type(2001)
    b.choose("Проследовал")
    for label in ("Проследовал", *("Сообщить о проследовании", "Верно") * 2):
        b.enter(label)
    expect(b.state("Софрино")).to_have_text("свободен")


def test_a_complaint_below_an_open_form_is_scrolled_into_view(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="semi_automatic_block", tracks=2)
    line.a.move("departure", 2001)
    b = DeskPage.of(new_page, line, "b", viewport={"width": 1366, "height": 560})
    b.go_to("Прибыл")
    b.fill({"Время": "2561"})
    b.press("Enter")
    expect(b.current.locator(".outcome p")).to_be_in_viewport(ratio=0.9)


def test_a_desk_whose_sign_in_has_ended_does_not_blame_the_server(new_page, live_railway):
    line = live_railway(station=TRACKS)
    a = DeskPage.of(new_page, line, "a")
    new_page.expect_status(a.page, 401)
    line.admin.post(f"/users/{line.username('a')}", password="другой-пароль-17")
    expect(a.page.get_by_role("button", name="Войти", exact=True)).to_be_visible()
