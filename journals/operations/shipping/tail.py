"""The tail's format: a line of text for each look at the database, with a checksum in front."""

import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec

from journals.operations import records
from journals.operations.links import Link
from journals.operations.shipping.place import History

Row = dict[str, Any]


class Change(msgspec.Struct, frozen=True):
    rows: list[Row]
    whole: bool = False  # these are all of the table's rows


class Line(msgspec.Struct, frozen=True, omit_defaults=True):
    """One consistent moment: the entries that follow `after`, and the other tables' new rows."""

    at: datetime
    after: Link
    entries: list[Row] = []
    tables: dict[str, Change] = {}
    migrations: list[tuple[str, str]] = []  # in a segment's first line

    @property
    def links(self) -> list[Link]:
        return [self.after, *(Link(entry["seq"], entry["hash"]) for entry in self.entries)]


class Segment:
    """A file of the tail, being written."""

    def __init__(self, history: History, number: int) -> None:
        self.history, self.number, self.size = history, number, 0
        self.path = history.segment(number)

    def append(self, line: Line) -> None:
        """Opened by name each time: a file that is held open outlives its folder and its mount."""
        content = msgspec.json.encode(line)
        text = b"%s %s\n" % (self.history.seal(content).encode(), content)
        flags = os.O_APPEND if self.size else os.O_CREAT | os.O_EXCL
        descriptor = os.open(self.path, os.O_WRONLY | flags, 0o600)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(text)
                file.flush()
                os.fsync(file)
        except OSError:
            if not self.size:  # or a full disk would gather an empty file at every attempt
                with suppress(OSError):
                    self.path.unlink()
            raise
        if not self.size:
            records.sync(self.path.parent)
        self.size += len(text)

    def is_as_written(self) -> bool:
        """Whether it is still the history's last file, and nobody else has changed it."""
        is_last = self.history.next_number() == self.number + bool(self.size)
        return is_last and (not self.size or self.path.stat().st_size == self.size)


def lines_of(history: History, segment: Path) -> Iterator[Line | None]:
    """None for a damaged or foreign line. A last line with no end was never shipped."""
    with segment.open("rb") as file:
        for text in file:
            if text.endswith(b"\n"):
                seal, _, content = text[:-1].partition(b" ")
                is_sound = seal == history.seal(content).encode()
                yield msgspec.json.decode(content, type=Line) if is_sound else None


def last_line(history: History) -> Line | None:
    for _, segment in reversed(history.segments()):
        last = None
        for line in lines_of(history, segment):
            last = line or last
        if last:
            return last
    return None
