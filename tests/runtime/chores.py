"""Pieces of work that only a running worker can do."""

import json
from datetime import UTC, datetime

from tests.support.waiting import wait_for

SEND = "from config.tasks import {0}; {0}.delay()"
EAGER_BACKUPS = {"PEREGON_BACKUP_POLL": "1"}


def send_task(server, name):
    server.manage("shell", "--no-imports", "--command", SEND.format(name))


def worker_clears_an_expired_session(server):
    server.sql("INSERT INTO django_session VALUES ('expired', '', now() - interval '1 day')")
    send_task(server, "clear_sessions")
    query = "SELECT 1 FROM django_session WHERE session_key = 'expired'"
    return wait_for(lambda: not server.sql(query), "the worker to clear the session")


def make_night_due(server):
    server.sql("DELETE FROM operations_notice WHERE name = 'nightly.json'")
    (server.data / "nightly.json").unlink(missing_ok=True)


def last_night(server):
    try:
        return json.loads((server.data / "nightly.json").read_text())
    except FileNotFoundError:
        return {}


def nightly_backup_is_taken(server):
    """One that begins from now on, by beat's own call. The server needs EAGER_BACKUPS."""
    earlier, files = last_night(server).get("at"), set(server.data.glob("backups/nightly-*.zip"))
    since = datetime.now(UTC)  # a run whose record was removed writes it again as it ends

    def is_taken():
        night = last_night(server)
        if night.get("at") in (None, earlier) or datetime.fromisoformat(night["at"]) < since:
            make_night_due(server)
            return False
        assert not night.get("error")
        return night.get("finished")

    wait_for(is_taken, "the nightly backup", seconds=120)
    assert set(server.data.glob("backups/nightly-*.zip")) - files
