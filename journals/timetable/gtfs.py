"""Reads a GTFS feed. py-gtfs-loader checks and converts each row, and none is kept needlessly."""

import csv
import io
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import cache, lru_cache
from pathlib import PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from gtfs_loader import ParseError, parse_rows
from gtfs_loader.schema_classes import Field, File, FileType
from gtfs_loader.types import Entity, GTFSDate

from journals.network.files.cells import MEGABYTE
from journals.network.files.problems import FileRefused, Problem, quoted, refused
from journals.rules.clock import MOSCOW
from journals.timetable.line import Line
from journals.timetable.running_order import in_running_order
from journals.timetable.trips import (
    HOUR,
    LATEST_TIME,
    LIMITS,
    Days,
    Numbers,
    Reading,
    Stop,
    train_numbers,
)

MOST_ROWS = 5_000_000
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_RAIL = {2, *range(100, 118), 300, 400, 403}  # the basic route type, and the extended ones
_ADDED, _REMOVED = 1, 2
_PLACE = re.compile(r"\S+ (?:required )?field (\w+) (?:= .(.*?)['\"]: |is empty)", re.DOTALL)
_DAMAGE = (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


@lru_cache(maxsize=200_000)
def _seconds(text: str) -> int:
    clock = re.fullmatch(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?", text)
    if not clock or int(clock[1]) * HOUR >= LATEST_TIME:
        raise ValueError("not a time")
    return int(clock[1]) * HOUR + int(clock[2]) * 60 + int(clock[3] or 0)


class _Time(int):
    """The library's own stops at 36 hours, and a long-distance train runs for a week."""

    def __new__(cls, text: str) -> "_Time":
        return super().__new__(cls, _seconds(text))


def is_feed(data: bytes) -> bool:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            names = {PurePosixPath(name).name.lower() for name in archive.namelist()}
    except _DAMAGE:
        return False
    return not names.isdisjoint({"stop_times.txt", "trips.txt", "stops.txt"})


def read_feed(data: bytes, line: Line, today: date) -> Reading:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            return _Feed(archive, line, today).read()
    except _DAMAGE as error:
        raise refused("Архив повреждён или защищён паролем. Получите его заново.") from error


class _Feed:
    def __init__(self, archive: ZipFile, line: Line, today: date) -> None:
        self.archive, self.line, self.today, self.reading = archive, line, today, Reading()
        self.files = {PurePosixPath(x.filename).name.lower(): x for x in archive.infolist()}

    def rows(
        self,
        name: str,
        needs: Mapping[str, type],
        takes: Mapping[str, type],
        *,
        optional: bool = False,
    ) -> Iterator[tuple[int, Any]]:
        """Each with its number in the file. Only the named columns are read."""
        if not (member := self.files.get(f"{name}.txt")):
            if optional:
                return
            raise refused(f"В архиве GTFS нет файла {name}.txt.")
        schema = File(id="", name=name, fileType=FileType.CSV)
        schema.class_def = Entity
        if member.file_size > LIMITS.unpacked_bytes:
            raise _fault(name, None, f"файл больше {LIMITS.unpacked_bytes // MEGABYTE} МБ.")
        fields = {key: Field(kind, key in needs, None) for key, kind in {**needs, **takes}.items()}
        with io.TextIOWrapper(self.archive.open(member), "utf-8-sig", newline="") as text:
            reader = csv.reader(text, skipinitialspace=True)
            try:
                header = [each.strip().lower() for each in next(reader, [])]
                if (missing := needs.keys() - header) and (header or not optional):
                    raise _fault(name, 1, f"нет столбца {min(missing)}.")
                cells = _picked(name, reader, [(*header, key).index(key) for key in fields], header)
                for row in parse_rows(None, schema, fields, list(fields), cells):
                    yield reader.line_num, row
            except ParseError as error:
                found = _PLACE.match(str(error))
                what = f"не подходит {quoted(found[2])}" if found and found[2] else "пусто"
                where = f"в столбце {found[1]} " if found else ""
                raise _fault(name, reader.line_num, f"{where}{what}.") from error
            except UnicodeDecodeError as error:
                raise _fault(name, None, "нужна кодировка UTF-8.") from error
            except csv.Error as error:
                raise _fault(name, reader.line_num, "не закрыта кавычка.") from error

    def read(self) -> Reading:
        shift, services = self._shift(), self._services()
        trips = self._trips()
        calls = self._calls(trips, shift)
        for number, row in self.rows("frequencies", {"trip_id": str}, {}, optional=True):
            if row.trip_id in calls:
                message = "рейс задан интервалом, и у его поездов нет своих номеров."
                self.reading.fault(_problem("frequencies", number, message))
        for key, stops in calls.items():
            number, service, names = trips[key]
            if not (numbers := _first_number(*names)):
                message = f"{quoted(names[0])} — не номер поезда. Укажите его в trip_short_name."
                self.reading.fault(_problem("trips", number, message))
            elif service not in services:
                message = f"дней {quoted(service)} нет ни в calendar.txt, ни в calendar_dates.txt."
                self.reading.fault(_problem("trips", number, message))
            else:
                self.reading.add(numbers, services[service], stops)
        self.reading.require_sound()
        return self.reading

    def _shift(self) -> int:
        """Seconds to add to the feed's times to make them Moscow's."""
        for number, row in self.rows("agency", {"agency_timezone": str}, {}, optional=True):
            try:
                zone = ZoneInfo(row.agency_timezone)
            except (ZoneInfoNotFoundError, ValueError, OSError):
                raise _fault("agency", number, "часовой пояс не распознан.") from None
            winter, summer = (
                datetime(self.today.year, month, 1, tzinfo=MOSCOW)
                - datetime(self.today.year, month, 1, tzinfo=zone)
                for month in (1, 7)
            )
            if winter != summer:
                message = "в этом часовом поясе переводят часы, а журналы идут по Москве."
                raise _fault("agency", number, message)
            return -int(winter.total_seconds())
        return 0

    def _services(self) -> dict[str, Days]:
        needs = {"service_id": str, "start_date": GTFSDate, "end_date": GTFSDate}
        services = {
            row.service_id: Days(
                row.start_date.date(),
                row.end_date.date(),
                sum(row[day] << n for n, day in enumerate(_WEEK)),
            )
            for _, row in self.rows(
                "calendar", needs | dict.fromkeys(_WEEK, bool), {}, optional=True
            )
        }
        changes = defaultdict[str, dict[date, int]](dict)
        needs = {"service_id": str, "date": GTFSDate, "exception_type": int}
        for number, row in self.rows("calendar_dates", needs, {}, optional=True):
            if row.exception_type not in (_ADDED, _REMOVED):
                raise _fault("calendar_dates", number, "в столбце exception_type нужно 1 или 2.")
            changes[row.service_id][row.date.date()] = row.exception_type
        for key, days in changes.items():
            added, removed = (
                tuple(sorted(day for day in days if days[day] == kind))
                for kind in (_ADDED, _REMOVED)
            )
            usual = services.get(key, Days(min(days), max(days), 0))
            services[key] = replace(usual, added=added, removed=removed)
        return services

    def _trips(self) -> dict[str, tuple[int, str, tuple[str, ...]]]:
        """A trip's row, its service and what may be its number; a bus has nothing of the kind."""
        needs, takes = {"route_id": str}, {"route_type": int, "route_short_name": str}
        routes = {row.route_id: row for _, row in self.rows("routes", needs, takes, optional=True)}
        trips = {}
        needs, takes = (
            {"trip_id": str, "service_id": str},
            {"route_id": str, "trip_short_name": str},
        )
        for number, row in self.rows("trips", needs, takes):
            route = routes.get(row.route_id)
            others = (route.route_short_name if route else "", row.trip_id)
            names = (row.trip_short_name,) if row.trip_short_name else tuple(filter(None, others))
            is_train = route is None or route.route_type in (None, *_RAIL)
            trips[row.trip_id] = number, row.service_id, names if is_train else ()
        if others_count := sum(not names for *_, names in trips.values()):
            self.reading.note(Problem(f"Пропущено рейсов другого транспорта: {others_count}."))
        return trips

    def _stations(self) -> Callable[[str], str]:
        """A platform belongs to the station of its parent."""
        takes: dict[str, type] = dict.fromkeys(("stop_code", "stop_name", "parent_station"), str)
        stops = {row.stop_id: (n, row) for n, row in self.rows("stops", {"stop_id": str}, takes)}

        @cache
        def station(key: str) -> str:
            number, stop = stops[key]
            both = (stop, stops.get(stop.parent_station, stops[key])[1])
            codes = (self.line.coded(text or "") for x in both for text in (x.stop_code, x.stop_id))
            names = (self.line.station(x.stop_name or "") for x in both)
            try:
                found = next(filter(None, codes), "") or next(filter(None, names), "")
            except ValueError as error:
                raise _fault("stops", number, str(error)) from None
            if not found:
                self.reading.outside.add(both[1].stop_name or key)
            return found

        return station

    def _calls(self, trips: dict[str, Any], shift: int) -> dict[str, list[Stop]]:
        """Of the trains that touch the line. A stop with no time is no call."""
        station, calls = self._stations(), defaultdict[str, dict[int, Stop]](dict)
        needs = {"trip_id": str, "stop_id": str, "stop_sequence": int}
        times: dict[str, type] = {"arrival_time": _Time, "departure_time": _Time}
        for number, row in self.rows("stop_times", needs, times):
            arrives, departs = (None if row[key] is None else row[key] + shift for key in times)
            try:
                if not trips[row.trip_id][2] or (arrives is None and departs is None):
                    continue
                stop = Stop(station(row.stop_id), arrives, departs, "", number)
            except KeyError as unknown:
                message = f"{quoted(unknown.args[0])} нет в trips.txt или stops.txt."
                self.reading.fault(_problem("stop_times", number, message))
                continue
            first = calls[row.trip_id].setdefault(row.stop_sequence, stop)
            if stop.leaves < stop.due or first[:3] != stop[:3]:
                message = "отправление раньше прибытия, или повторён stop_sequence."
                self.reading.fault(_problem("stop_times", number, message))
        ours = ((key, x) for key, x in calls.items() if any(stop.station for stop in x.values()))
        return {key: self._in_order(stops) for key, stops in ours}

    def _in_order(self, stops: dict[int, Stop]) -> list[Stop]:
        """Some feeds begin again from 00:00 at midnight, though the format says 24:00."""

        def doubt(stop: Stop, message: str) -> None:
            self.reading.note(_problem("stop_times", stop.row, message))

        return in_running_order([stops[n] for n in sorted(stops)], together=True, doubt=doubt)


def _picked(
    name: str, reader: Iterator[list[str]], places: list[int], header: list[str]
) -> Iterator[list[str]]:
    for count, cells in enumerate(reader):
        if count == MOST_ROWS:
            raise _fault(name, None, f"строк больше {MOST_ROWS}.")
        if any(cells):
            width = min(len(cells), len(header))
            yield [cells[place].strip() if place < width else "" for place in places]


def _first_number(*names: str) -> Numbers:
    for name in names:
        with suppress(ValueError):
            return train_numbers(name)
    return ()


def _problem(name: str, row: int | None, message: str) -> Problem:
    return Problem(f"Файл {name}.txt{f', строка {row}' if row else ''}: {message}")


def _fault(name: str, row: int | None, message: str) -> FileRefused:
    return FileRefused([_problem(name, row, message)])
