from http import HTTPStatus

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request

from forms_du.blanks import render_reserve
from forms_du.options import PrintOptions
from forms_du.printing import print_permits
from journals.api.bodies.fields import Data, Flag, Strict
from journals.api.bodies.permits import PermitBodies, ReasonBody
from journals.api.bodies.queries import ReserveQuery
from journals.api.views.base import STATION, ApiView, CommandView, EntryView, ListView, period
from journals.ledger.write import Result
from journals.network.models import Station
from journals.permits import queries
from journals.permits.models import Permit
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.blank_facts import Form

PDF = "application/pdf"


def permit_of(view: ApiView) -> Permit:
    return queries.one_of_station.get(view.station, view.kwargs["id"])


def pdf(content: bytes, name: str) -> HttpResponse:
    headers = {"Content-Disposition": f'inline; filename="{name}.pdf"', "Cache-Control": "no-store"}
    return HttpResponse(content, PDF, headers=headers)


class Permits(CommandView, ListView):
    """The register of a station's blanks."""

    route = f"{STATION}/permits"
    does = "Issue a blank, or draft one."
    command, body = c.IssuePermit, PermitBodies
    answers = lists = queries.PermitEntry

    def answer(self, result: Result) -> object:
        written = result.either(e.PermitIssued, e.PermitDrafted)
        return queries.entry(queries.by_id.get(written.permit.id))

    def find(self, query: Data) -> QuerySet[Permit]:
        return queries.during(self.station, *period(query))

    def present(self, found: list[Permit]) -> list[queries.PermitEntry]:
        return queries.entries(found)


class OnePermit(EntryView):
    """One blank, with its present status."""

    route = f"{STATION}/permits/<name:id>"
    shows = queries.PermitEntry

    def show(self, query: Data) -> object:
        return queries.entry(permit_of(self))


class PermitStep(CommandView):
    answers, status = queries.PermitEntry, HTTPStatus.OK

    def answer(self, result: Result) -> object:
        return queries.entry(permit_of(self))


class SignPermit(PermitStep):
    """Sign a draft. It is judged again, against the line as it is now."""

    route = f"{STATION}/permits/<name:id>/sign"
    command = c.SignPermit

    def build(self, values: Data) -> c.Command:
        permit = permit_of(self)
        return c.SignPermit(station=self.station, permit=permit.id, section=permit.section)


class AnnulPermit(PermitStep):
    """Annul an unused blank."""

    route = f"{STATION}/permits/<name:id>/annul"
    command, body = c.AnnulPermit, ReasonBody

    def build(self, values: Data) -> c.Command:
        permit = permit_of(self)
        return c.AnnulPermit(
            station=self.station,
            permit=permit.id,
            form=Form(permit.form),
            status=permit.status,
            section=permit.section,
            sections=tuple(permit.sections),
            reason=values["reason"],
        )


class PrintQuery(Strict):
    """With `with_notice`, the ДУ-55 that travels with a ДУ-56 follows it in the same file."""

    with_notice = Flag()


class PermitPdf(ApiView):
    """The blank as a PDF. Each fetch is logged, and every one after the first is marked a copy."""

    route = f"{STATION}/permits/<name:id>/pdf"
    filters, produces = PrintQuery, (PDF,)

    def get(self, request: Request, **path: str) -> HttpResponse:
        query, permit = self.query(self.filters), permit_of(self)
        permits = [permit]
        if query.get("with_notice") and permit.notice:
            permits.append(queries.by_id.get(permit.notice))
        base_url = settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
        content = print_permits(self.author, permits, base_url)
        return pdf(content, f"{permit.form}-{permit.short_code}")


class ReserveBlanks(ApiView):
    """Blanks with nothing filled in, as a paper reserve."""

    route = f"{STATION}/reserve-blanks"
    filters, produces = ReserveQuery, (PDF,)

    def get(self, request: Request, **path: str) -> HttpResponse:
        query, station = self.query(self.filters), Station.objects.get(code=self.station)
        options = PrintOptions(
            tinted=station.setup.tinted_blanks,
            on_a4=station.setup.blanks_on_a4,
            training=settings.DEMO,
        )
        form = query["form"]
        return pdf(render_reserve(form, station.name, query.get("copies", 1), options), form)
