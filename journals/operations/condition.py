"""How the installation is doing: the facts behind the status page and the metrics."""

import shutil
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import msgspec
from django.conf import settings
from django.utils import timezone

from journals.operations import backups, bulletin, integrity, records

SILENT_AFTER = timedelta(minutes=2)
STALE_AFTER = timedelta(hours=26)
LOW_BYTES = 2**30
PROCESSES = ("worker", "beat")
ANOTHER_MACHINE = -1  # in place of a device's number


@dataclass(frozen=True, slots=True)
class Disk:
    free: int
    total: int
    device: int

    @classmethod
    def of(cls, folder: Path) -> "Disk":
        existing = next(each for each in (folder, *folder.parents) if each.exists())
        usage = shutil.disk_usage(existing)
        return cls(usage.free, usage.total, existing.stat().st_dev)

    @property
    def is_low(self) -> bool:
        return self.free < LOW_BYTES


class SignOfLife(msgspec.Struct, frozen=True):
    at: datetime
    backups: Disk


def report_alive(process: str) -> None:
    """For the machines that do not see this process's `.alive` file, or its backup folder."""
    disk = replace(Disk.of(settings.BACKUP_DIR), device=ANOTHER_MACHINE)
    bulletin.post(process, SignOfLife(timezone.now(), disk))


@dataclass(frozen=True, slots=True)
class Condition:
    now: datetime
    backup: backups.Backup | None
    night: backups.Night | None
    check: integrity.Result | None
    seen: dict[str, datetime | None]
    disks: dict[str, Disk]

    @classmethod
    def current(cls) -> "Condition":
        now, notices = timezone.now(), bulletin.read()
        seen = {process: _last_seen(process) for process in PROCESSES}
        disks = {"data": Disk.of(settings.DATA_DIR), "backups": Disk.of(settings.BACKUP_DIR)}
        for process in PROCESSES:
            sign = bulletin.decoded(notices.get(process), SignOfLife)
            if sign and not _is_recent(seen[process], now):  # it is not running on this machine
                seen[process] = sign.at
                if process == "worker":
                    disks["backups"] = sign.backups
        return cls(
            now=now,
            backup=records.load_if_sound(backups.RECORD, backups.Backup, notices),
            night=records.load_if_sound(backups.NIGHT_RECORD, backups.Night, notices),
            check=records.load_if_sound(integrity.RECORD, integrity.Result, notices),
            seen=seen,
            disks=disks,
        )

    def is_running(self, process: str) -> bool:
        return _is_recent(self.seen[process], self.now)

    def is_stale(self, moment: datetime) -> bool:
        return self.now - moment > STALE_AFTER


def _is_recent(seen: datetime | None, now: datetime) -> bool:
    return seen is not None and abs(now - seen) < SILENT_AFTER


def _last_seen(process: str) -> datetime | None:
    try:
        return datetime.fromtimestamp(records.path(f"{process}.alive").stat().st_mtime, UTC)
    except FileNotFoundError:
        return None
