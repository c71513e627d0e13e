"""However a sign-in is mistyped, its password is kept nowhere."""

import json
import logging
from pathlib import Path
from urllib.parse import urlencode
from zipfile import ZipFile

import pytest
from axes.models import AccessAttempt
from django.core.management import call_command
from django.db import connection
from django.test import Client

from journals.operations import archive, backups
from journals.operations.restoring import restore
from tests.access.doors import for_token, on_page
from tests.operations.tampering import sql

SECRET = "krasny-svetofor-93"
FORM = "application/x-www-form-urlencoded"  # what `curl -d` calls its body
TOKENS = "/api/v1/tokens"


def tables_that_hold(text):
    query = 'SELECT FROM "{}" AS whole WHERE strpos(whole::text, %s) > 0'
    names = connection.introspection.table_names()
    return [name for name in names if sql(f"SELECT EXISTS ({query.format(name)})", [text])[0][0]]


def as_json(username, password=SECRET, **more):
    return json.dumps({"username": username, "password": password, **more})


MISTAKES = {
    "curl -d, a wrong name": lambda: Client().post(TOKENS, as_json("admn"), FORM),
    "curl -d, a right name": lambda: Client().post(TOKENS, as_json("admin"), FORM),
    "fields swapped in the API": lambda: for_token(SECRET, "admin"),
    "fields swapped on the page": lambda: on_page(SECRET, "admin"),
    "no Tab between the fields": lambda: on_page(f"admin{SECRET}", "x"),
    "in the query": lambda: Client().post(f"{TOKENS}?pass={SECRET}", as_json("admin", "x"), FORM),
    "in a field of another name": lambda: Client().post(
        "/login", urlencode({"username": "admin", "password": "x", "pass": SECRET}), FORM
    ),
    "in headers": lambda: Client().post(
        TOKENS,
        as_json("admin", "x"),
        FORM,
        headers={"User-Agent": SECRET, "Accept": SECRET, "Idempotency-Key": SECRET},
        REMOTE_ADDR=SECRET,
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_it_reaches_no_table_and_no_log(admin, caplog, mistake):
    for name in ("", "axes", "django"):
        caplog.set_level(logging.DEBUG, name)
    for _ in range(6):  # the first failure, repeats, the lockout and a knock after it
        MISTAKES[mistake]()
    assert AccessAttempt.objects.get().failures_since_start == 5
    assert tables_that_hold(SECRET) == []
    assert SECRET not in caplog.text


def test_the_lockout_does_not_tell_which_names_exist(admin):
    known, unknown = ([for_token(name, SECRET) for _ in range(6)] for name in ("admin", "nobody"))
    assert known == unknown
    assert [status for status, _ in known] == [401] * 4 + [429] * 2


@pytest.fixture
def released(committing_admin, settings, tmp_path):
    """A database that holds a password as the first release stored it."""
    settings.DATA_DIR, settings.BACKUP_DIR = tmp_path, tmp_path / "backups"
    call_command("migrate", "setup", "0001", verbosity=0)
    AccessAttempt.objects.create(username=SECRET, post_data=as_json("admn"), failures_since_start=1)
    assert tables_that_hold(SECRET) == ["axes_accessattempt"]
    yield
    call_command("migrate", verbosity=0)


def test_an_upgrade_wipes_what_was_stored(released):
    call_command("migrate", verbosity=0)
    assert tables_that_hold(SECRET) == []
    assert sql("SELECT pg_relation_size('axes_accessattempt')") == [(0,)]


def in_backup(path):
    with ZipFile(path) as zipped:
        return [name for name in zipped.namelist() if SECRET.encode() in zipped.read(name)]


def test_an_old_backup_does_not_bring_it_back(released, monkeypatch):
    with monkeypatch.context() as as_released:
        as_released.setattr(archive, "_is_copied", lambda table: table not in archive.NOT_COPIED)
        old = Path(backups.take(backups.new_path("manual")).path)
    assert in_backup(old) == ["axes_accessattempt.tsv"]
    replaced = restore(old).replaced
    assert tables_that_hold(SECRET) == []
    assert in_backup(replaced) == []
