"""The routes under /api/v1/stations/{station}/ for files and the situation sheet."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from http import HTTPStatus
from typing import Any, ClassVar, Literal
from urllib.parse import quote

import msgspec
from django.conf import settings
from django.db import DatabaseError
from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from msgspec import Struct
from rest_framework.request import Request

from forms_du.extracts import TRAINING
from journals.api.bodies.fields import Choice, Data, Day, Moment, Strict, Text, forbid, require
from journals.api.bodies.queries import PageQuery
from journals.api.problems import ProblemError
from journals.api.views.base import ActionView, ApiView, EntryView, ListView, period
from journals.api.views.permits import PDF, pdf
from journals.audit import trail
from journals.audit.models import Action
from journals.desk.books.base import Journal
from journals.desk.books.catalogue import JOURNALS
from journals.exports import ordering, periods, tasks
from journals.exports.formats import FORMATS
from journals.exports.models import Export
from journals.exports.situation import situation_sheet
from journals.ledger.idempotency import Given
from journals.ledger.write import Writing
from journals.network.codec import to_json
from journals.network.models import Station
from journals.rules.clock import day_of
from journals.rules.refusals import Invalid
from journals.shifts.models import Shift


class ExportBody(Strict):
    """One of: a Moscow `date` (by default today), the id of a `shift`, or `start` and `end`."""

    journal = Choice(*JOURNALS)
    format = Choice(*FORMATS, required=False)
    date = Day(required=False)
    shift = Text(32, required=False, allow_blank=False)
    start = Moment(required=False)
    end = Moment(required=False)

    def validate(self, attrs: Data) -> Data:
        only_one = "Укажите что-то одно: сутки, смену или начало и конец периода."
        if "start" in attrs or "end" in attrs:
            require(attrs, "start", "end")
            forbid(attrs, only_one, "date", "shift")
        elif "shift" in attrs:
            forbid(attrs, only_one, "date")
        return attrs


class ExportEntry(Struct, kw_only=True):
    """`done` of `total` entries are written; `total` is an estimate until writing has begun."""

    id: str
    status: Literal["waiting", "running", "ready", "failed"]
    journal: str
    format: str
    start: datetime
    end: datetime
    done: int
    total: int
    size: int | None
    created_at: datetime
    expires_at: datetime
    file_url: str | None


def file_url(export: Export) -> str | None:
    address = f"/api/v1/stations/{quote(export.station)}/exports/{export.id}/file"
    return address if export.status == Export.Status.READY else None


def _entry(export: Export) -> ExportEntry:
    copied = (name for name in ExportEntry.__struct_fields__ if name != "file_url")
    return ExportEntry(**{n: getattr(export, n) for n in copied}, file_url=file_url(export))


def _own(view: ApiView) -> QuerySet[Export]:
    return ordering.owned_by(view.author.person).filter(station=view.station)


def _record(action: Action, view: ApiView, export: Export) -> None:
    subject = f"{JOURNALS[export.journal].title}, станция {export.station}"
    trail.record(action, view.author.person, subject, export.period, export.format.upper())


class Exports(ActionView, ListView):
    """The files that you have asked for and that have not expired, newest first."""

    does = "Ask for a journal as a file. A short one is `ready` at once; follow a long one."
    body, filters = ExportBody, PageQuery
    answers = lists = ExportEntry
    example = {"journal": "trains", "format": "pdf"}
    _ordered: Export | None = None

    def find(self, query: Data) -> QuerySet[Export]:
        return _own(self)

    def present(self, found: list[Export]) -> list[ExportEntry]:
        return [_entry(export) for export in found]

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        station, period = Station.objects.get(code=self.station), self._period(values)
        kind = (values["journal"], values.get("format", "pdf"))
        try:
            self._ordered = ordering.order(self.author.person, station, *kind, period)
        except ordering.TooManyError as error:
            raise ProblemError(HTTPStatus.TOO_MANY_REQUESTS, "rate_limited", str(error)) from error
        _record(Action.EXPORT_ORDERED, self, self._ordered)
        return self.status, _entry(self._ordered)

    def disclose(self, given: Given) -> Given:
        """The file is made after the commit, and the answer tells how it stands by then."""
        if given.status != self.status:
            return given
        if self._ordered:
            ordering.start(self._ordered)
        export = _own(self).get(id=msgspec.json.decode(given.body)["id"])
        return replace(given, body=to_json(_entry(export)))

    def _period(self, values: Data) -> periods.Period:
        if "start" in values:
            return periods.between(values["start"], values["end"])
        if "shift" not in values:
            return periods.of_day(values.get("date") or day_of(timezone.now()))
        shift = Shift.objects.filter(station=self.station, id=values["shift"]).first()
        if shift is None:
            raise Invalid("shift", "Такой смены на этой станции нет.")
        return periods.of_shift(shift)


class OneExport(EntryView):
    """One of your files, with its progress."""

    shows = ExportEntry

    def show(self, query: Data) -> object:
        return _entry(_own(self).get(id=self.kwargs["id"]))


class DiscardExport(ActionView):
    """Delete one of your files, or stop its making. The answer is how it last stood."""

    body, answers, status = Strict, ExportEntry, HTTPStatus.OK

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        found = _own(self).filter(id=self.kwargs["id"])
        last = _entry(found.get())
        tasks.discard(found)
        return self.status, last


class ExportFile(ApiView):
    """The file itself, once it is `ready`."""

    produces = tuple(each.content_type for each in FORMATS.values())

    def get(self, request: Request, **path: str) -> StreamingHttpResponse:
        export = _own(self).get(id=path["id"])
        if export.status != Export.Status.READY:
            raise ProblemError(HTTPStatus.CONFLICT, "wrong_status", "Этот файл не готов.")
        _record(Action.EXPORT_DOWNLOADED, self, export)
        headers = {
            "Content-Disposition": content_disposition_header(True, _file_name(export)),
            "Content-Length": export.size,
            "Cache-Control": "no-store",
        }
        kind = FORMATS[export.format].content_type
        return StreamingHttpResponse(_content(export), kind, headers=headers)


def _file_name(export: Export) -> str:
    first, last = day_of(export.start), day_of(export.end - export.end.resolution)
    days = dict.fromkeys(map(str, (first, last)))
    words = (*[TRAINING] * settings.DEMO, JOURNALS[export.journal].tab.title, export.station)
    return f"{' '.join((*words, *days))}.{export.format}"


def _content(export: Export) -> Iterator[bytes]:
    for number in export.chunks.order_by("number").values_list("number", flat=True):
        yield bytes(export.chunks.get(number=number).content)


class Listing(ListView):
    """A station's journal for one day."""

    book: ClassVar[type[Journal[Any]]]

    @classmethod
    def of(cls, book: type[Journal[Any]]) -> type[ListView]:
        facts = {"book": book, "lists": book.listed_as, "__doc__": book.__doc__}
        return type(f"Station{book.__name__}", (cls,), facts)

    def find(self, query: Data) -> Sequence[Any]:
        self.book.require_reader(self.author.person)
        return self.book(Station.objects.get(code=self.station), *period(query)).entries()


class SituationSheet(ApiView):
    """Lines, live permits, orders, warnings and last numbers as a PDF, to carry on on paper."""

    produces = (PDF,)

    def get(self, request: Request, **path: str) -> HttpResponse:
        self.query(Strict)
        person = self.author.person
        sheet = situation_sheet(self.station, person.signature)
        # The sheet is needed most when the database is full and takes no more entries.
        with suppress(DatabaseError):
            subject = f"Лист обстановки, станция {self.station}"
            trail.record(Action.EXPORT_DOWNLOADED, person, subject)
        return pdf(sheet, "situation")
