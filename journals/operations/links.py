"""Reading the ledger in order while checking each entry against the one before."""

from collections.abc import Iterator

from msgspec import Struct
from psycopg import sql
from psycopg.rows import args_row

from journals.ledger.chain import GENESIS, entry_hash
from journals.ledger.models import Entry
from journals.operations.database import Connection, listed, one

BATCH = 1000
MOST_PROBLEMS = 10
_READ = sql.SQL("SELECT {} FROM ledger_entry WHERE seq > %s ORDER BY seq LIMIT %s").format(
    listed([field.attname for field in Entry._meta.fields])
)


class Link(Struct, frozen=True):
    seq: int = 0
    hash: str = GENESIS

    def is_in(self, db: Connection) -> bool:
        found = one(db, "SELECT hash FROM ledger_entry WHERE seq = %s", self.seq)
        return self.seq == 0 or found == self.hash


def stored_head(db: Connection) -> Link:
    return Link(*db.execute("SELECT seq, hash FROM ledger_head WHERE id = 1").fetchone() or ())


class Walk:
    def __init__(self, db: Connection, start: Link = Link()) -> None:  # noqa: B008 - frozen
        self._db = db
        self.last = start
        self.problems: list[str] = []

    def batches(self) -> Iterator[list[Entry]]:
        """On from where the last call ended. Entries commit in order, so none is passed over."""
        while True:
            with self._db.cursor(row_factory=args_row(Entry)) as cursor:
                entries = cursor.execute(_READ, [self.last.seq, BATCH]).fetchall()
            for entry in entries:
                self._check(entry)
            yield entries
            if len(entries) < BATCH:
                return

    def to_the_end(self) -> "Walk":
        for _ in self.batches():
            pass
        return self

    def _check(self, entry: Entry) -> None:
        if entry.seq != self.last.seq + 1:
            self._report(f"В реестре нет записей с № {self.last.seq + 1} по № {entry.seq - 1}.")
        elif entry.hash != entry_hash(self.last.hash, entry):
            self._report(f"Запись реестра № {entry.seq} изменена: контрольная сумма не сходится.")
        self.last = Link(entry.seq, entry.hash)

    def _report(self, problem: str) -> None:
        if len(self.problems) < MOST_PROBLEMS:
            self.problems.append(problem)
