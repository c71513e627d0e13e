"""One listener a process: it fetches each new entry once and hands it to the open streams."""

import asyncio
import logging
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import msgspec
import psycopg
from django.db import connection as django_connection
from psycopg.rows import class_row

from journals.ledger import feed, marks
from journals.ledger.models import Entry
from journals.network.tokens import REVOCATIONS
from journals.rules import events

Connection = psycopg.AsyncConnection[Entry]
BATCH = 500
MOST_WAITING = 1000
LATEST_KEPT = 200
EVERYWHERE = ""
PROBE_SECONDS = 1
SILENCE_SECONDS = 3
RETRY_SECONDS = 0.5
_CHANGE_REACH = {events.SectionDefined.TYPE, events.SectionRemoved.TYPE, events.UserDefined.TYPE}
_FOR_ALL = {*_CHANGE_REACH, events.HistoryCut.TYPE}
_LAST = "SELECT * FROM ledger_entry ORDER BY seq DESC LIMIT 1"
_FROM = "SELECT * FROM ledger_entry WHERE seq >= %s ORDER BY seq LIMIT %s"

log = logging.getLogger(__name__)


class HistoryChanged(Exception):
    pass


def frame(event: feed.EventEntry) -> bytes:
    return b"id: %d\ndata: %b\n\n" % (event.seq, msgspec.json.encode(event))


@dataclass(eq=False, slots=True)
class Listener:
    """One stream. It has been sent all it may see up to `cursor`.

    While it is `behind` the hub hands it nothing: it signs in again and reads the feed instead.
    """

    cursor: int
    reach: feed.Reach
    behind: bool = False
    ended: bool = False
    waiting: list[bytes] = field(default_factory=list)
    woken: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def places(self) -> Iterable[str]:
        reach = self.reach
        return [EVERYWHERE] if reach.everything else reach.stations | reach.sections

    def offer(self, entry: Entry, framed: bytes) -> None:
        if self.behind or entry.seq <= self.cursor:
            return
        if entry.type in _CHANGE_REACH or len(self.waiting) >= MOST_WAITING:
            self.fall_behind()
        elif self.reach.sees(entry):
            self.waiting.append(framed)
            self.woken.set()

    def fall_behind(self) -> None:
        self.behind = True
        self.waiting.clear()
        self.woken.set()

    def end(self) -> None:
        self.ended = True
        self.woken.set()


class Hub:
    def __init__(self) -> None:
        self.listeners: set[Listener] = set()
        self.head = 0
        self.hears = False
        self._by_place = defaultdict[str, set[Listener]](set)
        self._latest = deque[tuple[Entry, bytes]](maxlen=LATEST_KEPT)
        self._last: marks.Seen | None = None
        self._mark = ""
        self._tried = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    @property
    def mark(self) -> str:
        """Of the last entry. It is signed when first asked for."""
        if self._last and not self._mark:
            self._mark = marks.mark_of(self._last)
        return self._mark

    def join(self, listener: Listener) -> None:
        """It gets what came while it read the feed: a busy ledger would always be ahead of it."""
        self.listeners.add(listener)
        for place in listener.places:
            self._by_place[place].add(listener)
        kept_after = self._latest[0][0].seq - 1 if self._latest else self.head
        listener.behind = listener.behind or listener.cursor < kept_after
        for entry, framed in self._latest if listener.cursor < self.head else ():
            listener.offer(entry, framed)

    def leave(self, listener: Listener) -> None:
        self.listeners.discard(listener)
        for place in listener.places:
            self._by_place[place].discard(listener)

    def hand_on(self, entry: Entry, framed: bytes) -> None:
        for listener in self._concerned(entry):
            listener.offer(entry, framed)
        self._latest.append((entry, framed))
        self._reach(entry)

    def _concerned(self, entry: Entry) -> set[Listener]:
        if entry.type in _FOR_ALL:
            return self.listeners
        places = (EVERYWHERE, entry.station, entry.section)
        return {each for place in places for each in self._by_place.get(place, ())}

    def _reach(self, entry: Entry | None) -> None:
        self._last = marks.Seen(entry.seq, entry.hash, entry.recorded_at) if entry else None
        self.head, self._mark = entry.seq if entry else 0, ""

    async def start(self) -> None:
        """Returns once the first attempt to listen has worked or failed."""
        if self._task is None:
            self._task = asyncio.create_task(self._run())
        await self._tried.wait()

    async def _run(self) -> None:
        while True:
            try:
                await self._listen()
            except Exception as error:
                if self.hears:
                    log.warning("event streams ended: %r", error)
            self.hears = False
            self._tried.set()
            for listener in self.listeners:
                listener.end()
            await asyncio.sleep(RETRY_SECONDS)

    async def _listen(self) -> None:
        database = await _connect()
        try:
            await database.execute(f"LISTEN ledger; LISTEN {REVOCATIONS}")
            last = await _fetch(database, _LAST)
            self._reach(last[0] if last else None)
            self._latest.clear()
            self.hears = True
            self._tried.set()
            while True:
                if not await self._hand_out(database):
                    await self._wait(database)
        finally:
            await database.close()

    async def _wait(self, database: Connection) -> None:
        """Not for long: only a query shows that a quiet database is still there."""
        notices = database.notifies(timeout=PROBE_SECONDS, stop_after=1)
        if REVOCATIONS in [notice.channel async for notice in notices]:
            for listener in self.listeners:
                listener.fall_behind()

    async def _hand_out(self, database: Connection) -> bool:
        """Returns whether more entries may be waiting."""
        entries = await _fetch(database, _FROM, self.head, BATCH + 1)
        if self._last and not (entries and entries.pop(0).hash == self._last.hash):
            raise HistoryChanged
        for entry in entries:
            self.hand_on(entry, frame(feed.event_entry(entry)))
        return len(entries) >= BATCH


async def _connect() -> Connection:
    options: dict[str, Any] = django_connection.get_connection_params()
    for synchronous in ("cursor_factory", "context"):
        del options[synchronous]
    options["application_name"] = "peregon-stream"
    return await Connection.connect(autocommit=True, row_factory=class_row(Entry), **options)


async def _fetch(database: Connection, sql: str, *values: int) -> list[Entry]:
    """Unlike `asyncio.timeout`, this does not wait for a silent server to cancel the query."""
    query = asyncio.ensure_future(database.execute(sql, values))
    try:
        await asyncio.wait([query], timeout=SILENCE_SECONDS)
        if not query.done():
            raise TimeoutError("the database does not answer")
        return await query.result().fetchall()
    finally:
        if not query.done():
            await database.close()
            query.cancel()


hub = Hub()
