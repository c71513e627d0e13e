"""The rows that one reader may see, each narrowed so that an index on place and time serves."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import Q, QuerySet

from journals.faults.models import Fault
from journals.ledger.models import RefusedCommand
from journals.movements.models import JournalNote, Movement
from journals.network.authors import Author
from journals.orders.models import Order
from journals.orders.queries import with_no_section
from journals.permits.models import Permit
from journals.rules.clock import day_bounds
from journals.rules.layout import Layout
from journals.rules.refusals import Invalid
from journals.shifts.models import Shift
from journals.telephonograms.models import Telephonogram
from journals.telephonograms.queries import UNSENT
from journals.warnings.models import TrackWarning

LONGEST_PERIOD = 31
Period = tuple[datetime, datetime]


def period_of(first: date, last: date) -> Period:
    if last < first:
        raise Invalid("to_date", "Конец периода раньше его начала.")
    if last - first >= timedelta(days=LONGEST_PERIOD):
        raise Invalid("to_date", f"За один раз можно просмотреть не более {LONGEST_PERIOD} суток.")
    return day_bounds(first)[0], day_bounds(last)[1]


def within(period: Period) -> Q:
    return Q(at__gte=period[0], at__lt=period[1])


@dataclass(frozen=True)
class Scope:
    """The reader's stations and the sections they bound, but never a neighbour's drafts."""

    stations: dict[str, str]
    sections: dict[str, Layout]

    @classmethod
    def of(cls, author: Author, station: str = "") -> "Scope":
        stations, sections = author.visible_stations(), author.visible_sections()
        if station:
            author.require_sees(station)
            stations = stations.filter(code=station)
            sections = sections.filter(stations__contains=[station])
        names = dict(stations.values_list("code", "name"))
        return cls(names, {section.code: section.layout for section in sections})

    @cached_property
    def places(self) -> dict[str, str]:
        """Names by code, neighbours included."""
        ends = (place for layout in self.sections.values() for place in layout.places)
        return {place.code: place.name for place in ends} | self.stations

    def movements(self) -> QuerySet[Movement]:
        return Movement.objects.filter(place__in=self.places, section__in=self.sections)

    def telephonograms(self) -> QuerySet[Telephonogram]:
        shown = Q(station__in=self.stations) | ~Q(status__in=UNSENT)
        return Telephonogram.objects.filter(
            shown, sender__in=self.places, section__in=self.sections
        )

    def permits(self) -> QuerySet[Permit]:
        shown = Q(station__in=self.stations) | Q(section__in=self.sections, number__isnull=False)
        return Permit.objects.filter(shown, station__in=self.places)

    def orders(self) -> QuerySet[Order]:
        return Order.objects.filter(Q(section__in=self.sections) | with_no_section(self.stations))

    def warnings(self) -> QuerySet[TrackWarning]:
        return TrackWarning.objects.filter(section__in=self.sections)

    def faults(self) -> QuerySet[Fault]:
        return Fault.objects.filter(station__in=self.stations)

    def shifts(self) -> QuerySet[Shift]:
        return Shift.objects.filter(station__in=self.stations)

    def notes(self) -> QuerySet[JournalNote]:
        return JournalNote.objects.filter(station__in=self.stations)

    def refusals(self) -> QuerySet[RefusedCommand]:
        of_dispatcher = Q(station="", section__in=self.sections)
        return RefusedCommand.objects.filter(Q(station__in=self.stations) | of_dispatcher)
