"""The planned calls that a station still waits for, and what is known of each train."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from operator import attrgetter

from journals.ledger.rows import array
from journals.movements import plan
from journals.network.prepared import fetch
from journals.rules.clock import FURTHEST_AHEAD
from journals.rules.commands import Move
from journals.rules.plan import EARLIEST, LATEST, Call, matched, may_be, oddness
from journals.rules.trains import digits

_LATEST = """
    SELECT number, place, at, event FROM unnest(%s::int[]) AS number, LATERAL (
        SELECT place, at, event FROM movements_movement
        WHERE train_number = number AND at BETWEEN %s AND %s AND taken_back_at IS NULL
        ORDER BY at DESC, position DESC LIMIT 1
    ) AS latest
"""


@dataclass(frozen=True, slots=True)
class Awaited:
    call: Call
    here: bool = False  # it has come in, and has yet to leave
    behind: timedelta = timedelta()  # at the last station that recorded it, and since
    heard_at: datetime | None = None
    running: timedelta | None = None  # as planned from the neighbouring station


def awaited(
    station: str, neighbours: Collection[str], now: datetime, numbers: Collection[int] | None = None
) -> list[Awaited]:
    """In the order of the plan. Of one train's calls, those that it has missed are left out."""
    start, end = now - LATEST, now + EARLIEST
    calls = plan.calls([station], start, end, numbers)
    still: list[Awaited] = []
    for number in plan.with_movements(station, calls, start - EARLIEST, now + FURTHEST_AHEAD):
        for own in _unfulfilled(*number):
            missed = [n for n in range(1, len(own)) if _has_missed(own[n - 1], own[n].call, now)]
            still += own[max(missed, default=0) :]
    still.sort(key=attrgetter("call.due", "call.train"))
    news = _News([each.call for each in still if not each.here], station, neighbours, now)
    return [each if each.here else news.of(each.call) for each in still]


@lru_cache(maxsize=plan.MATCHINGS_KEPT)
def _unfulfilled(calls: tuple[Call, ...], movements: str) -> Sequence[Sequence[Awaited]]:
    """For each train of these digits, the calls since the last one that it has made."""
    seen = plan.seen(movements)
    fulfilled = matched(calls, seen)
    came = {fulfilled[each.id] for each in seen if each.id in fulfilled and not each.leaves}
    left = {fulfilled[each.id] for each in seen if each.id in fulfilled and each.leaves}
    trains = defaultdict[str, list[Awaited]](list)
    for call in calls:
        own = trains[call.train]
        if call in came or call in left:
            own.clear()
        if call not in left and (call.goes_on or call not in came):
            own.append(Awaited(call, here=call in came))
    return [own for own in trains.values() if own]


def _has_missed(known: Awaited, following: Call, now: datetime) -> bool:
    """Yesterday's call of a daily train gives way to today's; one of an hour ago does not."""
    due = known.call.due
    long_ago = now - due > EARLIEST and oddness(now, following.due) < oddness(now, due)
    return long_ago and not known.here


class _News:
    """The last movement of each train at another station, and its plan there."""

    def __init__(
        self, calls: list[Call], station: str, neighbours: Collection[str], now: datetime
    ) -> None:
        self.neighbours, self.now = neighbours, now
        self.last: dict[int, tuple[str, datetime, str]] = {}
        self.elsewhere = defaultdict[int, list[Call]](list)
        if not (numbers := {digits(call.train) for call in calls}):
            return
        asked = defaultdict[str, set[int]](set, dict.fromkeys(neighbours, numbers))
        latest = fetch(_LATEST, array(numbers), now - LATEST, now + FURTHEST_AHEAD)
        for number, place, at, event in latest:
            self.last[number] = place, at, event
            asked[place].add(number)
        asked.pop(station, None)
        start = min(call.due for call in calls) - plan.LONGEST_LEG
        for call in plan.calls_of(asked, start, now + EARLIEST):
            self.elsewhere[digits(call.train)].append(call)

    def of(self, call: Call) -> Awaited:
        earlier = [
            each
            for each in self.elsewhere[digits(call.train)]
            if each.train == call.train
            and each.goes_on
            and timedelta() <= call.due - each.times[-1] <= plan.LONGEST_LEG
        ]
        next_door = _last(each for each in earlier if each.station in self.neighbours)
        running = call.due - next_door.times[-1] if next_door else None
        place, at, event = self.last.get(digits(call.train), ("", self.now, ""))
        there = _last(each for each in earlier if each.station == place)
        if there is None or oddness(at, there.due) > LATEST / 2:
            return Awaited(call, running=running)
        leaves = at if event == Move.DEPARTURE else self.now
        return Awaited(call, False, max(leaves - there.times[-1], timedelta()), at, running)


def _last(calls: Iterable[Call]) -> Call | None:
    return max(calls, key=lambda call: call.due, default=None)


def meant(train: str, among: Iterable[Awaited], now: datetime) -> Awaited | None:
    """The call that a train of this number is making now."""

    def unlikeness(each: Awaited) -> tuple[bool, bool, timedelta]:
        return each.call.train != train, not each.here, oddness(now, each.call.due + each.behind)

    own = [each for each in among if may_be(train, each.call.train)]
    return min(own, key=unlikeness) if own[1:] else next(iter(own), None)
