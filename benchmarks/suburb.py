"""A made-up suburban line: ten stations, 246 trains and about 3,600 movements a day.

Its timetable is turned so that a given moment is the evening peak. The work to be measured is then
the same at whatever hour the benchmark runs.
"""

import subprocess
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta
from heapq import merge
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

from benchmarks.product import PASSWORD, ROOT, Client, Product
from journals.rules.clock import MOSCOW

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


def _section(one: int, other: int) -> str:
    return f"L{min(one, other)}"


def timetable() -> dict[str, list[Call]]:
    """All trains keep one pace, so none overtakes another."""
    starts = [60 * (4 + hour) + 60 * n // of for hour, of in enumerate(HOURLY) for n in range(of)]
    from_city = [0, *accumulate(minutes + STOP_MINUTES for minutes in RUN_MINUTES)]
    trains = {}
    for turn, start in enumerate(starts):
        length, skipped = ROUTES[turn % len(ROUTES)]
        for odd in (True, False):
            way = list(range(length))[:: 1 if odd else -1]
            sections = ["", *(_section(*ends) for ends in pairwise(way)), ""]
            calls = []
            for place, (behind, ahead) in zip(way, pairwise(sections), strict=True):
                at = start + (from_city[place] if odd else from_city[-1] - from_city[place])
                stop = 0 if place in skipped else STOP_MINUTES
                main, side = ("I", "3") if odd else ("II", "4")
                track = main if behind and ahead else side
                calls.append(Call(STATIONS[place], at, at + stop, track, behind, ahead))
            trains[str(6002 + 2 * turn - odd)] = calls
    return trains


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


def entries(peak: datetime, first_day: int) -> Iterator[Entry]:
    """All that the officers enter, in order and without end. Day 0 is the one of the peak."""
    trains = timetable()
    for day in count(first_day):
        start = peak - PEAK + timedelta(days=day)
        runs = (
            _entries(train, calls, start + timedelta(minutes=LATE_MINUTES[n % len(LATE_MINUTES)]))
            for n, (train, calls) in enumerate(trains.items())
        )
        yield from merge(*runs, key=lambda entry: entry.at)


def define(product: Product, names: tuple[str, ...], run_minutes: tuple[int, ...]) -> None:
    """A double line under automatic block, with an officer at each station and a dispatcher."""
    admin, codes = product.client(), [f"S{n}" for n in range(len(names))]
    table = [{"name": n, "length_wagons": 57, "passenger": True} for n in ("I", "II", *"3456")]
    station = {"district": "Пригородный участок", "track_table": table}
    kms = pairwise([0, *accumulate(run_minutes)])
    sections = [
        {"code": _section(n, n + 1), "odd_from": codes[n], "odd_to": codes[n + 1]}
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


def build(product: Product) -> datetime:
    """The line, with its plan and its running from before yesterday until now. Gives the peak."""
    define(product, NAMES, RUN_MINUTES)
    peak = datetime.now(MOSCOW).replace(second=0, microsecond=0)
    filling = [sys.executable, "-m", "benchmarks.suburb_history", peak.isoformat()]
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
