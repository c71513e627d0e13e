"""The routes under /api/v1/report."""

from collections.abc import Callable
from io import BytesIO
from typing import IO, ClassVar

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from rest_framework.request import Request

from forms_du.extracts import TRAINING, Imprint
from journals.api.bodies.fields import Data
from journals.api.views.base import ApiView, EntryView
from journals.api.views.permits import PDF
from journals.api.views.snapshot import one_moment
from journals.audit import trail
from journals.audit.models import Action
from journals.board.report import figures, files
from journals.board.report.subject import ReportQuery, subject_of
from journals.board.report.tables import Table, tables
from journals.exports.formats import XLSX
from journals.exports.snapshot import imprint

Write = Callable[[str, list[Table], Imprint, IO[bytes]], None]
_WRITERS: dict[str, Write] = {"pdf": files.write_pdf, "xlsx": files.write_xlsx}


class ShiftReport(EntryView):
    """A day's or a shift's trains, punctuality, delays, closures and telephone working."""

    filters, shows = ReportQuery, figures.Report

    def show(self, query: Data) -> object:
        with one_moment():
            return figures.report(subject_of(self.author, query))


class ReportFile(ApiView):
    filters = ReportQuery
    extension: ClassVar[str]

    def get(self, request: Request) -> HttpResponse:
        query, person, file = self.query(self.filters), self.author.person, BytesIO()
        with one_moment():
            subject = subject_of(self.author, query)
            head, report = imprint(subject.area.name, person.signature), figures.report(subject)
        title = f"{subject.title} · {report.name}"
        _WRITERS[self.extension](f"{title} · {report.period}", tables(report), head, file)
        trail.record(Action.EXPORT_DOWNLOADED, person, title, report.period, self.extension.upper())
        name = f"{TRAINING * head.training} {subject.title} {subject.day}.{self.extension}".strip()
        headers = {
            "Content-Disposition": content_disposition_header(self.extension != "pdf", name),
            "Cache-Control": "no-store",
        }
        return HttpResponse(file.getvalue(), self.produces[0], headers=headers)


class ReportPdf(ReportFile):
    """The report as a PDF."""

    extension, produces = "pdf", (PDF,)


class ReportXlsx(ReportFile):
    """The report as a workbook, a sheet for each table."""

    extension, produces = "xlsx", (XLSX,)
