"""Making the file of one export, in a web process or in the worker."""

import logging
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import IO

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from journals.desk.books.catalogue import JOURNALS
from journals.exports.formats import FORMATS
from journals.exports.models import Chunk, Export
from journals.exports.snapshot import extracted
from journals.network.models import Station

KEPT_FOR = timedelta(hours=24)
MOST_ATTEMPTS = 3
CHUNK_BYTES = 512 * 1024
PROGRESS_EVERY = 0.5  # seconds
UNFINISHED = (Export.Status.WAITING, Export.Status.RUNNING)

log = logging.getLogger(__name__)


class WithdrawnError(Exception):
    """The owner no longer wants the file."""


def make(export_id: str) -> None:
    """Does nothing if the file is made, or is being made by a process that is still alive."""
    with _claim(export_id) as ours:
        row = Export.objects.filter(id=export_id, status__in=UNFINISHED)
        export = row.first() if ours else None
        if export is None:
            return
        if export.attempts >= MOST_ATTEMPTS:
            row.update(status=Export.Status.FAILED)
            return
        row.update(status=Export.Status.RUNNING, attempts=F("attempts") + 1, done=0)
        try:
            _write(export, row)
        except WithdrawnError:
            return
        except (OperationalError, InterfaceError):
            raise  # the sweep takes it up again once the database is back
        except Exception:
            log.exception("Export %s failed", export_id)
            row.update(status=Export.Status.FAILED)


@contextmanager
def _claim(export_id: str) -> Iterator[bool]:
    """PostgreSQL lets go of the lock when its holder dies, so no time-out has to be guessed."""
    ours = _lock_call("pg_try_advisory_lock", export_id)
    try:
        yield ours
    finally:
        if ours:
            _lock_call("pg_advisory_unlock", export_id)


def _lock_call(function: str, export_id: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(hashtextextended(%s, 0))", [f"export:{export_id}"])
        return bool(cursor.fetchone()[0])


class _Progress:
    def __init__(self, row: QuerySet[Export], total: int) -> None:
        self._row, self._total, self._done, self._told = row, total, 0, time.monotonic()

    def advance(self, entries: int) -> None:
        self._done += entries
        if time.monotonic() - self._told >= PROGRESS_EVERY:
            self._told = time.monotonic()
            if not self._row.update(done=self._done, total=self._total):
                raise WithdrawnError


def _write(export: Export, row: QuerySet[Export]) -> None:
    station = Station.objects.get(code=export.station)
    contents = JOURNALS[export.journal](station, export.start, export.end)
    with (
        tempfile.TemporaryFile() as file,
        extracted(contents, export.period, export.made_by) as extract,
    ):
        FORMATS[export.format].write(extract, file, _Progress(row, extract.count).advance)
        _store(export, row, file, extract.count)


@transaction.atomic
def _store(export: Export, row: QuerySet[Export], file: IO[bytes], count: int) -> None:
    ready = {"status": Export.Status.READY, "done": count, "total": count, "size": file.tell()}
    if not row.update(**ready, expires_at=timezone.now() + KEPT_FOR):
        raise WithdrawnError
    file.seek(0)
    for number, content in enumerate(iter(lambda: file.read(CHUNK_BYTES), b"")):
        Chunk.objects.create(export=export, number=number, content=content)
