"""A book's rows as templates/book.html draws them, on the screen and on paper."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from html import escape
from itertools import groupby, zip_longest
from typing import NamedTuple

from django.utils.safestring import SafeString

from journals.rules.clock import spoken_date

_escape = lru_cache(maxsize=2048)(escape)  # most cells are times and tracks


def escaped(text: str) -> str:
    """As a template would, in a fifth of the time: a day's journal has thousands of cells."""
    return text if isinstance(text, SafeString) or not text else _escape(text)


class Box(NamedTuple):
    """One cell of the table. `html` is escaped unless it is a SafeString; `kind` is our own."""

    html: str = ""
    kind: str = ""
    span: int = 1

    def cell(self) -> str:
        span = f'colspan="{self.span}"' if self.span > 1 else ""
        return f'<td class="{self.kind}" {span}>{escaped(self.html)}</td>'


class Row(NamedTuple):
    boxes: Sequence[Box]
    kind: str = ""
    day: str = ""
    key: str = ""  # names each page's entry, for live updates
    entries: int = 0

    @property
    def cells(self) -> SafeString:
        return SafeString("".join(map(Box.cell, self.boxes)))


class Placed(NamedTuple):
    """An entry as its own page has it. With no `side` it runs across all pages."""

    at: datetime
    side: int | None
    boxes: Sequence[Box]
    key: str = ""


class Spread(NamedTuple):
    """An open book: one page or two, of so many columns each."""

    pages: int
    columns: int
    by_day: bool
    gutter: Sequence[Box] = ()

    @property
    def width(self) -> int:
        return self.pages * self.columns + (self.pages - 1) * len(self.gutter)

    def joined(self, pages: Iterable[Sequence[Box]]) -> list[Box]:
        left, *others = pages
        boxes = list(left)
        for first, *rest in others:
            boxes += [*self.gutter, Box(first.html, f"{first.kind} fold", first.span), *rest]
        return boxes

    def rows(self, entries: Iterable[Placed]) -> Iterator[Row]:
        """Each page fills from the top by itself, down to the next entry across both."""
        for date, of_day in groupby(entries, lambda entry: spoken_date(entry.at)):
            if day := date if self.by_day else "":
                yield Row([Box(day, span=self.width)], "day", day)
            for across, run in groupby(of_day, lambda entry: entry.side is None):
                if across:
                    yield from (Row(entry.boxes, "across", day, entries=1) for entry in run)
                else:
                    yield from self._side_by_side(list(run), day)

    def _side_by_side(self, entries: list[Placed], day: str) -> Iterator[Row]:
        pages = [[each for each in entries if each.side == side] for side in range(self.pages)]
        for level in zip_longest(*pages):
            boxes = self.joined(each.boxes if each else [Box(span=self.columns)] for each in level)
            key = " ".join(each.key if each else "" for each in level)
            yield Row(boxes, day=day, key=key, entries=sum(map(bool, level)))
