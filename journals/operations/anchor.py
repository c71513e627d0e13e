"""The ledger's head, kept outside the database.

A chain alone cannot show that its tail was cut off, or that all of it was hashed afresh. Each
machine keeps its own head and posts it for the rest, which is also how they learn of a cut.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import msgspec
from django.db import connection, transaction
from django.utils import timezone

from journals.operations import bulletin, records
from journals.operations.database import Connection, one
from journals.operations.links import Link, Walk, stored_head

RECORD = "ledger-head.json"
UNREADABLE = f"Файл {RECORD} с контрольной суммой реестра повреждён: сверить реестр не с чем."


class Anchor(msgspec.Struct, frozen=True):
    head: Link = Link()
    # The head after a restore or a cut that may or may not have been committed.
    successor: Link | None = None
    # A head from before the last restore or cut no longer counts.
    last_cut: datetime = datetime.fromtimestamp(0, UTC)


def _load() -> Anchor | None:
    try:
        return records.load(RECORD, Anchor) or Anchor()
    except msgspec.DecodeError:
        return None


def _posted() -> Anchor:
    return bulletin.decoded(bulletin.read().get(RECORD), Anchor) or Anchor()


def kept_seq() -> int:
    return (_load() or Anchor()).head.seq


def _in_force(db: Connection, own: Anchor, posted: Anchor) -> Anchor:
    """Of the heads since the last cut, one that the database lacks; otherwise the furthest."""
    head = own.successor if own.successor and own.successor.is_in(db) else own.head
    return max(
        Anchor(head, last_cut=own.last_cut),
        posted,
        key=lambda each: (each.last_cut, not each.head.is_in(db), each.head.seq),
    )


def mismatch(db: Connection) -> list[str]:
    """Whether the database still holds the entry that was last seen at its head."""
    own = _load()
    return _lacks(db, _in_force(db, own, _posted()).head) if own else [UNREADABLE]


def lost(db: Connection) -> list[str]:
    """A damaged file says nothing against the database; `verify` reports it."""
    return [problem for problem in mismatch(db) if problem != UNREADABLE]


def _lacks(db: Connection, head: Link) -> list[str]:
    if head.is_in(db):
        return []
    last = one(db, "SELECT coalesce(max(seq), 0) FROM ledger_entry")
    if last < head.seq:
        return [f"Конец реестра утрачен: было записей — {head.seq}, осталось — {last}."]
    return [f"Реестр переписан: запись № {head.seq} не та, что была сохранена."]


def advance(db: Connection) -> list[str]:
    """Move to the present head, but only along an unbroken chain. Returns what stopped it."""
    with records.locked(RECORD):
        if (own := _load()) is None:
            return [UNREADABLE]
        posted = _posted()
        kept = _in_force(db, own, posted)
        if problems := _lacks(db, kept.head):
            # Not the head of a rehearsal's folder that was pointed at this database by mistake.
            if kept.last_cut == posted.last_cut:
                bulletin.post(RECORD, kept)
            return problems
        walk = Walk(db, kept.head).to_the_end()
        if not walk.problems:
            reached = Anchor(walk.last, last_cut=kept.last_cut)
            if reached != own:
                records.save(RECORD, reached)
            if reached != posted:
                bulletin.post(RECORD, reached)
        return walk.problems


@contextmanager
def moved_by_transaction() -> Iterator[Connection]:
    """The one way back: a transaction that records in the ledger that history was cut."""
    with records.locked(RECORD):
        before = _load() or Anchor()
        # Later than the last cut, even if the clock has been set back since.
        moment = max(timezone.now(), before.last_cut, _posted().last_cut) + timedelta.resolution
        with transaction.atomic():
            db: Connection = connection.connection
            yield db
            after = Anchor(stored_head(db), last_cut=moment)
            bulletin.post(RECORD, after)
            records.save(RECORD, Anchor(before.head, after.head, before.last_cut))
        records.save(RECORD, after)
