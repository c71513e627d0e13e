"""The fixed shape of stations and sections."""

from dataclasses import dataclass, field
from enum import StrEnum

from journals.rules.track_table import StationTrack
from journals.rules.workings import FAILURE_WORKINGS as FAILURE_WORKINGS
from journals.rules.workings import FOLLOWING_WORKINGS as FOLLOWING_WORKINGS
from journals.rules.workings import SIGNALLINGS as SIGNALLINGS
from journals.rules.workings import WORKING_NAMES as WORKING_NAMES
from journals.rules.workings import Working as Working


class Journal(StrEnum):
    ELECTRONIC = "electronic"
    PAPER = "paper"
    UNSTAFFED = "unstaffed"


class PlaceKind(StrEnum):
    STATION = "station"
    BLOCK_POST = "block_post"
    AUXILIARY_POST = "auxiliary_post"


ROMAN = {1: "I", 2: "II", 3: "III", 4: "IV"}


def km_text(km: float) -> str:
    return f"{km:.3f}".rstrip("0").rstrip(".").replace(".", ",")


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    """A station or post, as its neighbours know it."""

    code: str
    name: str
    journal: Journal = Journal.ELECTRONIC
    kind: PlaceKind = PlaceKind.STATION
    km: float | None = None  # where an auxiliary post stands
    centralised: bool = False
    on_reserve: bool = False
    # Marked «работает на бумаге» while it is cut off.
    on_paper: bool = field(default=False, metadata={"added": True})
    genitive: str = field(default="", metadata={"added": True})

    @property
    def as_origin(self) -> str:
        """Fills «из …»."""
        return self.genitive or self.name

    @property
    def keeper(self) -> Journal:
        return Journal.PAPER if self.on_paper and self.has_desk else self._usual_keeper

    @property
    def has_desk(self) -> bool:
        """Its own officer keeps its journal here, whenever its link allows."""
        return self._usual_keeper is Journal.ELECTRONIC

    @property
    def _usual_keeper(self) -> Journal:
        """Under centralised control the dispatcher keeps the journal (9/7)."""
        return Journal.UNSTAFFED if self.centralised and not self.on_reserve else self.journal

    @property
    def is_electronic(self) -> bool:
        return self.keeper is Journal.ELECTRONIC

    @property
    def is_post(self) -> bool:
        return self.kind is not PlaceKind.STATION


@dataclass(frozen=True, slots=True, kw_only=True)
class StationSetup:
    """What a station has and how it prints. An empty `tracks` accepts any station track."""

    district: str
    sections: tuple[str, ...] = ()
    tracks: tuple[str, ...] = ()
    signals: tuple[str, ...] = ()
    counters: tuple[str, ...] = ()
    tinted_blanks: bool = True
    blanks_on_a4: bool = False
    park_signing: bool = False
    extra_columns: bool = False
    issues_warnings: bool = field(default=False, metadata={"added": True})
    reads_orders_back: bool = field(default=False, metadata={"added": True})
    wrong_line_needs_owner: bool = field(default=False, metadata={"added": True})
    # Turns on the checks of receiving. `tracks` then has the same names.
    track_table: tuple[StationTrack, ...] = field(default=(), metadata={"added": True})


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    code: str
    odd_from: Place
    odd_to: Place
    tracks: int
    signalling: Working
    two_way: bool = False
    # On a double line too, each train is reported in (G/48).
    arrivals_reported: bool = field(default=False, metadata={"added": True})
    # 1/10, 1/17 on the right track, 3/12, 4/28, 14/2.
    full_checks: bool = field(default=False, metadata={"added": True})
    run_minutes: int
    least_interval: int = field(default=0, metadata={"added": True})  # minutes, by local act (6/3)
    km_from: float
    km_to: float
    district: str = ""
    posts: tuple[Place, ...] = ()  # auxiliary posts
    stretch: tuple[str, ...] = ()  # with block posts: every section from station to station

    @property
    def name(self) -> str:
        return f"{self.odd_from.name} — {self.odd_to.name}"

    @property
    def first_section(self) -> str:
        """Names the whole stretch."""
        return self.stretch[0] if self.stretch else self.code

    @property
    def places(self) -> tuple[Place, ...]:
        return (self.odd_from, self.odd_to, *self.posts)

    @property
    def track_numbers(self) -> range:
        return range(1, self.tracks + 1)

    def has(self, station: str) -> bool:
        return any(place.code == station for place in self.places)

    def place(self, station: str) -> Place:
        return {place.code: place for place in self.places}[station]

    def start(self, *, odd: bool) -> Place:
        return self.odd_from if odd else self.odd_to

    def end(self, *, odd: bool) -> Place:
        return self.odd_to if odd else self.odd_from

    def across_from(self, station: str) -> Place:
        return self.end(odd=station == self.odd_from.code)

    def is_reversible(self, track: int) -> bool:
        """A single line and the third track of three carry trains both ways."""
        return track == self.tracks and track % 2 == 1

    def is_right(self, track: int, *, odd: bool) -> bool:
        return self.is_reversible(track) or (track % 2 == 1) == odd

    def right_track(self, *, odd: bool) -> int:
        return 1 if odd or self.tracks == 1 else 2

    def is_signalled_both_ways(self, track: int) -> bool:
        """Cab signalling always is (app. 2, cl. 1)."""
        return (
            self.two_way or self.is_reversible(track) or self.signalling is Working.CAB_SIGNALLING
        )

    def covers(self, km: float) -> bool:
        return min(self.km_from, self.km_to) <= km <= max(self.km_from, self.km_to)

    def progress(self, km: float, *, odd: bool) -> float:
        """Grows in the direction of travel, whichever way the kilometres run."""
        return km if (self.km_to > self.km_from) == odd else -km

    def track_word(self, track: int) -> str:
        """Fills «по … пути»."""
        return "главному" if self.tracks == 1 else ROMAN[track]

    def line_name(self, track: int) -> str:
        if self.tracks == 1:
            return f"Перегон {self.name}"
        return f"{ROMAN[track]} путь перегона {self.name}"
