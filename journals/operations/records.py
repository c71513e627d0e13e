"""Small JSON files in the data folder: what must be known even when the database is wrong."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import msgspec
from django.conf import settings

T = TypeVar("T")


def path(name: str) -> Path:
    return Path(settings.DATA_DIR) / name


def load(name: str, kind: type[T]) -> T | None:
    """None if there is no such record; msgspec.DecodeError if it is damaged."""
    try:
        return msgspec.json.decode(path(name).read_bytes(), type=kind)
    except FileNotFoundError:
        return None


def load_if_sound(name: str, kind: type[T]) -> T | None:
    try:
        return load(name, kind)
    except msgspec.DecodeError:
        return None


def save(name: str, record: object) -> None:
    with written_whole(path(name)) as draft:
        draft.write_bytes(msgspec.json.encode(record))


@contextmanager
def written_whole(target: Path) -> Iterator[Path]:
    """Write to the path given; it takes the target's place, on disk, only once it is complete."""
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.partial")
    draft.touch(mode=0o600)
    try:
        yield draft
        _sync(draft)
        draft.replace(target)
        _sync(target.parent)
    finally:
        draft.unlink(missing_ok=True)


def _sync(target: Path) -> None:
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
