"""The unusual move and the slip of the fingers, in the browser."""

from playwright.sync_api import expect

from tests.support.desk import DeskPage

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}


def say_yes(desk):
    """Enter alone would answer «Нет»."""
    desk.press("Enter")
    desk.page.get_by_role("button", name="Да, записать").click()


def test_both_ends_agree_what_is_on_the_line(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="semi_automatic_block")
    line.a.move("departure", 2001)
    a, b = DeskPage.of(new_page, line, "a"), DeskPage.of(new_page, line, "b")

    a.menu("Пушкино", "Журнал расходится с перегоном", "Записать сверку")
    a.fill({"Идут на станцию Пушкино, №": "", "Причина": "поезд не отправлялся"})
    say_yes(a)
    expect(a.page.locator("#panel")).to_contain_text("Ждём, когда сосед подтвердит: поездов нет")
    expect(a.state("Пушкино")).to_have_text("занят")
    b.go_to("Подтвердить сверку")
    b.press("Enter")
    expect(b.page.locator("#question")).to_contain_text("Сосед не назвал № 2001.")
    b.page.get_by_role("button", name="Да, записать").click()

    expect(a.state("Пушкино")).to_have_text("свободен")
    expect(a.page.locator("#journal")).to_contain_text("По журналу значились: № 2001")
    flagged = line.admin.get(f"/irregularities?station={line.a.code}")["results"]
    assert "поезд не отправлялся" in str(flagged)


def test_an_agreement_left_as_offered_takes_no_train_off_the_line(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="semi_automatic_block")
    line.a.move("departure", 2001)
    a, b = DeskPage.of(new_page, line, "a"), DeskPage.of(new_page, line, "b")

    a.menu("Пушкино", "Журнал расходится с перегоном", "Записать сверку")
    a.fill({"Причина": "описка в номере"})
    say_yes(a)
    b.go_to("Подтвердить сверку")
    say_yes(b)

    expect(a.page.locator("#journal")).to_contain_text("Сверили")
    assert line.line()["trains"] == ["2001"]


def test_the_officer_says_that_it_is_another_train_of_the_same_number(new_page, live_railway):
    line = live_railway(station=TRACKS, signalling="automatic_block", tracks=2)
    line.a.move("departure", 2001)
    b = DeskPage.of(new_page, line, "b")

    b.type(2001)
    b.choose("Отправился", "Мытищи")
    b.fill({"другой поезд под тем же номером": True})
    b.enter("Отправился")

    assert line.line()["trains"] == line.line(section=line.bc)["trains"] == ["2001"]
