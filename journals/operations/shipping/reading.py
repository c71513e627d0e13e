"""What the second place can give back: a base backup, and as much of the tail as joins it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from journals.operations import archive
from journals.operations.archive import Manifest
from journals.operations.database import OperationError
from journals.operations.links import MOST_PROBLEMS, Link
from journals.operations.shipping import place, tail
from journals.operations.shipping.place import History
from journals.operations.shipping.tables import ANSWERS, EDITIONS
from journals.operations.shipping.tail import Line
from journals.rules.clock import moscow


@dataclass(frozen=True, slots=True)
class Base:
    history: History
    number: int
    path: Path
    manifest: Manifest
    edition: int  # of the timetable

    @classmethod
    def read(cls, history: History, number: int, path: Path, manifest: Manifest) -> "Base":
        return cls(history, number, path, manifest, archive.last_id(path, manifest, EDITIONS))


def newest_base(history: History, passed_over: list[str] | None = None) -> Base | None:
    """The newest that is sound. Why each newer one is not goes into `passed_over`."""
    for number, path in reversed(history.bases()):
        try:
            manifest = archive.checked(path)
            if path != history.base(number, manifest.head):
                raise OperationError(f"{path} belongs to another history.")
        except OperationError as error:
            if passed_over is not None:
                passed_over.append(str(error))
        else:
            return Base.read(history, number, path, manifest)
    return None


class Reading:
    """One pass over the tail that follows a base."""

    def __init__(self, base: Base) -> None:
        self.base = base
        self.head: Link = base.manifest.head
        self.at: datetime = base.manifest.taken_at
        self.migrations = {*base.manifest.migrations}
        self._damage: list[str] = []
        self._stranded: Link | None = None

    @property
    def gaps(self) -> list[str]:
        gaps = self._damage[:MOST_PROBLEMS]
        if self._stranded:
            last = f"The tail goes on to entry {self._stranded.seq}"
            gaps.append(f"{last}, but joins the ledger only as far as entry {self.head.seq}.")
        return gaps

    def lines(self) -> Iterator[Line]:
        """With only the entries that are new.

        A line that does not join loses its entries, and the answers that would vouch for them.
        The rest of it holds: a revoked token must stay revoked.
        """
        for line in self._sound_lines():
            self.migrations.update(line.migrations)
            links = line.links
            if self.head in links:
                fresh = line.entries[links.index(self.head) :]
                self.head, self.at = links[-1], line.at
                yield replace(line, entries=fresh)
            else:
                self._stranded = links[-1]
                tables = {name: each for name, each in line.tables.items() if name != ANSWERS}
                yield replace(line, entries=[], tables=tables)

    def to_the_end(self) -> "Reading":
        for _ in self.lines():
            pass
        return self

    def _sound_lines(self) -> Iterator[Line]:
        history, expected = self.base.history, self.base.number
        for number, segment in history.segments():
            if number < expected:
                continue
            if number > expected:
                self._damage.append(f"{history.segment(expected)} is missing.")
            expected = number + 1
            for count, line in enumerate(tail.lines_of(history, segment), 1):
                if line:
                    yield line
                else:
                    self._damage.append(f"Line {count} of {segment} is damaged or foreign.")
        if expected == self.base.number:
            self._damage.append(f"{history.segment(expected)} is missing.")


@dataclass(frozen=True, slots=True)
class Found:
    reading: Reading
    gaps: list[str]
    passed_over: list[str] = field(default_factory=list)


def find(folder: Path) -> Found:
    """The latest history in a second place, or the one that `folder` is. Reads all of it."""
    named = History.at(folder.resolve())
    histories = [named] if named else place.histories(folder)
    _require_one_line_of_descent(histories)
    gaps: list[str] = []
    passed_over: list[str] = []
    for history in reversed(histories):
        if base := newest_base(history, passed_over):
            reading = Reading(base).to_the_end()
            return Found(reading, gaps + reading.gaps, passed_over)
        gaps.append(f"The later history {history.folder} has no sound base backup.")
    cause = f"{folder} holds no second copy with a sound base backup."
    advice = "Check that it is mounted, or name a backup file."
    raise OperationError("\n".join([cause, *passed_over, advice]))


def _require_one_line_of_descent(histories: list[History]) -> None:
    """A history that went on after the latest had begun is another server's, or the true one."""
    ends = {history: tail.last_line(history) for history in histories}
    if any(
        history.origin != histories[-1].origin or (end and end.at > _begun_by(histories[-1]))
        for history, end in ends.items()
        if history != histories[-1]
    ):
        cause = "More than one server has written here. Name the folder to restore:"
        raise OperationError("\n".join([cause, *(_described(*each) for each in ends.items())]))


def _begun_by(history: History) -> datetime:
    """A folder's name keeps whole seconds."""
    return history.begun.replace(microsecond=999_999)


def _described(history: History, end: Line | None) -> str:
    if end is None:
        return f"{history.folder}: no tail"
    when = f"{moscow(end.at):%Y-%m-%d %H:%M:%S} Moscow time"
    return f"{history.folder}: {end.links[-1].seq} entries, last written {when}"
