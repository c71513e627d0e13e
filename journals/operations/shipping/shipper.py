"""Keeps the second copy up to date. No lock or snapshot is held while the mount is touched."""

import logging
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from django.utils import timezone
from msgspec.structs import replace

from journals.ledger.chain import GENESIS
from journals.ledger.models import Entry
from journals.operations import archive, bulletin, database, doubts, integrity, records
from journals.operations.database import Connection, one
from journals.operations.links import Link, Walk, stored_head
from journals.operations.shipping import bases, place, report, tables, tail
from journals.operations.shipping.place import MARK_LENGTH, History
from journals.operations.shipping.reading import Base
from journals.operations.shipping.report import Report, Trouble
from journals.operations.shipping.tail import Line, Segment

LOCK = int.from_bytes(b"shipping", "big")
# Further behind than this, a new base is quicker, and needs less memory, than catching up.
MOST_BEHIND = 5000
SEGMENT_BYTES = 16 * 2**20
# An empty line now and then finds a mount that has become full or read-only.
QUIET_LINE_AFTER = timedelta(minutes=1)
REPORT_AFTER = timedelta(seconds=15)
READ_BACK_SECONDS = 3600
LOCAL_BASE = "second-copy-base.zip"
_MARKS = """
    SELECT (SELECT hash FROM ledger_entry WHERE seq = 1),
        (SELECT hash FROM ledger_entry WHERE type = 'history.cut' ORDER BY seq DESC LIMIT 1)
"""

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Run:
    """Shipping into one history. Any failure ends it, and the next begins from what is on disk."""

    segment: Segment
    head: Link
    looked_at: datetime
    written_at: datetime
    migrations: list[tuple[str, str]]
    mount: Path
    watches: dict[str, tables.Watch] = field(default_factory=dict)
    base: Base | None = None
    read_back_at: float = 0
    edition: int = 0

    @property
    def history(self) -> History:
        return self.segment.history

    def begin_segment(self) -> None:
        """Its first line has the small tables whole."""
        if self.segment.size:
            self.segment = Segment(self.history, self.segment.number + 1)
            self.watches = {name: self.watches[name] for name in tables.LOGS}


class Shipper:
    """Call `ship` every second, and `keep_base` from another thread, as a base takes long."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._turn = threading.Lock()
        self._db: Connection | None = None
        self._run: _Run | None = None
        self._report: Report | None = None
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
        run = self._run
        if not (run and _is_of(db, run.history) and run.segment.is_as_written()):
            run = self._run = self._begin(db)
        if run is None:
            return
        if run.segment.size > SEGMENT_BYTES:
            run.begin_segment()
        with database.snapshot(db):
            line = _look(db, run) if _is_of(db, run.history) else None
        if line is None:  # history was cut a moment ago
            self._ship(db)
            return
        is_due = abs(line.at - run.written_at) > QUIET_LINE_AFTER
        if line.entries or line.tables or is_due:
            run.segment.append(line)
            run.written_at = line.at
        run.head, run.looked_at = line.links[-1], line.at

    def _begin(self, db: Connection) -> _Run | None:
        """None while the ledger is empty."""
        (origin, epoch), now = _marks(db), timezone.now()
        mount, before = place.mount_point(self._folder), Path(self._last_report().mount)
        if mount in before.parents:  # files under a mount point would be hidden, or block it
            raise Trouble(report.UNMOUNTED.format(before))
        histories = place.histories(self._folder)
        if any(each.origin != origin for each in histories):
            raise Trouble(report.FOREIGN)
        if not origin:
            return None
        history = next((each for each in histories if each.epoch == epoch), None)
        history = history or place.begin_history(self._folder, origin, epoch, now)
        segment, last = Segment(history, history.next_number()), tail.last_line(history)
        if last:
            _require_held(db, last.links[-1])
        head, migrations = stored_head(db), archive.migrations(db)
        if last and head.seq - last.links[-1].seq <= MOST_BEHIND:
            return _Run(segment, last.links[-1], last.at, last.at, migrations, mount)
        return _Run(segment, head, now, now, migrations, mount)

    def _keep_base(self, run: _Run) -> None:
        is_due = time.monotonic() - run.read_back_at > READ_BACK_SECONDS
        if is_due or not (run.base and run.base.path.exists()):
            self.ship()  # a new run's first line shows whether it joins the rest
            run.base, run.read_back_at = bases.restorable(run.history), time.monotonic()
        is_old = run.base and bases.is_old(run.base, run.migrations, run.edition)
        # Under an alarm, the base that is there may be the last sound one.
        if not run.base or (is_old and not _is_alarming()):
            self._take_base(run)

    def _take_base(self, run: _Run) -> None:
        """By way of the data folder, so that a mount that hangs holds nothing in the database."""
        local = records.path(LOCAL_BASE)
        for abandoned in local.parent.glob(f".{LOCAL_BASE}.*.partial"):
            abandoned.unlink()
        with ExitStack() as stack:
            db = stack.enter_context(database.connect())
            doubted = doubts.current(db)
            with self._turn:
                stack.enter_context(database.snapshot(db))
                if run is not self._run or not _is_of(db, run.history):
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
        fresh = replace(last, troubles=tuple(troubles), mount=str(run.mount) if run else last.mount)
        if run and run.base:
            fresh = replace(fresh, seq=run.head.seq, base_at=run.base.manifest.taken_at)
        if fresh != self._report or abs(now - last.at) > REPORT_AFTER:
            self._report = replace(fresh, at=now)
            bulletin.post(report.NOTICE, self._report)


def _is_alarming() -> bool:
    result = integrity.last_result()
    return result is not None and not result.ok


def _marks(db: Connection) -> tuple[str, str]:
    """The ledger's origin, empty if the ledger is, and its epoch."""
    [(first, cut)] = db.execute(_MARKS)
    return (first or "")[:MARK_LENGTH], (cut or GENESIS)[:MARK_LENGTH]


def _is_of(db: Connection, history: History) -> bool:
    return _marks(db) == (history.origin, history.epoch)


def _require_held(db: Connection, shipped: Link) -> None:
    if not shipped.is_in(db):
        raise Trouble(report.AHEAD)


def _look(db: Connection, run: _Run) -> Line:
    """Under a snapshot, so that an answer is never shipped without its entries."""
    _require_held(db, run.head)
    now, walk = timezone.now(), Walk(db, run.head)
    names = [each.attname for each in Entry._meta.fields]
    entries = [
        {name: getattr(entry, name) for name in names}
        for batch in walk.batches()
        for entry in batch
    ]
    if walk.problems:
        raise Trouble(walk.problems[0])
    run.edition = one(db, "SELECT coalesce(max(id), 0) FROM timetable_edition")
    changes = {}
    for table in tables.shipped():
        watch = run.watches.setdefault(table, tables.Watch(table))
        if change := watch.change(db, run.looked_at, now):
            changes[table] = change
    return Line(now, run.head, entries, changes, [] if run.segment.size else run.migrations)
