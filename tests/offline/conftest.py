import time
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from journals.rules.clock import day_bounds, day_of
from tests.offline.link import Link
from tests.offline.officer import PATIENCE, UNREACHABLE, Officer
from tests.support.api import Railway, admin_of
from tests.support.browser import PLAIN_HOST
from tests.support.server import Server

LONGEST_TEST = timedelta(minutes=3)


@pytest.fixture(autouse=True)
def patient():
    """Two browsers and a server that is starting share the machine."""
    expect.set_options(timeout=PATIENCE)
    yield
    expect.set_options(timeout=15_000)


@pytest.fixture(scope="module")
def own_server():
    """One that a test may kill, if it starts it again."""
    with Server(env={"PEREGON_ALLOWED_HOSTS": PLAIN_HOST}) as running:
        yield running


@pytest.fixture
def line(own_server):
    """Numbers start again at midnight, so a test does not begin just before it."""
    left = day_bounds(day_of(timezone.now()))[1] - timezone.now()
    if left < LONGEST_TEST:
        time.sleep(left.total_seconds())
    made = Railway(admin_of(own_server), now=timezone.now() - timedelta(hours=25)).staffed()
    made.now = None
    return made


@pytest.fixture
def link(own_server):
    made = Link(own_server)
    yield made
    made.close()


@pytest.fixture
def officer(new_page, line, own_server):
    """`officer("a")` signs in, in a browser of their own."""

    def signed_in(person, url=own_server.url, before="", **options):
        page = new_page(**options)
        page.context.add_init_script(before)
        new_page.expect_error(page, UNREACHABLE)
        new_page.expect_status(page, 409)
        return Officer(page, url, line.username(person))

    return signed_in
