"""The tables and the state as the ledger alone gives them."""

import logging

import msgspec
import psycopg

from journals.ledger import chain, state
from journals.ledger.models import Entry, Hold, State
from journals.ledger.projection import project
from journals.ledger.rows import Statement
from journals.network.codec import to_json
from journals.operations.database import Connection
from journals.operations.links import Walk, stored_head
from journals.operations.shadows import Shadows
from journals.rules.events import Event
from journals.rules.evolve import evolve
from journals.rules.world import NotLoadedError, Part, World

STATE, HOLDS = State._meta.db_table, Hold._meta.db_table
_UNREPLAYABLE = (LookupError, ValueError, TypeError, psycopg.IntegrityError, psycopg.DataError)

log = logging.getLogger(__name__)


class Replay:
    """Catch up once at leisure, and again under a snapshot or a lock, which is then brief."""

    def __init__(self, db: Connection) -> None:
        self._db = db
        self._parts: dict[str, Part | None] = {}
        self.walk = Walk(db)
        self.shadows = Shadows(db)

    def catch_up(self) -> None:
        for entries in self.walk.batches():
            if self.walk.problems:
                continue  # nothing true can be derived; only the other breaks are still sought
            try:
                self.shadows.apply([each for entry in entries for each in self._play(entry)])
            except _UNREPLAYABLE:
                log.exception("the ledger cannot be replayed")
                span = f"с № {entries[0].seq} по № {entries[-1].seq}"
                self.walk.problems.append(f"Не удаётся воспроизвести записи реестра {span}.")

    def finish(self) -> list[str]:
        """Under a snapshot or a lock. Returns what is wrong with the ledger itself."""
        self.catch_up()
        self.shadows.empty(HOLDS)
        self.shadows.empty(STATE)
        self.shadows.apply(state.saved(World(), World(self._parts)))
        head, last = stored_head(self._db), self.walk.last
        if head == last:
            return self.walk.problems
        wrong = f"Счётчик реестра (№ {head.seq}) не сходится с последней записью (№ {last.seq})."
        return [*self.walk.problems, wrong]

    def differences(self) -> dict[str, str]:
        """A sentence for each table that is not what the replay gives."""
        found = {}
        for table in self.shadows.tables:
            if table != STATE and any(counts := self.shadows.difference(table)):
                found[table] = (
                    f"Таблица {table} расходится с реестром: лишних или изменённых строк — "
                    f"{counts[0]}, недостающих — {counts[1]}."
                )
        if keys := self._wrong_parts():
            found[STATE] = f"Текущее состояние расходится с реестром: {', '.join(keys[:10])}."
        return found

    def _play(self, entry: Entry) -> list[Statement]:
        event = chain.event_of(entry)
        self._evolve(event)
        return project(event, chain.stamp_of(entry))

    def _evolve(self, event: Event) -> None:
        """On the few parts that it needs, because a World is copied at every change."""
        keys = [f"station:{event.station}", f"section:{event.section}"]
        while True:
            try:
                after = evolve(World({key: self._parts.get(key) for key in keys}), event)
            except NotLoadedError as missing:
                keys += missing.keys
            else:
                self._parts.update(after.parts)
                return

    def _wrong_parts(self) -> list[str]:
        stored = self.shadows.real_state()
        keys = sorted({*stored, *self._parts})
        return [key for key in keys if not _same(key, stored.get(key), self._parts.get(key))]


def _same(key: str, stored: str | None, part: Part | None) -> bool:
    """As values, not as text: a part saved by an older version lacks the newer fields."""
    replayed = None if part is None else to_json(part)
    try:
        return state.decode(key, stored) == state.decode(key, replayed)
    except (msgspec.DecodeError, KeyError):
        return False
