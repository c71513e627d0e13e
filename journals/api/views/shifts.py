from http import HTTPStatus

from django.db.models import QuerySet
from msgspec import Struct

from journals.api.bodies import station as bodies
from journals.api.bodies.fields import Data
from journals.api.views.base import STATION, CommandView, ListView, period
from journals.ledger.write import Result
from journals.network.models import User
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.people import Role
from journals.rules.refusals import Invalid
from journals.shifts import queries
from journals.shifts.models import Shift


class OwnShift(CommandView):
    answers = queries.ShiftEntry

    def answer(self, result: Result) -> object:
        return queries.entry(queries.latest(self.station, self.author.person.username))


class Shifts(OwnShift, ListView):
    """A station's shifts."""

    route = f"{STATION}/shifts"
    does = "A duty officer takes duty; an operator joins it."
    command, body, lists = c.TakeDuty, bodies.TakeDutyBody, queries.ShiftEntry

    def find(self, query: Data) -> QuerySet[Shift]:
        return queries.during(self.station, *period(query))

    def present(self, found: list[Shift]) -> list[queries.ShiftEntry]:
        return [queries.entry(shift) for shift in found]


class HandOver(OwnShift):
    """Record counters and inventory, and offer the station to the next officer."""

    route = f"{STATION}/shifts/hand-over"
    command, body, status = c.HandOver, bodies.HandOverBody, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        relief = User.objects.filter(
            username=values["to"],
            role=Role.DUTY_OFFICER,
            is_active=True,
            stations__contains=[self.station],
        ).first()
        if relief is None:
            raise Invalid("to", "Среди дежурных по этой станции такого пользователя нет.")
        return super().build(values | {"to": relief.person})


class LeaveDuty(OwnShift):
    """An operator leaves the shift."""

    route = f"{STATION}/shifts/leave"
    command, status = c.LeaveDuty, HTTPStatus.OK


class NeighbourShiftEntry(Struct, kw_only=True):
    station: str
    duty_officer: str
    operator: str


class NeighbourShifts(CommandView):
    """Record who is on duty at a neighbour outside the system."""

    route = f"{STATION}/neighbour-shifts"
    example = {"station": "PUS"}
    command, body, answers = c.RecordNeighbourShift, bodies.NeighbourShiftBody, NeighbourShiftEntry

    def build(self, values: Data) -> c.Command:
        neighbour = values.pop("station")
        return super().build(values | {"neighbour": neighbour})

    def answer(self, result: Result) -> object:
        event = result.first(e.NeighbourShiftRecorded)
        return NeighbourShiftEntry(
            station=event.neighbour, duty_officer=event.duty_officer, operator=event.operator
        )
