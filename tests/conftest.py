"""Fixtures for every test. Nothing here starts until a test asks for it."""

import pytest
from django.conf import settings
from django.db import connections

from config.postgres import EmbeddedPostgres

pytest_plugins = ["tests.support.api", "tests.support.browser", "tests.support.server"]
SHORT = {"api", "blanks", "docs", "files", "journals", "rules"}


def pytest_collection_modifyitems(items):
    """Short tests go last, so that no process is left alone with a long file at the end."""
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
