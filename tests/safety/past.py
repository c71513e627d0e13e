"""The recent facts, kept so that the picture can be drawn again when an entry proves wrong."""

from typing import NamedTuple

from tests.safety import facts
from tests.safety.facts import Fact, Impossible
from tests.safety.numbers import NAMESAKE, number
from tests.safety.picture import Picture


class Moment(NamedTuple):
    before: Picture
    fact: Fact


class Untrue(Exception):
    """The amended history cannot have happened. `against` is the fact that says so, if any."""

    def __init__(self, against=None, *, is_blocked=False):
        self.against, self.is_blocked = against, is_blocked


def fact_of(past, entry):
    return next((moment.fact for moment in past if moment.fact.entry == entry), None)


def redrawn(railway, past, amended):
    """The past and the picture, had these entries' facts been as amended; None is never."""
    known = [moment.fact for moment in past]
    if not amended.keys() <= {fact.entry for fact in known}:
        raise Untrue
    kept = [new for fact in known if (new := amended.get(fact.entry, fact))]
    in_turn = sorted(kept, key=lambda fact: fact.at)
    if in_turn and (in_turn[0].at < known[0].at or _stories(in_turn) != _stories(kept)):
        raise Untrue
    picture, moments = past[0].before, []
    for fact in in_turn:
        moments.append(Moment(picture, fact))
        try:
            picture = fact.on(railway, picture)
        except Impossible as impossible:
            raise Untrue(fact, is_blocked=bool(impossible.blockers)) from None
    return tuple(moments), picture


def _stories(row):
    """Each train's facts among those of the line, which no corrected time may put out of turn."""
    trains = {fact.trip.train for fact in row if fact.trip}
    return {n: [fact for fact in row if not fact.trip or fact.trip.train == n] for n in trains}


def corrected(fact, changes, trips):
    """The fact that a corrected entry states."""
    if changes.time:
        fact = fact._replace(at=changes.time)
    if not changes.train:
        return fact
    if changes.train.endswith("ВМ"):
        return fact._replace(how=fact.how or "explosive") if fact.does is facts.leaves else fact
    return fact._replace(
        trip=next(t for t in twins(fact.trip, trips) if t.train == number(changes.train))
    )


def twins(trip, trips):
    """The trips that differ from this one in the train's number alone."""
    is_other = lambda train: NAMESAKE not in train and train != number(trip.train)  # noqa: E731
    way = lambda t: (t.origin, t.destination, t.track, t.turn, t.banker, t.stop, t.shunting)  # noqa: E731
    return [each for each in trips if is_other(each.train) and way(each) == way(trip)]
