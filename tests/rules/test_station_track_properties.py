"""Any run of entries, against a model of the tracks that shares no code with the rules."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.refusals import Refusal
from journals.rules.station_tracks import states
from tests.rules.station import Station

# Each kind's first number and letters.
KINDS = {
    "freight": (2001, ""),
    "explosives": (3001, "ВМ"),
    "passenger": (101, ""),
    "unit": (6001, ""),
    "engine": (4201, ""),
    "work": (8201, ""),
}
TRACKS = ("I", "4", "5", "6")  # for passengers; for explosives; divided; non-public
STEPS = [
    "arrive",
    "arrive",
    "arrive",
    "pass",
    "form",
    "move",
    "correct",
    "leave",
    "leave",
    "undo_arrival",
    "undo_departure",
    "end",
    "break_up",
    "wagons",
    "clear",
    "close",
    "open",
]
ENTRIES = st.tuples(
    st.sampled_from(STEPS), st.sampled_from(list(KINDS)), st.sampled_from(TRACKS), st.booleans()
)


class Unwatched(Station):
    def _check_facts(self):
        """The lines have tests of their own, and replaying them is most of the time."""


class Model:
    def __init__(self):
        self.w = Unwatched()
        self.on, self.kind, self.wagons, self.closed = {}, {}, {}, set()
        self.arrivals, self.departure = {}, None

    def others(self, track, train):
        return [self.kind[each] for each, at in self.on.items() if at == track and each != train]

    def may_share(self, train, track, *, passing=False):
        """The named exceptions, and nothing else."""
        kind, there = self.kind[train], self.others(track, train)
        there += [self.wagons[track]] if track in self.wagons else []
        if not there or passing:
            return not there
        two_units = track == "5" and len(there) == 1 and {kind, *there} <= {"unit", "engine"}
        free_part = kind in ("engine", "work") and not {*there} & {
            "passenger",
            "unit",
            "explosives",
        }
        return two_units or free_part or track == "6"

    def verdict(self, train, track, *, passing=False):
        if track in self.closed:
            return "track_closed"
        if not self.may_share(train, track, passing=passing):
            return "track_occupied"
        own = {"explosives": ("4",), "passenger": ("I", "5"), "unit": ("I", "5")}
        return None if track in own.get(self.kind[train], TRACKS) else "track_not_allowed"

    def judged(self, verdict, insist, enter):
        """Refused just when the model says so, and then recorded and flagged with a reason."""
        try:
            enter()
        except Refusal as refusal:
            assert refusal.code == verdict
            if insist:
                enter(irregular="так и было")
                assert any(getattr(each, "irregular", "") for each in self.w.last)
            return insist
        assert verdict is None
        return True

    def new_train(self, kind):
        first, letters = KINDS[kind]
        train = f"{first + 2 * len(self.kind)}{letters}"
        self.kind[train] = kind
        return train

    def receive(self, kind, track, insist, *, passing=False):
        w, train = self.w, self.new_train(kind)
        sent, enter = w.sent(train), w.run_through if passing else w.arrive
        verdict = self.verdict(train, track, passing=passing)
        if not self.judged(verdict, insist, lambda **more: enter(train, track, **more)):
            w.a.take_back(sent)
            w.b.confirm_take_back(sent)
        elif not passing:
            self.on[train], self.arrivals = track, {train: w.one(e.MovementRecorded)}
        else:
            self.arrivals = {}

    def place(self, train, track, insist, command, /, **fields):
        if self.judged(
            self.verdict(train, track),
            insist,
            lambda **more: self.w.b.do(command, **fields, **more),
        ):
            self.on[train] = track
            return True
        return False

    def with_train(self, step, train, track, insist):
        w, arrival = self.w, self.arrivals.get(train)
        if step == "move" and self.on[train] != track:
            if self.place(train, track, insist, c.MoveTrain, train=train, station_track=track):
                self.arrivals.pop(train, None)
        elif step == "correct" and arrival and self.on[train] != track:
            fields = {"changes": c.Changes(station_track=track), "reason": "описка"}
            self.place(
                train, track, insist, c.CorrectMovement, movement=w.recorded(arrival), **fields
            )
        elif step == "undo_arrival" and arrival:
            w.b.take_back(arrival)
            self.arrivals[train] = w.arrive(train, track, irregular="так и было")
            self.on[train] = track
        elif step == "leave":
            self.departure = w.leave(train, self.on[train]), self.on.pop(train)
        elif step in ("end", "break_up"):
            w.b.do(c.EndTrain, train=train, broken_up=step == "break_up")
            was = self.on.pop(train)
            if step == "break_up" and self.wagons.get(was) != "explosives":
                self.wagons[was] = "explosives" if "ВМ" in train else "wagons"

    def with_track(self, step, track):
        if step == "wagons":
            self.w.b.do(c.LeaveWagons, station_track=track)
            self.wagons[track] = "wagons"
        elif step == "clear" and self.wagons.pop(track, None):
            self.w.b.do(c.RemoveWagons, station_track=track)
        elif step == "close" and track not in self.closed:
            self.w.b.do(c.CloseTrack, station_track=track, reason="ремонт")
            self.closed.add(track)
        elif step == "open" and track in self.closed:
            self.w.b.do(c.OpenTrack, station_track=track)
            self.closed.remove(track)

    def undo_departure(self):
        (left, track), self.departure = self.departure, None
        self.w.b_ahead.take_back(left)
        assert self.may_share(left.train, track) or self.w.one(e.JournalNoted).irregular
        self.w.c.confirm_take_back(left)
        self.on[left.train] = track
        self.arrivals.pop(left.train, None)

    def enter(self, step, kind, track, insist):
        if step in ("arrive", "pass"):
            self.receive(kind, track, insist, passing=step == "pass")
        elif step == "form":
            train = self.new_train(kind)
            self.place(
                train,
                track,
                insist,
                c.FormTrain,
                train=train,
                station_track=track,
                wagons_stay=True,
            )
        elif step == "undo_departure" and self.departure:
            self.undo_departure()
        elif self.on:
            self.with_train(step, list(self.on)[-1 if insist else 0], track, insist)
        self.with_track(step, track)


def entries(text):
    return [(*each.split(), False) for each in text.split(", ")]


@settings(max_examples=80, deadline=None, derandomize=True, database=None)
@given(st.lists(ENTRIES, min_size=8, max_size=20))
@example(entries("arrive unit 5, arrive unit 5, arrive unit 5, arrive engine 5"))
@example(entries("arrive freight I, leave freight I, form freight I, undo_departure freight I"))
@example(entries("form unit I, leave unit I, form work I, close work I, undo_departure unit I"))
@example(entries("arrive explosives 4, break_up freight 4, arrive work 4, correct work I"))
def test_no_two_trains_are_regularly_on_one_track_but_for_the_named_exceptions(run):
    model = Model()
    for entry in run:
        model.enter(*entry)
        for state in states(model.w.world.station("B")):
            trains = {train for train, track in model.on.items() if track == state.name}
            assert sorted(state.trains) == sorted(trains)
            assert bool(state.wagons) == (state.name in model.wagons)
            assert bool(state.closure) == (state.name in model.closed)
            assert (state.state == "free") == (not (trains or state.wagons or state.closure))
