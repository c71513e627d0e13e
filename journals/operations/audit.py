"""Checking the database against its ledger, and mending the tables from it."""

from journals.operations import anchor, database, doubts, integrity, records
from journals.operations.database import Connection, OperationError
from journals.operations.replay import HOLDS, STATE, Replay

# Held by whatever reads or replaces the whole database.
MAINTENANCE = "maintenance"
_GUARDS = (
    ("ledger_entry", "ledger_is_append_only", integrity.UNGUARDED),
    ("audit_entry", "audit_is_append_only", integrity.TRAIL_UNGUARDED),
)
# A table that an older database does not have yet needs no guard.
_IS_GUARDED = """
    SELECT guarded IS NULL OR EXISTS (
        SELECT FROM pg_trigger WHERE tgrelid = guarded AND tgname = name AND tgenabled = 'A'
    ) FROM to_regclass(%s) guarded, CAST(%s AS text) name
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
        return integrity.record(replay.walk.last.seq, problems + _unguarded(db), doubts.current(db))


def keep_head() -> None:
    """The quick check between two full ones. Only a full one can clear what it finds."""
    with database.connect() as db:
        found, last = anchor.advance(db), integrity.last_result()
        if found:
            problems, doubted = (last.problems, last.doubts) if last else ((), ())
            integrity.record(anchor.kept_seq(), [*problems, *found], doubted + doubts.current(db))
        else:
            integrity.log_problems(last)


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
        integrity.record(replay.walk.last.seq, _unguarded(db), doubts.current(db))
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
    return [problem for *guard, problem in _GUARDS if not database.one(db, _IS_GUARDED, *guard)]
