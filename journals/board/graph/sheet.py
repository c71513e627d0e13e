"""The whole graph, ready for its template."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise

from django.utils.safestring import SafeString

from forms_du.table import escaped
from journals.board.graph import threads
from journals.board.graph.bands import Band, bands
from journals.board.graph.grid import Grid, Point, Tick, Window
from journals.board.graph.planned import planned
from journals.board.graph.running import through_junctions
from journals.inspection.spells import CONDITION_NAMES, Condition
from journals.ledger import state
from journals.network.chains import chains
from journals.rules.clock import clock, moscow
from journals.rules.trains import Category, category_of

STYLES = {
    "passenger": "passenger",
    "suburban": "suburban",
    "freight": "freight",
    "empty_stock": "empty",
    "banker": "engine",
    "light_engine": "engine",
    "recovery": "urgent",
    "fire": "urgent",
    "work": "work",
}
LETTER_WIDTH = 6.5
CLOCK_ROOM = 38
CELL = 6  # labels keep apart by claiming the cells that they cover


@dataclass(frozen=True, slots=True)
class Line:
    """It writes its own SVG, because a sheet has hundreds and a template is slow."""

    train: str
    classes: str
    title: str
    points: str
    label: str  # the transform that puts the number along the line
    head: tuple[int, int] | None

    def drawn(self) -> str:
        head = '<circle cx="{}" cy="{}" r="4"/>'.format(*self.head) if self.head else ""
        return (
            f'<g class="thread {self.classes}" data-key="{escaped(self.train)}">'
            f'<title>{escaped(self.title)}</title><polyline points="{self.points}"/>{head}</g>'
        )

    def numbered(self) -> str:
        text = f'<text transform="{self.label}" dy="-3">{escaped(self.train)}</text>'
        return f'<g class="thread {self.classes}">{text}</g>' if self.label else ""


@dataclass(frozen=True)
class Sheet:
    grid: Grid
    lines: list[Line]
    bands: list[Band]
    legend: dict[str, str]
    now_x: int | None
    now: str

    @property
    def drawn_lines(self) -> SafeString:
        return SafeString("".join(map(Line.drawn, self.lines)))

    @property
    def numbers(self) -> SafeString:
        return SafeString("".join(map(Line.numbered, self.lines)))

    @property
    def period(self) -> str:
        start, end = moscow(self.grid.window.start), moscow(self.grid.window.end)
        day = "" if start.date() == end.date() else f"{end:%d.%m.%Y} "
        return f"{start:%d.%m.%Y %H:%M} – {day}{end:%H:%M}"

    @cached_property
    def ticks(self) -> list[Tick]:
        """The clock on the now line takes the place of any time that it would cover."""
        now_x = math.inf if self.now_x is None else self.now_x
        return [
            replace(tick, label="") if abs(tick.x - now_x) < CLOCK_ROOM else tick
            for tick in self.grid.ticks()
        ]

    @property
    def times(self) -> list[Tick]:
        return [tick for tick in self.ticks if tick.label]

    @property
    def band_legend(self) -> dict[Condition, str]:
        return {band.kind: CONDITION_NAMES[band.kind] for band in self.bands}


def draw(codes: Sequence[str], window: Window, now: datetime, size: tuple[int, int]) -> Sheet:
    sections, categories = state.read(
        lambda world: (world.sections(tuple(codes)), world.categories()),
        ["categories", *(f"section:{code}" for code in codes)],
    )
    layouts = [section.layout for section in sections]
    grid = Grid.of(chains(layouts, through_junctions(layouts, window, now)), window, *size)
    stations = state.read(
        lambda world: [world.station(code) for code in grid.places],
        [f"station:{code}" for code in grid.places],
    )
    holders = (passage for each in sections for line in each.lines for passage in line.holders)
    live = {passage.id: passage for passage in holders if passage.departed}
    ran = [each for each in threads.actual(grid, live, stations, now) if _shows(grid, each)]
    plan = [each for each in planned(grid) if _shows(grid, each)]
    numbered, taken = {each.train for each in ran}, set[tuple[int, int]]()
    lines, names = [], dict[str, dict[str, None]]()
    for thread in (*ran, *plan):
        style, name = _style(thread, categories)
        names.setdefault(style, {})[name] = None
        silent = thread.kind == "banker" or (thread.kind == "planned" and thread.train in numbered)
        lines.append(_line(thread, style, "" if silent else _label(grid, thread, taken)))
    return Sheet(
        grid,
        lines[::-1],
        bands(grid, now),
        {style: ", ".join(each) for style, each in names.items()},
        round(grid.x(now)) if window.start <= now <= window.end else None,
        clock(now),
    )


def _shows(grid: Grid, thread: threads.Thread) -> bool:
    across = [x for x, _ in thread.points]
    return min(across) <= grid.right and max(across) >= grid.left


def _style(thread: threads.Thread, categories: tuple[Category, ...]) -> tuple[str, str]:
    if thread.kind == "planned":
        return "planned", "по расписанию"
    if thread.kind == "banker":
        return "engine", "толкач"
    category = category_of(thread.train, categories)
    return (STYLES.get(category.key, "other"), category.name) if category else ("other", "прочий")


def _line(thread: threads.Thread, style: str, label: str) -> Line:
    x, y = thread.points[-1]
    return Line(
        train=thread.train,
        classes=f"{style} guessed" if thread.kind == "guessed" else style,
        title=thread.title,
        points=" ".join(dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in thread.points)),
        label=label,
        head=(round(x), round(y)) if thread.running else None,
    )


def _label(grid: Grid, thread: threads.Thread, taken: set[tuple[int, int]]) -> str:
    """The first spot along the line that is clear of other numbers, or the least crowded."""
    length = len(thread.train) * LETTER_WIDTH
    best: tuple[int, str, set[tuple[int, int]]] | None = None
    for (x, y), angle, penalty in _spots(grid, thread.points, length):
        cells = _cells(x, y, angle, length)
        crowding = len(cells & taken) + penalty
        if best is None or crowding < best[0]:
            best = crowding, f"translate({x:.0f} {y:.0f}) rotate({math.degrees(angle):.0f})", cells
        if not crowding:
            break
    if best is None:
        return ""
    taken |= best[2]
    return best[1]


def _spots(grid: Grid, points: list[Point], length: float) -> Iterator[tuple[Point, float, int]]:
    for (since, y1), (until, y2) in pairwise(points):
        # A stop may last for days, and the number belongs on the part that shows.
        x1, x2 = (max(since, grid.left), min(until, grid.right)) if y1 == y2 else (since, until)
        if x2 < grid.left or x1 > grid.right:
            continue
        span = math.hypot(x2 - x1, y2 - y1)
        angle = math.atan2(y2 - y1, x2 - x1) if span else 0.0
        count = min(max(int(span / length), 1), 40)
        for share in sorted(((n + 0.5) / count for n in range(count)), key=lambda s: abs(s - 0.4)):
            x, y = x1 + (x2 - x1) * share, y1 + (y2 - y1) * share
            if grid.left + 8 <= x <= grid.right - 8:
                yield (x, y), angle, (span < length * 0.8) + 2 * (y1 == y2)


def _cells(x: float, y: float, angle: float, length: float) -> set[tuple[int, int]]:
    cos, sin, half = math.cos(angle), math.sin(angle), int(length / 2)
    return {
        (int((x + along * cos + up * sin) // CELL), int((y + along * sin - up * cos) // CELL))
        for along in range(-half, half + 1, CELL - 1)
        for up in (3, 7, 11)
    }
