"""The journals laid out as their paper books: two pages, with some entries across both."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from itertools import zip_longest
from typing import Generic, Protocol, TypeVar

from journals.rules.books import Page
from journals.rules.clock import day_of


class Dated(Protocol):
    @property
    def at(self) -> datetime: ...


E = TypeVar("E", bound=Dated)


@dataclass(frozen=True, slots=True)
class Row(Generic[E]):
    """A new day, an entry across the spread, or a line of each page."""

    day: date | None = None
    across: E | None = None
    pages: tuple[E | None, ...] = ()


def spread(
    entries: Iterable[E], page_of: Callable[[E], Page | None], sides: int = 2
) -> list[Row[E]]:
    """Each page fills from the top, as on paper, and both start level after an entry across."""
    rows: list[Row[E]] = []
    pages: dict[Page, list[E]] = {page: [] for page in list(Page)[:sides]}
    today = None

    def level() -> None:
        rows.extend(Row(pages=line) for line in zip_longest(*pages.values()))
        for page in pages.values():
            page.clear()

    for entry in entries:
        if day_of(entry.at) != today:
            level()
            today = day_of(entry.at)
            rows.append(Row(day=today))
        if page := page_of(entry):
            pages[page].append(entry)
        else:
            level()
            rows.append(Row(across=entry))
    level()
    return rows
