"""A station's tracks, and what is done on them."""

from datetime import datetime

from msgspec import Struct

from journals.api.bodies.fields import Data
from journals.api.bodies.queries import PageQuery
from journals.api.views.base import STATION, ListView
from journals.api.views.movements import Noting
from journals.ledger import state
from journals.network.codec import from_plain
from journals.rules import commands as c
from journals.rules.station_tracks import TrackStatus, states
from journals.rules.track_table import StationTrack
from journals.rules.yard import LeftWagons, TrackClosure


class TrackEntry(Struct, kw_only=True):
    """A closed track may have trains or wagons on it as well. `track` is its row in the table."""

    name: str
    state: TrackStatus
    trains: tuple[str, ...]
    since: datetime | None
    standing: tuple[c.Standing, ...]
    wagons: LeftWagons | None
    closure: TrackClosure | None
    track: StationTrack


class Tracks(ListView):
    """What is on each track of the station's table. A station with no table lists none."""

    route = f"{STATION}/tracks"
    filters, lists = PageQuery, TrackEntry

    def find(self, query: Data) -> list[TrackEntry]:
        code = self.station
        station = state.read(lambda world: world.station(code), [f"station:{code}"])
        return [from_plain(each, TrackEntry) for each in states(station)]


class Formations(Noting):
    """Form a train on a station track: of the wagons left there, unless `wagons_stay`."""

    route = f"{STATION}/formations"
    command = c.FormTrain


class TrackChanges(Noting):
    """Move a standing train to another track. `from_track` tells two of one number apart."""

    route = f"{STATION}/track-changes"
    command = c.MoveTrain


class TrainEndings(Noting):
    """End a standing train's run. If it is `broken_up`, its wagons go on holding the track."""

    route = f"{STATION}/train-endings"
    command = c.EndTrain


class WagonsLeft(Noting):
    """State all the wagons on a track that belong to no train."""

    route = f"{STATION}/wagons-left"
    command = c.LeaveWagons


class WagonsRemoved(Noting):
    """Record that the wagons left on a track have been taken away."""

    route = f"{STATION}/wagons-removed"
    command = c.RemoveWagons


class TrackClosures(Noting):
    """Close a station track."""

    route = f"{STATION}/track-closures"
    command = c.CloseTrack


class TrackOpenings(Noting):
    """Open a closed station track."""

    route = f"{STATION}/track-openings"
    command = c.OpenTrack
