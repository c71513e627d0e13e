"""Shipping into one history. Any failure ends a run, and the next begins from what is on disk."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from django.utils import timezone

from journals.ledger.chain import GENESIS
from journals.ledger.models import Entry
from journals.operations import archive, database, signs
from journals.operations.database import Connection, one
from journals.operations.links import Link, Walk, stored_head
from journals.operations.shipping import place, report, tables, tail
from journals.operations.shipping.place import MARK_LENGTH, History
from journals.operations.shipping.reading import Base
from journals.operations.shipping.report import Trouble
from journals.operations.shipping.tail import Line, Segment

# Further behind than this, a new base is quicker, and needs less memory, than catching up.
MOST_BEHIND = 5000
SEGMENT_BYTES = 16 * 2**20
# An empty line now and then finds a mount that has become full or read-only.
QUIET_LINE_AFTER = timedelta(minutes=1)
_MARKS = """
    SELECT (SELECT hash FROM ledger_entry WHERE seq = 1),
        (SELECT hash FROM ledger_entry WHERE type = 'history.cut' ORDER BY seq DESC LIMIT 1)
"""


@dataclass(slots=True)
class Run:
    segment: Segment
    head: Link
    looked_at: datetime
    written_at: datetime
    migrations: list[tuple[str, str]]
    lost_in: History | None  # it has entries that the last cut lost
    watches: dict[str, tables.Watch] = field(default_factory=dict)
    edition: int = 0
    base: Base | None = None
    read_back_at: float = 0

    @property
    def history(self) -> History:
        return self.segment.history

    def is_of(self, db: Connection) -> bool:
        return _marks(db) == (self.history.origin, self.history.epoch)

    def begin_segment(self) -> None:
        """Its first line has the small tables whole."""
        if self.segment.size:
            self.segment = Segment(self.history, self.segment.number + 1)
            self.watches = {name: self.watches[name] for name in tables.LOGS}

    def ship(self, db: Connection) -> bool:
        """Returns False if history has been cut, which ends the run."""
        if self.segment.size > SEGMENT_BYTES:
            self.begin_segment()
        with database.snapshot(db):  # so that an answer is never shipped without its entries
            if not self.is_of(db):
                return False
            line = self._look(db)
        if line.entries or line.tables or abs(line.at - self.written_at) > QUIET_LINE_AFTER:
            self.segment.append(line)
            self.written_at = line.at
        self.head, self.looked_at = line.links[-1], line.at
        return True

    def _look(self, db: Connection) -> Line:
        _require_held(db, self.head)
        now, walk = timezone.now(), Walk(db, self.head)
        names = [each.attname for each in Entry._meta.fields]
        entries = [
            {name: getattr(entry, name) for name in names}
            for batch in walk.batches()
            for entry in batch
        ]
        if walk.problems:
            raise Trouble(walk.problems[0])
        self.edition = one(db, "SELECT coalesce(max(id), 0) FROM timetable_edition")
        changes = {}
        for table in tables.shipped():
            watch = self.watches.setdefault(table, tables.Watch(table))
            if change := watch.change(db, self.looked_at, now):
                changes[table] = change
        return Line(now, self.head, entries, changes, [] if self.segment.size else self.migrations)


def begin_run(db: Connection, folder: Path) -> Run | None:
    """None while the ledger is empty."""
    if (history := _present_history(db, folder)) is None:
        return None
    segment, last = Segment(history, history.next_number()), tail.last_line(history)
    head, since = stored_head(db), timezone.now()
    if last:
        _require_held(db, last.links[-1])
        if head.seq - last.links[-1].seq <= MOST_BEHIND:
            head, since = last.links[-1], last.at
    return Run(segment, head, since, since, archive.migrations(db), _lost_in(db, history))


def _present_history(db: Connection, folder: Path) -> History | None:
    (origin, epoch), histories = _marks(db), place.histories(folder)
    if any(each.origin != origin for each in histories):
        raise Trouble(report.FOREIGN)
    if not origin:
        return None
    known = next((each for each in histories if each.epoch == epoch), None)
    if known and _tells_of_a_loss(histories[-1]):
        return _present_history(db, folder)
    return known or place.begin_history(folder, origin, epoch, timezone.now())


def _tells_of_a_loss(history: History) -> bool:
    """It cuts history. A machine put back from a snapshot may have no other witness."""
    last = tail.last_line(history)
    return last is not None and signs.report_lost(last.links[-1].seq, last.links[-1].hash, last.at)


def _lost_in(db: Connection, history: History) -> History | None:
    earlier = max((x for x in place.histories(history.folder.parent) if x < history), default=None)
    last = tail.last_line(earlier) if earlier else None
    return earlier if last and not last.links[-1].is_in(db) else None


def _marks(db: Connection) -> tuple[str, str]:
    """The ledger's origin, empty if the ledger is, and its epoch."""
    [(first, cut)] = db.execute(_MARKS)
    return (first or "")[:MARK_LENGTH], (cut or GENESIS)[:MARK_LENGTH]


def _require_held(db: Connection, shipped: Link) -> None:
    if not shipped.is_in(db):
        raise Trouble(report.AHEAD)
