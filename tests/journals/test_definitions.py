"""Every journal has all its pieces (docs/extending.md), and each is reached from its definition."""

import csv
import re
import sys
import tomllib
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.test import Client

from journals.desk.books.catalogue import JOURNALS
from journals.ledger.models import JournalRow
from journals.network.models import User
from journals.rules.events import EVENT_TYPES
from journals.rules.people import Role
from tests.exports.scenes import DAY, at, exported, telephone_day
from tests.support.api import Failed
from tests.support.pdf import drawn_text

ROOT = Path(settings.BASE_DIR)
PACKAGES = sorted(path.parent.name for path in ROOT.glob("journals/*/__init__.py"))
WITH_ROWS = [
    name
    for name in PACKAGES
    if name != "ledger"
    and (models := ROOT / "journals" / name / "models.py").exists()
    and f"({JournalRow.__name__})" in models.read_text()
]


def signed_in(line, person):
    browser, user = Client(), User.objects.get(username=line.username(person))
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return browser


def test_every_package_has_its_layer():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    placed = re.findall(r"journals\.(\w+)", " ".join(contracts["contracts"][0]["layers"]))
    assert not set(PACKAGES) - set(placed), "add it to the layers in pyproject.toml"


@pytest.mark.parametrize("name", WITH_ROWS)
def test_a_journal_s_package_is_whole(name):
    assert apps.is_installed(f"journals.{name}"), "add it to INSTALLED_APPS in config/settings.py"
    assert [*ROOT.glob(f"journals/{name}/migrations/0*.py")], f"run makemigrations {name}"
    projections = sys.modules.get(f"journals.{name}.projections")
    for model in apps.get_app_config(name).get_models():
        if issubclass(model, JournalRow):
            assert hasattr(projections, model.__name__), f"fill {model} in {name}/projections.py"
    books = " ".join(path.read_text() for path in ROOT.glob("journals/desk/books/*.py"))
    if name not in ("shifts", "paper"):  # handovers and notebooks are written in the other books
        assert f"from journals.{name}" in books, "define its book in journals/desk/books/"


def test_each_tab_has_its_own_place_and_key_and_names_real_events():
    tabs = [book.tab for book in JOURNALS.values()]
    assert len({tab.place for tab in tabs}) == len({tab.key for tab in tabs}) == len(tabs)
    for prefix in " ".join(tab.changed_by for tab in tabs).split():
        assert any(each.startswith(prefix) for each in EVENT_TYPES), prefix


def test_every_book_is_on_the_desk_in_the_files_and_in_the_api(railway):
    line = telephone_day(railway)
    line.issue("free_text", text="Проверить стрелки")
    term = {"km_from": 103, "km_to": 104, "speed": 25, "starts_at": at(11).isoformat()}
    line.person("dispatcher").post("/warnings", section=line.ab, **line.timed(term))
    line.a.post("permits", form="DU-61", train="2005", sections=[line.ab])
    line.a.post("faults", text="Не переводится стрелка 3", notified="ШН Лосев")
    line.at_a("inspector").post("notes", text="Замечаний нет")
    browser, code = signed_in(line, "inspector"), line.code("a")
    desk, printing = browser.get(f"/desk/{code}").text, browser.get(f"/print/{code}").text

    for name, book in JOURNALS.items():
        assert f'data-tab="{name}"' in desk
        assert book.title in printing
        assert sum(bool(c.paper) and not c.paper.width for c in book.columns) == 1, (
            f"{name}: one printed column, with no width, takes the marks"
        )
        table = browser.get(f"/desk/{code}/{name}?date={DAY}").text
        assert book.title in table
        assert book.nothing not in table, f"{name}: write an entry in it above"
        assert book.title in drawn_text(exported(line.a, name))
        rows = csv.reader(exported(line.a, name, "csv").decode().splitlines(), delimiter=";")
        assert {column.title for column in book.columns if column.in_sheet} <= set(next(rows))
        status = line.a.api.raw("GET", f"/stations/{code}/{name}")[0]
        assert status == 200, f"{name}: set `listed_as`, or give it a route in journals/api"
        assert line.a.all(f"{name}?date={DAY}")


def test_a_book_is_kept_from_those_who_may_not_read_it(railway, monkeypatch):
    line, book = railway(), JOURNALS["warnings"]
    monkeypatch.setattr(book, "readers", {Role.INSPECTOR})
    code = line.code("a")

    for person, may in (("inspector", True), ("a", False)):
        browser = signed_in(line, person)
        assert ('data-tab="warnings"' in browser.get(f"/desk/{code}").text) is may
        assert (book.title in browser.get(f"/print/{code}").text) is may
        assert browser.get(f"/desk/{code}/warnings").status_code == (200 if may else 403)
    assert line.at_a("inspector").all("warnings") == []
    for read in (lambda: line.a.all("warnings"), lambda: exported(line.a, "warnings", "csv")):
        with pytest.raises(Failed, match="не для вашей должности"):
            read()


def test_the_screen_shows_what_people_typed_as_text(railway):
    line, typed = railway(now=at(8)), "<img src=x>"
    line.a.post("notes", text=typed)
    line.a.move("departure", 2001, note=typed, irregular=typed)
    order = line.issue("free_text", text=typed)
    line.person("dispatcher").post(f"/orders/{order['id']}/cancel", reason=typed)
    term = {"km_from": 103, "km_to": 104, "conditions": typed, "starts_at": at(8).isoformat()}
    line.person("dispatcher").post("/warnings", section=line.ab, **line.timed(term))
    line.a.post("faults", text=typed, notified=typed)
    browser = signed_in(line, "a")

    for name in ("trains", "orders", "warnings", "faults"):
        table = browser.get(f"/desk/{line.code('a')}/{name}?date={DAY}").text
        assert "&lt;img src=x&gt;" in table
        assert "<img" not in table
