"""What is on a track, or has been let onto it.

A track runs from station to station, across its posts and sidings. Positions are metres from the
station that odd trains leave.
"""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, IntEnum, auto


@dataclass(frozen=True, slots=True)
class Span:
    """Both ends belong to it."""

    low: int
    high: int

    def overlaps(self, other: "Span") -> bool:
        return self.low <= other.high and other.low <= self.high


class Part(Enum):
    TRAIN = auto()
    BANKER = auto()  # one that will drop off and come back
    WAGONS = auto()  # what a train left behind
    OBSTRUCTION = auto()
    SHUNTING = auto()  # whatever a station sends out under its neighbour's consent


class Stage(IntEnum):
    AGREED = auto()  # a consent or an order keeps the way for it
    PERMITTED = auto()  # its blank is issued
    OUT = auto()


class Authority(Enum):
    """What keeps a body apart from the others."""

    WHOLE_LINE = auto()
    SIGNALS = auto()
    TIME = auto()
    WORKS = auto()  # ДУ-64: as far as a named spot


@dataclass(frozen=True, slots=True, kw_only=True)
class Body:
    id: str
    identity: str  # shared by a train's parts, and by its runs on either side of a post
    train: str
    number: int
    return_number: int | None = None  # a work train may have two
    part: Part = Part.TRAIN
    stage: Stage
    authority: Authority
    origin: str
    destination: str
    first_station: str  # where it came onto the track, if its origin is a block post
    heading: int  # +1 for the odd direction, -1 for the even
    entry: int
    limit: int  # the furthest that it is authorised to go
    stands_at: int | None = None
    at_destination: bool = False  # held at a block post's signal
    runs_on: bool = True  # it will neither stand on the line nor come back along it
    left: tuple[datetime, int] | None = None  # when, and in what turn; None if order is unknown
    follows: str = ""  # the first of a pair that follows by time interval
    helps: int | None = None  # the number of the train that it is sent to
    found: bool = False  # known to be there, rather than let in
    namesake: bool = False  # said to be another train than the earlier one of its number
    ahead_of_closure: bool = False

    def is_numbered(self, number: int | None) -> bool:
        return number is not None and number in (self.number, self.return_number)

    def shares_number(self, other: "Body") -> bool:
        return self.is_numbered(other.number) or self.is_numbered(other.return_number)

    @property
    def is_out(self) -> bool:
        return self.stage is Stage.OUT

    @property
    def way(self) -> Span:
        """All that it is authorised into, and wherever it was reported to stand."""
        known = (self.entry, self.limit, self.entry if self.stands_at is None else self.stands_at)
        return Span(min(known), max(known))

    def beyond(self, one: int, other: int) -> int:
        """How far `one` lies past `other` in this body's direction of travel."""
        return (one - other) * self.heading


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    """An entry that says where a body has got to."""

    body: str
    position: int
    heading: int  # the way that it moved to get there
    at: datetime
    leaves: bool  # it is off the track; at a block post it is not
