"""A station's calls of one day. An edition never changes, so they are kept in memory."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import date
from functools import lru_cache

from journals.network.prepared import fetch
from journals.rules.plan import Call
from journals.rules.trains import digits

# Another after every import, and after a restore to another timetable. Null with no timetable.
EDITIONS = "SELECT string_agg(edition::text, '' ORDER BY id) FROM timetable_edition edition"
_COLUMNS = [each.name for each in fields(Call)]
# A day belongs to the edition that was the last on that day; one before any import, to the first.
_CALLS = """
    WITH asked AS (SELECT %s::text AS place, %s::date AS day)
    SELECT station, train, concat_ws('/', to_char(sets_out, 'YYYY-MM-DD'), train, turn),
        to_timestamp(midnight + arrives), to_timestamp(midnight + departs),
        from_section, to_section, station_track, '', NULL, NULL, false, '', starts, ends
    FROM asked
    JOIN timetable_edition edition ON until IS NULL OR until > day - 32
    JOIN timetable_timetablecall call ON call.edition_id = edition.id AND station = place
    JOIN timetable_calendar calendar ON calendar.id = call.calendar_id,
    LATERAL (SELECT day - days_out AS sets_out) AS service,
    LATERAL (SELECT (sets_out - date '1970-01-01') * 86400::bigint - 10800 AS midnight) AS moscow
    WHERE (sets_out >= since OR since = (SELECT min(since) FROM timetable_edition))
        AND (until IS NULL OR sets_out < until)
        AND sets_out <> ALL(removed)
        AND (sets_out = ANY(added) OR (
            sets_out BETWEEN first AND last
            AND weekdays >> (extract(isodow FROM sets_out)::int - 1) & 1 = 1
            AND (parity IS NULL OR extract(day FROM sets_out)::int & 1 = parity)
        ))
"""


def as_call(row: Sequence[object]) -> Call:
    return Call(**dict(zip(_COLUMNS, row, strict=True)))  # type: ignore[arg-type]


@lru_cache(maxsize=512)
def calls_on(editions: str, station: str, day: date) -> Mapping[int, Sequence[Call]]:
    """By the digits of their numbers. `editions` is the answer to EDITIONS, just read."""
    calls = sorted(map(as_call, fetch(_CALLS, station, day)), key=lambda x: x.run, reverse=True)
    found = defaultdict[int, list[Call]](list)
    # Two calendars of one train may share a day.
    for call in {(call.train, call.due): call for call in calls}.values():
        found[digits(call.train)].append(call)
    return dict(found)
