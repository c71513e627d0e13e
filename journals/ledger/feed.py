"""The ledger as one reader may see it."""

from datetime import datetime

from django.db.models import Q
from msgspec import Raw, Struct

from journals.ledger.models import Entry
from journals.network.authors import Author


class EventEntry(Struct, kw_only=True):
    seq: int
    type: str
    version: int
    at: datetime
    recorded_at: datetime
    late: bool
    station: str | None
    section: str | None
    actor: str
    data: Raw


def event_entry(entry: Entry) -> EventEntry:
    return EventEntry(
        seq=entry.seq,
        type=entry.type,
        version=entry.version,
        at=entry.at,
        recorded_at=entry.recorded_at,
        late=entry.late,
        station=entry.station or None,
        section=entry.section or None,
        actor=entry.actor,
        data=Raw(entry.payload),
    )


def events_after(author: Author, after: int, limit: int) -> list[EventEntry]:
    """The reader's stations and the sections they bound, but never a neighbour's drafts."""
    entries = Entry.objects.filter(seq__gt=after).order_by("seq")
    if not author.reads_everything:
        sections = list(author.visible_sections().values_list("code", flat=True))
        entries = entries.filter(
            Q(station__in=author.stations)
            | Q(section__in=sections, private=False)
            | Q(type="history.cut")
        )
    return [event_entry(entry) for entry in entries[:limit]]
