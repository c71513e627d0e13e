"""A timetable as it is read from a file of any format."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from journals.network.files.cells import MEGABYTE, Limits
from journals.network.files.problems import MAX_PROBLEMS, FileRefused, Problem
from journals.rules.plan import LONGEST_RUN
from journals.rules.trains import parse_train

LIMITS = Limits(
    file_bytes=256 * MEGABYTE,
    unpacked_bytes=1024 * MEGABYTE,
    rows=1_000_000,
    stored_cells=20_000_000,
)
HOUR, DAY = 3600, 86400
LATEST_TIME = int(LONGEST_RUN.total_seconds())
EVERY_DAY, WORKING_DAYS, WEEKEND = 0b1111111, 0b0011111, 0b1100000
MOST_NOTES = 100
_BY_DAYS = re.compile(r"([0-9]+) ?[РP] ?[,/]? ?([0-9]+) ?[ВB]", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Days:
    """The days on which a train sets out."""

    first: date
    last: date = date.max
    weekdays: int = EVERY_DAY  # Monday is the lowest bit
    parity: int | None = None  # of the day of the month
    added: tuple[date, ...] = ()
    removed: tuple[date, ...] = ()


class Stop(NamedTuple):
    """Times are seconds from the Moscow midnight of the day on which the train sets out."""

    station: str  # empty outside the line
    arrives: int | None
    departs: int | None
    track: str = ""
    row: int = 0

    @property
    def due(self) -> int:
        return (self.departs or 0) if self.arrives is None else self.arrives

    @property
    def leaves(self) -> int:
        return self.due if self.departs is None else self.departs


class Trip(NamedTuple):
    train: str
    days: Days
    stops: list[Stop]  # in running order


@dataclass
class Reading:
    trips: list[Trip] = field(default_factory=list)
    outside: set[str] = field(default_factory=set)  # stations that are not on the line
    notes: list[Problem] = field(default_factory=list)
    omitted_notes: int = 0
    problems: list[Problem] = field(default_factory=list)

    def note(self, note: Problem) -> None:
        if len(self.notes) < MOST_NOTES:
            self.notes.append(note)
        else:
            self.omitted_notes += 1

    def fault(self, problem: Problem) -> None:
        """A file that is wrong throughout is refused without reading the rest."""
        self.problems.append(problem)
        if len(self.problems) > 10 * MAX_PROBLEMS:
            self.require_sound()

    def require_sound(self) -> None:
        if self.problems:
            raise FileRefused(self.problems)

    def add(self, numbers: "Numbers", days: Days, stops: list[Stop]) -> None:
        for train, weekdays in numbers:
            added = tuple(day for day in days.added if weekdays >> day.weekday() & 1)
            own = replace(days, weekdays=days.weekdays & weekdays, added=added)
            self.trips.append(Trip(train, own, stops))


Numbers = tuple[tuple[str, int], ...]  # each with the weekdays on which it is borne


def train_numbers(text: str) -> Numbers:
    """Suburban timetables write «6016Р 6018В» for one number on working days, another on others."""
    if both := _BY_DAYS.fullmatch(text):
        return (parse_train(both[1]), WORKING_DAYS), (parse_train(both[2]), WEEKEND)
    as_excel_shows = r"^'|[.,]0{1,2}$|(?<=^[0-9]) (?=[0-9]{3}$)"
    return ((parse_train(re.sub(as_excel_shows, "", text)), EVERY_DAY),)
