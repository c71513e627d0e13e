from http import HTTPStatus

from django.db.models import QuerySet

from journals.api.bodies import station as bodies
from journals.api.bodies.fields import Data
from journals.api.views.base import STATION, CommandView, ListView, period
from journals.faults import queries
from journals.faults.models import Fault
from journals.ledger.write import Result
from journals.rules import commands as c
from journals.rules import events as e


class Faults(CommandView, ListView):
    """The inspection journal: the day's faults, after the earlier ones that were still open."""

    route = f"{STATION}/faults"
    does = "Record a fault, and who was notified of it."
    command, body = c.RecordFault, bodies.FaultBody
    answers = lists = queries.FaultEntry

    def answer(self, result: Result) -> object:
        return queries.entry(Fault.objects.get(id=result.first(e.FaultRecorded).id))

    def find(self, query: Data) -> QuerySet[Fault]:
        return queries.during(self.station, *period(query))

    def present(self, found: list[Fault]) -> list[queries.FaultEntry]:
        return [queries.entry(each) for each in found]


class FaultStep(CommandView):
    answers, status = queries.FaultEntry, HTTPStatus.OK

    def _fault(self) -> Fault:
        return Fault.objects.get(station=self.station, id=self.kwargs["id"])

    def build(self, values: Data) -> c.Command:
        return super().build(values | {"fault": self._fault().id})

    def answer(self, result: Result) -> object:
        return queries.entry(self._fault())


class AttendFault(FaultStep):
    """Record that the maintainer has come."""

    route = f"{STATION}/faults/<name:id>/attend"
    example = {"attended_by": "ШН Лосев"}
    command = c.AttendFault


class RepairFault(FaultStep):
    """Record the repair, over the maintainer's name and the officer's own signature."""

    route = f"{STATION}/faults/<name:id>/repair"
    command, body = c.RepairFault, bodies.RepairBody
