"""Puts one train's rows of a table in running order, and finds where it crosses midnight."""

from collections.abc import Callable, Reversible
from itertools import pairwise

from journals.timetable.trips import DAY, HOUR, Stop

SLIP = 3 * HOUR  # a time that goes back by less is a misprint, and not of the next day
LONG_GAP = 12 * HOUR
_NIGHT_RUN = 8 * HOUR


def in_running_order(
    stops: list[Stop], *, together: bool, doubt: Callable[[Stop, str], None]
) -> list[Stop]:
    """`together`: the rows follow each other in the file, so their order means something."""
    if not together:
        return _by_the_clock(stops)
    steps = [(after.due - before.due) % DAY for before, after in pairwise(stops)]
    if sum(step > DAY - SLIP for step in steps) > sum(0 < step <= DAY - SLIP for step in steps):
        doubt(stops[0], "Время поезда идёт вспять: его строки прочитаны снизу вверх.")
        stops = stops[::-1]
    ordered = stops[:1]
    for stop in stops[1:]:
        before = ordered[-1].leaves
        days = max(0, -((stop.due - before + SLIP) // DAY))
        ordered.append(later(stop, days))
        if ordered[-1].due < before:
            doubt(stop, "Время раньше, чем на предыдущей станции. Оно записано как есть.")
        elif days and ordered[-1].due - before > LONG_GAP:
            doubt(stop, "Время раньше, чем на предыдущей станции: оно отнесено к другим суткам.")
    return ordered


def _by_the_clock(stops: list[Stop]) -> list[Stop]:
    """For a table sorted by station or time. A short run around midnight begins in the evening."""
    stops = sorted(stops, key=lambda stop: (stop.due, stop.leaves))
    for place, (before, after) in enumerate(pairwise(stops), 1):
        if after.due - before.leaves >= DAY - _NIGHT_RUN and stops[-1].due < DAY:
            morning, evening = stops[:place], stops[place:]
            if {stop.station for stop in morning} & {stop.station for stop in evening} - {""}:
                break
            return evening + [later(stop, 1) for stop in morning]
    return stops


def later(stop: Stop, days: int) -> Stop:
    if not days:
        return stop
    arrives, departs = (None if x is None else x + days * DAY for x in (stop.arrives, stop.departs))
    return stop._replace(arrives=arrives, departs=departs)


def goes_on_to(stops: Reversible[Stop], stop: Stop) -> bool:
    """Whether a call that has a date of its own is the next of this run."""
    last = next(reversed(stops))
    return last.station != stop.station and 0 <= stop.due - last.leaves <= SLIP
