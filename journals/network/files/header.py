"""Finds a sheet's header, and from it which table the sheet holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from journals.network.files.cells import MAX_COLUMNS, Line, Sheet, column_letter, tidy
from journals.network.files.columns import TABLES, Column, Table

SEARCHED_LINES = 30
_LEAST_HEADINGS = 2


@dataclass(frozen=True)
class Header:
    table: Table
    line: Line
    columns: dict[int, Column]  # by position

    @property
    def keys(self) -> set[str]:
        return {column.key for column in self.columns.values()}

    def position(self, key: str) -> int:
        return next(index for index, column in self.columns.items() if column.key == key)

    def label(self, index: int) -> str:
        return tidy(self.line.cell(index)) or column_letter(index + 1)

    def faults(self) -> list[str]:
        faults = []
        for column in self.table.columns:
            labels = [f"«{self.label(i)}»" for i, found in self.columns.items() if found is column]
            if column.required and not labels:
                faults.append(f"В таблице «{self.table.title}» нет столбца «{column.heading}».")
            if len(labels) > 1:
                faults.append(f"Столбцы {' и '.join(labels)} означают одно и то же. Оставьте один.")
        return faults


def as_header(line: Line, tables: Sequence[Table] = TABLES) -> Header:
    """The line read as the header of the table that it fits best."""
    cells = line.cells[:MAX_COLUMNS]
    headers = (
        Header(table, line, {i: found for i, c in enumerate(cells) if (found := table.column(c))})
        for table in tables
    )
    return max(headers, key=lambda header: len(header.keys))


def heading_count(line: Line, tables: Sequence[Table] = TABLES) -> int:
    return len(as_header(line, tables).keys)


def find_header(sheet: Sheet, tables: Sequence[Table] = TABLES) -> Header | None:
    lines = sheet.lines[:SEARCHED_LINES]
    headers = [as_header(line, tables) for line in lines]
    for upper, lower in pairwise(lines):
        headers += (each for table in tables for each in _in_two_rows(upper, lower, table))
    best = max(headers, key=lambda header: len(header.keys), default=None)
    return best if best and len(best.keys) >= _LEAST_HEADINGS else None


def _in_two_rows(upper: Line, lower: Line, table: Table) -> Iterator[Header]:
    """«Время» across two columns, with «прибытия» and «отправления» under it."""
    if lower.number != upper.number + 1 or any(
        sign.isdigit() for cell in lower.cells[:MAX_COLUMNS] for sign in tidy(cell)
    ):
        return
    headings, across, completed = [], "", 0
    for index in range(min(max(len(upper.cells), len(lower.cells)), MAX_COLUMNS)):
        above, below = tidy(upper.cell(index)), tidy(lower.cell(index))
        across = above or across
        if below in ("", above):
            headings.append(above)
            continue
        both = f"{across} {below}".strip()
        known = next((text for text in (both, below) if table.column(text)), "")
        completed += bool(known)
        headings.append(known or both)
    if completed >= _LEAST_HEADINGS:
        yield as_header(Line(lower.number, tuple(headings)), [table])
