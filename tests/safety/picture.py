"""Where everything on the line truly is, and which papers people hold.

Nothing here comes from the rules' own notions of holding a line. A running train may be anywhere
between `low` and `high`; only a fact narrows that.
"""

from datetime import datetime
from typing import NamedTuple

from tests.safety.railway import KM, Trip

CONSENT, ORDER = "consent", "line-clear order"
TRAIN, BANKER, REST = "train", "banker", "rest"
SHUNTING_KM = 1


class Body(NamedTuple):
    """A train, its returning banker, or the wagons that it left behind."""

    trip: Trip
    part: str
    low: float
    high: float
    first: Trip  # the trip by which it left a station
    left_at: datetime
    stands: bool = False  # it has stopped on the line
    at_post: str = ""  # "held" at the block post's signal, or drawn "back" to the post
    works: bool = False  # on ДУ-64
    past_posts: bool = False  # total failure has taken the block post out of its way
    paired: bool = False
    explosive: bool = False
    notice: str = ""
    unseen: bool = False  # a paper neighbour sent it in total failure and could not tell us

    @property
    def what(self):
        if self.part != TRAIN or self.stands:
            return "standing " * self.stands + self.part
        return "work train" if self.works else "returning train" if self.trip.turn else TRAIN

    @property
    def runs_on(self):
        """It is going away from whatever is behind it."""
        comes_back = self.works or self.trip.turn or self.trip.shunting or self.at_post == "back"
        return self.part == TRAIN and not (self.stands or comes_back)

    @property
    def last(self):
        """The trip that ends at the place where it is next heard of."""
        return (self.past_posts and self.trip.onward) or self.trip


class Paper(NamedTuple):
    """A blank, a consent or a line-clear order, and the kilometres that it authorises."""

    trip: Trip
    what: str
    low: float
    high: float
    id: str = ""
    for_banker: bool = False
    paired: bool = False
    notice: str = ""
    station_track: str = ""

    @property
    def is_blank(self):
        return self.what not in (CONSENT, ORDER)

    def is_for(self, trip):
        own = self.trip
        return own.train == trip.train and own.origin == trip.origin and own.line == trip.line


class Picture(NamedTuple):
    bodies: tuple[Body, ...] = ()  # on each track, in their order from A to C
    papers: tuple[Paper, ...] = ()
    closed: frozenset = frozenset()  # lines
    ended: frozenset = frozenset()  # (trip, movement): how each trip last ended
    # Total failure on a single line.
    past_posts: bool = False
    turns: frozenset = frozenset()  # (line, station): who holds the last «А» or «В» delivered
    couriers: frozenset = frozenset()  # (line, station, blank): a «В» on its way there
    unread: frozenset = frozenset()  # trips from a paper neighbour whose notice is not entered

    def body(self, trip, part=TRAIN):
        return next((b for b in self.bodies if b.trip is trip and b.part == part), None)

    def train(self, number):
        return next((b for b in self.bodies if b.trip.train == number and b.part == TRAIN), None)

    def papers_of(self, trip):
        return [paper for paper in self.papers if paper.is_for(trip)]

    def on_track(self, track):
        return [body for body in self.bodies if body.trip.track == track]

    def in_the_way(self, body, km):
        """The bodies that this one would have to pass through to be at this kilometre."""
        row = self.on_track(body.trip.track)
        index = row.index(body)
        return [b for b in row[:index] if b.low >= km] + [
            b for b in row[index + 1 :] if b.high <= km
        ]

    def extents(self, track):
        """Each body, narrowed to where it can be without having passed its neighbours."""
        row = self.on_track(track)
        if len(row) < 2:
            return row
        return [
            body._replace(low=max(b.low for b in row[: n + 1]), high=min(b.high for b in row[n:]))
            for n, body in enumerate(row)
        ]

    def replacing(self, body, *new):
        """`new` is in the order of travel, the hindmost first."""
        index = self.bodies.index(body)
        row = new if body.trip.odd else new[::-1]
        return self._replace(bodies=self.bodies[:index] + row + self.bodies[index + 1 :])

    def without_papers(self, unwanted):
        return self._replace(papers=tuple(p for p in self.papers if not unwanted(p)))


def span(one, other):
    return (one, other) if one < other else (other, one)


def reach(trip, *, past_posts=False):
    """The kilometres that a trip covers. A block post's signal ends them, unless it is out."""
    start, end = KM[trip.origin], KM[((past_posts and trip.onward) or trip).destination]
    shunts_to = trip.shunting and start + (SHUNTING_KM if trip.odd else -SHUNTING_KM)
    limit = trip.stop or trip.turn or shunts_to or end
    return span(start, min(limit, end) if trip.odd else max(limit, end))


def overlap(one, low, high):
    """Two extents that only touch do not overlap."""
    return one.low < high and low < one.high
