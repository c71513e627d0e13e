"""The hash chain, computed apart from the database's own function so that each checks the other."""

import hashlib
from datetime import UTC, datetime

from journals.ledger.models import Entry
from journals.ledger.projection import Stamp
from journals.network.codec import from_json
from journals.network.prepared import fetch
from journals.rules.clock import moscow
from journals.rules.events import EVENT_TYPES, Event

GENESIS = "0" * 64


def _instant(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}"


def entry_hash(previous: str, entry: Entry) -> str:
    fields = (
        previous,
        entry.seq,
        entry.type,
        entry.version,
        _instant(entry.at),
        _instant(entry.recorded_at),
        int(entry.late),
        entry.station,
        entry.section,
        int(entry.private),
        entry.actor,
        entry.username,
        entry.payload,
    )
    return hashlib.sha256("\n".join(map(str, fields)).encode()).hexdigest()


def head() -> tuple[int, str]:
    return next(iter(fetch("SELECT seq, hash FROM ledger_head")), (0, GENESIS))


def event_of(entry: Entry) -> Event:
    return from_json(entry.payload, EVENT_TYPES[entry.type])


def stamp_of(entry: Entry) -> Stamp:
    return Stamp(moscow(entry.at), entry.recorded_at, entry.late, entry.actor, entry.username)
