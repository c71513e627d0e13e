"""A world to explore, one state of it, and a step from there."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from journals.rules import commands as c
from journals.rules.clock import MOSCOW
from journals.rules.people import Person
from journals.rules.world import World
from tests.safety.desk import Desk
from tests.safety.facts import Fact
from tests.safety.numbers import NAMESAKE, number
from tests.safety.past import Moment
from tests.safety.picture import Picture
from tests.safety.railway import Railway, Trip

WAIT = timedelta(minutes=40)  # longer than any interval between trains here
DAY = timedelta(days=1)
REASON = "так было"


@dataclass(frozen=True, eq=False)
class Scenario:
    """`steps` names the optional kinds of step, which the package `steps` lists."""

    name: str
    railway: Railway
    trips: tuple[Trip, ...]
    steps: str = ""
    troubles: int = 1  # at most so many in one history
    memory: int = 3  # an entry can prove wrong while among so many latest facts and commands
    at_once: int = 2  # a read-back (1), or also its «Верно» (2), follows with nothing in between
    set_ups: tuple[Railway, ...] = ()  # what the railway may be changed to
    start: datetime = datetime(2026, 3, 10, 3, tzinfo=MOSCOW)

    @cached_property
    def words(self):
        return frozenset(self.steps.split())

    @cached_property
    def has_namesakes(self):
        return any(NAMESAKE in trip.train for trip in self.trips)


class Step(NamedTuple):
    """Without a command, something happens that the journal does not hear of."""

    name: str
    command: c.Command | None = None
    facts: tuple[Fact, ...] = ()  # what truly happens
    then: Callable | None = None  # what else it does to the state
    actor: Person | None = None  # if not the one whose job it is
    at: datetime | None = None  # if not now
    waits: bool = False  # it cannot come in the same minute as what went before
    late: bool = False
    trouble: bool = False
    settles: bool = False  # it is on the way to a free, open line
    insists: bool = False  # it is true, so if refused it is repeated with a reason
    trip: Trip | None = None  # whose blank it is, since a number may not tell
    absurd: str = ""  # why the journal must turn it down


class Unwritten(NamedTuple):
    """A fact that has happened and is not in the journal yet."""

    step: Step
    at: datetime


class State(NamedTuple):
    scenario: Scenario
    railway: Railway
    trips: tuple[Trip, ...]
    now: datetime
    world: World  # the rules' own state, which nothing here looks into
    screen: dict  # line → what the journal shows of it
    picture: Picture = Picture()
    past: tuple[Moment, ...] = ()
    desk: Desk = Desk()
    unwritten: tuple[Unwritten, ...] = ()
    slip: str = ""  # the true number of the last arrival, if another was written
    renumbered: frozenset = frozenset()
    obstructions: frozenset = frozenset()  # (line, the station that said so)
    vouched: frozenset = frozenset()  # (line in doubt, station, what it confirmed)
    troubles: int = 0
    steps: int = 0

    def working(self, line):
        return self.screen[line].working

    def lists(self, line, train):
        """How many trains of this number the line shows."""
        return [number(each) for each in self.screen[line].trains].count(number(train))

    def is_unwritten(self, train):
        return any(each.step.facts[0].trip.train == train for each in self.unwritten)
