"""Reads a timetable from CSV or XLSX: a row for each call."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import pairwise
from typing import Any

from journals.network.files import asides, values
from journals.network.files.cells import Cell, Line, Sheet, Unreadable, is_blank, tidy
from journals.network.files.columns import Column, Table
from journals.network.files.formats import read_sheets
from journals.network.files.header import Header, find_header, heading_count
from journals.network.files.problems import Problem, quoted, refused
from journals.timetable import line as railway
from journals.timetable.days import Pattern, read_date, read_pattern, read_period, without_slashes
from journals.timetable.running_order import LONG_GAP, goes_on_to, in_running_order, later
from journals.timetable.times import Clock, Time
from journals.timetable.trips import (
    DAY,
    LATEST_TIME,
    LIMITS,
    Days,
    Numbers,
    Reading,
    Stop,
    train_numbers,
)

LONGEST_TRACK = 20
_NOTHING = {"-", "–", "—", "--:--", "…"}
_NO_HEADER = (
    "Не найдена строка заголовков. Нужны столбцы «Поезд», «Станция», «Прибытие», «Отправление»."
)


def _text(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    return values.text(cell)


def _train(cell: Cell) -> Numbers:
    text = _text(cell)
    try:
        return train_numbers(text)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} не подходит. {error}") from None


def _track(cell: Cell) -> str:
    if len(track := _text(cell).removesuffix(".0")) > LONGEST_TRACK:
        raise ValueError(f"Название пути длиннее {LONGEST_TRACK} знаков.")
    return track


def _time_headings(*words: str) -> str:
    endings = ("", ", мск", ", чч:мм", ", время", " по расписанию", " по графику")
    return "|".join(word + ending for word in words for ending in endings)


_ARRIVAL = _time_headings("Прибытие", "приб", "время прибытия", "arrival", "arrival time")
_DEPARTURE = _time_headings(
    "Отправление", "отпр", "отправл", "время отправления", "departure", "departure time"
)
_DAYS = "Дни|дни следования|дни курсирования|дни недели|дни обращения|дни хода|периодичность"
_PERIOD = "Период|период действия|период курсирования|период обращения|срок действия|даты|дата"
_FIRST = "Действует с|с|от|начало|дата начала|начало периода|период с|дата с|from|start date"
_LAST = (
    "Действует по|по|до|конец|окончание|дата окончания|конец периода|период по|дата по|"
    "действует до|to|end date"
)
TIMETABLE = Table(
    "timetable",
    "Расписание",
    (
        Column("train", "Поезд|№ поезда|номер поезда|поезд номер|train number", _train, True),
        Column("station", "Станция|название станции|раздельный пункт|пункт|остановка", _text),
        Column("arrives", _ARRIVAL, _text),
        Column("departs", f"{_DEPARTURE}|время|проследование|time", _text),
        Column("days", f"{_DAYS}|курсирование|режим движения|регулярность", read_pattern),
        Column("period", _PERIOD, read_period),
        Column("track", "Путь|№ пути|номер пути|путь приёма|station track", _track),
        Column("first", _FIRST, read_date),
        Column("last", _LAST, read_date),
        Column("code", "Код станции|код ЕСР|ЕСР|код|station code", _text),
    ),
)
_CALENDAR = ("days", "period", "first", "last")


def read_table(data: bytes, line: railway.Line, today: date) -> Reading:
    reading, has_header = Reading(), False
    for sheet in read_sheets(data, lambda row: heading_count(row, [TIMETABLE]), LIMITS):
        if header := find_header(sheet, [TIMETABLE]):
            has_header = True
            _Sheet(sheet, header, line, today, reading).read()
        elif sheet.hidden or sheet.lines:
            why = "он скрыт" if sheet.hidden else "заголовки не распознаны"
            reading.note(Problem(f"Лист пропущен: {why}.", sheet.name))
    reading.require_sound()
    if not has_header:
        raise refused(_NO_HEADER)
    return reading


class _BadCell(Exception):
    def __init__(self, message: str, key: str = "") -> None:
        self.message, self.key = message, key


@dataclass
class _Rows:
    """Those of one train on one calendar."""

    stops: dict[tuple[str, int | None, int | None], Stop] = field(default_factory=dict)
    pieces: int = 0


class _Sheet:
    def __init__(
        self, sheet: Sheet, header: Header, line: railway.Line, today: date, reading: Reading
    ) -> None:
        self.sheet, self.header, self.today, self.reading = sheet, header, today, reading
        self.places = {column.key: index for index, column in header.columns.items()}
        self.lines = [x for x in sheet.lines if x.number > header.line.number]
        times = [self.places[key] for key in ("arrives", "departs") if key in self.places]
        self.clock = Clock.of({x.cell(index) for x in self.lines for index in times})
        dated = [*times, *(self.places[key] for key in _CALENDAR if key in self.places)]
        self.mended = without_slashes({x.cell(index) for x in self.lines for index in dated})
        trains = (x.cell(self.places.get("train", 0)) for x in self.lines)
        self.number_in_each_row = any(a == b and not is_blank(a) for a, b in pairwise(trains))
        # A large table repeats a few thousand values, so each is read once.
        self.readers = {
            x.key: cache(_unless_blank(self.clock.read if index in times else x.read))
            for index, x in header.columns.items()
        }
        self.station, self.coded = cache(line.station), cache(line.coded)
        self.calendars: dict[Numbers, dict[str, Any]] = {}  # as last stated for each train
        self.trains: dict[tuple[Numbers, Days], _Rows] = {}
        self.previous: tuple[Numbers, Days] | None = None
        self.previous_name = ""

    def at(self, row: int, message: str, key: str = "") -> Problem:
        column = self.header.label(self.places[key]) if key in self.places else ""
        return Problem(message, self.sheet.name, row, column)

    def read(self) -> None:
        top = self.header.line
        if faults := list(self._header_faults()):
            self.reading.problems += [self.at(top.number, fault) for fault in faults]
            return
        for index, cell in enumerate(top.cells):
            if index not in self.header.columns and tidy(cell):
                message = f"Столбец {quoted(tidy(cell))} пропущен: заголовок не распознан."
                self.reading.note(self.at(top.number, message))
        if self.clock.minutes_of_day:
            self.reading.note(self.at(top.number, "Время прочитано как минуты от полуночи."))
        for line in self.lines:
            try:
                self._add(line)
            except _BadCell as bad:
                if note := asides.note_on(line):
                    self.reading.note(self.at(line.number, note))
                elif line.cells != top.cells:
                    self.reading.fault(self.at(line.number, bad.message, bad.key))
        for (numbers, days), rows in self.trains.items():
            stops = in_running_order(
                list(rows.stops.values()),
                together=rows.pieces == 1,
                doubt=lambda stop, message: self.reading.note(self.at(stop.row, message)),
            )
            self.reading.add(numbers, days, stops)

    def _header_faults(self) -> Iterator[str]:
        yield from self.header.faults()
        if not self.places.keys() & {"station", "code"}:
            yield "В таблице нет столбца «Станция»."
        if not self.places.keys() & {"arrives", "departs"}:
            yield "В таблице нет столбцов «Прибытие» и «Отправление»."

    def _values(self, line: Line) -> dict[str, Any]:
        found = {}
        for key, index in self.places.items():
            cell = line.cell(index)
            try:
                if (value := self.readers[key](self.mended.get(cell, cell))) is not None:
                    found[key] = value
            except ValueError as error:
                raise _BadCell(str(error), key) from None
        if len(line.cells) > len(self.header.line.cells):
            raise _BadCell("Значение стоит в столбце без заголовка. Проверьте разделители.")
        return found

    def _add(self, line: Line) -> None:
        if not (row := self._values(line)):
            return
        name = row.get("station") or row.get("code")
        if "train" not in row:  # some tables write the number once, above its stations
            if self.previous is None or self.number_in_each_row or name == self.previous_name:
                raise _BadCell("Ячейка не заполнена.", "train")
            row["train"] = self.previous[0]
        if not name:
            raise _BadCell("Ячейка не заполнена.", "station")
        try:
            station = self.coded(row.get("code", "")) or self.station(name)
        except ValueError as error:
            raise _BadCell(str(error), "station") from None
        if not station:
            self.reading.outside.add(name)
        arrives, departs, day = _times(row.get("arrives"), row.get("departs"))
        train = row["train"], self._days(row, day)
        stop = Stop(station, arrives, departs, row.get("track", ""), line.number)
        if day and self.previous and self.previous[0] == row["train"]:
            set_out, stops = self.previous[1], self.trains[self.previous].stops.values()
            onward = later(stop, (day - set_out.first).days)
            if set_out == Days(set_out.first, set_out.first) and goes_on_to(stops, onward):
                train, stop = self.previous, onward  # the same run, past midnight
        rows = self.trains.setdefault(train, _Rows())
        first = rows.stops.setdefault((station or name, stop.arrives, stop.departs), stop)
        if first is stop:
            rows.pieces += train != self.previous
        else:
            self.reading.note(self.at(line.number, f"Повтор строки {first.row} пропущен."))
        self.previous, self.previous_name = train, name

    def _days(self, row: dict[str, Any], day: date | None) -> Days:
        """Days left empty are those last written for the train."""
        stated = {key: row[key] for key in _CALENDAR if key in row}
        if day:
            if stated:
                raise _BadCell("Время указано с датой, поэтому дни и период не нужны.")
            return Days(day, day)
        stated = self.calendars[row["train"]] = stated or self.calendars.get(row["train"], {})
        first, last = stated.get("period", (None, None))
        first, last = stated.get("first", first), stated.get("last", last) or date.max
        if first and last < first:
            raise _BadCell("Период кончается раньше, чем начинается.", "period")
        return Days(first or self.today, last, *stated.get("days", Pattern()))


def _unless_blank(read: Callable[[Cell], object]) -> Callable[[Cell], object]:
    return lambda cell: None if is_blank(cell) or tidy(cell) in _NOTHING else read(cell)


def _times(
    arrives: Time | None, departs: Time | None
) -> tuple[int | None, int | None, date | None]:
    if arrives is None or departs is None:
        if not (only := arrives or departs):
            raise _BadCell("Нет ни прибытия, ни отправления.")
        return (only.seconds, None, only.day) if arrives else (None, only.seconds, only.day)
    stands = departs.seconds - arrives.seconds
    if arrives.day and departs.day:
        stands += (departs.day - arrives.day).days * DAY
    elif stands < 0 and stands % DAY <= LONG_GAP:
        stands %= DAY
    if not 0 <= stands <= LATEST_TIME:
        raise _BadCell("Отправление раньше прибытия, или стоянка дольше месяца.", "departs")
    return arrives.seconds, arrives.seconds + stands, arrives.day or departs.day
