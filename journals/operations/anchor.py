"""The ledger's head, kept outside the database.

A chain alone cannot show that its tail was cut off, or that all of it was hashed afresh.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
from django.db import connection, transaction

from journals.operations import records
from journals.operations.database import Connection, one
from journals.operations.links import Link, Walk, stored_head

RECORD = "ledger-head.json"
UNREADABLE = f"Файл {RECORD} с контрольной суммой реестра повреждён: сверить реестр не с чем."


class Anchor(msgspec.Struct, frozen=True):
    head: Link = Link()
    # The head after a restore or a cut that may or may not have been committed.
    successor: Link | None = None


def _load() -> Anchor | None:
    try:
        return records.load(RECORD, Anchor) or Anchor()
    except msgspec.DecodeError:
        return None


def kept_seq() -> int:
    return (_load() or Anchor()).head.seq


def _in_force(db: Connection, anchor: Anchor) -> Link:
    return anchor.successor if anchor.successor and anchor.successor.is_in(db) else anchor.head


def mismatch(db: Connection) -> list[str]:
    """Whether the database still holds the entry that was last seen at its head."""
    if (anchor := _load()) is None:
        return [UNREADABLE]
    head = _in_force(db, anchor)
    if head.is_in(db):
        return []
    last = one(db, "SELECT coalesce(max(seq), 0) FROM ledger_entry")
    if last < head.seq:
        return [f"Конец реестра утрачен: было записей — {head.seq}, осталось — {last}."]
    return [f"Реестр переписан: запись № {head.seq} не та, что была сохранена."]


def advance(db: Connection) -> list[str]:
    """Move to the present head, but only along an unbroken chain. Returns what stopped it."""
    with records.locked(RECORD):
        anchor = _load()
        if (problems := mismatch(db)) or anchor is None:
            return problems
        walk = Walk(db, _in_force(db, anchor)).to_the_end()
        if not walk.problems and Anchor(walk.last) != anchor:
            records.save(RECORD, Anchor(walk.last))
        return walk.problems


@contextmanager
def moved_by_transaction() -> Iterator[Connection]:
    """The one way back: a transaction that records in the ledger that history was cut."""
    with records.locked(RECORD):
        with transaction.atomic():
            db: Connection = connection.connection
            before = _load() or Anchor()
            yield db
            head = stored_head(db)
            records.save(RECORD, Anchor(before.head, successor=head))
        records.save(RECORD, Anchor(head))
