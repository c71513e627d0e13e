"""Closures, lost communication, and workings other than the usual one, as bands on the graph."""

from dataclasses import dataclass
from datetime import datetime

from journals.board.graph.grid import Grid
from journals.inspection.spells import CONDITION_NAMES, Condition, Spell, spells
from journals.rules.clock import clock
from journals.rules.layout import ROMAN

LETTER_WIDTH = 6
LOWEST_FOR_TEXT = 12


@dataclass(frozen=True, slots=True)
class Band:
    kind: Condition
    title: str
    label: str
    x: int
    y: int
    width: int
    height: int


def bands(grid: Grid, now: datetime) -> list[Band]:
    layouts = [lane.link.layout for lane in grid.lanes.values()]
    found = spells(layouts, grid.window.start, min(grid.window.end, now))
    return [_band(grid, spell, found) for spell in found]


def _band(grid: Grid, spell: Spell, others: list[Spell]) -> Band:
    layout, track, words = spell.layout, spell.track, CONDITION_NAMES[spell.condition]
    lane = grid.lanes[layout.code]
    height = (lane.bottom - lane.top) / layout.tracks
    x, width = round(grid.x(spell.start)), max(round(grid.x(spell.end) - grid.x(spell.start)), 2)
    label = f"{ROMAN[track]} путь: {words}" if layout.tracks > 1 else words
    room = min(
        (
            grid.x(other.start) - x
            for other in others
            if other.layout is layout and other.track == track
            if (other.start, other.condition) > (spell.start, spell.condition)
        ),
        default=width,
    )
    fits = len(label) * LETTER_WIDTH < min(width, room) and height >= LOWEST_FOR_TEXT
    title = f"{layout.line_name(track)}: {words}, {clock(spell.start)} – {clock(spell.end)}"
    y = round(lane.top + height * (track - 1))
    return Band(spell.condition, title, label if fits else "", x, y, width, round(height))
