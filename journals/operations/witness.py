"""What the data folder remembers of the last seconds of service.

The kept head may be a minute old, and comes back with the folder when that is put back from a copy.
So the witness also notes when the file system last changed a seal, which no copy can reproduce.
"""

import os
from contextlib import suppress

import msgspec

from config import environment
from journals.ledger import chain
from journals.ledger.marks import Seen
from journals.ledger.models import Entry
from journals.operations import records

RECORD = "witness.json"
SEALS = "seals"


class Witness(msgspec.Struct, frozen=True):
    seen: Seen | None
    seal: str
    sealed_ns: int


def _load() -> Witness | None:
    return records.load_if_sound(RECORD, Witness)


def last_seen() -> Seen | None:
    kept = _load()
    return kept.seen if kept else None


def is_behind() -> bool:
    seen = last_seen()
    return (seen[:2] if seen else (0, chain.GENESIS)) != chain.head()


def is_a_copy() -> bool:
    """It matters only where the database is in the folder."""
    kept = _load()
    if kept is None or environment.outside_service("DATABASE_URL"):
        return False
    try:
        return (records.path(SEALS) / kept.seal).stat().st_ctime_ns != kept.sealed_ns
    except FileNotFoundError:
        return True


def keep() -> None:
    """Call under `records.locked(RECORD)`. The old seal stays until the record names the new."""
    last = Entry.objects.order_by("seq").values_list(*Seen._fields).last()
    seal = records.path(SEALS) / os.urandom(8).hex()
    with records.written_whole(seal):
        pass
    records.save(RECORD, Witness(last and Seen(*last), seal.name, seal.stat().st_ctime_ns))
    for old in seal.parent.iterdir():
        if old != seal:
            with suppress(FileNotFoundError):
                old.unlink()
