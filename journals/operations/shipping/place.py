"""The second place's folders and files.

    history-0001-20260301T082000Z-<origin>-<epoch>/
        base-000002-<seal>.zip    a backup
        tail-000002.log           what followed it
        tail-000003.log

A cut lets the ledger use its numbers again, so each cut begins a new history. A file is written by
one run of one shipper and never reopened, so nothing here needs a lock, which a mount may lack.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings

from journals.operations import records
from journals.operations.links import Link

MARK_LENGTH = 12
_STAMP = "%Y%m%dT%H%M%S%z"
_HISTORY = re.compile(r"history-(\d+)-(\d{8}T\d{6}Z)-([0-9a-f]{12})-([0-9a-f]{12})")
_BASE = re.compile(r"base-(\d+)-[0-9a-f]{12}\.zip")
_SEGMENT = re.compile(r"tail-(\d+)\.log")


@dataclass(frozen=True, slots=True, order=True)
class History:
    number: int
    begun: datetime
    origin: str  # from the hash of the ledger's first entry: names the installation
    epoch: str  # from the hash of the last cut
    folder: Path

    @classmethod
    def at(cls, folder: Path) -> "History | None":
        with suppress(ValueError):
            if name := _HISTORY.fullmatch(folder.name):
                begun = datetime.strptime(name[2], _STAMP).astimezone(UTC)
                return cls(int(name[1]), begun, name[3], name[4], folder)
        return None

    def seal(self, content: bytes) -> str:
        """A checksum that also fails on what belongs to another history."""
        named = f"{self.origin} {self.epoch} ".encode()
        return hashlib.sha256(named + content).hexdigest()[:MARK_LENGTH]

    def base(self, number: int, head: Link) -> Path:
        """Everything in the segments from `number` on was read later than this backup."""
        return self.folder / f"base-{number:06}-{self.seal(head.hash.encode())}.zip"

    def segment(self, number: int) -> Path:
        return self.folder / f"tail-{number:06}.log"

    def bases(self) -> list[tuple[int, Path]]:
        return sorted(self._numbered(_BASE))

    def segments(self) -> list[tuple[int, Path]]:
        return sorted(self._numbered(_SEGMENT))

    def next_number(self) -> int:
        return 1 + max((number for number, _ in self.bases() + self.segments()), default=0)

    def discard_before(self, number: int) -> None:
        """Bases first, so that none is ever left without its tail."""
        for found, path in self.bases() + self.segments():
            if found < number:
                path.unlink()

    def discard_drafts(self) -> None:
        for abandoned in self.folder.glob(".base-*.partial"):
            abandoned.unlink()

    def discard(self) -> None:
        self.discard_before(self.next_number())
        self.discard_drafts()
        with suppress(OSError):  # somebody's own files stay
            self.folder.rmdir()

    def _numbered(self, pattern: re.Pattern[str]) -> Iterator[tuple[int, Path]]:
        for path in self.folder.iterdir():
            if name := pattern.fullmatch(path.name):
                yield int(name[1]), path


def mount_point(place: Path) -> Path:
    real = place.resolve(strict=True)
    return next(each for each in (real, *real.parents) if each.is_mount())


def shares_the_disk(place: Path) -> bool:
    return place.stat().st_dev == Path(settings.DATA_DIR).stat().st_dev


def histories(place: Path) -> list[History]:
    """The oldest first."""
    return sorted(filter(None, map(History.at, place.iterdir())))


def begin_history(place: Path, origin: str, epoch: str, now: datetime) -> History:
    """The place itself is never made: where a mount is missing, that would hide it."""
    number = 1 + max((each.number for each in histories(place)), default=0)
    begun = now.astimezone(UTC).replace(microsecond=0)
    folder = place / f"history-{number:04}-{begun:%Y%m%dT%H%M%SZ}-{origin}-{epoch}"
    folder.mkdir(mode=0o700)
    records.sync(place)
    return History(number, begun, origin, epoch, folder)
