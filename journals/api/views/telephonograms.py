from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet

from journals.api.bodies.fields import Data
from journals.api.bodies.queries import SectionDayQuery
from journals.api.bodies.telephonograms import ConfirmBody, TelephonogramBodies
from journals.api.views.base import STATION, ApiView, CommandView, EntryView, ListView, period
from journals.ledger.write import Result
from journals.network.models import Section
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.refusals import Invalid
from journals.telephonograms import queries
from journals.telephonograms.models import BookNote, Telephonogram


class Presenting(ApiView):
    def present(self, found: list[Telephonogram]) -> list[queries.TelephonogramEntry]:
        books = queries.books(self.station)
        return [queries.entry(row, self.station, books) for row in found]

    def row(self) -> Telephonogram:
        return queries.one_seen_from.get(self.station, self.kwargs["id"])

    def in_section(self, found: QuerySet[Any], query: Data) -> QuerySet[Any]:
        if not query.get("section"):
            return found
        if not Section.objects.filter(code=query["section"], stations__contains=[self.station]):
            raise Invalid("section", "Такого перегона у этой станции нет.")
        return found.filter(section=query["section"])


class Telephonograms(Presenting, CommandView, ListView):
    """A station's telephonograms."""

    route = f"{STATION}/telephonograms"
    does = "Send a telephonogram, draft one, or record one from a paper neighbour."
    command, body, filters = c.WriteTelephonogram, TelephonogramBodies, SectionDayQuery
    answers = lists = queries.TelephonogramEntry

    def answer(self, result: Result) -> object:
        written = result.either(e.TelephonogramSent, e.TelephonogramDrafted)
        return self.present([queries.by_id.get(written.telephonogram.id)])[0]

    def find(self, query: Data) -> QuerySet[Telephonogram]:
        return self.in_section(queries.during(self.station, *period(query)), query)


class OneTelephonogram(Presenting, EntryView):
    """One telephonogram."""

    route = f"{STATION}/telephonograms/<name:id>"
    shows = queries.TelephonogramEntry

    def show(self, query: Data) -> object:
        return self.present([self.row()])[0]


class BookNotes(Presenting, ListView):
    """The books' other entries: handovers, changes of working and written notices."""

    route = f"{STATION}/book-notes"
    filters, lists = SectionDayQuery, queries.BookNoteEntry

    def find(self, query: Data) -> QuerySet[BookNote]:
        return self.in_section(queries.notes_during(self.station, *period(query)), query)

    def present(self, found: list[Any]) -> list[Any]:
        books = queries.books(self.station)
        return [queries.note_entry(row, books) for row in found]


class TelephonogramStep(Presenting, CommandView):
    answers, status = queries.TelephonogramEntry, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        row = self.row()
        if self.command is c.VoidTelephonogram:
            values["was_sent"] = row.status != "void"
        return super().build(values | {"telephonogram": row.id, "section": row.section})

    def answer(self, result: Result) -> object:
        return self.present([queries.by_id.get(self.kwargs["id"])])[0]


class SignTelephonogram(TelephonogramStep):
    """Sign and send a draft, or countersign a telephonogram that an operator took."""

    route = f"{STATION}/telephonograms/<name:id>/sign"
    command = c.SignTelephonogram


class VoidTelephonogram(TelephonogramStep):
    """Cross a draft out."""

    route = f"{STATION}/telephonograms/<name:id>/void"
    command = c.VoidTelephonogram


class ReadBack(TelephonogramStep):
    """The receiver repeats the text."""

    route = f"{STATION}/telephonograms/<name:id>/read-back"
    command = c.ReadBack


class ConfirmTelephonogram(TelephonogramStep):
    """The sender answers «Верно»."""

    route = f"{STATION}/telephonograms/<name:id>/confirm"
    command, body = c.ConfirmTelephonogram, ConfirmBody
