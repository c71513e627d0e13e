"""The last 48 hours of a station's journals, or the part of them that a browser lacks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from msgspec import Struct

from forms_du.extracts import Book, Entry
from journals.desk import changes
from journals.desk.books.base import Journal, Note
from journals.desk.books.catalogue import open_to
from journals.ledger.feed import EventEntry
from journals.rules.clock import FURTHEST_AHEAD
from journals.rules.people import Person
from journals.rules.world import Station

KEPT = timedelta(hours=48)


class Row(Struct):
    id: str  # a note across the page has none
    entry: Entry


class Volume(Struct):
    key: str
    book: Book
    rows: list[Row]


class Part(Struct):
    """Its rows replace those kept from `start` on, and any of the same id."""

    name: str
    title: str
    tab: str
    start: datetime
    whole: bool
    volumes: list[Volume]


def whole(person: Person, station: Station, now: datetime) -> list[Part]:
    return [_part(book, station, now, None) for book in open_to(person).values()]


def changed(
    person: Person, station: Station, now: datetime, events: Sequence[EventEntry], since: datetime
) -> Iterator[Part]:
    """`since` is when the oldest thing began that was unfinished before `events`."""
    for book in open_to(person).values():
        if touching := changes.touching(book.tab, events):
            yield _part(book, station, now, changes.changed_from(touching, since))


def _part(
    book: type[Journal[Any]], station: Station, now: datetime, start: datetime | None
) -> Part:
    journal = book(station, max(start or now - KEPT, now - KEPT), now + FURTHEST_AHEAD * 2)
    volumes = [
        Volume(volume.key, volume.ruled, list(_rows(volume, now - KEPT)))
        for volume in journal.volumes()
    ]
    return Part(book.name, book.title, book.tab.title, journal.start, start is None, volumes)


def _rows(volume: Journal[Any], oldest: datetime) -> Iterator[Row]:
    """A train that arrived before the period and left in it is given with its whole row."""
    entries = volume.entries()
    arrivals = (getattr(each, "arrived_at", None) or volume.start for each in entries)
    began, in_full = max(oldest, min(arrivals, default=volume.start)), {}
    if began < volume.start:
        earlier = replace(volume, start=began).entries()
        in_full = {each.id: each for each in earlier if not isinstance(each, Note)}
    for each in entries:
        key = "" if isinstance(each, Note) else each.id
        yield Row(key, *volume.filed([in_full.get(key, each)]))
