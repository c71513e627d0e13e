"""Keeps the second copy up to date. No lock or snapshot is held while the mount is touched."""

import logging
import threading
import time
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

from django.utils import timezone
from msgspec.structs import replace

from journals.operations import archive, bulletin, database, doubts, integrity, records
from journals.operations.database import Connection, one
from journals.operations.shipping import bases, place, report
from journals.operations.shipping.reading import Base
from journals.operations.shipping.report import Report, Trouble
from journals.operations.shipping.run import Run, begin_run

LOCK = int.from_bytes(b"shipping", "big")
REPORT_AFTER = timedelta(seconds=15)
READ_BACK_SECONDS = 3600
LOCAL_BASE = "second-copy-base.zip"

log = logging.getLogger(__name__)


class Shipper:
    """Call `ship` every second, and `keep_base` from another thread, as a base takes long."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._turn = threading.Lock()
        self._db: Connection | None = None
        self._run: Run | None = None
        self._report: Report | None = None
        self._mount: Path | None = None
        self._base_trouble = ""

    def ship(self) -> bool:
        """Returns whether all that was committed is now in the second place."""
        with self._turn:
            try:
                if not (db := self._lead()):
                    return False
                self._ship(db)
                self._tell(self._warnings())
            except Exception as error:
                log.error("the second copy in %s has stopped: %s", self._folder, error)
                self._run = None
                self._tell([report.in_words(error)])
                self.close()  # a worker on another machine may fare better
            return self._run is not None

    def keep_base(self) -> bool:
        """Read the copy back now and then, and renew its base. Returns False on a failure."""
        try:
            if run := self._run:
                self._keep_base(run)
        except Exception as error:
            log.error("the second copy in %s has no new base: %s", self._folder, error)
            self._base_trouble = f"Не удаётся снять полную копию. {report.in_words(error)}"
            return False
        self._base_trouble = ""
        return True

    def close(self) -> None:
        if self._db:
            self._db.close()
        self._db = self._run = None

    def _lead(self) -> Connection | None:
        """One shipper for a database; any other waits for its connection to end."""
        self._db = self._db or database.connect()
        is_ours = self._run or one(self._db, "SELECT pg_try_advisory_lock(%s)", LOCK)
        return self._db if is_ours else None

    def _ship(self, db: Connection) -> None:
        while not (self._run and self._run.segment.is_as_written() and self._run.ship(db)):
            self._require_the_mount()
            self._run = begin_run(db, self._folder)
            if self._run is None:
                return

    def _require_the_mount(self) -> None:
        """Files under a bare mount point would be hidden by the mount, or would block it."""
        mount = place.mount_point(self._folder)
        before = self._mount or Path(self._last_report().mount)
        if mount in before.parents:
            raise Trouble(report.UNMOUNTED.format(before))
        self._mount = mount

    def _keep_base(self, run: Run) -> None:
        is_due = time.monotonic() - run.read_back_at > READ_BACK_SECONDS
        if is_due or not (run.base and run.base.path.exists()):
            self.ship()  # a new run's first line shows whether it joins the rest
            run.base, run.read_back_at = bases.restorable(run.history), time.monotonic()
        if not run.base or _needs_renewing(run, run.base):
            self._take_base(run)

    def _take_base(self, run: Run) -> None:
        """By way of the data folder, so that a mount that hangs holds nothing in the database."""
        local = records.path(LOCAL_BASE)
        for abandoned in local.parent.glob(f".{LOCAL_BASE}.*.partial"):
            abandoned.unlink()
        with ExitStack() as stack:
            db = stack.enter_context(database.connect())
            doubted = doubts.current(db)
            with self._turn:
                stack.enter_context(database.snapshot(db))
                if run is not self._run or not run.is_of(db):
                    return
                run.begin_segment()
                number = run.segment.number
            manifest = archive.write(db, local, doubted)
        try:
            if self.ship() and run is self._run:  # the base's own segment comes first
                target = run.history.base(number, manifest.head)
                bases.copy(local, run.history, target)
                run.base = Base.read(run.history, number, target, manifest)
                if not doubted and not _is_alarming():
                    bases.prune(run.history, timezone.now())
        finally:
            local.unlink()

    def _warnings(self) -> list[str]:
        run, found = self._run, [self._base_trouble]
        if not (run and run.base) and not self._base_trouble:
            found.append(report.NO_BASE)
        if run and (latest := place.histories(self._folder)[-1]) != run.history:
            found.append(report.RIVAL.format(latest.folder.name))
        if place.shares_the_disk(self._folder):
            found.append(report.SAME_DISK)
        return list(filter(None, found))

    def _last_report(self) -> Report:
        last, folder = self._report or report.last_report(), str(self._folder)
        return (
            last if last and last.folder == folder else Report(timezone.now(), folder, 0, None, ())
        )

    def _tell(self, troubles: list[str]) -> None:
        now, run, last = timezone.now(), self._run, self._last_report()
        fresh = replace(last, troubles=tuple(troubles), mount=str(self._mount or last.mount))
        if run:
            fresh = replace(fresh, lost_in=run.lost_in.folder.name if run.lost_in else "")
        if run and run.base:
            fresh = replace(fresh, seq=run.head.seq, base_at=run.base.manifest.taken_at)
        if fresh != self._report or abs(now - last.at) > REPORT_AFTER:
            self._report = replace(fresh, at=now)
            bulletin.post(report.NOTICE, self._report)


def _needs_renewing(run: Run, base: Base) -> bool:
    is_old = bases.is_old(base, run.migrations, run.edition)
    # Under an alarm, the base that is there may be the last sound one.
    if not (is_old or base.manifest.doubts) or _is_alarming():
        return False
    with database.connect() as db:
        return is_old or not doubts.current(db)


def _is_alarming() -> bool:
    result = integrity.last_result()
    return result is not None and not result.ok
