"""Replaces the timetable with a file's, all or nothing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from typing import NamedTuple

from django.db import connection, transaction
from django.utils import timezone

from journals.audit import trail
from journals.audit.models import Action
from journals.network.files.cells import MEGABYTE
from journals.network.files.problems import Problem, quoted, refused
from journals.rules.clock import day_of
from journals.rules.people import Person
from journals.rules.trains import digits
from journals.timetable.gtfs import is_feed, read_feed
from journals.timetable.line import Line
from journals.timetable.mismatches import mismatches
from journals.timetable.models import Calendar, Edition, TimetableCall
from journals.timetable.tables import read_table
from journals.timetable.trips import DAY, LIMITS, Days, Reading, Stop, Trip

MOST_NAMED = 40
_BATCH = 2000


class _Call(NamedTuple):
    """The columns of a TimetableCall."""

    calendar_id: int  # at first, its place among the file's calendars
    station: str
    train: str
    train_number: int
    turn: int
    arrives: int | None
    departs: int | None
    days_out: int
    time_of_day: int
    from_section: str
    to_section: str
    station_track: str
    starts: bool
    ends: bool


@dataclass(frozen=True, slots=True)
class Report:
    trains: int
    calls: int
    stations: int
    notes: list[Problem]
    digest: str
    replaces: Edition | None
    unchanged: bool
    written: bool

    @property
    def counts(self) -> str:
        return f"Поездов: {self.trains}, станций: {self.stations}, строк плана: {self.calls}."


def in_force() -> Edition | None:
    return Edition.objects.filter(until=None).first()


def import_timetable(
    who: Person, data: bytes, name: str, *, dry_run: bool = False, seen: str = ""
) -> Report:
    """With `seen`, the digest of a preview, it writes only if the plan is still the one shown."""
    if len(data) > LIMITS.file_bytes:
        raise refused(f"Файл больше {LIMITS.file_bytes // MEGABYTE} МБ.")
    line, today = Line.stored(), day_of(timezone.now())
    reading = (read_feed if is_feed(data) else read_table)(data, line, today)
    return replace_timetable(who, reading, name, dry_run=dry_run, seen=seen)


def replace_timetable(
    who: Person, reading: Reading, name: str, *, dry_run: bool = False, seen: str = ""
) -> Report:
    calendars: dict[Days, int] = {}
    calls = list(_calls(reading.trips, Line.stored(), calendars))
    if not calls:
        named = f" Не найдены: {_listed(reading.outside)}." if reading.outside else ""
        raise refused(f"В файле нет ни одного поезда по станциям линии.{named}")
    digest = _digest(calendars, calls)
    with transaction.atomic():
        if not dry_run:
            with connection.cursor() as cursor:
                cursor.execute("LOCK timetable_edition IN EXCLUSIVE MODE")  # readers go on
        old = in_force()
        unchanged = old is not None and old.digest == digest
        report = Report(
            trains=len({call.train for call in calls}),
            calls=len(calls),
            stations=len({call.station for call in calls}),
            notes=list(_notes(reading, list(calendars))),
            digest=digest,
            replaces=old,
            unchanged=unchanged,
            written=not (dry_run or unchanged) and seen in ("", digest),
        )
        if report.written:
            edition = _new_edition(who, name, digest)
            _store(edition, list(calendars), calls)
            action = Action.SETUP_CHANGED if old else Action.SETUP_ADDED
            trail.record(action, who, "Расписание", edition.file_name, report.counts)
    return report


def _calls(trips: list[Trip], line: Line, calendars: dict[Days, int]) -> Iterator[_Call]:
    turns, known = Counter[tuple[str, str]](), set[tuple[object, ...]]()
    for train, days, stops in trips:
        ours = [place for place, stop in enumerate(stops) if stop.station]
        came_by, number = "", digits(train)
        for place, following in zip(ours, ours[1:] + ours[-1:], strict=True):
            stop, calendar = stops[place], calendars.setdefault(days, len(calendars))
            starts, ends = _starts(stops, place), _ends(stops, place)
            onward = line.way(stop.station, stop.station if ends else stops[following].station)
            if (key := (train, calendar, *stop[:3])) not in known:
                known.add(key)
                turns[train, stop.station] += 1
                yield _Call(
                    calendar,
                    stop.station,
                    train,
                    number,
                    turns[train, stop.station],
                    stop.arrives,
                    stop.departs,
                    *divmod(stop.due, DAY),
                    came_by,
                    onward[0],
                    stop.track,
                    starts,
                    ends,
                )
            came_by = onward[1]


def _starts(stops: list[Stop], place: int) -> bool:
    """Some tables give the first station an arrival too: the time of its departure."""
    stop = stops[place]
    if place:
        return stop.arrives is None and stops[place - 1].departs is None
    return stop.arrives is None or (len(stops) > 1 and stop.arrives == stop.departs)


def _ends(stops: list[Stop], place: int) -> bool:
    stop = stops[place]
    if place < len(stops) - 1:
        return stop.departs is None and stops[place + 1].arrives is None
    return stop.departs is None or (len(stops) > 1 and stop.due == stop.departs)


def _digest(calendars: dict[Days, int], calls: list[_Call]) -> str:
    digest = sha256(repr(list(calendars)).encode())
    for call in calls:
        digest.update(repr(tuple(call)).encode())
    return digest.hexdigest()


def _listed(names: set[str]) -> str:
    shown = ", ".join(quoted(name) for name in sorted(names)[:MOST_NAMED])
    return shown + (" и другие" if len(names) > MOST_NAMED else "")


def _notes(reading: Reading, calendars: list[Days]) -> Iterator[Problem]:
    last = max(max((days.last if days.weekdays else date.min, *days.added)) for days in calendars)
    if last < day_of(timezone.now()):
        yield Problem("Срок этого расписания истёк: по нему больше не идёт ни один поезд.")
    yield from mismatches(reading)
    if outside := reading.outside:
        yield Problem(f"Пропущены станции вне линии ({len(outside)}): {_listed(outside)}.")
    yield from reading.notes
    if reading.omitted_notes:
        yield Problem(f"Не показано замечаний: {reading.omitted_notes}.")


def _new_edition(who: Person, name: str, digest: str) -> Edition:
    """The one in force stays for its past days, unless it has had none."""
    now = timezone.now()
    today = day_of(now)
    for short_lived in Edition.objects.filter(since__gte=today):
        TimetableCall.objects.filter(edition=short_lived).delete()
        Calendar.objects.filter(edition=short_lived).delete()
        short_lived.delete()
    Edition.objects.filter(until=None).update(until=today)
    return Edition.objects.create(
        imported_at=now,
        imported_by=who.signature,
        file_name="".join(filter(str.isprintable, name))[:200],
        digest=digest,
        since=today,
    )


def _store(edition: Edition, calendars: list[Days], calls: list[_Call]) -> None:
    rows = [
        Calendar(
            edition=edition,
            first=days.first,
            last=days.last,
            weekdays=days.weekdays,
            parity=days.parity,
            added=list(days.added),
            removed=list(days.removed),
        )
        for days in calendars
    ]
    ids = [row.id for row in Calendar.objects.bulk_create(rows, _BATCH)]
    columns = ", ".join(("edition_id", *_Call._fields))
    with connection.cursor() as cursor:
        with cursor.copy(f"COPY timetable_timetablecall ({columns}) FROM STDIN") as copy:
            for call in calls:
                copy.write_row((edition.id, ids[call.calendar_id], *call[1:]))
        cursor.execute("ANALYZE timetable_edition, timetable_calendar, timetable_timetablecall")
