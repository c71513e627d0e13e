"""The plan's lines on the graph."""

from collections.abc import Iterator
from datetime import timedelta

from journals.board.graph.grid import Grid, Point
from journals.board.graph.threads import Thread
from journals.movements import plan
from journals.rules.plan import Call
from journals.rules.trains import is_odd


def planned(grid: Grid) -> list[Thread]:
    start, end = grid.window.start, grid.window.end
    # A line runs on for at most one section beyond its calls.
    beyond = max((lane.link.layout.run_minutes for lane in grid.lanes.values()), default=0)
    since, until = start - timedelta(minutes=beyond), end + timedelta(minutes=beyond)
    return [
        thread
        for journey in plan.runs(grid.places, start, end)
        if journey[0].due <= until and any(call.times[-1] >= since for call in reversed(journey))
        for thread in _threads(grid, journey)
    ]


def _threads(grid: Grid, journey: list[Call]) -> Iterator[Thread]:
    for rows in grid.chains:
        calls = [call for call in journey if call.station in rows]
        if not calls:
            continue
        points = [(grid.x(at), rows[call.station]) for call in calls for at in call.times]
        before = _beyond(grid, rows, calls[0], ahead=False) if calls[0] is journey[0] else []
        after = _beyond(grid, rows, calls[-1], ahead=True) if calls[-1] is journey[-1] else []
        if before or after or len(calls) > 1:
            times = [calls[0].due, calls[-1].times[-1]]
            yield Thread(calls[0].train, [*before, *points, *after], "planned", times=times)


def _beyond(grid: Grid, rows: dict[str, int], call: Call, *, ahead: bool) -> list[Point]:
    """Where the plan does not name the next station, the line runs on for one section."""
    way, own_time, is_end = (
        (call.to_section, call.departs_at, call.ends)
        if ahead
        else (call.from_section, call.arrives_at, call.starts)
    )
    if is_end or (call.stops and not own_time):
        return []
    odd = is_odd(call.train) == ahead
    ways = [
        lane
        for code, lane in grid.lanes.items()
        if (way == code if way else lane.link.layout.start(odd=odd).code == call.station)
    ]
    if len(ways) != 1 or ways[0].places is not rows:  # at a junction the way is not guessed
        return []
    lane, run = ways[0], grid.run_width(ways[0])
    x = grid.x(call.times[-1]) + run if ahead else grid.x(call.due) - run
    return [(x, lane.top + lane.bottom - rows[call.station])]
