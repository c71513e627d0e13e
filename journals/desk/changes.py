"""What has happened at a station since a browser's copy, and how far back in a book it reaches."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Self

import msgspec
from msgspec import Struct

from journals.desk.books.base import Tab
from journals.desk.release import release
from journals.ledger import feed
from journals.network.prepared import fetch
from journals.rules.clock import minute_of
from journals.rules.world import Station, World
from journals.telephonograms.models import Telephonogram

MOST_EVENTS = 300  # after more than these, everything is read again
MARGIN = timedelta(minutes=1)
SET_UP = ("station.defined", "station.removed", "section.", "categories.", "history.")
# These may change any book, or who may write in it.
OF_EVERY_BOOK = ("shift.", "dispatcher_shift.", "station.", "paper.")
# These write a row, or change one of a train that is still under way. Any other may reach far back.
ROUTINE = (
    "movement.recorded",
    "permit.drafted",
    "permit.issued",
    "permit.printed",
    "permit.used",
    "telephonogram.confirmed",
    "telephonogram.countersigned",
    "telephonogram.drafted",
    "telephonogram.read_back",
    "telephonogram.sent",
    "train.ended",
    "train.expected",
    "train.placed",
)


class Cursor(Struct, array_like=True):
    """How far a browser's copy goes. `since` is when the oldest unfinished thing began."""

    release: str
    seq: int
    hash: str
    since: int  # Unix time

    @classmethod
    def read(cls, text: str) -> Self | None:
        """One that cannot be read is from another release, and the browser gets everything."""
        try:
            cursor = msgspec.json.decode(text, type=cls)
        except msgspec.DecodeError:
            return None
        return cursor if 0 <= cursor.seq < 2**63 and 0 <= cursor.since < 2**33 else None

    @classmethod
    def at(cls, head: tuple[int, str], world: World, station: Station, now: datetime) -> Self:
        """Read the head first, then the state, then the rows: no change can then fall between."""
        began = min([now, *_unfinished(world, station)]) - MARGIN
        return cls(release(), *head, int(began.timestamp()))

    @property
    def text(self) -> str:
        return msgspec.json.encode(self).decode()

    @property
    def began(self) -> datetime:
        return datetime.fromtimestamp(self.since, UTC)

    def is_in_ledger(self) -> bool:
        return fetch("SELECT hash FROM ledger_entry WHERE seq = %s", self.seq) == [(self.hash,)]

    def events(self, head: int, station: Station) -> list[feed.EventEntry] | None:
        """None if the browser's copy cannot be brought up to date by parts."""
        if self.release != release():
            return None
        reach = feed.Reach(frozenset([station.code]), frozenset(station.setup.sections))
        events = feed.read(reach, self.seq, head, MOST_EVENTS)
        is_too_much = len(events) == MOST_EVENTS or any(e.type.startswith(SET_UP) for e in events)
        return None if is_too_much else events


class _Dated(Struct):
    at: datetime | None = None  # a movement may be earlier than the entry that tells of it


def touching(tab: Tab, events: Sequence[feed.EventEntry]) -> list[feed.EventEntry]:
    prefixes = (*OF_EVERY_BOOK, *tab.changed_by.split())
    return [event for event in events if event.type.startswith(prefixes)]


def changed_from(events: Sequence[feed.EventEntry], since: datetime) -> datetime | None:
    """The time before which these events left their book as it was. None if there is none."""
    if any(event.type not in ROUTINE or event.late for event in events):
        return None
    stated = (msgspec.json.decode(event.data, type=_Dated).at for event in events)
    return minute_of(min([since, *(event.at for event in events), *filter(None, stated)]))


def _unfinished(world: World, station: Station) -> Iterator[datetime]:
    yield from (draft.at for draft in station.drafts)
    if station.to_countersign:
        unsigned = Telephonogram.objects.filter(id__in=station.to_countersign)
        yield from unsigned.values_list("at", flat=True)
    for section in world.sections(station.setup.sections):
        yield from (each.telephonogram.at for each in section.telephonograms)
        for passage in (passage for line in section.lines for passage in line.passages):
            yield from filter(None, (passage.opened_at, passage.departed_at))
