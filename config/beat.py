"""Sends the tasks of CELERY_BEAT_SCHEDULE, each after its interval.

Celery's own beat goes by the wall clock and keeps it in a file, so a clock set back or a damaged
file stops it. Our tasks find out for themselves what is due, and need neither.
"""

import logging
import time
from typing import Any, NoReturn

from config.celery import app
from config.tasks import heartbeat, mark_alive

# Without it, a server that is restarted often would never reach its rarest tasks.
LONGEST_FIRST_WAIT_SECONDS = 300
RETRY_SECONDS = 2

log = logging.getLogger(__name__)


def run() -> NoReturn:
    entries: dict[str, dict[str, Any]] = app.conf.beat_schedule
    due = {
        name: time.monotonic() + min(entry["schedule"], LONGEST_FIRST_WAIT_SECONDS)
        for name, entry in entries.items()
    }
    _mark_alive()
    while True:
        name = min(due, key=due.__getitem__)
        time.sleep(max(0, due[name] - time.monotonic()))
        wait = entries[name]["schedule"] if _send(entries[name]) else RETRY_SECONDS
        due[name] = time.monotonic() + wait


def _send(entry: dict[str, Any]) -> bool:
    try:
        app.send_task(entry["task"], retry=False, ignore_result=True, **entry.get("options", {}))
    except Exception as error:
        log.error("beat cannot reach the broker: %s", str(error).partition("\n")[0])
        return False
    if entry["task"] == heartbeat.name:
        _mark_alive()
    return True


def _mark_alive() -> None:
    try:
        mark_alive("beat")
    except Exception as error:  # a full disk must not stop the tasks too
        log.error("beat cannot note that it is alive: %s", error)
