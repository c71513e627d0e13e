"""The mark and a disagreement, on two desks."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.paper.books import Paper
from tests.support.desk import DeskPage


def test_a_station_is_marked_comes_back_and_settles_a_disagreement(new_page, live_railway):
    line = live_railway(now=timezone.now() - timedelta(minutes=5))
    line.now = None
    unanswered = line.a.send("request", 2001)
    a, b = DeskPage.of(new_page, line, "a"), DeskPage.of(new_page, line, "b")

    a.menu("Пушкино", "У соседа нет связи с сервером", "Отметить: работает на бумаге")
    a.enter("Отметить", confirm=True)
    expect(a.page.locator(".card header")).to_contain_text("работает на бумаге, Петров")
    a.go_to("Верно")
    a.enter("Верно")
    a.go_to("Принять согласие")
    a.enter("Принять согласие")
    expect(a.state("Пушкино")).to_have_text("закреплён")
    expect(b.page.locator(".on-paper")).to_contain_text("№ 1. Ожидаю поезд № 2001")
    b.go_to("Вернуться к работе в системе")
    b.enter("Вернуться", confirm=True)
    expect(a.page.locator(".card header")).not_to_contain_text("на бумаге")

    paper, heard = Paper(line), {"number": 1, "signed_by": "Иванова"}
    paper.now = timezone.now().fromisoformat(unanswered["at"])
    paper.write("b", "telephonogram", section=line.ab, kind="request", train="2007", incoming=heard)
    assert paper.outcomes("b") == {"disputed": 1}
    for desk in (a, b):
        expect(desk.page.locator(".line-note", has_text="Расхождение")).to_contain_text("№ 2007")
    a.go_to("Записать сверку")
    a.fill({"Причина": "ослышались"})
    a.press("Enter")
    a.page.get_by_role("button", name="Да, записать").click()
    b.go_to("Подтвердить сверку")
    b.press("Enter")
    b.page.get_by_role("button", name="Да, записать").click()
    expect(a.page.locator(".line-note", has_text="Расхождение")).to_have_count(0)
    line.now = None
    paper.confirm()
    expect(a.state("Пушкино")).to_have_text("свободен")
