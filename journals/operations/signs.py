"""The signs that the record is stale, and putting it in doubt when one shows."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from journals.ledger.marks import Seen
from journals.ledger.models import RARE_TYPES, Entry
from journals.operations import anchor, cut, records, witness
from journals.operations.database import Connection, one
from journals.operations.links import Link
from journals.operations.models import Service
from journals.rules.doubt import Cause
from journals.rules.events import HistoryCut, LineChanged

_TURN = int.from_bytes(b"doubt")
# It fails on a standby that is not yet promoted, which therefore serves nothing.
_TIMELINE = """
    SELECT system_identifier || '/' || left(pg_walfile_name(pg_current_wal_lsn()), 8)
    FROM pg_control_system()
"""

log = logging.getLogger(__name__)


def look(*, starting: bool = False) -> datetime:
    """Puts the record in doubt if anything speaks against it. Returns when it was last served."""
    if _sign(starting=starting):
        with records.locked(witness.RECORD):
            if found := _sign(starting=starting):  # unless another process has just seen to it
                _raise_doubt(*found, starting=starting)
                witness.keep()
    service = Service.objects.first()
    return service.served_at if service else _note_service()


def serve_on() -> datetime:
    """Notes that the record is being served, straight after a look."""
    with records.locked(witness.RECORD):
        if witness.is_behind() and not _has_lost(witness.last_seen()):
            witness.keep()
    return _note_service(only_unbroken=True)


def report_lost(seq: int, hash: str, recorded_at: datetime) -> bool:
    """For whoever has seen this entry. Returns whether that put the record in doubt."""
    seen = Seen(seq, hash, recorded_at)
    if not _has_lost(seen):
        return False
    with transaction.atomic():
        _take_turn()
        if lost := _has_lost(seen):
            log.error("entry %d was seen, and is gone: every line is in doubt", seq)
            cut.record_loss(Cause.LOST_ENTRIES)
    return lost


def _db() -> Connection:
    connection.ensure_connection()
    db: Connection = connection.connection
    return db


def _take_turn() -> None:
    _db().execute("SELECT pg_advisory_xact_lock(%s)", [_TURN])


def _has_lost(seen: Seen | None) -> bool:
    """A cut made since has answered for it already, unless a fast clock dated that cut."""
    if seen is None or Link(seen.seq, seen.hash).is_in(_db()):
        return False
    since = (seen.recorded_at, timezone.now() + records.CLOCKS_DIFFER_BY)
    cuts = Entry.objects.filter(type=HistoryCut.TYPE, recorded_at__range=since)
    return not cuts.exists()


def _sign(*, starting: bool) -> tuple[Cause, datetime | None] | None:
    """The cause and, if no entry is lost, when the record was last served."""
    service, timeline = Service.objects.first(), one(_db(), _TIMELINE)
    if service and service.timeline != timeline:
        return Cause.OTHER_DATABASE, None
    if anchor.lost(_db()) or _has_lost(witness.last_seen()):
        return Cause.LOST_ENTRIES, None
    if starting and witness.is_a_copy():
        return Cause.COPIED_FOLDER, None
    served_at = service.served_at if service else _last_work()
    idle = timezone.now() - served_at if served_at else timedelta(0)
    if idle > settings.DOUBT_AFTER:
        return Cause.OUTAGE, served_at
    if starting and -idle > records.CLOCKS_DIFFER_BY:
        return Cause.CLOCK, served_at
    return None


def _last_work() -> datetime | None:
    """All there is to go by after an upgrade or a restore. Set-up alone is no record to doubt."""
    if not Entry.objects.exclude(type__in=(*RARE_TYPES, LineChanged.TYPE)).exists():
        return None
    return Entry.objects.latest("seq").recorded_at


def _raise_doubt(cause: Cause, served_at: datetime | None, *, starting: bool) -> None:
    with cut.keeping_the_alarm(_db()):
        _take_turn()
        if not _sign(starting=starting):  # another machine has
            return
        log.error("every line is in doubt until it is confirmed: %s", cause)
        if served_at:
            cut.record_outage(cause, served_at)
        else:
            cut.record_loss(cause)
        _note_service()


def _note_service(*, only_unbroken: bool = False) -> datetime:
    """`only_unbroken`: a pause or a change-over since the look must be left for the next one."""
    now, timeline = timezone.now(), one(_db(), _TIMELINE)
    if only_unbroken:
        unbroken = Service.objects.filter(
            timeline=timeline, served_at__gte=now - settings.DOUBT_AFTER
        )
        return now if unbroken.update(served_at=now) else look()
    Service.objects.update_or_create(pk=1, defaults={"served_at": now, "timeline": timeline})
    return now
