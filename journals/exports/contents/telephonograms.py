"""The telephonogram books, ДУ-47, each with its left and right pages."""

from collections.abc import Iterator

from forms_du.extracts import Book, Cell, Column, Entry
from journals.exports.contents.base import Contents, irregular_mark, late_mark, listed
from journals.rules import books as rules
from journals.telephonograms import queries
from journals.telephonograms.queries import BookNoteEntry, TelephonogramEntry

COLUMNS = (
    Column("№ исх.", ("outgoing",), 9, centred=True),
    Column("№ вх.", ("incoming",), 9, centred=True),
    Column("Время", ("confirmed_at",), 12, centred=True),
    Column("Содержание телефонограммы", ("text",)),
    Column("Кто передал и принял", ("signatures",), 42),
)
SIDES = {rules.Page.LEFT: 0, rules.Page.RIGHT: 1}
UNCONFIRMED = ("Не подтверждена словом «Верно»",)
STATUS_MARKS = {
    "draft": ("Не подписана и не передана",),
    "sent": UNCONFIRMED,
    "read_back": UNCONFIRMED,
    "void": ("Недействительна",),
}


class Telephonograms(Contents):
    title = "Журнал поездных телефонограмм (ДУ-47)"
    short_title = "Телефонограммы"
    fields = {
        "outgoing": "Исходящий №",
        "incoming": "Входящий №",
        "confirmed_at": "Время подтверждения",
        "train": "Номер поезда",
        "text": "Содержание",
        "signatures": "Кто передал и принял",
    }

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        found = [
            (Book(title=book.title, sides=book.headings, columns=COLUMNS), self._entries(book))
            for book in queries.books(self.station.code)
        ]
        return found or [(Book(columns=COLUMNS), iter(()))]

    def size(self) -> int:
        period = (self.station.code, self.start, self.end)
        return queries.during(*period).count() + queries.notes_during(*period).count()

    def _entries(self, book: rules.Book) -> Iterator[Entry]:
        for start, end in self.days():
            for each in queries.book_entries(self.station.code, book, start, end):
                yield _note(each) if isinstance(each, BookNoteEntry) else _telephonogram(each)


def _note(note: BookNoteEntry) -> Entry:
    side = SIDES[note.page] if note.page else None
    return Entry(at=note.at, side=side, note=note.text, marks=late_mark(note))


def _telephonogram(call: TelephonogramEntry) -> Entry:
    people = {
        "записал": call.written_by,
        "передал": call.signed_by,
        "принял": call.received_by,
        "заверил": call.countersigned_by,
    }
    cells = {
        "outgoing" if call.direction == "out" else "incoming": Cell(number=call.number),
        "confirmed_at": Cell(moment=call.confirmed_at),
        "train": Cell(call.train),
        "text": Cell(f"{call.address}. {call.text}"),
        "signatures": Cell(listed(*(f"{did} {who}" for did, who in people.items() if who))),
    }
    return Entry(
        at=call.at,
        side=SIDES[call.page] if call.page else 0,
        cells=cells,
        marks=STATUS_MARKS.get(call.status, ()) + irregular_mark(call.irregular) + late_mark(call),
        void=call.status == "void",
    )
