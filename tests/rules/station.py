"""Пушкино with a track table, between two double lines under automatic block."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules.station_tracks import states
from journals.rules.track_table import StationTrack
from journals.rules.trains import is_odd
from tests.rules.harness import ADMIN, Railway

TABLE = (
    StationTrack(name="I", passenger=True),
    StationTrack(name="II", passenger=True, oversize=True),
    StationTrack(name="3", length_wagons=57),
    StationTrack(name="4", explosives=True),
    StationTrack(name="5", passenger=True, divided=True),
    StationTrack(name="6", length_wagons=40, non_public=True),
)


class Station(Railway):
    def __init__(self, table=TABLE, signalling="automatic_block", **more):
        super().__init__(signalling, **{"tracks": 2} | more)
        self.define(table)

    def define(self, table):
        known = self.world.station("B")
        setup = replace(known.setup, track_table=table, tracks=tuple(each.name for each in table))
        self.do(c.DefineNetwork(stations=((known.place, setup),)), ADMIN)

    def behind(self, train):
        """Our desk, facing the section that the train comes by."""
        return self.b if is_odd(str(train)) else self.b_ahead

    def ahead(self, train):
        return self.b_ahead if is_odd(str(train)) else self.b

    def sent(self, train, **more):
        return self.behind(train).other.depart(train, **more)

    def arrive(self, train, track, **more):
        return self.behind(train).arrive(train, station_track=track, **more)

    def bring(self, train, track, **more):
        self.sent(train)
        return self.arrive(train, track, **more)

    def run_through(self, train, track, **more):
        onward = self.ahead(train).section
        return self.behind(train).move(
            "pass", train, station_track=track, to_section=onward, **more
        )

    def leave(self, train, track, **more):
        return self.ahead(train).depart(train, station_track=track, **more)

    def work(self, command, **fields):
        self.b.do(command, **fields)
        return self.journal_notes()[0][2]

    def tracks(self):
        """What is on each track that is not free."""
        found = states(self.world.station("B"))
        return {each.name: each.words for each in found if each.state != "free"}
