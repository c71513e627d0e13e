"""What a station with a track table keeps about its tracks, besides the trains that stand there."""

from dataclasses import dataclass
from datetime import datetime

from journals.rules.commands import Standing


@dataclass(frozen=True, slots=True, kw_only=True)
class TrackClosure:
    station_track: str
    since: datetime
    reason: str
    late: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class LeftWagons:
    """All the wagons on a track that belong to no train."""

    station_track: str
    since: datetime
    wagons: int | None = None
    explosives: bool = False
    note: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TrackOrder:
    """The dispatcher lets a train with people onto a track that is not meant for it (9/15)."""

    id: str
    number: int
    at: datetime
    train: str
    station_track: str
    awaited: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Gone:
    """A recent movement off a track, with what a correction or take-back puts back."""

    movement: str
    train: str
    at: datetime
    stood: Standing | None
    passing: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Yard:
    closures: tuple[TrackClosure, ...] = ()
    wagons: tuple[LeftWagons, ...] = ()
    orders: tuple[TrackOrder, ...] = ()
    gone: tuple[Gone, ...] = ()
