"""A small railway, the trips that its trains may make, and the kinds of step to try on it.

A ── AB ── B ── BC ── C        odd trains run from A; B may be a block post, C a siding on AB
"""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property

from journals.rules import commands as c
from journals.rules.clock import MOSCOW
from journals.rules.decide import outcome
from journals.rules.layout import Journal, Layout, Place, PlaceKind, StationSetup, Working
from journals.rules.passages import Run, Spot
from journals.rules.people import Person, Role
from journals.rules.world import World

# Within the week that the API takes entries for, and soon before midnight restarts the numbers.
START = datetime.combine(datetime.now(MOSCOW).date() - timedelta(days=3), time(23), MOSCOW)
LONG_AGO = timedelta(days=1)
WAIT = timedelta(minutes=40)  # longer than any interval between trains here
NAMES = {"A": "Софрино", "B": "Пушкино", "C": "Мытищи"}
SURNAMES = {"A": "Иванова", "B": "Петров", "C": "Сидоров"}
DISPATCHER = Person("dispatcher", "Волков", Role.DISPATCHER)
OFFICERS = {code: Person(code.lower(), name, Role.DUTY_OFFICER) for code, name in SURNAMES.items()}


@dataclass(frozen=True, eq=False)
class Trip:
    """What one train may set out to do, any number of times. Its number gives its direction."""

    train: str
    origin: str
    destination: str
    track: int = 1
    section: str = "AB"
    run: Run = Run()
    stop: Spot | None = None  # on ДУ-64
    helps: str = ""
    follower: str = ""  # may be asked for together with it, by time interval
    stalls_at: Spot | None = None  # where it, or its rest, may come to stand
    shunting: bool = False

    @cached_property
    def name(self):
        return self.train + " on II" * (self.track == 2) + " on BC" * (self.section == "BC")

    @cached_property
    def is_plain(self):
        return self.run == Run() and not (self.stop or self.shunting)

    @cached_property
    def odd(self):
        return int(self.train) % 2 == 1


@dataclass(frozen=True, eq=False)
class Scenario:
    """`steps` names the optional kinds of step; steps.py says what each adds.

    `troubles` bounds the drafts, irregular entries and mistaken entries in one history.
    `at_once` makes a read-back (1), or also its «Верно» (2), follow without interleaving.
    """

    name: str
    trips: tuple[Trip, ...]
    steps: str = ""
    signalling: Working = Working.TELEPHONE
    tracks: int = 1
    two_way: bool = False
    paper: str = ""
    post: bool = False
    siding: bool = False
    troubles: int = 1
    at_once: int = 2

    @cached_property
    def alphabet(self):
        return frozenset(self.steps.split())

    @cached_property
    def sections(self):
        return ("AB", "BC") if self.post else ("AB",)

    @cached_property
    def places(self):
        return "ABC" if self.post or self.siding else "AB"

    @cached_property
    def ends(self):
        return "AC" if self.post else "AB"


def context(actor, at, token, *, late=False):
    return c.Context(actor=actor, stations=frozenset(NAMES), at=at, token=token, late=late)


def _place(scenario, code):
    journal = Journal.PAPER if code in scenario.paper else Journal.ELECTRONIC
    kind, km = PlaceKind.STATION, None
    if scenario.post and code == "B":
        kind = PlaceKind.BLOCK_POST
    if scenario.siding and code == "C":
        kind, km = PlaceKind.AUXILIARY_POST, 108
    return Place(code=code, name=NAMES[code], journal=journal, kind=kind, km=km)


def _network(scenario):
    places = {code: _place(scenario, code) for code in scenario.places}
    layouts = tuple(
        Layout(
            code=code,
            odd_from=places[code[0]],
            odd_to=places[code[1]],
            tracks=scenario.tracks,
            signalling=scenario.signalling,
            two_way=scenario.two_way,
            run_minutes=15,
            km_from=km,
            km_to=km + 15,
            posts=(places["C"],) if scenario.siding else (),
            stretch=scenario.sections if scenario.post else (),
        )
        for code, km in zip(scenario.sections, (100, 115), strict=False)
    )
    stations = tuple(
        (place, StationSetup(district="", sections=tuple(s.code for s in layouts if s.has(code))))
        for code, place in places.items()
    )
    return c.DefineNetwork(stations=stations, sections=layouts)


def staffed_world(scenario):
    """Every electronic station has an officer, who knows the paper neighbours' surnames."""
    at = START - 2 * LONG_AGO
    admin = context(Person("admin", "", Role.ADMIN), at, "setup")
    _, world = outcome(World(whole=True), _network(scenario), admin)
    for code in scenario.places:
        if code in scenario.paper:
            continue
        ctx = context(OFFICERS[code], at, "setup")
        _, world = outcome(world, c.TakeDuty(station=code), ctx)
        for other in scenario.paper:
            surname = c.RecordNeighbourShift(
                station=code, neighbour=other, duty_officer=SURNAMES[other]
            )
            _, world = outcome(world, surname, ctx)
    return world
