"""The ledger as one reader may see it."""

from dataclasses import dataclass
from datetime import datetime

from django.db import connection
from msgspec import Raw, Struct

from journals.ledger.chain import GENESIS
from journals.ledger.models import Entry
from journals.network.authors import Author
from journals.network.prepared import fetch
from journals.rules.clock import moscow
from journals.rules.events import HistoryCut

EPOCH_LENGTH = 16
# How many index entries a first look may read, shared among the reader's stations and sections.
_FIRST_LOOK = 4000
# Written as a range of the index, so that the planner cannot choose to walk the whole ledger.
_RUN = """
    SELECT ARRAY(
        SELECT seq FROM ledger_entry WHERE ({0}, seq) > (code, %(after)s) AND {0} <= code
        ORDER BY {0}, seq LIMIT %(depth)s
    ) FROM unnest(%({0}s)s::text[]) code
"""
_BOUNDED_BY = "SELECT code FROM network_section WHERE stations && %s"
_CUTS = "FROM ledger_entry WHERE type = 'history.cut'"
_RUNS = f"""
    {_RUN.format("station")} UNION ALL {_RUN.format("section")} UNION ALL
    SELECT ARRAY(SELECT seq {_CUTS} AND seq > %(after)s ORDER BY seq LIMIT %(depth)s)
"""
_POSITION = f"SELECT seq, (SELECT hash {_CUTS} ORDER BY seq DESC LIMIT 1) FROM ledger_head"  # noqa: S608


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
        at=moscow(entry.at),
        recorded_at=moscow(entry.recorded_at),
        late=entry.late,
        station=entry.station or None,
        section=entry.section or None,
        actor=entry.actor,
        data=Raw(entry.payload),
    )


@dataclass(frozen=True, slots=True)
class Position:
    """The ledger's last `seq`, and its epoch: a name for the history that every restore changes."""

    seq: int
    epoch: str

    def continues(self, after: int, epoch: str | None = None) -> bool:
        """Whether what a reader has seen up to `after` is still part of this history."""
        return after <= self.seq and epoch in (None, self.epoch)


def position() -> Position:
    seq, last_cut = next(iter(fetch(_POSITION)), (0, None))
    return Position(seq, (last_cut or GENESIS)[:EPOCH_LENGTH])


@dataclass(frozen=True, slots=True)
class Reach:
    """What one reader is shown. Take it after the position, so that it knows every section."""

    stations: frozenset[str] = frozenset()
    sections: frozenset[str] = frozenset()
    everything: bool = False

    @classmethod
    def of(cls, author: Author) -> "Reach":
        if author.reads_everything:
            return cls(everything=True)
        sections = fetch(_BOUNDED_BY, sorted(author.stations))  # every open stream asks, often
        return cls(author.stations, frozenset(code for (code,) in sections))

    def sees(self, entry: Entry) -> bool:
        """The reader's stations and the sections they bound, but never a neighbour's drafts."""
        return (
            self.everything
            or entry.station in self.stations
            or (entry.section in self.sections and not entry.private)
            or entry.type == HistoryCut.TYPE
        )


def read(reach: Reach, after: int, upto: int, limit: int) -> list[EventEntry]:
    """The first `limit` events in (`after`, `upto`]. A shorter list means there are no more."""
    found: list[Entry] = []
    depth = max(4, _FIRST_LOOK // (1 + len(reach.stations) + len(reach.sections)))
    while after < upto and len(found) < limit:
        seqs, after = _candidates(reach, after, upto, min(depth, limit))
        if len(seqs) > limit:
            seqs, after = seqs[:limit], seqs[limit - 1]
        found += filter(reach.sees, _entries(seqs))
        depth *= 4
    return [event_entry(entry) for entry in found[:limit]]


def _candidates(reach: Reach, after: int, upto: int, depth: int) -> tuple[list[int], int]:
    """The next entries about the reader's places, and the `seq` up to which none is left out."""
    if reach.everything:
        bound = min(upto, after + depth)
        return list(range(after + 1, bound + 1)), bound
    places = {"stations": list(reach.stations), "sections": list(reach.sections)}
    with connection.cursor() as cursor:
        cursor.execute(_RUNS, places | {"after": after, "depth": depth})
        runs: list[list[int]] = [run for (run,) in cursor.fetchall()]
    bound = min([upto, *(run[-1] for run in runs if len(run) == depth)])
    return sorted({seq for run in runs for seq in run if seq <= bound}), bound


def _entries(seqs: list[int]) -> list[Entry]:
    sql = "SELECT * FROM ledger_entry WHERE seq = ANY(%s::bigint[]) ORDER BY seq"
    return list(Entry.objects.raw(sql, [seqs])) if seqs else []
