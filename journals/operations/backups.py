"""Taking backups, knowing when the nightly one is due, and discarding old ones."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import msgspec
from django.conf import settings
from django.utils import timezone

from journals.ledger import idempotency
from journals.operations import archive, audit, database, doubts, records
from journals.operations.database import OperationError
from journals.rules.clock import day_bounds, day_of, moscow

RECORD, NIGHT_RECORD = "backup.json", "nightly.json"
NIGHTLY = "nightly"
NIGHT_STARTS = timedelta(hours=3)
RETRY_AFTER = timedelta(hours=1)
DAYS_KEPT, MONTHS_KEPT = 14, 12


class Backup(msgspec.Struct, frozen=True):
    at: datetime
    path: str
    size: int
    seq: int
    doubts: tuple[str, ...] = ()


class Night(msgspec.Struct, frozen=True):
    """Saved as unfinished first, so that a run that kills the worker is not repeated at once."""

    at: datetime
    finished: bool = False
    error: str = ""


def last_backup() -> Backup | None:
    return records.load_if_sound(RECORD, Backup)


def last_night() -> Night | None:
    return records.load_if_sound(NIGHT_RECORD, Night)


def new_path(kind: str, folder: Path | None = None) -> Path:
    stamp = f"{moscow(timezone.now()):%Y-%m-%d-%H%M%S-%f}"[:-3]
    return (folder or Path(settings.BACKUP_DIR)) / f"{kind}-{stamp}.zip"


def take(target: Path) -> Backup:
    """Writes go on meanwhile."""
    if target.exists():
        raise OperationError(f"{target} already exists, and a backup overwrites nothing.")
    with records.locked(audit.MAINTENANCE):
        audit.keep_head()
        with database.connect() as db:
            doubted = doubts.current(db)  # under the snapshot, a newer head would seem lost
            with database.snapshot(db):
                manifest = archive.write(db, target, doubted)
        size = target.stat().st_size
        backup = Backup(manifest.taken_at, str(target), size, manifest.head.seq, doubted)
        records.save(RECORD, backup)
    return backup


def is_due(night: Night | None, now: datetime) -> bool:
    if night is None or night.at > now:
        return True
    if not night.finished:
        return now - night.at >= RETRY_AFTER
    midnight, _ = day_bounds(day_of(now - NIGHT_STARTS))
    return night.at < midnight + NIGHT_STARTS


def run_if_due() -> None:
    """Asked every few minutes, so a night that was slept through is made up for."""
    with records.locked(NIGHT_RECORD):
        now = timezone.now()
        if not is_due(last_night(), now):
            return
        records.save(NIGHT_RECORD, Night(now))
    try:
        _back_up_and_verify()
        idempotency.forget_expired()
    except Exception as error:
        with suppress(OSError):
            records.save(NIGHT_RECORD, Night(now, error=str(error) or type(error).__name__))
        raise
    records.save(NIGHT_RECORD, Night(now, finished=True))


def _back_up_and_verify() -> None:
    folder = Path(settings.BACKUP_DIR)
    with records.locked(audit.MAINTENANCE):
        for abandoned in folder.glob(f".{NIGHTLY}-*.partial"):
            abandoned.unlink()
    try:
        fresh = Path(take(new_path(NIGHTLY)).path)
    finally:
        result = audit.verify()
    if result.ok:  # otherwise an old backup may be the last sound one
        for old in expired(folder.glob(f"{NIGHTLY}-????-??-??-*.zip")) - {fresh}:
            old.unlink()


def expired(nightlies: Iterable[Path]) -> set[Path]:
    """Counted, not aged: a wrong clock or a long stop must not cost every backup."""
    ordered = sorted(nightlies)
    month = slice(len(f"{NIGHTLY}-YYYY-MM"))
    first_of_month = {path.name[month]: path for path in reversed(ordered)}
    kept = {*ordered[-DAYS_KEPT:], *sorted(first_of_month.values())[-MONTHS_KEPT:]}
    return set(ordered) - kept
