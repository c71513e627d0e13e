"""The plan's lines on the graph."""

from datetime import datetime, timedelta
from itertools import groupby, pairwise

from journals.board.graph.grid import Grid, Point
from journals.board.graph.threads import Thread
from journals.movements.models import ExpectedTrain
from journals.movements.queries import expected_during
from journals.rules.trains import is_odd

LONGEST_PLANNED_LEG = timedelta(hours=4)


def planned(grid: Grid) -> list[Thread]:
    places = [code for chain in grid.chains for code in chain]
    start, end = grid.window.start - LONGEST_PLANNED_LEG, grid.window.end + LONGEST_PLANNED_LEG
    calls = [each for each in expected_during(places, start, end) if start < _times(each)[0] < end]
    calls.sort(key=lambda call: (call.train_number, _times(call)[0]))
    threads = []
    for _, same in groupby(calls, lambda call: call.train_number):
        for journey in _journeys(list(same)):
            threads += _planned_threads(grid, journey)
    return threads


def _times(call: ExpectedTrain) -> list[datetime]:
    return [moment for moment in (call.arrives_at, call.departs_at) if moment]


def _journeys(calls: list[ExpectedTrain]) -> list[list[ExpectedTrain]]:
    journeys = [[calls[0]]]
    for before, call in pairwise(calls):
        again = any(each.station == call.station for each in journeys[-1])
        if again or _times(call)[0] - _times(before)[-1] > LONGEST_PLANNED_LEG:
            journeys.append([])
        journeys[-1].append(call)
    return journeys


def _planned_threads(grid: Grid, journey: list[ExpectedTrain]) -> list[Thread]:
    threads = []
    for rows in grid.chains:
        calls = [call for call in journey if call.station in rows]
        points: list[Point] = [(grid.x(t), rows[c.station]) for c in calls for t in _times(c)]
        if len(calls) == 1 == len(journey):
            points = _with_approaches(grid, rows, calls[0], points)
        if len(points) > 1:
            times = [moment for call in calls for moment in _times(call)]
            threads.append(Thread(calls[0].train, points, "planned", times=times))
    return threads


def _with_approaches(
    grid: Grid, rows: dict[str, int], call: ExpectedTrain, points: list[Point]
) -> list[Point]:
    """A call at one station alone is drawn from the station behind to the one ahead."""
    odd = is_odd(call.train)
    for lane in (each for each in grid.lanes.values() if each.places is rows):
        layout, run = lane.link.layout, grid.run_width(lane)
        comes, goes = (way in ("", layout.code) for way in (call.from_section, call.to_section))
        if call.arrives_at and comes and layout.end(odd=odd).code == call.station:
            points = [(grid.x(call.arrives_at) - run, lane.end(odd=not odd)), *points]
        if call.departs_at and goes and layout.start(odd=odd).code == call.station:
            points = [*points, (grid.x(call.departs_at) + run, lane.end(odd=odd))]
    return points
