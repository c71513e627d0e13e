"""A made-up suburban line: ten stations, 246 trains and about 3,600 movements a day.

Its timetable is turned so that a given moment is the evening peak. The work to be measured is then
the same at whatever hour the benchmark runs. Several `lines` lie end to end in one district.
"""

import subprocess
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta
from heapq import merge
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

from benchmarks.product import PASSWORD, ROOT, Client, Product
from journals.rules.clock import MOSCOW, day_bounds

NAMES = (
    *("Городская", "Заводская", "Парковая", "Узловая", "Речная"),
    *("Дачная", "Озёрная", "Луговая", "Полевая", "Дальняя"),
)
STATIONS = tuple(f"S{n}" for n in range(len(NAMES)))  # each is also its duty officer's username
BUSIEST, DISPATCHER = STATIONS[2], "dnc"
RUN_MINUTES = (4, 6, 4, 4, 7, 3, 2, 11, 8)
STOP_MINUTES, PEAK = 1, timedelta(hours=18)
# Trains each way, by the hour from 04:00.
HOURLY = (3, 6, 8, 9, 7, 7, 8, 4, 4, 4, 7, 5, 8, 8, 8, 7, 8, 6, 4, 2)
# How many stations from the city a train serves, and those that it runs through; taken in turn.
ROUTES = (
    *((10, ()), (10, (5, 7)), (7, ()), (10, (7,)), (10, (4, 5, 7, 8)), (10, ())),
    *((4, ()), (10, (5, 7, 8)), (10, ()), (7, (5,)), (10, (4, 5, 7)), (10, ())),
)
LATE_MINUTES = (0, 0, 1, 0, 2, 0, 1)


class Call(NamedTuple):
    """Minutes from the start of the timetable's day. The sections are empty at the run's ends."""

    station: str
    arrives: int
    departs: int
    track: str
    from_section: str
    to_section: str


class Entry(NamedTuple):
    at: datetime
    station: str
    route: str
    body: dict[str, Any]


def _calls(turn: int, start: int, line: int, *, odd: bool) -> Iterator[Call]:
    """All trains keep one pace, so none overtakes another."""
    from_city = [0, *accumulate(minutes + STOP_MINUTES for minutes in RUN_MINUTES)]
    (length, skipped), city = ROUTES[turn % len(ROUTES)], line * len(NAMES)
    way = list(range(length))[:: 1 if odd else -1]
    sections = ["", *(f"L{city + min(ends)}" for ends in pairwise(way)), ""]
    main, side = ("I", "3") if odd else ("II", "4")
    for place, (behind, ahead) in zip(way, pairwise(sections), strict=True):
        at = start + (from_city[place] if odd else from_city[-1] - from_city[place])
        stop = 0 if place in skipped else STOP_MINUTES
        track = main if behind and ahead else side
        yield Call(f"S{city + place}", at, at + stop, track, behind, ahead)


def timetable(lines: int = 1) -> dict[str, list[Call]]:
    starts = [60 * (4 + hour) + 60 * n // of for hour, of in enumerate(HOURLY) for n in range(of)]
    # There are too few suburban numbers for ten lines.
    numbers = [6002, *range(1002, 4000, 2 * len(starts))]
    return {
        str(numbers[line] + 2 * turn - odd): list(_calls(turn, start, line, odd=odd))
        for line in range(lines)
        for turn, start in enumerate(starts)
        for odd in (True, False)
    }


def _entries(train: str, calls: list[Call], start: datetime) -> Iterator[Entry]:
    for station, arrives, departs, track, behind, ahead in calls:
        comes, goes = (start + timedelta(minutes=each) for each in (arrives, departs))
        about = {"train": train, "station_track": track}
        came, went = {"from_section": behind}, {"to_section": ahead}
        if comes == goes:
            yield Entry(comes, station, "movements", {"event": "pass"} | about | came | went)
            continue
        if behind:
            yield Entry(comes, station, "movements", {"event": "arrival"} | about | came)
        if ahead:
            yield Entry(goes, station, "movements", {"event": "departure"} | about | went)
        else:
            yield Entry(goes, station, "train-endings", {"train": train})


def entries(peak: datetime, first_day: int, lines: int = 1) -> Iterator[Entry]:
    """All that the officers enter, in order and without end. Day 0 is the one of the peak."""
    trains = timetable(lines)
    for day in count(first_day):
        start = peak - PEAK + timedelta(days=day)
        runs = (
            _entries(train, calls, start + timedelta(minutes=LATE_MINUTES[n % len(LATE_MINUTES)]))
            for n, (train, calls) in enumerate(trains.items())
        )
        yield from merge(*runs, key=lambda entry: entry.at)


def _define(product: Product, lines: int) -> None:
    """A double line under automatic block, with an officer at each station and a dispatcher."""
    names = [f"{name}-{line + 1}" if line else name for line in range(lines) for name in NAMES]
    run_minutes = ((*RUN_MINUTES, 5) * lines)[:-1]
    admin, codes = product.client(), [f"S{n}" for n in range(len(names))]
    table = [{"name": n, "length_wagons": 57, "passenger": True} for n in ("I", "II", *"3456")]
    station = {"district": "Пригородный участок", "track_table": table}
    kms = pairwise([0, *accumulate(run_minutes)])
    sections = [
        {"code": f"L{n}", "odd_from": codes[n], "odd_to": codes[n + 1]}
        | {"tracks": 2, "signalling": "automatic_block"}
        | {"run_minutes": to - since, "km_from": since, "km_to": to}
        for n, (since, to) in enumerate(kms)
    ]
    stations = [{"code": c, "name": n} | station for c, n in zip(codes, names, strict=True)]
    admin.post("/network/import", {"stations": stations, "sections": sections})
    people = [(code, "Дежурный", "duty_officer", [code]) for code in codes]
    for username, surname, role, own in (*people, (DISPATCHER, "Диспетчер", "dispatcher", codes)):
        person = {"username": username, "surname": surname, "role": role, "stations": own}
        admin.post("/users", person | {"password": PASSWORD})
    product.client(DISPATCHER).post("/dispatcher-shifts", {})


def build(product: Product, lines: int = 1, running: timedelta | None = None) -> datetime:
    """Gives the peak, which is now. Trains have run for so long, or else since before yesterday."""
    _define(product, lines)
    peak = datetime.now(MOSCOW).replace(second=0, microsecond=0)
    since = peak - running if running else day_bounds(peak.date())[0] - timedelta(hours=25)
    filling = [sys.executable, "-m", "benchmarks.suburb_history", *map(str, (since, peak, lines))]
    subprocess.run(filling, env=product.env, cwd=ROOT, check=True)
    return peak


class Driver:
    """Goes on with the day over HTTP from where `build` left it, without waiting for the clock."""

    def __init__(self, product: Product, peak: datetime) -> None:
        self._tokens = {code: product.client(code).headers for code in STATIONS}
        self._client = Client(product.port)
        self._entries = (entry for entry in entries(peak, 0) if entry.at > peak)
        self.due = next(self._entries)

    def step(self) -> None:
        self._client.headers = self._tokens[self.due.station]
        self._client.post(f"/stations/{self.due.station}/{self.due.route}", self.due.body)
        self.skip()

    def skip(self) -> None:
        """The entry that is due was made in some other way."""
        self.due = next(self._entries)

    def advance(self) -> None:
        """Until the busiest station's turn."""
        while self.due.station != BUSIEST:
            self.step()
