"""Sections, stations and the event feed."""

from datetime import datetime
from http import HTTPStatus

from django.db.models import QuerySet
from msgspec import Struct

from journals.api.bodies.fields import Data
from journals.api.bodies.queries import USUAL_PAGE, FeedQuery, PageQuery
from journals.api.cursors import require_continuity
from journals.api.views.base import STATION, EntryView, ListView
from journals.ledger import feed, lines, state
from journals.network.models import Section
from journals.rules.commands import Standing
from journals.rules.layout import Place, StationSetup
from journals.rules.people import Person
from journals.rules.world import Handover


class Sections(ListView):
    """The user's sections, with the state of each line."""

    route = "sections"
    filters, lists = PageQuery, lines.SectionEntry

    def find(self, query: Data) -> QuerySet[Section]:
        return self.author.visible_sections().only("code")

    def present(self, found: list[Section]) -> list[lines.SectionEntry]:
        return lines.current([section.code for section in found])


class OneSection(EntryView):
    """One section, with the state of each line."""

    route = "sections/<name:section>"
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

    route = STATION
    shows = StationEntry

    def show(self, query: Data) -> object:
        station = state.read(lambda world: world.station(self.station))
        return StationEntry(**{n: getattr(station, n) for n in StationEntry.__struct_fields__})


class EventPage(Struct):
    """Pass `epoch` back with `after`, and a restore from backup cannot go unnoticed."""

    results: list[feed.EventEntry]
    next: str | None
    epoch: str


class Events(EntryView):
    """Events after a `seq`. Reading on from the last one seen never misses or repeats any."""

    route = "events"
    filters, shows = FeedQuery, EventPage
    other_errors = (HTTPStatus.GONE,)

    def show(self, query: Data) -> object:
        after, limit = query.get("after", 0), query.get("limit", USUAL_PAGE)
        position = feed.position()
        require_continuity(position, after, query.get("epoch"))
        events = feed.read(feed.Reach.of(self.author), after, position.seq, limit)
        if len(events) < limit:
            return EventPage(events, None, position.epoch)
        following = self.address(after=events[-1].seq, epoch=position.epoch)
        return EventPage(events, following, position.epoch)
