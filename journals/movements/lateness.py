"""A journal row's arrival and departure, set beside the plan."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from journals.movements import plan, written
from journals.movements.written import Written, last
from journals.rules.commands import LEAVING, Move
from journals.rules.plan import Call, minutes_late


class Lateness(NamedTuple):
    arrives: datetime | None
    departs: datetime | None
    counted_from: datetime | None = None
    minutes: int | None = None


def ends(live: list[Written]) -> tuple[Written | None, Written | None]:
    """A row's arrival and departure, among its movements that were not taken back."""
    return last(live, Move.ARRIVAL, Move.RETURN), last(live, *LEAVING)


def _planned(movement: Written | None, calls: Mapping[str, Call]) -> datetime | None:
    call = calls.get(movement.id) if movement else None
    if movement is None or call is None:
        return None
    own = call.departs_at if movement.event in LEAVING else call.arrives_at
    return own or (call.due if movement.passing or not call.stops else None)


def lateness(
    arrival: Written | None, departure: Written | None, calls: Mapping[str, Call]
) -> Lateness:
    """With no plan, the time that the officer wrote under «По графику» stands for it."""
    arrives, departs = _planned(arrival, calls), _planned(departure, calls)
    by_hand = [(each, each.scheduled_at) for each in (arrival, departure) if each]
    # A departure that only inherits the arrival's time is not judged by it.
    if len(by_hand) == 2 and by_hand[0][1] != by_hand[1][1]:
        by_hand.reverse()
    for movement, planned in [(departure, departs), (arrival, arrives), *by_hand]:
        if movement and planned:
            return Lateness(arrives, departs, planned, minutes_late(movement.at, planned))
    return Lateness(arrives, departs)


def planned_times(station: str, start: datetime, end: datetime) -> dict[str, datetime]:
    """By movement, the times that the period's rows of the train journal are judged by."""
    movements = written.of_rows(station, start, end)
    calls, rows = plan.fulfilled(station, movements), defaultdict[str, list[Written]](list)
    for each in movements:
        if each.taken_back_at is None:
            rows[each.visit].append(each)
    found = {}
    for arrival, departure in map(ends, rows.values()):
        arrives, departs, by_hand, minutes = lateness(arrival, departure, calls)
        if by_hand and not (arrives or departs):
            if departure and minutes_late(departure.at, by_hand) == minutes:
                departs = by_hand
            else:
                arrives = by_hand
        for movement, planned in ((arrival, arrives), (departure, departs)):
            if movement and planned:
                found[movement.id] = planned
    return found
