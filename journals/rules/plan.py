"""Planned calls: which one a new announcement replaces, and which one a real train was.

The plan permits and forbids nothing. It only prefills the desk and measures lateness.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from journals.rules.clock import day_of, minute_of
from journals.rules.trains import digits, letters

LATEST = timedelta(hours=24)  # a train later than this is no longer that call
EARLIEST = timedelta(hours=6)
LONGEST_RUN = timedelta(days=31)
MOVED_WITHIN = timedelta(hours=6)  # across midnight, with no `run` to say that it is the same call
_EARLY_IS_RARER = LATEST // EARLIEST
# These say what a train carries today (G/48). Any other letter is a part of its number.
_MARKS = frozenset({"ВМ", "М", "Т", "Д", "ПМ", "ПД", "СП", "СПК"})


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    """One train at one station on one day, from the timetable or announced by a dispatcher."""

    station: str
    train: str
    run: str = ""
    arrives_at: datetime | None = None
    departs_at: datetime | None = None
    from_section: str = ""
    to_section: str = ""
    station_track: str = ""
    index: str = ""
    wagons: int | None = None
    mass: int | None = None
    withdrawn: bool = False
    key: str = ""  # of the announcement; a call of the timetable has none
    starts: bool = False  # the timetable has the train begin here
    ends: bool = False

    @property
    def times(self) -> list[datetime]:
        return [moment for moment in (self.arrives_at, self.departs_at) if moment]

    @property
    def due(self) -> datetime:
        return self.arrives_at or self.times[0]

    @property
    def comes_in(self) -> bool:
        return self.arrives_at is not None if self.key else not self.starts

    @property
    def goes_on(self) -> bool:
        return self.departs_at is not None if self.key else not self.ends

    @property
    def stops(self) -> bool:
        """A timetable gives one time for a train that runs through; a dispatcher gives two."""
        if self.key:
            return self.arrives_at != self.departs_at
        return self.starts or self.ends or self.times[0] != self.times[-1]


def _own_letters(train: str) -> set[str]:
    return {each for each in letters(train) if each not in _MARKS and not each.startswith("Н-")}


def _within(one: set[str], other: set[str]) -> bool:
    return one <= other or other <= one


@lru_cache(maxsize=20_000)
def may_be(train: str, planned: str) -> bool:
    """An officer's «451» may be the planned «451Ф»; «451Щ» may not."""
    return digits(train) == digits(planned) and _within(_own_letters(train), _own_letters(planned))


def is_same_number(one: str, other: str) -> bool:
    """«2001» may become «2001ВМ», but «451», «451Ф» and «451Щ» are three trains."""
    if digits(one) != digits(other):
        return False
    return _own_letters(one) == _own_letters(other) and _within({*letters(one)}, {*letters(other)})


def key_of(train: str, run: str, due: datetime) -> str:
    return f"run/{run}" if run else f"{day_of(due)}/{train}"


def stood_for(call: Call, others: Iterable[Call]) -> Call | None:
    """The call that this one is a new version of: by its `run`, or else by its number and day."""
    near = []
    for other in others:
        if call.run and call.run == other.run:
            return other
        same_day = not call.run and day_of(call.due) == day_of(other.due)
        gap = abs(call.due - other.due)
        if (same_day or gap <= MOVED_WITHIN) and is_same_number(call.train, other.train):
            near.append(((not same_day, gap), other))
    return min(near, key=lambda each: each[0])[1] if near else None


def replaced_by(call: Call, known: Iterable[Call]) -> Call | None:
    """Among announcements, one that has a `run` answers to nothing else."""
    return stood_for(call, (each for each in known if each.key and each.run == call.run))


def withdrawn_by(
    train: str, run: str, due: datetime | None, now: datetime, known: Iterable[Call]
) -> Call | None:
    """The call of that name; else the train's call of that day; with no time, its nearest.

    Calls already withdrawn count too, so a repeated withdrawal does not take the next day's.
    """
    if run:
        return next((each for each in known if each.run == run), None)

    def distance(call: Call) -> tuple[bool, timedelta]:
        gap = abs(call.due - due) if due else oddness(call.due, now)
        return not is_same_number(train, call.train), gap

    own = (x for x in known if may_be(train, x.train) and (not due or day_of(x.due) == day_of(due)))
    return min(own, key=distance, default=None)


def minutes_late(happened: datetime, planned: datetime) -> int:
    """As the two times read in the journal; negative for an early train."""
    return (minute_of(happened) - minute_of(planned)) // timedelta(minutes=1)


def oddness(happened: datetime, planned: datetime) -> timedelta:
    """How far from the plan, up to LATEST for what can still be that call."""
    return happened - planned if happened >= planned else (planned - happened) * _EARLY_IS_RARER


class Seen(NamedTuple):
    """A recorded arrival or departure at the calls' station."""

    id: str
    train: str
    at: datetime
    leaves: bool


def matched(calls: Sequence[Call], seen: Iterable[Seen]) -> dict[str, Call]:
    """The call that each movement fulfilled, by its id. Each has one arrival and one departure."""
    numbers = defaultdict[int, list[Call]](list)
    for call in calls:
        numbers[digits(call.train)].append(call)
    groups = defaultdict[tuple[int, bool], list[Seen]](list)
    for each in sorted(seen, key=lambda each: each.at):
        groups[digits(each.train), each.leaves].append(each)
    found: dict[str, Call] = {}
    for (number, leaves), left in groups.items():
        free = numbers.get(number, [])
        # Trains with the same digits may overtake each other, so each is first matched apart.
        for train in dict.fromkeys(call.train for call in free):
            own = [call for call in free if call.train == train]
            found |= _in_order(own, [x for x in left if x.train == train], leaves, str.__eq__)
        if rest := [each for each in left if each.id not in found]:
            taken = {found[each.id] for each in left if each.id in found}
            found |= _in_order([call for call in free if call not in taken], rest, leaves, may_be)
    return found


class _Chain(NamedTuple):
    """The best pairing of the movements so far that ends with one call."""

    gain: timedelta
    last: tuple[str, Call] | None = None
    before: "_Chain | None" = None


def _in_order(
    calls: list[Call], seen: list[Seen], leaves: bool, fits: Callable[[str, str], bool]
) -> dict[str, Call]:
    """Pairs in the order of both lists, as many and as close as can be.

    Taking the nearest call would give a late train the time of its own next call.
    """
    calls = sorted(calls, key=lambda call: call.times[-leaves])
    times = [call.times[-leaves] for call in calls]
    chains = {-1: _Chain(timedelta())}

    def best(before: int) -> _Chain:
        return max((x for end, x in chains.items() if end < before), key=lambda x: x.gain)

    for each in seen:
        first = bisect_right(times, each.at - LATEST)
        chains = {end: x for end, x in chains.items() if end >= first} | {-1: best(first)}
        for place in reversed(range(first, bisect_left(times, each.at + EARLIEST))):
            if fits(each.train, calls[place].train):
                before = best(place)
                gain = before.gain + LATEST - oddness(each.at, times[place])
                if place not in chains or gain > chains[place].gain:
                    chains[place] = _Chain(gain, (each.id, calls[place]), before)
    found = {}
    chain: _Chain | None = best(len(calls))
    while chain and chain.last:
        found[chain.last[0]] = chain.last[1]
        chain = chain.before
    return found
