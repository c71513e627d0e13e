from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.test import Client
from django.test.utils import CaptureQueriesContext

from journals.network.models import User
from tests.setup.samples import words
from tests.support.api import PASSWORD, Api


def on_page(username, password=PASSWORD, client=None):
    return (client or Client()).post("/login", {"username": username, "password": password})


def for_token(username, password=PASSWORD):
    return Api().raw("POST", "/tokens", {"username": username, "password": password})[0]


@pytest.fixture
def locked(railway):
    line, desk = railway(), Client()
    username = line.username("a")
    on_page(username, client=desk)
    for attempt in (on_page, for_token, on_page, for_token, on_page):
        attempt(username, "a-wrong-guess")
    return line, username, desk


def test_five_failures_close_both_doors_to_that_name_alone(locked):
    line, username, _ = locked
    assert "закрыт на 15 минут" in words(on_page(username))
    assert for_token(username) == 429
    assert on_page(line.username("relief")).status_code == 302
    assert "a-wrong-guess" not in str(list(AccessAttempt.objects.values()))


def test_a_working_desk_and_a_token_never_meet_the_lockout(locked):
    line, _, desk = locked
    with CaptureQueriesContext(connection) as queries:
        assert desk.get("/api/v1/sections").status_code == 200
        assert line.a.send("request", 2001)["status"] == "sent"
    assert not [query for query in queries if "axes" in query["sql"]]


def test_it_cools_off_however_often_one_knocks(locked):
    _, username, _ = locked
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=14))
    assert for_token(username, "another-guess") == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=1))
    assert for_token(username) == 201


def test_the_admin_lifts_it_on_the_page(locked, pages):
    _, username, _ = locked
    assert words(pages.get("/setup/staff")).count("Открыть вход") == 1
    pages.post(f"/setup/staff/{User.objects.get(username=username).pk}/unlock")
    assert on_page(username).status_code == 302


def test_a_command_lifts_it(locked):
    _, username, _ = locked
    call_command("unlock_user", username)
    assert for_token(username) == 201


def test_a_right_password_clears_the_count(admin):
    for _ in range(2):
        assert [for_token("admin", "a-wrong-guess") for _ in range(4)] == [401] * 4
        assert for_token("admin") == 201
