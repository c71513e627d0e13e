"""What is on each of a station's tracks (9/19)."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from journals.rules.commands import Standing
from journals.rules.track_table import StationTrack, listed_name
from journals.rules.world import Station
from journals.rules.yard import LeftWagons, TrackClosure


class TrackStatus(StrEnum):
    FREE = "free"
    OCCUPIED = "occupied"
    CLOSED = "closed"
    UNKNOWN = "unknown"  # nothing is recorded on it, but the record is in doubt


@dataclass(frozen=True, slots=True)
class TrackState:
    track: StationTrack
    standing: tuple[Standing, ...]
    wagons: LeftWagons | None
    closure: TrackClosure | None
    in_doubt: bool = False

    @property
    def name(self) -> str:
        return self.track.name

    @property
    def trains(self) -> tuple[str, ...]:
        return tuple(each.train for each in self.standing)

    @property
    def state(self) -> TrackStatus:
        """A closed track may have trains or wagons on it as well."""
        if self.closure:
            return TrackStatus.CLOSED
        if self.standing or self.wagons:
            return TrackStatus.OCCUPIED
        return TrackStatus.UNKNOWN if self.in_doubt else TrackStatus.FREE

    @property
    def since(self) -> datetime | None:
        if self.closure:
            return self.closure.since
        times = [each.on_track_since for each in self.standing]
        return min([*times, self.wagons.since] if self.wagons else times, default=None)

    @property
    def words(self) -> str:
        there = [f"№ {train}" for train in self.trains]
        there += [wagons_text(self.wagons)] if self.wagons else []
        said = [f"закрыт ({self.closure.reason})"] if self.closure else []
        said += [f"занят: {', '.join(there)}"] if there else []
        return ", ".join(said) or ("не подтверждён" if self.in_doubt else "свободен")


def wagons_text(left: LeftWagons) -> str:
    return "вагоны" + " с ВМ" * left.explosives + (f" ({left.wagons})" if left.wagons else "")


def states(station: Station) -> list[TrackState]:
    """In the table's order; none for a station with no table."""
    return [_state(station, track) for track in station.setup.track_table]


def state_of(station: Station, typed: str) -> TrackState | None:
    name = listed_name(station.setup.tracks, typed)
    found = (_state(station, each) for each in station.setup.track_table if each.name == name)
    return next(found, None)


def _state(station: Station, track: StationTrack) -> TrackState:
    def is_here(each: Standing | LeftWagons | TrackClosure) -> bool:
        return listed_name(station.setup.tracks, each.station_track) == track.name

    return TrackState(
        track,
        tuple(filter(is_here, station.standing)),
        next(filter(is_here, station.yard.wagons), None),
        next(filter(is_here, station.yard.closures), None),
        in_doubt=station.doubt is not None,
    )
