"""The simulated neighbours and dispatcher, live and on a short clock."""

import time
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NoReturn

from django.utils import timezone

from config import pulse
from journals.demo import dispatcher, line, take_backs
from journals.demo.line import EAST, HOME, LESSON, NEIGHBOURS, WEST
from journals.demo.progress import opened_at, progress
from journals.demo.railway import Railway
from journals.demo.traffic import Pace, Service
from journals.ledger.models import Entry, Head
from journals.network.models import User

SECOND, MINUTE = timedelta(seconds=1), timedelta(minutes=1)
LISTEN_SECONDS = 0.4
LOOK_ROUND_SECONDS = 2
ATTENDED_FOR = 10 * MINUTE
# The newcomer's first train waits this long for the refusal that it is there to cause.
LESSON_RUNNING = 2 * MINUTE
LIVE = Pace(
    services=(
        Service(line.ELM, line.FAR_WEST, 140 * SECOND, (200, 2200, 2400, 6200)),
        Service(line.ALDER, line.FAR_EAST, 190 * SECOND, (200, 2200, 2400, 6200)),
        Service(line.ROWAN, line.BRANCH, 250 * SECOND, (3100, 6400)),
        Service(line.BIRCH, line.FAR_WEST, 170 * SECOND, (2500, 6500)),
        Service(line.LIME, line.FAR_EAST, 220 * SECOND, (2600, 6600)),
        Service(line.PINE, line.BRANCH, 280 * SECOND, (2700, 6700)),
        Service(line.PINE, LESSON, 8 * MINUTE, (3200,)),
    ),
    number_lasts=MINUTE,
    longest_stop=MINUTE,
    running=25 * SECOND,
    home_headway=3 * MINUTE,
    by_timetable=True,
)


def run() -> NoReturn:
    """Between looks round it reads one number, the ledger's last."""
    seen, looked = -1, 0.0
    while True:
        last = Head.objects.values_list("seq", flat=True).get()
        if last != seen or time.monotonic() - looked >= LOOK_ROUND_SECONDS:
            seen, looked = last, time.monotonic()
            look_round(timezone.now())
        pulse.send()
        time.sleep(LISTEN_SECONDS)


def look_round(now: datetime) -> bool:
    """Everyone does at most one thing. Says whether a station did."""
    railway = Railway(now)
    dispatcher.give_missing_orders(railway)
    take_backs.confirm(railway)
    return railway.take_turns(NEIGHBOURS, _pace(now))


def _pace(now: datetime) -> Pace:
    so_far = progress()
    left_alone = {LESSON, WEST, EAST} if not _is_attended(now) else set()
    if not so_far.done:
        left_alone.add(LESSON)
    slow_running = {} if so_far.refused else {LESSON: LESSON_RUNNING}
    return replace(LIVE, left_alone=frozenset(left_alone), slow_running=slow_running)


def _is_attended(now: datetime) -> bool:
    """Someone has lately signed in to the newcomer's station or written in its journals."""
    since = now - ATTENDED_FOR
    if User.objects.filter(stations=[HOME], last_login__gt=since).exists():
        return True
    entries = Entry.objects.filter(station=HOME).order_by("-seq")
    last = entries.values_list("recorded_at", flat=True).first()
    return last is not None and last > max(since, opened_at())
