"""The plan of some stations: the timetable, with what dispatchers have announced laid over it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from datetime import date, datetime, timedelta

from django.db import connection
from django.db.models import Q

from journals.movements.models import ExpectedTrain, Movement
from journals.network.codec import from_plain
from journals.network.prepared import prepared
from journals.rules.clock import day_bounds, day_of
from journals.rules.commands import Move
from journals.rules.plan import EARLIEST, LATEST, LONGEST_RUN, Call, Seen, matched, stood_for
from journals.rules.trains import digits

DAY = timedelta(days=1)
LONGEST_LEG = timedelta(hours=4)
_COLUMNS = [each.name for each in fields(Call)]
# A day belongs to the edition that was the last on that day; one before any import, to the first.
_CALLS = """
    WITH asked AS (
        SELECT %s::text[] AS stations, %s::int[] AS numbers, %s::date[] AS days,
            %s::timestamptz AS opens, %s::timestamptz AS closes
    )
    SELECT station, train, run, arrives_at, departs_at, from_section, to_section, station_track,
        index, wagons, mass, withdrawn, key, false, false
    FROM movements_expectedtrain, asked
    WHERE station = ANY(stations) AND (numbers IS NULL OR train_number = ANY(numbers))
        AND day BETWEEN days[1] - 1 AND days[cardinality(days)] + 1
    UNION ALL
    SELECT station, train, concat_ws('/', to_char(sets_out, 'YYYY-MM-DD'), train, turn),
        to_timestamp(midnight + arrives), to_timestamp(midnight + departs),
        from_section, to_section, station_track, '', NULL, NULL, false, '', starts, ends
    FROM asked
    JOIN timetable_edition edition ON until IS NULL OR until > days[1] - 32
    JOIN timetable_timetablecall call ON call.edition_id = edition.id AND station = ANY(stations)
    JOIN timetable_calendar calendar ON calendar.id = call.calendar_id,
    unnest(days) AS day,
    LATERAL (SELECT day - days_out AS sets_out) AS service,
    LATERAL (SELECT (sets_out - date '1970-01-01') * 86400::bigint - 10800 AS midnight) AS moscow
    WHERE (numbers IS NULL OR train_number = ANY(numbers))
        AND to_timestamp(midnight + days_out * 86400 + time_of_day) >= opens
        AND to_timestamp(midnight + days_out * 86400 + time_of_day) < closes
        AND (sets_out >= since OR since = (SELECT min(since) FROM timetable_edition))
        AND (until IS NULL OR sets_out < until)
        AND sets_out <> ALL(removed)
        AND (sets_out = ANY(added) OR (
            sets_out BETWEEN first AND last
            AND weekdays >> (extract(isodow FROM sets_out)::int - 1) & 1 = 1
            AND (parity IS NULL OR extract(day FROM sets_out)::int & 1 = parity)
        ))
"""


def _stored(
    stations: Iterable[str], start: datetime, end: datetime, numbers: Collection[int] | None
) -> list[Call]:
    """The timetable's calls of the period, and the announcements of a day more on either side."""
    first = day_of(start)
    days = [first + n * DAY for n in range((day_of(end - end.resolution) - first).days + 1)]
    values = [list(stations), None if numbers is None else list(numbers), days, start, end]
    with connection.cursor() as cursor:
        cursor.execute(prepared(_CALLS), values)
        return [Call(**dict(zip(_COLUMNS, row, strict=True))) for row in cursor.fetchall()]


def _with_withdrawn(
    stations: Collection[str], start: datetime, end: datetime, numbers: Collection[int] | None
) -> list[Call]:
    stored = _stored(stations, start, end, numbers)
    announced = [call for call in stored if call.key]
    regular = _once(call for call in stored if not call.key)
    if announced:
        trains = {digits(call.train) for call in announced}
        around = _stored(stations, start - 2 * DAY, end + 2 * DAY, trains)
        announced, hidden = _laid_over(announced, _once(call for call in around if not call.key))
        regular = [call for call in regular if call not in hidden]
    found = [call for call in (*announced, *regular) if start <= call.due < end]
    return sorted(found, key=lambda call: (call.due, call.station, call.train, call.run))


def _once(regular: Iterable[Call]) -> list[Call]:
    """Two calendars of one train may share a day."""
    in_order = sorted(regular, key=lambda call: call.run, reverse=True)
    return list({(call.station, call.train, call.due): call for call in in_order}.values())


def _laid_over(announced: list[Call], regular: list[Call]) -> tuple[list[Call], set[Call]]:
    """Each announcement takes the place of one call, and keeps the way and track that it lacks."""
    by_train = defaultdict[tuple[str, int], list[Call]](list)
    for call in regular:
        by_train[call.station, digits(call.train)].append(call)
    laid, hidden = [], set[Call]()
    for call in sorted(announced, key=lambda call: (call.due, call.key)):
        free = (x for x in by_train[call.station, digits(call.train)] if x not in hidden)
        if under := stood_for(call, free):
            hidden.add(under)
        laid.append(_filled(call, under) if under else call)
    return laid, hidden


def _filled(call: Call, under: Call) -> Call:
    return replace(
        call,
        from_section=call.from_section or under.from_section,
        to_section=call.to_section or under.to_section,
        station_track=call.station_track or under.station_track,
        starts=under.starts,
        ends=under.ends,
    )


def calls(
    stations: Collection[str],
    start: datetime,
    end: datetime,
    numbers: Collection[int] | None = None,
) -> list[Call]:
    """Those due from `start` up to but not including `end`, in that order."""
    return [call for call in _with_withdrawn(stations, start, end, numbers) if not call.withdrawn]


def runs(stations: Collection[str], start: datetime, end: datetime) -> list[list[Call]]:
    """Each journey's calls in running order, with those just outside the period."""
    journeys: list[list[Call]] = []
    under_way: dict[str, list[Call]] = {}
    for call in calls(stations, start - LONGEST_LEG, end + LONGEST_LEG):
        journey = under_way.get(call.train)
        if not journey or not _goes_on(journey, call):
            journey = under_way[call.train] = []
            journeys.append(journey)
        journey.append(call)
    return journeys


def _goes_on(journey: list[Call], call: Call) -> bool:
    again = any(each.station == call.station for each in journey)
    return not again and call.due - journey[-1].times[-1] <= LONGEST_LEG


def known(station: str, train: str, run: str, near: datetime) -> tuple[Call, ...]:
    """What a new announcement or a withdrawal may be about. Announcements come first, as sent."""
    rows = ExpectedTrain.objects.filter(station=station)
    rows = rows.filter(Q(run=run) if run else Q(train_number=digits(train)))
    nearest = (
        *rows.filter(day__gte=day_of(near)).order_by("day")[:50],
        *rows.filter(day__lt=day_of(near)).order_by("-day")[:50],
    )
    # The name of a timetable's call begins with its day.
    span = DAY
    if named := re.match(r"(2[0-9]{3}-[0-9]{2}-[0-9]{2})/", run):
        with suppress(ValueError):
            near, span = day_bounds(date.fromisoformat(named[1]))[0], LONGEST_RUN
    around = _with_withdrawn([station], near - span, near + span, [digits(train)])
    return (*(from_plain(row, Call) for row in nearest), *(x for x in around if not x.key))


def seen(station: str, start: datetime, end: datetime) -> list[Seen]:
    """The movements that may have fulfilled a call of the period."""
    moved = Movement.objects.filter(
        place=station,
        at__range=(start - EARLIEST, end + LATEST),
        event__in=(Move.ARRIVAL, Move.RETURN, Move.DEPARTURE),
        taken_back_at=None,
    )
    rows = moved.values_list("id", "train", "at", "event")
    return [Seen(id, train, at, event == Move.DEPARTURE) for id, train, at, event in rows]


def fulfilled(station: str, movements: Sequence[Movement]) -> dict[str, Call]:
    """The call of each of these movements that had one, by its id."""
    if not movements:
        return {}
    # A call is due at its arrival, and the train may stand for long before it leaves.
    start = min(each.at for each in movements) - LATEST - DAY
    end = max(each.at for each in movements) + EARLIEST
    planned = calls([station], start, end, {each.train_number for each in movements})
    return matched(planned, seen(station, start, end)) if planned else {}
