from http import HTTPStatus

from django.db.models import QuerySet

from journals.api.bodies.fields import Data
from journals.api.views.base import CommandView, ListView, period
from journals.ledger.write import Result
from journals.orders import shifts
from journals.orders.models import DispatcherShift
from journals.rules import commands as c
from journals.rules import events as e


class OnDistrict(CommandView):
    answers = shifts.DispatcherShiftEntry
    example = {"signed_by": "Волков"}

    def build(self, values: Data) -> c.Command:
        return self.command(**values)

    def answer(self, result: Result) -> object:
        event = result.either(e.DistrictTaken, e.DistrictHandedOver)
        return shifts.entries(DispatcherShift.objects.filter(id=event.id), self.author)[0]


class DispatcherShifts(OnDistrict, ListView):
    """The dispatchers' shifts in your districts, with what was in force at each handover."""

    route = "dispatcher-shifts"
    does = "A dispatcher takes duty, in the `district` named or else in each of theirs."
    command, lists = c.TakeDistrict, shifts.DispatcherShiftEntry

    def find(self, query: Data) -> QuerySet[DispatcherShift]:
        stations = self.author.visible_stations()
        districts = {
            *(each.setup.district for each in stations),
            *self.author.visible_sections().values_list("district", flat=True),
        }
        return shifts.during(districts, *period(query))

    def present(self, found: list[DispatcherShift]) -> list[shifts.DispatcherShiftEntry]:
        return shifts.entries(found, self.author)


class HandDistrictOver(OnDistrict):
    """The dispatcher signs the handover, and stays responsible until another takes duty."""

    route = "dispatcher-shifts/hand-over"
    command, status = c.HandDistrictOver, HTTPStatus.OK
