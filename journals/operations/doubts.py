"""What is known against the ledger from outside it, and so cannot be found in a backup of it."""

from datetime import datetime

import msgspec
from django.utils import timezone

from journals.operations import anchor, records
from journals.operations.database import Connection

RECORD = "doubts.json"


class Inherited(msgspec.Struct, frozen=True):
    """From a backup that was restored in spite of them."""

    at: datetime
    doubts: tuple[str, ...]


def current(db: Connection) -> tuple[str, ...]:
    inherited = records.load_if_sound(RECORD, Inherited)
    return tuple(dict.fromkeys([*(inherited.doubts if inherited else ()), *anchor.lost(db)]))


def inherit(doubts: tuple[str, ...]) -> None:
    """In place of those inherited before."""
    records.save(RECORD, Inherited(timezone.now(), doubts))
