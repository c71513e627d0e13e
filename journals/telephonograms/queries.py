"""A station's telephonogram books."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from django.db.models import Q, QuerySet, Value
from msgspec import Struct

from journals.network.models import Section
from journals.network.prepared import Lookup
from journals.rules.books import Book, Page, book_for, books_of
from journals.rules.events import NoteKind
from journals.rules.passages import Kind
from journals.telephonograms.models import BookNote, Telephonogram

UNSENT = ("draft", "void")
Moment = datetime | Value


class TelephonogramEntry(Struct, kw_only=True):
    id: str
    status: Literal["draft", "sent", "read_back", "confirmed", "void"]
    number: int | None
    address: str
    text: str
    direction: Literal["in", "out"]
    book: str
    page: Page | None
    kind: Kind
    section: str
    track: int
    train: str
    sender: str
    receiver: str
    at: datetime
    recorded_at: datetime
    confirmed_at: datetime | None
    signed_by: str
    written_by: str
    received_by: str
    confirmed_by: str
    countersigned_by: str
    irregular: str
    late: bool
    entered_late: bool


class BookNoteEntry(Struct, kw_only=True):
    book: str
    page: Page | None  # None: across both pages
    kind: NoteKind
    section: str
    text: str
    at: datetime
    recorded_at: datetime
    entered_late: bool


_PLACED = ("direction", "book", "page")
_COPIED = [name for name in TelephonogramEntry.__struct_fields__ if name not in _PLACED]
_sections_of = Lookup(lambda station: Section.objects.filter(stations__contains=[station]))
by_id = Lookup(lambda id: Telephonogram.objects.filter(id=id))
one_seen_from = Lookup(lambda station, id: seen_from(station).filter(id=id))
_calls = Lookup(lambda station, start, end: during(station, Value(start), Value(end)))
_notes = Lookup(lambda station, start, end: notes_during(station, Value(start), Value(end)))
_last_heard = Lookup(
    lambda station, section, start, end: (
        during(station, Value(start), Value(end))
        .filter(section=section, receiver=station, number__isnull=False)
        .reverse()[:1]
    )
)


def books(station: str) -> list[Book]:
    return books_of(station, [section.layout for section in _sections_of.all(station)])


def entry(row: Telephonogram, station: str, own_books: Sequence[Book]) -> TelephonogramEntry:
    book = book_for(own_books, row.section)
    return TelephonogramEntry(
        **{name: getattr(row, name) for name in _COPIED},
        direction="out" if row.sender == station else "in",
        book=book.id,
        page=book.page(row.section, row.track),
    )


def note_entry(row: BookNote, own_books: Sequence[Book]) -> BookNoteEntry:
    book = book_for(own_books, row.section)
    return BookNoteEntry(
        book=book.id,
        page=None if row.kind == NoteKind.HANDOVER else book.page(row.section, row.track),
        kind=NoteKind(row.kind),
        section=row.section,
        text=row.text,
        at=row.at,
        recorded_at=row.recorded_at,
        entered_late=row.entered_late,
    )


def seen_from(station: str) -> QuerySet[Telephonogram]:
    """A draft, or a voided one, is never shown to the neighbour."""
    ours = (Q(sender=station) | Q(receiver=station)) & Q(only_for__in=("", station))
    return Telephonogram.objects.filter(ours, Q(station=station) | ~Q(status__in=UNSENT))


def during(station: str, start: Moment, end: Moment) -> QuerySet[Telephonogram]:
    return seen_from(station).filter(at__gte=start, at__lt=end).order_by("at", "position")


def notes_during(station: str, start: Moment, end: Moment) -> QuerySet[BookNote]:
    notes = BookNote.objects.filter(station=station, at__gte=start, at__lt=end)
    return notes.order_by("at", "position")


def last_number_heard(station: str, section: str, start: datetime, end: datetime) -> int | None:
    found = _last_heard.all(station, section, start.isoformat(), end.isoformat())
    return found[0].number if found else None


def book_entries(
    station: str, book: Book, start: datetime, end: datetime
) -> list[TelephonogramEntry | BookNoteEntry]:
    """Everything on one book's pages, in order. A handover stands once in a two-section book."""
    own_books, period = books(station), (start.isoformat(), end.isoformat())
    notes = [note_entry(row, own_books) for row in _notes.all(station, *period)]
    once = {(note.book, note.page, note.recorded_at, note.text): note for note in notes}
    calls = [entry(row, station, own_books) for row in _calls.all(station, *period)]
    entries: list[TelephonogramEntry | BookNoteEntry] = [*calls, *once.values()]
    in_book = (each for each in entries if each.book == book.id)
    return sorted(in_book, key=lambda each: (each.at, each.recorded_at))
