"""The line, its people and a day of work up to now, made through the ordinary commands."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from unittest.mock import patch

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from journals.demo import dispatcher, line, timetable
from journals.demo.line import HOME, SHIFTS
from journals.demo.progress import OPENING_NOTE
from journals.demo.railway import Railway
from journals.demo.stories import STORIES, Story
from journals.demo.traffic import Pace, Service
from journals.ledger.setup import change_network, save_user
from journals.ledger.write import writing
from journals.network.authors import SYSTEM, Author
from journals.network.models import User
from journals.rules import commands as c
from journals.rules.clock import minute_of, moscow

MINUTE = timedelta(minutes=1)
MINUTES = 24 * 60
SHIFT_CHANGES = ((8, 0), (20, 0))
DAY = Pace(
    services=(
        Service(line.ELM, line.FAR_WEST, 83 * MINUTE, (100, 2100, 2300, 6100)),
        Service(line.ALDER, line.FAR_EAST, 97 * MINUTE, (100, 2100, 2300, 6100)),
        Service(HOME, line.LESSON, 255 * MINUTE, (3000, 6300)),
        Service(line.ROWAN, line.BRANCH, 262 * MINUTE, (3000, 6300)),
    ),
    number_lasts=30 * MINUTE,
    longest_stop=60 * MINUTE,
)
# The lines of the newcomer's station empty in time for the demo's opening.
LAST_MINUTES = 18
WINDING_DOWN = replace(DAY, left_alone=frozenset({line.LESSON, line.WEST, line.EAST}))


def make() -> None:
    """One transaction: a start that is killed halfway leaves nothing."""
    start = minute_of(moscow(timezone.now())) - MINUTES * MINUTE
    with transaction.atomic():
        with _clock_at(start):
            _define_line()
            railway = Railway(start, replaying=True)
            _take_first_shifts(railway)
        _work_the_day(railway, start)
        railway.do(line.OFFICER, c.WriteNote(station=HOME, text=OPENING_NOTE))


@contextmanager
def _clock_at(moment: datetime) -> Iterator[None]:
    """Without this the journals would mark the whole day as entered late."""
    with patch.object(timezone, "now", lambda: moment):
        yield


def _define_line() -> None:
    with writing(SYSTEM) as write:
        change_network(write, line.NETWORK)
        for author in line.EVERYONE:
            person = author.person
            surname, _, initials = person.name.partition(" ")
            user = User(username=person.username, surname=surname, initials=initials)
            save_user(write, user, {"role": person.role, "stations": sorted(author.stations)})
    usernames = [login.author.person.username for login in line.LOGINS]
    # Hashing is slow by design, so the one password is hashed once.
    User.objects.filter(username__in=usernames).update(password=make_password(line.PASSWORD))


def _take_first_shifts(railway: Railway) -> None:
    for code, (first, _) in SHIFTS.items():
        railway.do(first, c.TakeDuty(station=code))
    surnames = c.RecordNeighbourShift(
        station=HOME, neighbour=line.PAPER, duty_officer=line.PAPER_OFFICER
    )
    railway.do(line.OFFICER, surnames)
    railway.do(line.SIMULATED_DISPATCHER, c.TakeDistrict())


def _change_shifts(railway: Railway, minute: int) -> None:
    """A day has two changes, so it ends with those who began it."""
    for code, pair in SHIFTS.items():
        leaving, coming = pair if railway.officer(code) == pair[0] else reversed(pair)
        readings = {name: 112 * n + minute // 720 for n, name in enumerate(line.COUNTERS, 1)}
        inventory = "тормозные башмаки — 12, курбели — 2"
        railway.do(
            leaving,
            c.HandOver(station=code, to=coming.person, counters=readings, inventory=inventory),
        )
        railway.do(coming, c.TakeDuty(station=code))


@dataclass(slots=True)
class _Telling:
    story: Story
    step: c.Command | int | None = 0

    def go_on(self, railway: Railway) -> None:
        """As far as this minute allows."""
        while self.step is not None:
            if isinstance(self.step, c.Command):
                if not railway.attempt(_author_of(railway, self.step), (self.step,)):
                    return
            elif self.step:
                self.step -= 1
                return
            self.step = next(self.story, None)


def _author_of(railway: Railway, command: c.Command) -> Author:
    officer = railway.officer(command.station) if isinstance(command, c.StationCommand) else None
    return officer or line.SIMULATED_DISPATCHER


def _work_the_day(railway: Railway, start: datetime) -> None:
    tellings: list[_Telling] = []
    for minute in range(1, MINUTES + 1):
        railway.now = now = start + minute * MINUTE
        with _clock_at(now):
            if (now.hour, now.minute) in SHIFT_CHANGES:
                _change_shifts(railway, minute)
            if minute % 60 == 0 and (story := STORIES.get(minute // 60)):
                tellings.append(_Telling(story(railway)))
            for telling in tellings:
                telling.go_on(railway)
            pace = _pace(minute)
            while railway.take_turns(SHIFTS, pace):
                pass
    if stuck := [telling.step for telling in tellings if telling.step is not None]:
        raise RuntimeError(f"the rules never allowed {stuck}")
    railway.do(line.OPERATOR, c.TakeDuty(station=HOME))
    timetable.load(railway.now)
    dispatcher.announce_trains(railway)
    railway.do(line.SIMULATED_DISPATCHER, c.HandDistrictOver(note="Проследите за окончанием окна"))


def _pace(minute: int) -> Pace:
    """The services begin one after another, not all in the first minute."""
    if minute > MINUTES - LAST_MINUTES:
        return WINDING_DOWN
    return replace(DAY, services=DAY.services[: 1 + minute // 35])
