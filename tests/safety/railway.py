"""A small railway, its people, and the trips that its trains may make.

    km 100      108      115           130
        A ────── P ────── B ─────────── C        odd trains run from A

P is a siding. B ends the railway, or is a station or a block post on the way to C.
"""

from dataclasses import dataclass, fields, replace
from functools import cache, cached_property

from journals.rules import commands as c
from journals.rules.layout import Journal, Layout, Place, PlaceKind, StationSetup, Working
from journals.rules.passages import Run, Spot
from journals.rules.people import Person, Role

KM = {"A": 100, "P": 108, "B": 115, "C": 130}
RUN_MINUTES = 15
NAMES = {"A": "Софрино", "B": "Пушкино", "C": "Мытищи", "P": "Пост 108 км"}
SURNAMES = {"A": "Иванова", "B": "Петров", "C": "Сидоров", "P": "Белов"}
OFFICERS = {code: Person(code.lower(), name, Role.DUTY_OFFICER) for code, name in SURNAMES.items()}
RELIEF = Person("relief", "Кузнецов", Role.DUTY_OFFICER)
OPERATOR = Person("operator", "Орлова", Role.OPERATOR)
DISPATCHER = Person("dispatcher", "Волков", Role.DISPATCHER)
ADMIN = Person("admin", "", Role.ADMIN)

BY_SIGNALS = ("automatic_block", "cab_signalling")
BY_TIME = ("written_notices", "time_separation")


@dataclass(frozen=True, eq=False)
class Trip:
    """What one train may set out to do, as far as the next place, any number of times."""

    train: str
    origin: str
    destination: str
    track: int = 1
    turn: float | None = None  # it runs to this kilometre and back
    banker: float | None = None  # its banker returns from this kilometre
    stop: float | None = None  # on ДУ-64
    helps: str = ""
    follower: str = ""  # may be asked for together with it, by time interval
    stalls: tuple[float, ...] = ()  # where it, or its rest, may come to stand
    shunting: bool = False

    @cached_property
    def section(self):
        return "BC" if "C" in (self.origin, self.destination) else "AB"

    @cached_property
    def line(self):
        return self.section, self.track

    @cached_property
    def odd(self):
        return KM[self.destination] > KM[self.origin]

    @cached_property
    def comes_back(self):
        return bool(self.turn or self.stop or self.shunting)

    @cached_property
    def is_plain(self):
        return not (self.comes_back or self.banker or "P" in (self.origin, self.destination))

    @cached_property
    def name(self):
        limit = self.turn or self.stop
        way = f"{self.origin}-{f'km{limit}' if limit else self.destination}"
        extras = f"/{self.track}" * (self.track > 1) + "+banker" * bool(self.banker)
        return f"{self.train}[{way}{extras}{'+shunting' * self.shunting}]"

    @cached_property
    def onward(self):
        """The same train's trip beyond B."""
        turns_short = self.turn and (self.turn < KM["B"]) == self.odd
        if self.destination != "B" or self.stop or self.shunting or turns_short:
            return None
        shift, end = (15, "C") if self.odd else (-15, "A")
        stalls = tuple(round(km + shift, 1) for km in self.stalls)
        return replace(self, origin="B", destination=end, banker=None, stalls=stalls)


@dataclass(frozen=True)
class Railway:
    signalling: Working = Working.TELEPHONE
    tracks: int = 1
    two_way: bool = False
    middle: str = ""  # what B is if the railway goes on to C: "station" or "post"
    siding: bool = False
    checked: bool = False  # with `arrivals_reported` and `full_checks`
    paper: str = ""
    unstaffed: str = ""
    falling: bool = False  # the journal's kilometres fall from A to C

    def __str__(self):
        given = ((each, getattr(self, each.name)) for each in fields(self)[1:])
        unusual = [f"{each.name}={value}" for each, value in given if value != each.default]
        return " ".join([self.signalling, *unusual])

    @cached_property
    def post(self):
        return self.middle == "post"

    @cached_property
    def sections(self):
        return ("AB", "BC") if self.middle else ("AB",)

    @cached_property
    def lines(self):
        return tuple((code, n + 1) for code in self.sections for n in range(self.tracks))

    @cached_property
    def places(self):
        return "AB" + "C" * bool(self.middle) + "P" * self.siding

    @cached_property
    def outside(self):
        """The places where no officer works in the system."""
        return tuple(self.paper + self.unstaffed)

    @cached_property
    def staffed(self):
        return tuple(code for code in self.places if code not in self.outside)

    def keepers(self, section):
        return [code for code in section if code in self.staffed]

    def surname(self, place):
        return DISPATCHER.name if place in self.unstaffed else SURNAMES[place]

    def km(self, km):
        """The judge's kilometre as the journal has it."""
        return round(KM["A"] + KM["C"] - km, 1) if km and self.falling else km

    def spot(self, km):
        return km and Spot(*divmod(round(10 * self.km(km)), 10))

    def run(self, trip):
        return Run(to_km=self.km(trip.turn), banker_km=self.km(trip.banker))

    def place(self, code):
        journal = Journal.UNSTAFFED if code in self.unstaffed else Journal.ELECTRONIC
        place = Place(
            code=code, name=NAMES[code], journal=Journal.PAPER if code in self.paper else journal
        )
        if code == "P":
            return replace(place, kind=PlaceKind.AUXILIARY_POST, km=self.km(KM["P"]))
        return replace(place, kind=PlaceKind.BLOCK_POST) if self.post and code == "B" else place

    def layout(self, code):
        return Layout(
            code=code,
            odd_from=self.place(code[0]),
            odd_to=self.place(code[1]),
            tracks=self.tracks,
            signalling=self.signalling,
            two_way=self.two_way,
            arrivals_reported=self.checked,
            full_checks=self.checked,
            run_minutes=RUN_MINUTES,
            km_from=self.km(KM[code[0]]),
            km_to=self.km(KM[code[1]]),
            posts=(self.place("P"),) if self.siding and code == "AB" else (),
            stretch=self.sections if self.post else (),
        )

    def definition(self):
        layouts = tuple(self.layout(code) for code in self.sections)
        stations = tuple(
            (
                self.place(code),
                StationSetup(district="", sections=tuple(s.code for s in layouts if s.has(code))),
            )
            for code in self.places
        )
        return c.DefineNetwork(stations=stations, sections=layouts)


@cache
def legs(railway, trips):
    """Those of the trips that this railway has room for, each with its trip beyond B."""

    def fits(trip):
        beyond = trip.turn and trip.onward
        starts = not (railway.post and trip.origin == "B") and (railway.post or not beyond)
        places = trip.origin in railway.places and trip.destination in railway.places
        return starts and places and trip.track <= railway.tracks

    first = [trip for trip in trips if fits(trip)]
    return (*first, *(trip.onward for trip in first if railway.middle and trip.onward))
