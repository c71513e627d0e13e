from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import Self

from journals.desk.books.base import Column, Journal, Note, Paper, Screen, Tab, Values, centred
from journals.desk.books.screen import bad_tag, bold, faint, span, struck, tag, tags, words
from journals.desk.situation import Situation
from journals.rules.books import Book, Page, book_for, books_of
from journals.rules.clock import clock
from journals.rules.people import in_a_sentence
from journals.rules.sentences import joined, sentence
from journals.telephonograms import queries
from journals.telephonograms.queries import BookNoteEntry, TelephonogramEntry

SIDES = {Page.LEFT: 0, Page.RIGHT: 1, None: None}
LONG_AGO = datetime.min.replace(tzinfo=UTC)
TIME = Screen("Время", "c-time")
STATUS_MARKS = {"draft": "Не подписана и не передана", "void": "Недействительна"}


class Telephonograms(Journal[TelephonogramEntry]):
    """A volume for each section, or one for two single lines, with left and right pages."""

    name, title = "telephonograms", "Журнал поездных телефонограмм (ДУ-47)"
    tab = Tab(2, "Телефонограммы", "Т", "KeyN", "telephonogram")
    nothing, ruling = "За это время телефонограмм нет.", "calls"
    columns = (
        Column("outgoing", "Исходящий №", centred(9, "№ исх."), Screen("Номер", "c-number nowrap")),
        Column("incoming", "Входящий №", centred(9, "№ вх.")),
        Column("confirmed_at", "Время подтверждения", centred(12, "Время"), TIME),
        Column("train", "Номер поезда"),
        Column("text", "Содержание", Paper(title="Содержание телефонограммы"), Screen(bold)),
        Column("people", "Кто передал и принял", Paper(42), Screen("Принял", "c-sign small")),
    )

    def size(self) -> int:
        period = (self.station.code, self.start, self.end)
        return queries.during(*period).count() + queries.notes_during(*period).count()

    def volumes(self) -> list[Self]:
        books = queries.books(self.station.code)
        volumes = [replace(self, key=b.id, subtitle=b.title, pages=b.headings) for b in books]
        return volumes or [self]

    def lying_open(self, now: Situation) -> str:
        """The one last written in."""
        if not now.sections:
            return self.key
        last = max(now.sections, key=lambda each: each.last_entry_at or LONG_AGO)
        return book_for(books_of(now.code, [s.layout for s in now.sections]), last.code).id

    def entries(self) -> list[TelephonogramEntry | Note]:
        book = Book(self.key, ())  # only its id is read
        return [
            Note(each.at, each.recorded_at, each.entered_late, each.text, SIDES[each.page])
            if isinstance(each, BookNoteEntry)
            else each
            for each in queries.book_entries(self.station.code, book, self.start, self.end)
        ]

    def side(self, call: TelephonogramEntry) -> int:
        return SIDES[call.page] or 0

    def is_void(self, call: TelephonogramEntry) -> bool:
        return call.status == "void"

    def values(self, call: TelephonogramEntry) -> Values:
        people = {
            "записал": call.written_by,
            "передал": call.signed_by,
            "принял": call.received_by,
            "заверил": call.countersigned_by,
        }
        return {
            "outgoing": call.number if call.direction == "out" else None,
            "incoming": call.number if call.direction == "in" else None,
            "text": joined(call.address, call.text),
            "people": ", ".join(
                f"{did} {in_a_sentence(who)}" for did, who in people.items() if who
            ),
        }

    def marks(self, call: TelephonogramEntry) -> Iterator[str]:
        if call.status != "confirmed":
            yield STATUS_MARKS.get(call.status, "Не подтверждена словом «Верно»")
        yield from super().marks(call)

    def shown(self, call: TelephonogramEntry, now: Situation) -> Values:
        signature = span("faint nowrap", call.signed_by)
        text = words(faint(sentence(call.address)), sentence(call.text), signature)
        if self.is_void(call):
            text = words(struck(joined(call.address, call.text)), bold(STATUS_MARKS["void"]))
        direction = span("faint small", "вх." if call.direction == "in" else "исх.")
        receivers = words(call.received_by, call.countersigned_by, by=", ")
        people = {"confirmed": receivers, "draft": tag("ждёт подписи"), "void": ""}
        return {
            "outgoing": words(direction, bold(call.number)) if call.number else "",
            "confirmed_at": call.confirmed_at or faint(clock(call.at)),
            "text": words(text, tags(call), call.irregular),
            "people": people.get(call.status, bad_tag("нет «Верно»")),
        }
