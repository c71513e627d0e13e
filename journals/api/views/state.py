"""Sections, stations and the event feed."""

from datetime import datetime

from django.db.models import QuerySet
from msgspec import Struct
from rest_framework.request import Request
from rest_framework.response import Response

from journals.api.bodies.fields import Data
from journals.api.bodies.queries import USUAL_PAGE, FeedQuery, PageQuery
from journals.api.views.base import ApiView, EntryView, ListView, Page
from journals.ledger import feed, lines, state
from journals.network.models import Section
from journals.rules.commands import Standing
from journals.rules.layout import Place, StationSetup
from journals.rules.people import Person
from journals.rules.world import Handover


class Sections(ListView):
    """The user's sections, with the state of each line."""

    filters, lists = PageQuery, lines.SectionEntry

    def find(self, query: Data) -> QuerySet[Section]:
        return self.author.visible_sections().only("code")

    def present(self, found: list[Section]) -> list[lines.SectionEntry]:
        return lines.current([section.code for section in found])


class OneSection(EntryView):
    """One section, with the state of each line."""

    shows = lines.SectionEntry

    def show(self, query: Data) -> object:
        section = Section.objects.only("stations").get(code=self.kwargs["section"].upper())
        self.author.require_sees(*section.stations)
        return lines.current([section.code])[0]


class StationEntry(Struct, kw_only=True):
    place: Place
    setup: StationSetup
    officer: Person | None
    since: datetime | None
    operators: tuple[Person, ...]
    handover: Handover | None
    neighbour_surnames: dict[str, tuple[str, ...]]
    standing: tuple[Standing, ...]


class OneStation(EntryView):
    """A station: its set-up, who is on duty, and the trains standing there."""

    shows = StationEntry

    def show(self, query: Data) -> object:
        station = state.read(lambda world: world.station(self.station))
        return StationEntry(**{n: getattr(station, n) for n in StationEntry.__struct_fields__})


class Events(ApiView):
    """Events after a `seq`. Reading on from the last one seen never misses or repeats any."""

    filters, lists = FeedQuery, feed.EventEntry

    def get(self, request: Request) -> Response:
        query = self.query(self.filters)
        limit = query.get("limit", USUAL_PAGE)
        events = feed.events_after(self.author, query.get("after", 0), limit)
        following = self.address(after=events[-1].seq) if len(events) == limit else None
        return Response(Page(events, following))
