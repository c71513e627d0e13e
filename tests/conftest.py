"""Fixtures for every test. Nothing here starts until a test asks for it."""

import pytest
from django.conf import settings
from django.db import connections

from config.postgres import EmbeddedPostgres

pytest_plugins = ["tests.support.api", "tests.support.browser", "tests.support.server"]
SHORT = {"api", "blanks", "docs", "files", "journals", "rules"}
# Whole servers killed, restarted or installed, and the longest tours in a browser. They would take
# CI past its quarter of an hour, so `./run test` leaves them to `./run test --all`.
LONG = (
    "tests/durability/",
    "tests/offline/test_outage.py",
    "tests/integration/test_webhook_worker.py",
    "tests/operations/test_elsewhere.py",
    "tests/runtime/test_background.py",
    "tests/runtime/test_streams.py",
    "tests/runtime/test_wheel.py",
    "tests/demo/test_lesson.py::test_a_newcomer_follows",
    "tests/demo/test_lesson.py::test_a_real_server_has_no_demo",
    "tests/desk/test_live_page.py::test_a_double_click",
    "tests/desk/test_live_page.py::test_a_restart",
    "tests/exports/test_page.py::test_a_long_journal",
    "tests/integration/test_description.py::test_browser_shows_it",
    "tests/manual/test_pages.py::test_the_whole_manual",
    "tests/operations/test_alarm.py::test_the_alarm_appears",
    "tests/runtime/test_bundle.py::test_failed_upgrades",
    "tests/runtime/test_production.py::test_a_lost_tail",
    "tests/setup/test_browser.py::test_the_other_pages_are_accessible",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Short tests go last, so that no process is left alone with a long file at the end."""
    for item in items:
        if item.nodeid.startswith(LONG):
            item.add_marker(pytest.mark.long)
    items.sort(key=lambda item: item.path.parent.name in SHORT)


@pytest.fixture(scope="session")
def django_db_keepdb():
    """The whole PostgreSQL is scratch, so there is no test database to drop."""
    return True


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """pytest-django calls this before it creates the test database: one PostgreSQL a process."""
    with EmbeddedPostgres(settings.DATA_DIR).running():
        yield
        connections["default"].close_pool()
