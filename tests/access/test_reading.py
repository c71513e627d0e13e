"""The trail's page and its route."""

from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from journals.audit.models import Action, Entry
from journals.rules.clock import MOSCOW
from tests.setup.samples import words
from tests.setup.test_browser import assert_accessible
from tests.support.api import PASSWORD, Api
from tests.support.desk import sign_in

MIDNIGHT = datetime(2026, 3, 2, tzinfo=MOSCOW)


@pytest.fixture
def march(db):
    """Sixty exports, a minute apart, half of them on each side of midnight."""
    Entry.objects.bulk_create(
        Entry(
            at=MIDNIGHT + timedelta(minutes=number - 30),
            action=Action.EXPORT_DOWNLOADED if number % 2 else Action.EXPORT_ORDERED,
            username="zaitseva",
            actor="Ревизор Зайцева",
            via="page",
            subject=f"файл {number}",
            details=["Станция Лес (a+b)"] if number == 7 else [],
        )
        for number in range(60)
    )


def test_the_api_filters_and_pages(admin, march):
    def found(query):
        return [int(each["subject"].split()[1]) for each in admin.all(f"/audit?{query}")]

    assert found("action=export&limit=25") == found("username=zaitseva") == list(range(60))
    assert found("action=export.downloaded") == list(range(1, 60, 2))
    assert found("q=ЛЕС (A%2Bb)") == [7]
    assert found("q=.*[") == []
    assert found("start=2026-03-01T21:00Z&end=2026-03-01T21:02Z") == [30, 31]
    assert admin.get("/audit?q=файл 30")["results"][0]["at"] == "2026-03-02T00:00:00+03:00"
    assert admin.raw("GET", "/audit?action=exports")[0] == 400


def test_a_token_limited_to_stations_does_not_read_it(railway):
    line = railway()
    for username in ("admin", line.username("inspector")):
        login = {"username": username, "password": PASSWORD}
        limited = Api().post("/tokens", **login, stations=[line.code("a")])["token"]
        assert Api(token=limited).raw("GET", "/audit")[0] == 403
        assert Api().signed_in(username).raw("GET", "/audit")[0] == 200


def test_the_page_filters_and_pages(pages, march):
    def found(**query):
        return [int(x["subject"].split()[1]) for x in pages.get("/audit", query).context["rows"]]

    assert found(q="зайцева") == list(range(59, 9, -1))
    assert found(action="export", page=2) == list(range(9, -1, -1))
    assert "?action=export&amp;page=2" in pages.get("/audit?action=export").text
    assert found(from_date="1.3.2026", to_date="01.03.2026") == list(range(29, -1, -1))


@pytest.mark.parametrize(
    ("query", "complaint"),
    [
        ("from_date=вчера", "С: Напишите дату так"),
        ("to_date=31.12.9999", "По: Напишите дату так"),
        ("from_date=02.03.2026&to_date=01.03.2026", "Конец периода раньше"),
        ("action=nothing", "События: Выберите"),
        ("q=%00", "Фамилия, имя пользователя, адрес:"),
    ],
)
def test_a_mistyped_filter_is_named(pages, query, complaint):
    assert complaint in words(pages.get(f"/audit?{query}"))


def test_the_inspector_reaches_it_from_the_menu(live_railway, server, new_page):
    line, page = live_railway(), new_page()
    officer, markup = line.username("a"), "<img src=x onerror=alert(1)>"
    Api(server).post("/tokens", username=officer, password=PASSWORD, name=markup)
    sign_in(page, server.url, line.username("inspector"))
    page.get_by_role("link", name="Аудит").click()
    page.get_by_label("События").select_option(label="Токены")
    page.get_by_label("Фамилия, имя").fill(officer)
    page.get_by_role("button", name="Показать").click()
    expect(page.locator("tbody tr")).to_have_count(2)
    expect(page.locator("tbody tr").first).to_contain_text(markup)
    assert_accessible(page)
