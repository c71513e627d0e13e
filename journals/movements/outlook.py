"""The planned calls that a station still waits for, and what is known of each train."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from journals.movements import plan
from journals.movements.models import Movement
from journals.rules.clock import FURTHEST_AHEAD
from journals.rules.commands import Move
from journals.rules.plan import EARLIEST, LATEST, Call, matched, may_be, oddness
from journals.rules.trains import digits


@dataclass(frozen=True, slots=True)
class Awaited:
    call: Call
    here: bool = False  # it has come in, and has yet to leave
    behind: timedelta = timedelta()  # at the last station that recorded it, and since
    heard_at: datetime | None = None
    running: timedelta | None = None  # as planned from the neighbouring station


def awaited(station: str, neighbours: Collection[str], now: datetime) -> list[Awaited]:
    """In the order of the plan. Of one train's calls, those that it has missed are left out."""
    start, end = now - LATEST, now + EARLIEST
    if not (calls := plan.calls([station], start, end)):
        return []
    seen = [each for each in plan.seen(station, start, end) if each.at <= now + FURTHEST_AHEAD]
    fulfilled = matched(calls, seen)
    came = {fulfilled[each.id] for each in seen if each.id in fulfilled and not each.leaves}
    left = {fulfilled[each.id] for each in seen if each.id in fulfilled and each.leaves}
    trains = defaultdict[str, list[Call]](list)
    for call in calls:
        own = trains[call.train]
        if call in came or call in left or (own and _has_missed(own[-1], call, came, now)):
            own.clear()
        if call not in left and (call.goes_on or call not in came):
            own.append(call)
    still = sorted((call for own in trains.values() for call in own), key=lambda call: call.due)
    news = _News({call for call in still if call not in came}, station, neighbours, now)
    return [Awaited(call, here=True) if call in came else news.of(call) for call in still]


def _has_missed(call: Call, following: Call, came: set[Call], now: datetime) -> bool:
    """Yesterday's call of a daily train gives way to today's; one of an hour ago does not."""
    long_ago = now - call.due > EARLIEST and oddness(now, following.due) < oddness(now, call.due)
    return long_ago and call not in came


class _News:
    """The last movement of each train at another station, and its plan there."""

    def __init__(
        self, calls: set[Call], station: str, neighbours: Collection[str], now: datetime
    ) -> None:
        self.neighbours, self.now = neighbours, now
        self.last: dict[int, tuple[str, datetime, str]] = {}
        self.elsewhere = defaultdict[int, list[Call]](list)
        if not (numbers := {digits(call.train) for call in calls}):
            return
        moved = Movement.objects.filter(
            train_number__in=numbers,
            at__range=(now - LATEST, now + FURTHEST_AHEAD),
            taken_back_at=None,
        )
        latest = moved.order_by("train_number", "-at", "-position").distinct("train_number")
        for number, place, at, event in latest.values_list("train_number", "place", "at", "event"):
            self.last[number] = place, at, event
        places = {*neighbours, *(place for place, _, _ in self.last.values())} - {station}
        start = min(call.due for call in calls) - plan.LONGEST_LEG
        for call in plan.calls(places, start, now + EARLIEST, numbers):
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

    return min((x for x in among if may_be(train, x.call.train)), key=unlikeness, default=None)
