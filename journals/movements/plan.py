"""The plan of some stations: the timetable, with what dispatchers have announced laid over it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import product
from operator import attrgetter

from django.db.models import Q
from django.utils.timezone import localtime

from journals.ledger.rows import array
from journals.movements.models import ExpectedTrain
from journals.movements.written import Written
from journals.network.codec import from_plain
from journals.network.prepared import fetch
from journals.rules.clock import day_bounds, day_of
from journals.rules.commands import Move
from journals.rules.plan import EARLIEST, LATEST, LONGEST_RUN, Call, Seen, matched, stood_for
from journals.rules.trains import digits
from journals.timetable.station_day import EDITIONS, as_call, calls_on

DAY = timedelta(days=1)
LONGEST_LEG = timedelta(hours=4)
# For each station, the digits of the trains asked about; None for all of them.
Asked = Mapping[str, Collection[int] | None]
_ANNOUNCED = f"""
    SELECT editions, station, train, run, arrives_at, departs_at, from_section, to_section,
        station_track, index, wagons, mass, withdrawn, key, false, false
    FROM ({EDITIONS}) AS timetable (editions)
    LEFT JOIN movements_expectedtrain
        ON station = ANY(%s::text[]) AND day BETWEEN %s::date - 1 AND %s::date + 1
"""  # noqa: S608 - a constant
# One text for each number, by which its matching is remembered until it moves again.
_SEEN = """
    SELECT train_number, string_agg(concat_ws('|', id, train, at, event), ';' ORDER BY position)
    FROM movements_movement
    WHERE place = %s AND at BETWEEN %s AND %s AND taken_back_at IS NULL
        AND event IN ('arrival', 'return', 'departure') AND train_number = ANY(%s::int[])
    GROUP BY train_number
"""
MATCHINGS_KEPT = 4096


def _days(start: datetime, end: datetime) -> list[date]:
    first = day_of(start)
    return [first + n * DAY for n in range((day_of(end - end.resolution) - first).days + 1)]


def _regular(editions: str | None, asked: Asked, start: datetime, end: datetime) -> list[Call]:
    """The timetable's calls of the days that the period touches."""
    found: list[Call] = []
    for (station, numbers), day in product(asked.items(), _days(start, end)) if editions else ():
        calls = calls_on(editions, station, day)
        for number in calls if numbers is None else numbers:
            found += calls.get(number, ())
    return found


def _with_withdrawn(asked: Asked, start: datetime, end: datetime) -> list[Call]:
    rows = fetch(_ANNOUNCED, array(asked), day_of(start), day_of(end - end.resolution))
    editions = rows[0][0]
    announced = [
        as_call([station, train, *rest])
        for _, station, train, *rest in rows
        if station and ((numbers := asked[station]) is None or digits(train) in numbers)
    ]
    regular = _regular(editions, asked, start, end)
    if announced:
        trains = defaultdict[str, set[int]](set)
        for call in announced:
            trains[call.station].add(digits(call.train))
        around = _regular(editions, trains, start - 2 * DAY, end + 2 * DAY)
        announced, hidden = _laid_over(announced, around)
        regular = [call for call in regular if call not in hidden]
    start, end = localtime(start), localtime(end)  # times of one zone compare five times as fast
    found = [call for call in (*announced, *regular) if start <= call.due < end]
    return sorted(found, key=attrgetter("due", "station", "train", "run"))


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
    return calls_of(dict.fromkeys(stations, numbers), start, end)


def calls_of(asked: Asked, start: datetime, end: datetime) -> list[Call]:
    return [call for call in _with_withdrawn(asked, start, end) if not call.withdrawn]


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
    again = call.station in [each.station for each in journey]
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
    around = _with_withdrawn({station: [digits(train)]}, near - span, near + span)
    return (*(from_plain(row, Call) for row in nearest), *(x for x in around if not x.key))


def with_movements(
    station: str, planned: Iterable[Call], start: datetime, end: datetime
) -> list[tuple[tuple[Call, ...], str]]:
    """Each number's calls, and its movements of the period as a text that `seen` reads."""
    numbers = defaultdict[int, list[Call]](list)
    for call in planned:
        numbers[digits(call.train)].append(call)
    moved = dict(fetch(_SEEN, station, start, end, array(numbers))) if numbers else {}
    return [(tuple(own), moved.get(number, "")) for number, own in numbers.items()]


def seen(movements: str) -> list[Seen]:
    rows = (each.split("|") for each in movements.split(";") if each)
    return [
        Seen(id, train, datetime.fromisoformat(at), event == Move.DEPARTURE)
        for id, train, at, event in rows
    ]


@lru_cache(maxsize=MATCHINGS_KEPT)
def _matched(planned: tuple[Call, ...], movements: str) -> Mapping[str, Call]:
    return matched(planned, seen(movements))


def fulfilled(station: str, movements: Sequence[Written]) -> dict[str, Call]:
    """The call of each of these movements that had one, by its id."""
    if not movements:
        return {}
    # A call is due at its arrival, and the train may stand for long before it leaves.
    start = min(each.at for each in movements) - LATEST - DAY
    end = max(each.at for each in movements) + EARLIEST
    planned = calls([station], start, end, {each.train_number for each in movements})
    found: dict[str, Call] = {}
    for number in with_movements(station, planned, start - EARLIEST, end + LATEST):
        found |= _matched(*number)
    return found
