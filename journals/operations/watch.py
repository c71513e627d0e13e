"""A web process looks for signs of a stale record before it shows any of it.

A database that was replaced can be reached only by a new connection, and an outage shows on the
clock. So a request that brings neither, nor a mark not seen before, costs no query.
"""

import logging
import threading
import time
from collections.abc import Callable
from datetime import datetime
from typing import Any
from weakref import WeakSet

from django.conf import settings
from django.db import OperationalError, connection
from django.db.backends.signals import connection_created
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from journals.ledger import marks
from journals.operations import signs

LONGEST_PULSE_SECONDS = 5
MOST_MARKS = 1000
Handler = Callable[[HttpRequest], HttpResponseBase]

log = logging.getLogger(__name__)


class Watch:
    def __init__(self) -> None:
        self._served_at: datetime | None = None
        self._connections: WeakSet[object] = WeakSet()
        self._marks: set[str] = set()

    def admit(self, **signal: Any) -> None:
        """Runs whenever a thread takes a connection from the pool, ahead of its first query."""
        try:
            with connection.wrap_database_errors:
                self._look_if_due()
                self._hear(marks.brought.get())
        except BaseException as error:
            connection.close()  # or the caller's next query would pass unchecked
            if isinstance(error, OSError):
                raise OperationalError(f"the data folder has failed: {error}") from error
            raise

    def _look_if_due(self) -> None:
        served_at = self._served_at
        is_fresh = served_at and timezone.now() - served_at <= settings.DOUBT_AFTER
        if not (is_fresh and connection.connection in self._connections):
            self._served_at = signs.look(starting=served_at is None)
            self._marks.clear()
            self._connections.add(connection.connection)

    def _hear(self, mark: str) -> None:
        if mark and mark not in self._marks and (seen := marks.read(mark)):
            signs.report_lost(*seen)
            if len(self._marks) >= MOST_MARKS:
                self._marks.clear()
            self._marks.add(mark)

    def pulse(self) -> None:
        connection.ensure_connection()
        with connection.wrap_database_errors:
            signs.look()
            self._served_at = signs.serve_on()

    def pulse_for_ever(self) -> None:
        pause = min(LONGEST_PULSE_SECONDS, settings.DOUBT_AFTER.total_seconds() / 10)
        while True:
            try:
                self.pulse()
            except Exception as error:
                log.warning("cannot note that the record is being served: %s", error)
            connection.close()
            time.sleep(pause)


def start() -> None:
    """The demo is exempt: nothing real depends on it."""
    if not settings.DEMO:
        watch = Watch()
        connection_created.connect(watch.admit, weak=False)
        threading.Thread(target=watch.pulse_for_ever, name="watch", daemon=True).start()


def take_marks(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponseBase:
        marks.bring(request)
        return get_response(request)

    return handle
