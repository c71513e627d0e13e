"""A journal as PDF/A. Each sheet is an open book: its left page and its right."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby, islice, zip_longest
from typing import IO

from django.utils.html import escape
from django.utils.safestring import SafeString

from forms_du.binder import Binder
from forms_du.engine import tight_html
from forms_du.extracts import Advance, Book, Cell, Column, Entry, Extract, stamped
from forms_du.markup import bound
from journals.rules.clock import clock, day_of, spoken_date, spoken_time

LINES_A_PIECE = 100
SHEET_WIDTH, GUTTER = 281, 3  # mm


@dataclass(frozen=True, slots=True)
class Line:
    """One row of the sheet."""

    kind: str
    html: SafeString
    day: str
    entries: int


def write_journal(extract: Extract, target: IO[bytes], advance: Advance) -> None:
    binder = Binder("journal")
    for number, (book, entries) in enumerate(extract.books, 1):
        frame = {"extract": extract, "book": book, "widths": _widths(book)}
        frame["is_last_book"] = number == len(extract.books)
        _bind(binder, frame, _lines(book, entries), advance)
    binder.write(target)


def _bind(
    binder: Binder, frame: dict[str, object], lines: Iterator[Line], advance: Advance
) -> None:
    waiting: list[Line] = []
    first_page, continues = binder.next_page, True
    while continues:
        fresh = list(islice(lines, LINES_A_PIECE))
        waiting += fresh
        continues = len(fresh) == LINES_A_PIECE
        piece = {
            "lines": waiting,
            "page": binder.next_page,
            "opens": binder.next_page == first_page,
            "continues": continues,
        }
        taken = binder.add(tight_html("printed/journal.html", frame | piece), continues=continues)
        advance(sum(line.entries for line in waiting[:taken]))
        del waiting[:taken]


def _widths(book: Book) -> list[int]:
    sides = len(book.sides)
    page = (SHEET_WIDTH - GUTTER * (sides - 1)) // sides
    rest = page - sum(column.width for column in book.columns)
    widths = [column.width or rest for column in book.columns]
    return widths if sides == 1 else [*widths, GUTTER, *widths]


def _lines(book: Book, entries: Iterable[Entry]) -> Iterator[Line]:
    """Each page fills from the top by itself, down to the next entry across both."""
    span = len(_widths(book))
    for _, same_day in groupby(entries, key=lambda entry: day_of(entry.at)):
        of_day = list(same_day)
        day = spoken_date(of_day[0].at) if book.by_day else ""
        if day:
            yield Line("day", SafeString(f'<td colspan="{span}">{day}</td>'), day, 0)
        for across, run in groupby(of_day, key=lambda entry: entry.side is None):
            if across:
                yield from (Line("across", SafeString(_note(e, span)), day, 1) for e in run)
            else:
                yield from _side_by_side(book, list(run), day)


def _side_by_side(book: Book, entries: list[Entry], day: str) -> Iterator[Line]:
    pages = [[each for each in entries if each.side == side] for side in range(len(book.sides))]
    for row in zip_longest(*pages):
        html = '<td class="gutter"></td>'.join(_page_row(book, entry) for entry in row)
        yield Line("", SafeString(html), day, sum(entry is not None for entry in row))


def _page_row(book: Book, entry: Entry | None) -> str:
    if entry is None:
        return f'<td colspan="{len(book.columns)}"></td>'
    if entry.note:
        return _note(entry, len(book.columns))
    day = day_of(entry.at) if book.by_day else None
    return "".join(_column(column, entry, day) for column in book.columns)


def _note(entry: Entry, span: int) -> str:
    when = "" if spoken_time(entry.at) in entry.note else f"<b>{clock(entry.at)}</b> "
    text = when + _text(entry.note)
    return f'<td class="note" colspan="{span}">{text}{_marks(entry)}</td>'


def _text(text: str) -> str:
    return escape(bound(text))


def _marks(entry: Entry) -> str:
    return "".join(f'<div class="mark">{_text(mark)}</div>' for mark in entry.marks)


def _column(column: Column, entry: Entry, day: date | None) -> str:
    cells = [entry.cells[key] for key in column.keys if key in entry.cells]
    html = "<br>".join(part for cell in cells for part in _values(cell, day, void=entry.void))
    style = ' class="centred"' if column.centred else ""
    return f"<td{style}>{html}{'' if column.width else _marks(entry)}</td>"


def _values(cell: Cell, day: date | None, *, void: bool) -> Iterator[str]:
    yield from (f"<s>{escape(old)}</s>" for old in cell.struck if old)
    value = cell.value
    if text := _text(_time(value, day) if isinstance(value, datetime) else str(value)):
        yield f"<s>{text}</s>" if void else text


def _time(moment: datetime, day: date | None) -> str:
    """Under a day's heading, only a time of another day needs its date."""
    if day is None:
        return stamped(moment)
    return clock(moment) if day_of(moment) == day else f"{clock(moment)} ({moment:%d.%m})"
