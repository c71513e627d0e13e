"""A journal as PDF/A. Each sheet is an open book: its left page and its right."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice
from typing import IO

from django.utils.html import escape
from django.utils.safestring import SafeString

from forms_du.binder import Binder
from forms_du.engine import tight_html
from forms_du.extracts import Advance, Book, Cell, Column, Entry, Extract, stamped
from forms_du.markup import bound
from forms_du.table import Box, Placed, Row, Spread
from journals.rules.clock import clock, day_of, spoken_time

LINES_A_PIECE = 100
SHEET_WIDTH, GUTTER = 281, 3  # mm


def write_journal(extract: Extract, target: IO[bytes], advance: Advance) -> None:
    binder = Binder("journal")
    for book, entries in extract.books:
        spread = Spread(len(book.sides), len(book.columns), book.by_day, [Box(kind="gutter")])
        rows = spread.rows(_placed(book, spread, entry) for entry in entries)
        frame = {
            "extract": extract,
            "subtitle": book.title and f" · {book.title}",
            "is_last_book": book is extract.books[-1][0],
            "kind": "spread" * (spread.pages > 1),
            "head": _head(book, spread),
        }
        _bind(binder, frame, _widths(book), rows, advance)
    binder.write(target)


def _bind(
    binder: Binder, frame: dict[str, object], mm: list[int], rows: Iterator[Row], advance: Advance
) -> None:
    waiting: list[Row] = []
    first_page, continues = binder.next_page, True
    style = "".join(f".w{width} {{ width: {width}mm }}" for width in set(mm))
    while continues:
        fresh = list(islice(rows, LINES_A_PIECE))
        waiting += fresh
        continues = len(fresh) == LINES_A_PIECE
        piece = {
            "rows": waiting,
            "widths": [f"w{width}" for width in mm],
            "style": f"{style} @page :first {{ counter-reset: page {binder.next_page} }}",
            "page": binder.next_page,
            "opens": binder.next_page == first_page,
            "continues": continues,
        }
        taken = binder.add(tight_html("printed/journal.html", frame | piece), continues=continues)
        advance(sum(row.entries for row in waiting[:taken]))
        del waiting[:taken]


def _widths(book: Book) -> list[int]:
    sides = len(book.sides)
    page = (SHEET_WIDTH - GUTTER * (sides - 1)) // sides
    rest = page - sum(column.width for column in book.columns)
    widths = [column.width or rest for column in book.columns]
    return widths if sides == 1 else [*widths, GUTTER, *widths]


def _head(book: Book, spread: Spread) -> list[Row]:
    sides = Row(spread.joined([Box(side, span=spread.columns)] for side in book.sides), "sides")
    titles = Row(spread.joined([Box(column.title) for column in book.columns] for _ in book.sides))
    return [sides, titles] if spread.pages > 1 else [titles]


def _placed(book: Book, spread: Spread, entry: Entry) -> Placed:
    if not entry.note:
        day = day_of(entry.at) if book.by_day else None
        return Placed(entry.at, entry.side, [_box(column, entry, day) for column in book.columns])
    when = "" if spoken_time(entry.at) in entry.note else f"<b>{clock(entry.at)}</b> "
    html = SafeString(when + _text(entry.note) + _marks(entry))
    span = spread.width if entry.side is None else spread.columns
    return Placed(entry.at, entry.side, [Box(html, span=span)])


def _text(text: str) -> str:
    return escape(bound(text))


def _marks(entry: Entry) -> str:
    return "".join(f'<div class="mark">{_text(mark)}</div>' for mark in entry.marks)


def _box(column: Column, entry: Entry, day: date | None) -> Box:
    cells = [entry.cells[key] for key in column.keys if key in entry.cells]
    html = "<br>".join(part for cell in cells for part in _values(cell, day, void=entry.void))
    marks = "" if column.width else _marks(entry)
    return Box(SafeString(html + marks), "centred" * column.centred)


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
