"""How the installation is doing: the facts behind the status page and the metrics."""

import shutil
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from journals.operations import backups, integrity, records

SILENT_AFTER = timedelta(minutes=2)
STALE_AFTER = timedelta(hours=26)
LOW_BYTES = 2**30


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
        return cls(
            now=timezone.now(),
            backup=backups.last_backup(),
            night=backups.last_night(),
            check=integrity.last_result(),
            seen={process: _last_seen(process) for process in ("worker", "beat")},
            disks={"data": Disk.of(settings.DATA_DIR), "backups": Disk.of(settings.BACKUP_DIR)},
        )

    def is_running(self, process: str) -> bool:
        seen = self.seen[process]
        return seen is not None and abs(self.now - seen) < SILENT_AFTER

    def is_stale(self, moment: datetime) -> bool:
        return self.now - moment > STALE_AFTER


def _last_seen(process: str) -> datetime | None:
    try:
        return datetime.fromtimestamp(records.path(f"{process}.alive").stat().st_mtime, UTC)
    except FileNotFoundError:
        return None
