"""Closures, and workings other than the usual one, as bands on the graph."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from journals.board.graph.grid import Grid, Lane
from journals.ledger import lines
from journals.ledger.models import LineChange
from journals.rules.clock import clock
from journals.rules.layout import FAILURE_WORKINGS, ROMAN, WORKING_NAMES, Layout, Working

LETTER_WIDTH = 6
LOWEST_FOR_TEXT = 12


@dataclass(frozen=True, slots=True)
class Band:
    kind: str
    title: str
    label: str
    x: int
    y: int
    width: int
    height: int


def bands(grid: Grid, now: datetime) -> list[Band]:
    start, end = grid.window.start, min(grid.window.end, now)
    layouts = [lane.link.layout for lane in grid.lanes.values()]
    return [
        band
        for (code, track), changes in lines.changes_during(layouts, start, end).items()
        for band in _of_line(grid, grid.lanes[code], track, changes, end)
    ]


def _condition(layout: Layout, change: LineChange) -> tuple[str, str]:
    working = Working(change.working)
    if change.closed:
        return "closed", "закрыт"
    if working in FAILURE_WORKINGS:
        return "failure", "перерыв всех средств связи"
    return ("", "") if working is layout.signalling else ("telephone", WORKING_NAMES[working])


def _of_line(
    grid: Grid, lane: Lane, track: int, changes: list[LineChange], end: datetime
) -> Iterator[Band]:
    layout = lane.link.layout
    spells = groupby(changes, lambda change: _condition(layout, change))
    starts = [(condition, max(next(same).at, grid.window.start)) for condition, same in spells]
    ends = [*(since for _, since in starts[1:]), end]
    height = (lane.bottom - lane.top) / layout.tracks
    for ((kind, words), since), until in zip(starts, ends, strict=True):
        if not kind or until <= since:
            continue
        x, width = round(grid.x(since)), max(round(grid.x(until) - grid.x(since)), 2)
        label = f"{ROMAN[track]} путь: {words}" if layout.tracks > 1 else words
        fits = len(label) * LETTER_WIDTH < width and height >= LOWEST_FOR_TEXT
        title = f"{layout.line_name(track)}: {words}, {clock(since)} – {clock(until)}"
        y = round(lane.top + height * (track - 1))
        yield Band(kind, title, label if fits else "", x, y, width, round(height))
