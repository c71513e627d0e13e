"""Small JSON files in the data folder: what must be known even when the database is wrong.

A dated record, one with an `at`, is also posted for other machines, and the latest one counts.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import TypeVar

import msgspec
from django.conf import settings
from django.utils import timezone

from journals.operations import bulletin

T = TypeVar("T")
CLOCKS_DIFFER_BY = timedelta(minutes=1)


class Dated(msgspec.Struct, frozen=True):
    at: datetime
    withdrawn: bool = False


def path(name: str) -> Path:
    return Path(settings.DATA_DIR) / name


def load(name: str, kind: type[T]) -> T | None:
    """None if there is no such record; msgspec.DecodeError if it is damaged."""
    try:
        return msgspec.json.decode(path(name).read_bytes(), type=kind)
    except FileNotFoundError:
        return None


def load_if_sound(name: str, kind: type[T], notices: bulletin.Notices | None = None) -> T | None:
    """Give `notices` to read the database once for several records."""
    copies: list[str | bytes] = []
    with suppress(FileNotFoundError):
        copies.append(path(name).read_bytes())
    if hasattr(kind, "at"):
        copies.append((bulletin.read() if notices is None else notices).get(name, ""))
    latest = max(copies, key=_lateness, default=None)
    dated = bulletin.decoded(latest, Dated)
    return None if dated and dated.withdrawn else bulletin.decoded(latest, kind)


def _lateness(copy: str | bytes) -> tuple[float, ...]:
    """One dated by a clock that ran ahead must not outlast those made since."""
    dated = bulletin.decoded(copy, Dated)
    return (dated.at < timezone.now() + CLOCKS_DIFFER_BY, dated.at.timestamp()) if dated else ()


def withdraw(name: str) -> None:
    """On every machine, which deleting the file would not do."""
    save(name, Dated(timezone.now(), withdrawn=True))


def save(name: str, record: object) -> None:
    with written_whole(path(name)) as draft:
        draft.write_bytes(msgspec.json.encode(record))
    if hasattr(record, "at"):
        bulletin.post(name, record)


@contextmanager
def written_whole(target: Path, *, make_folder: bool = True) -> Iterator[Path]:
    """Write to the path given; it takes the target's place, on disk, only once it is complete."""
    if make_folder:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.partial")
    draft.touch(mode=0o600)
    try:
        yield draft
        sync(draft)
        draft.replace(target)
        sync(target.parent)
    finally:
        draft.unlink(missing_ok=True)


def sync(target: Path) -> None:
    descriptor = os.open(target, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def locked(name: str) -> Iterator[None]:
    """One holder at a time among the processes that share the data folder."""
    path(name).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with path(f"{name}.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
