"""Times of day as people and spreadsheets write them. A reader raises ValueError for the user."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from journals.network.files.cells import Cell, Unreadable, tidy
from journals.network.files.problems import quoted
from journals.timetable.days import read_date
from journals.timetable.trips import DAY, HOUR, LATEST_TIME

_CLOCK = re.compile(
    r"(?:(?P<date>[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2,4})(?:,? |t))?"
    r"(?P<hours>[0-9]{1,3})(?:[-–.,:]| ?ч\.? ?)(?P<minutes>[0-5][0-9])"
    r"(?:[:.](?P<seconds>[0-5][0-9])(?:\.0+)?| ?мин\.?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?| ?мск|\+03:?00)?"
    r"(?: ?\(?\+ ?(?P<days>[0-9]{1,2})(?: ?(?:д|сут)\w*\.?)?\)?)?"
)
_WHOLE = re.compile(r"[0-9]{1,4}")
_FRACTION = re.compile(r"[0-9]{1,2}[.,][0-9]{3,}")
_EXCEL_EPOCH = datetime.combine(date(1899, 12, 31), time())
_FIRST_REAL_YEAR = 1905


class Time(NamedTuple):
    seconds: int
    day: date | None = None


@dataclass(frozen=True, slots=True)
class Clock:
    """How a sheet writes times as plain numbers. One cell cannot tell: 313 is 3:13 or 5:13."""

    minutes_of_day: bool = False
    fractions_of_day: bool = False

    @classmethod
    def of(cls, cells: Collection[Cell]) -> "Clock":
        """Of minutes from midnight, two in five cannot be hours and minutes; slips are rarer."""
        texts = {tidy(cell) for cell in cells}
        whole = [int(text) for text in texts if _WHOLE.fullmatch(text)]
        odd = sum(number % 100 >= 60 for number in whole)
        return cls(odd >= max(3, len(whole) / 5), any(map(_FRACTION.fullmatch, texts)))

    def read(self, cell: Cell) -> Time:
        found = _stored(cell) if isinstance(cell, Unreadable) else self._written(cell)
        if not 0 <= found.seconds <= LATEST_TIME:
            raise ValueError(f"Время должно быть от 0 до {LATEST_TIME // HOUR} часов.")
        return found

    def _written(self, cell: Cell) -> Time:
        text = tidy(cell).lstrip("'").lower()
        if self.fractions_of_day and re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)?", text):
            return Time(round(float(text.replace(",", ".")) * DAY / 30) * 30)
        if _WHOLE.fullmatch(text):
            if self.minutes_of_day:
                return Time(int(text) * 60)
            text = f"{int(text) // 100}:{int(text) % 100:02}"
        elif isinstance(cell, float) and round(cell, 2) == cell:
            text = f"{cell:.2f}"  # Excel keeps «14.20» as 14.2
        if not (clock := _CLOCK.fullmatch(text)):
            raise ValueError(f"Нужно время, например 14:20, а в ячейке {quoted(tidy(cell))}.")
        hours = int(clock["hours"])
        if clock["half"]:
            hours = hours % 12 + 12 * (clock["half"] == "p")
        hours += 24 * int(clock["days"] or 0)
        seconds = hours * HOUR + int(clock["minutes"]) * 60 + int(clock["seconds"] or 0)
        return Time(seconds, read_date(clock["date"]) if clock["date"] else None)


def _stored(cell: Unreadable) -> Time:
    """Excel shows a time past 24:00 as a day of January 1900."""
    match cell.moment:
        case timedelta() as since:
            return Time(round(since.total_seconds()))
        case datetime() as moment if moment.year < _FIRST_REAL_YEAR:
            return Time(round((moment - _EXCEL_EPOCH).total_seconds()))
        case datetime() as moment:
            return Time(_seconds(moment.time()), moment.date())
        case time() as moment:
            return Time(_seconds(moment))
    raise ValueError(cell.reason)


def _seconds(moment: time) -> int:
    return moment.hour * HOUR + moment.minute * 60 + round(moment.second + moment.microsecond / 1e6)
