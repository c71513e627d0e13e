"""Confirming the record after an outage or a loss of entries."""

from datetime import datetime

from django.utils import timezone
from msgspec import Struct

from journals.api.bodies import station as bodies
from journals.api.bodies.fields import Data
from journals.api.bodies.queries import PageQuery
from journals.api.views.base import STATION, CommandView, EntryView, ListView
from journals.ledger import state
from journals.ledger.lines import SectionEntry, section_entry
from journals.ledger.write import Result
from journals.network.models import User
from journals.rules import checklist
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.doubt import why
from journals.rules.people import Role
from journals.rules.world import World


class ConfirmationEntry(Struct, kw_only=True):
    """What went into the train journal, and the station's sections as they now stand."""

    text: str
    at: datetime
    sections: list[SectionEntry]


class StationConfirmation(CommandView, EntryView):
    """What the station must compare with its paper books, if it is `awaited`."""

    route = f"{STATION}/confirmation"
    does = "Confirm the station's lines, closures, warnings, tracks and numbers at once."
    command, body = c.ConfirmStation, bodies.StationConfirmationBody
    shows, answers = checklist.Checklist, ConfirmationEntry

    def show(self, query: Data) -> object:
        now = timezone.now()
        return state.read(lambda w: checklist.checklist(w, w.station(self.station), now))

    def build(self, values: Data) -> c.Command:
        officers = User.objects.filter(
            role=Role.DUTY_OFFICER, is_active=True, stations__contains=[self.station]
        )
        return super().build(values | {"officers": tuple(each.surname for each in officers)})

    def answer(self, result: Result) -> object:
        sections = result.world.sections(result.world.station(self.station).setup.sections)
        return ConfirmationEntry(
            text=result.first(e.JournalNoted).text,
            at=result.at,
            sections=[section_entry(section) for section in sections],
        )


class AwaitedStations(ListView):
    """Those of your stations that have yet to confirm, each with its list."""

    route = "awaited-confirmations"
    filters, lists = PageQuery, checklist.Checklist

    def find(self, query: Data) -> list[str]:
        rows = list(self.author.visible_stations())
        keys = [f"station:{row.code}" for row in rows]
        keys += [f"section:{code}" for row in rows for code in row.setup.sections]

        def awaited(world: World) -> list[str]:
            return [r.code for r in rows if checklist.is_awaited(world, world.station(r.code))]

        return state.read(awaited, keys)

    def present(self, found: list[str]) -> list[checklist.Checklist]:
        return state.read(lambda world: checklist.checklists(world, found, timezone.now()))


class DistrictNumbers(Struct, kw_only=True):
    district: str
    why: str
    numbers: tuple[checklist.LastNumber, ...]


def district_numbers(world: World, district: str, at: datetime) -> DistrictNumbers:
    doubt = world.district(district).doubt
    numbers = checklist.last_numbers(checklist.district_counters(world, district, at))
    return DistrictNumbers(district=district, why=why(doubt) if doubt else "", numbers=numbers)


class DistrictConfirmations(CommandView, ListView):
    """Those of your districts whose numbers of orders and warnings await the dispatcher."""

    route = "district-confirmations"
    does = "The dispatcher confirms them, in the `district` named or else in each of theirs."
    command, body = c.ConfirmDistrict, bodies.DistrictConfirmationBody
    filters, lists, answers = PageQuery, DistrictNumbers, DistrictNumbers

    def find(self, query: Data) -> list[DistrictNumbers]:
        names = sorted({*self.author.visible_sections().values_list("district", flat=True)})
        found = state.read(
            lambda world: [district_numbers(world, name, timezone.now()) for name in names],
            [f"district:{name}" for name in names],
        )
        return [each for each in found if each.why]

    def build(self, values: Data) -> c.Command:
        return c.ConfirmDistrict(**values)

    def answer(self, result: Result) -> object:
        district = result.first(e.DistrictConfirmed).district
        return district_numbers(result.world, district, result.at)
