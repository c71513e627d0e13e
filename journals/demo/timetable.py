"""The training timetable: the day that was played, then through trains on the short clock."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from journals.demo.line import ADMIN, ALDER, BIRCH, ELM, HOME, LIME
from journals.movements.models import Movement
from journals.rules.clock import day_bounds, day_of
from journals.rules.commands import Move
from journals.rules.trains import digits
from journals.timetable.importing import replace_timetable
from journals.timetable.trips import DAY, Days, Reading, Stop, Trip

MAIN_LINE = (ELM, BIRCH, HOME, LIME, ALDER)
NUMBERS = range(7001, 7241)
EVERY = DAY // len(NUMBERS)  # seconds between trains, which go each way in turn
RUNNING = 60
WAITS = timedelta(minutes=4)  # for a free line, before it is given up
_USUAL_LATENESS = (0, 0, 2, 0, 0, 7, 0, 1, 0, 14, 3)  # minutes
_LONGEST_STOP = timedelta(hours=2)
_SECOND = timedelta(seconds=1)


def load(now: datetime) -> None:
    today = day_of(now)
    trips = list(_as_played())
    for turn, number in enumerate(NUMBERS):
        route = MAIN_LINE if number % 2 else MAIN_LINE[::-1]
        times = range(turn * EVERY, DAY + EVERY, RUNNING)
        stops = [Stop(code, time, time) for code, time in zip(route, times, strict=False)]
        has_gone = day_bounds(today)[0] + timedelta(seconds=turn * EVERY) < now
        trips.append(Trip(str(number), Days(today + timedelta(days=has_gone)), stops))
    replace_timetable(ADMIN.person, Reading(trips), "Учебное расписание")


def _as_played() -> Iterator[Trip]:
    """Each run of the past day, planned a little earlier than some of them really went."""
    runs = defaultdict[str, list[list[Movement]]](list)
    moved = Movement.objects.filter(event__in=(Move.ARRIVAL, Move.DEPARTURE), errand={})
    for each in moved.filter(taken_back_at=None).order_by("at", "position"):
        own = runs[each.train]
        if not own or each.at - own[-1][-1].at > _LONGEST_STOP:
            own.append([])
        own[-1].append(each)
    for train, own in runs.items():
        late = timedelta(minutes=_USUAL_LATENESS[digits(train) % len(_USUAL_LATENESS)])
        for run in own:
            day = day_of(run[0].at - late)
            times = defaultdict[str, dict[str, int]](dict)
            for each in run:
                times[each.place][each.event] = (each.at - late - day_bounds(day)[0]) // _SECOND
            stops = [
                Stop(at, x.get(Move.ARRIVAL), x.get(Move.DEPARTURE)) for at, x in times.items()
            ]
            yield Trip(train, Days(day, day), stops)


class Due(NamedTuple):
    train: str
    since: timedelta


def due(station: str, now: datetime) -> Due | None:
    """The train that should start from this station now."""
    turn, since = divmod(now - day_bounds(day_of(now))[0], timedelta(seconds=EVERY))
    starts_here = station == (ELM if NUMBERS[turn] % 2 else ALDER)
    return Due(str(NUMBERS[turn]), since) if starts_here and since < WAITS else None
