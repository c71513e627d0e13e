from http import HTTPStatus

from django.conf import settings
from django.db.models import QuerySet

from journals.api.bodies.fields import Data
from journals.api.bodies.orders import WarningBody, WarningCancelBody
from journals.api.bodies.queries import SectionDayQuery
from journals.api.views.base import CommandView, ListView, period
from journals.ledger.write import Result
from journals.permits.queries import trains_without
from journals.rules import commands as c
from journals.rules import events as e
from journals.warnings import queries
from journals.warnings.models import TrackWarning


class Warnings(CommandView, ListView):
    """The warning book."""

    route = "warnings"
    does = "Issue a warning. The answer names the trains whose ДУ-61 lacks it."
    command, body, filters = c.IssueWarning, WarningBody, SectionDayQuery
    answers = lists = queries.WarningEntry

    def build(self, values: Data) -> c.Command:
        return c.IssueWarning(**values)

    def answer(self, result: Result) -> object:
        issued = result.first(e.WarningIssued)
        entry = queries.entry(TrackWarning.objects.get(id=issued.id))
        entry.trains_without_it = trains_without(
            issued.id, issued.restriction, settings.WARNING_HORIZON, result.at
        )
        return entry

    def find(self, query: Data) -> QuerySet[TrackWarning]:
        sections = self.author.visible_sections()
        if query.get("section"):
            sections = sections.filter(code=query["section"])
        return queries.during(list(sections.values_list("code", flat=True)), *period(query))

    def present(self, found: list[TrackWarning]) -> list[queries.WarningEntry]:
        return queries.entries(found)


class CancelWarning(CommandView):
    """Cancel a warning at the word of `requested_by`, who may be its requester's `superior`."""

    route = "warnings/<name:id>/cancel"
    command, body = c.CancelWarning, WarningCancelBody
    answers, status = queries.WarningEntry, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        warning = TrackWarning.objects.get(id=self.kwargs["id"])
        return c.CancelWarning(
            warning=warning.id,
            section=warning.section,
            set_by=warning.requested_by,
            entrusted_to=warning.may_cancel,
            **values,
        )

    def answer(self, result: Result) -> object:
        return queries.entry(TrackWarning.objects.get(id=self.kwargs["id"]))
