"""Trains' lines on the graph, from recorded movements."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from journals.board.graph.grid import Grid, Lane, Point
from journals.board.graph.running import Step, steps
from journals.rules.clock import clock, moscow
from journals.rules.commands import LEAVING, Move
from journals.rules.passages import Passage
from journals.rules.world import Station

NEARLY_THERE = 0.9
JUST_OUTSIDE = 0.12
_TURNS_AT = re.compile(r"до (\d+(?:,\d+)?) км")


@dataclass(slots=True)
class Thread:
    """`guessed` has an end that nobody recorded; `running` is still on the line."""

    train: str
    points: list[Point]
    kind: str = "actual"
    running: bool = False
    times: list[datetime] = field(default_factory=list)
    stands_since: datetime | None = None

    @property
    def title(self) -> str:
        times = " – ".join(dict.fromkeys(clock(self.times[end]) for end in (0, -1)))
        kinds = {"planned": ", по расписанию", "guessed": ", второе время не записано"}
        title = f"№ {self.train}: {times}{kinds.get(self.kind, '')}" + ", в пути" * self.running
        since = self.stands_since
        return f"{title}, стоит с {moscow(since):%d.%m %H:%M}" if since else title


@dataclass(slots=True)
class Leg:
    """One passage's movements."""

    left: Step | None = None
    came: Step | None = None
    banker: Step | None = None


def actual(
    grid: Grid, live: dict[str, Passage], stations: list[Station], now: datetime
) -> list[Thread]:
    threads: list[Thread] = []
    standing: dict[str, Thread] = {}
    for key, leg in _legs(steps(grid, live, now)).items():
        thread = _thread(grid, leg, live.get(key), now)
        before = standing.pop(leg.left.visit, None) if leg.left else None
        if before and _join(before, thread):
            thread = before
        else:
            threads.append(thread)
        if leg.came:
            standing[leg.came.visit] = thread
            if leg.came.ended_at:
                thread.points.append((grid.x(leg.came.ended_at), thread.points[-1][1]))
        if leg.left and leg.banker:
            threads.append(_banker(grid, leg.left, leg.banker))
    for station in stations:
        threads += _still_standing(grid, station, standing, now)
    return threads


def _still_standing(
    grid: Grid, station: Station, arrived: dict[str, Thread], now: datetime
) -> list[Thread]:
    """Level up to now. Gives the lines of trains whose arrival is not on the sheet."""
    whole = all(code in grid.lanes for code in station.setup.sections)
    threads = []
    for train in (each for each in station.standing if each.since < min(now, grid.window.end)):
        thread, lane = arrived.get(train.visit), grid.lanes.get(train.from_section)
        if thread is None and (lane or whole):
            rows = [lane.places, *grid.chains] if lane else grid.chains
            y = next(each[station.code] for each in rows if station.code in each)
            thread = Thread(train.train, [(grid.x(train.since), y)], times=[train.since])
            threads.append(thread)
        if thread:
            thread.points.append((grid.x(now), thread.points[-1][1]))
            thread.stands_since = train.since
    return threads


def _join(before: Thread, thread: Thread) -> bool:
    """Draw the stop between two legs; true if the second now continues the first."""
    (x, y), arrived_y = thread.points[0], before.points[-1][1]
    before.points.append((x, arrived_y))
    if (before.train, before.kind, arrived_y) != (thread.train, thread.kind, y):
        return False
    before.points += thread.points[1:]
    before.times += thread.times
    before.running = thread.running
    return True


def _legs(movements: list[Step]) -> dict[str, Leg]:
    legs = defaultdict[str, Leg](Leg)
    for movement in movements:
        leg = legs[movement.passage or str(movement.position)]
        if movement.event in LEAVING:
            leg.left = leg.left or movement
        elif movement.event == Move.BANKER_RETURN:
            leg.banker = movement
        else:
            leg.came = leg.came or movement
    return {key: leg for key, leg in legs.items() if leg.left or leg.came}


def _point(grid: Grid, movement: Step) -> Point:
    lane = grid.lanes[movement.section]
    towards = movement.odd == (movement.event == Move.ARRIVAL)
    return grid.x(movement.at), lane.places.get(movement.place, lane.end(odd=towards))


def _thread(grid: Grid, leg: Leg, passage: Passage | None, now: datetime) -> Thread:
    recorded = [each for each in (leg.left, leg.came) if each]
    thread = Thread(recorded[-1].train, [_point(grid, each) for each in recorded])
    thread.times = [each.at for each in recorded]
    lane, (x, y) = grid.lanes[recorded[0].section], thread.points[0]
    run = grid.run_width(lane)
    if leg.left is None:
        thread.kind = "guessed"
        thread.points.insert(0, (x - run, lane.top + lane.bottom - y))
        return thread
    turn, far = _turning_point(lane, leg.left, y), lane.end(odd=leg.left.odd)
    if leg.came:
        if turn is None and leg.came.event == Move.RETURN:
            turn = (y + far) / 2
        if turn is not None:
            thread.points = _by_way_of(turn, thread.points[0], thread.points[1], lane, run)
    elif passage:
        if passage.stopped_at:
            turn = lane.at_km(passage.stopped_at.km)
        goal = y + (far - y) * NEARLY_THERE if turn is None else turn
        thread.running = True
        way = _so_far((x, y), goal, grid.x(now), lane, run)
        # A late train is drawn as a slow one: a level line would claim a stop nobody recorded.
        thread.points += way[-1:] if turn is None else way
    else:
        thread.kind = "guessed"
        thread.points.append((x + run, far if turn is None else turn))
    return thread


def _turning_point(lane: Lane, left: Step, y: float, *, banker: bool = False) -> float | None:
    """The journal's notes say how far a work train or a banker was sent."""
    if left.event == Move.SHUNTING:
        return y + (lane.end(odd=left.odd) - y) * JUST_OUTSIDE
    for note in left.notes:
        if ("толкач" in note) == banker and (found := _TURNS_AT.search(note)):
            return lane.at_km(float(found[1].replace(",", ".")))
    return None


def _by_way_of(turn: float, start: Point, end: Point, lane: Lane, run: float) -> list[Point]:
    """No times are kept out on the line, so the slopes are those of the usual running time."""
    pace, half = run / (lane.bottom - lane.top), (end[0] - start[0]) / 2
    out, back = (min(abs(turn - y) * pace, half) for _, y in (start, end))
    return [start, (start[0] + out, turn), (end[0] - back, turn), end]


def _so_far(start: Point, goal: float, now_x: float, lane: Lane, run: float) -> list[Point]:
    x, y = start
    needed, elapsed = abs(goal - y) * run / (lane.bottom - lane.top), max(now_x - x, 0)
    if elapsed >= needed:
        return [(x + needed, goal), (x + elapsed, goal)]
    return [(x + elapsed, y + (goal - y) * elapsed / needed)]


def _banker(grid: Grid, left: Step, back: Step) -> Thread:
    lane, start = grid.lanes[left.section], _point(grid, left)
    turn = _turning_point(lane, left, start[1], banker=True) or (lane.top + lane.bottom) / 2
    points = _by_way_of(turn, start, _point(grid, back), lane, grid.run_width(lane))
    return Thread(left.train, points[1:], "banker", times=[left.at, back.at])
