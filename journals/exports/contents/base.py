"""What the journals' contents share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import ClassVar, Protocol

from forms_du.extracts import Book, Entry, stamped
from journals.network.models import Section, Station
from journals.rules.clock import day_bounds, day_of


@dataclass(frozen=True)
class Contents:
    """One journal of one station, from `start` up to but not including `end`."""

    title: ClassVar[str]
    short_title: ClassVar[str]
    fields: ClassVar[Mapping[str, str]]

    station: Station
    start: datetime
    end: datetime

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        raise NotImplementedError

    def size(self) -> int:
        """About how many entries there are, without reading them."""
        raise NotImplementedError

    def days(self) -> Iterator[tuple[datetime, datetime]]:
        """Reading a day at a time keeps memory flat, however long the period."""
        start = self.start
        while start < self.end:
            _, midnight = day_bounds(day_of(start))
            yield start, min(midnight, self.end)
            start = midnight

    @cached_property
    def section_names(self) -> dict[str, str]:
        return dict(Section.objects.values_list("code", "name"))


class Recorded(Protocol):
    @property
    def recorded_at(self) -> datetime: ...

    @property
    def entered_late(self) -> bool: ...


def late_mark(row: Recorded) -> tuple[str, ...]:
    return (f"Внесено позже: {stamped(row.recorded_at)}",) if row.entered_late else ()


def irregular_mark(reason: str) -> tuple[str, ...]:
    return (f"С НАРУШЕНИЕМ: {reason}",) if reason else ()


def listed(*parts: str) -> str:
    return ", ".join(part for part in parts if part)
