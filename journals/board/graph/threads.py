"""Trains' lines on the graph, from recorded movements and planned calls."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from django.db.models import Q

from journals.board.graph.grid import Grid, Lane, Point
from journals.movements.models import ExpectedTrain, Movement
from journals.movements.queries import expected_during
from journals.rules.clock import clock
from journals.rules.commands import LEAVING, Move
from journals.rules.passages import Passage
from journals.rules.trains import is_odd

MARGIN = timedelta(minutes=30)
LONGEST_WORK = timedelta(hours=24)
LONGEST_PLANNED_LEG = timedelta(hours=4)
NEARLY_THERE = 0.9
JUST_OUTSIDE = 0.12
_TURNS_AT = re.compile(r"до (\d+(?:,\d+)?) км")
_USED = ("at", "place", "section", "event", "train", "odd", "visit", "passage", "notes")


@dataclass(slots=True)
class Thread:
    """`guessed` has an end that nobody recorded; `running` is still on the line."""

    train: str
    points: list[Point]
    kind: str = "actual"
    running: bool = False
    times: list[datetime] = field(default_factory=list)

    @property
    def title(self) -> str:
        times = " – ".join(dict.fromkeys(clock(self.times[end]) for end in (0, -1)))
        kinds = {"planned": ", по расписанию", "guessed": ", второе время не записано"}
        return f"№ {self.train}: {times}{kinds.get(self.kind, '')}" + ", в пути" * self.running


@dataclass(slots=True)
class Leg:
    """One passage's movements."""

    left: Movement | None = None
    came: Movement | None = None
    banker: Movement | None = None


def actual(grid: Grid, live: dict[str, Passage], now: datetime) -> list[Thread]:
    threads: list[Thread] = []
    standing: dict[str, Thread] = {}
    for key, leg in _legs(_movements(grid, live)).items():
        thread = _thread(grid, leg, live.get(key), now)
        before = standing.pop(leg.left.visit, None) if leg.left else None
        if before and _join(before, thread):
            thread = before
        else:
            threads.append(thread)
        if leg.came:
            standing[leg.came.visit] = thread
        if leg.left and leg.banker:
            threads.append(_banker(grid, leg.left, leg.banker))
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


def _movements(grid: Grid, live: dict[str, Passage]) -> list[Movement]:
    """Those in the window, and the other ends of their passages and stops."""
    start, end = grid.window.start, grid.window.end
    standing = Movement.objects.filter(section__in=grid.lanes, taken_back_at=None).only(*_USED)
    here = standing.filter(place__in={code for chain in grid.chains for code in chain})
    near = list(here.filter(at__gte=start - MARGIN, at__lt=end + MARGIN))
    working = here.filter(at__gte=start - LONGEST_WORK, at__lt=start, event__in=LEAVING)
    passages = {*live, *working.exclude(notes=[]).values_list("passage", flat=True)}
    passages |= _unpaired([each.passage for each in near])
    ends = Q(passage__in=passages) | Q(visit__in=_unpaired([each.visit for each in near]))
    found = {each.pk: each for each in (*near, *standing.filter(ends))}
    known = {each.passage for each in near} | passages
    beyond = {each.passage for each in found.values()} - known - {""}
    found |= {each.pk: each for each in standing.filter(passage__in=beyond)}
    return sorted(found.values(), key=lambda each: (each.at, each.pk))


def _unpaired(keys: list[str]) -> set[str]:
    return {key for key, same in groupby(sorted(keys)) if key and len(list(same)) == 1}


def _legs(movements: list[Movement]) -> dict[str, Leg]:
    legs = defaultdict[str, Leg](Leg)
    for movement in movements:
        leg = legs[movement.passage or str(movement.pk)]
        if movement.event in LEAVING:
            leg.left = leg.left or movement
        elif movement.event == Move.BANKER_RETURN:
            leg.banker = movement
        else:
            leg.came = leg.came or movement
    return {key: leg for key, leg in legs.items() if leg.left or leg.came}


def _point(grid: Grid, movement: Movement) -> Point:
    lane = grid.lanes[movement.section]
    towards = movement.odd == (movement.event == Move.ARRIVAL)
    return grid.x(movement.at), lane.places.get(movement.place, lane.end(odd=towards))


def _run_width(grid: Grid, lane: Lane) -> float:
    return lane.link.layout.run_minutes * grid.inner_width / (grid.window.hours * 60)


def _thread(grid: Grid, leg: Leg, passage: Passage | None, now: datetime) -> Thread:
    recorded = [each for each in (leg.left, leg.came) if each]
    thread = Thread(recorded[-1].train, [_point(grid, each) for each in recorded])
    thread.times = [each.at for each in recorded]
    lane, (x, y) = grid.lanes[recorded[0].section], thread.points[0]
    run = _run_width(grid, lane)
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


def _turning_point(lane: Lane, left: Movement, y: float, *, banker: bool = False) -> float | None:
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


def _banker(grid: Grid, left: Movement, back: Movement) -> Thread:
    lane, start = grid.lanes[left.section], _point(grid, left)
    turn = _turning_point(lane, left, start[1], banker=True) or (lane.top + lane.bottom) / 2
    points = _by_way_of(turn, start, _point(grid, back), lane, _run_width(grid, lane))
    return Thread(left.train, points[1:], "banker", times=[left.at, back.at])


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
        layout, run = lane.link.layout, _run_width(grid, lane)
        comes, goes = (way in ("", layout.code) for way in (call.from_section, call.to_section))
        if call.arrives_at and comes and layout.end(odd=odd).code == call.station:
            points = [(grid.x(call.arrives_at) - run, lane.end(odd=not odd)), *points]
        if call.departs_at and goes and layout.start(odd=odd).code == call.station:
            points = [*points, (grid.x(call.departs_at) + run, lane.end(odd=odd))]
    return points
