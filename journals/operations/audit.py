"""Checking the database against its ledger, and mending the tables from it."""

from django.utils import timezone

from journals.operations import anchor, database, integrity, records
from journals.operations.database import Connection, OperationError
from journals.operations.replay import HOLDS, STATE, Replay

# Held by whatever reads or replaces the whole database.
MAINTENANCE = "maintenance"
_GUARD = """
    SELECT tgenabled = 'A' FROM pg_trigger
    WHERE tgrelid = 'ledger_entry'::regclass AND tgname = 'ledger_is_append_only'
"""


def verify() -> integrity.Result:
    """Writes go on meanwhile."""
    with records.locked(MAINTENANCE), database.connect() as db:
        outside = anchor.advance(db)
        replay = Replay(db)
        replay.catch_up()
        with database.snapshot(db):
            problems = replay.finish() + outside
            if not replay.walk.problems:
                problems += replay.differences().values()
        return _recorded(replay.walk.last.seq, problems + _unguarded(db))


def keep_head() -> None:
    """The quick check between two full ones. Only a full one can clear what it finds."""
    with database.connect() as db:
        found = anchor.advance(db)
    if found:
        last = integrity.last_result()
        _recorded(anchor.kept_seq(), [*(last.problems if last else ()), *found])


def rebuild() -> list[str]:
    """Returns the tables that were wrong. Writers wait only while those are being replaced."""
    with records.locked(MAINTENANCE), database.connect() as db:
        _require_sound(anchor.advance(db))
        replay = Replay(db)
        replay.catch_up()
        with database.snapshot(db):
            _require_sound(replay.finish())
            wrong = sorted(replay.differences())
        if wrong:
            _replace(db, replay, wrong)
        _recorded(replay.walk.last.seq, _unguarded(db))
        return wrong


def _replace(db: Connection, replay: Replay, tables: list[str]) -> None:
    with db.transaction():
        # Every writer locks its state first, so this waits for those in flight and bars the rest.
        replay.shadows.lock_real(STATE)
        _require_sound(replay.finish())
        for table in sorted({*tables, STATE, HOLDS}):
            replay.shadows.replace_real(table)


def _require_sound(problems: list[str]) -> None:
    if problems:
        cause = "The ledger itself is damaged, so nothing can be rebuilt from it. Restore a backup."
        raise OperationError("\n".join([cause, *problems]))


def _unguarded(db: Connection) -> list[str]:
    return [] if database.one(db, _GUARD) else ["Защита реестра от изменений отключена."]


def _recorded(seq: int, problems: list[str]) -> integrity.Result:
    result = integrity.Result(timezone.now(), seq, tuple(dict.fromkeys(problems)))
    records.save(integrity.RECORD, result)
    return result
