"""Putting a backup in the database's place: one transaction, the cut included."""

from dataclasses import dataclass
from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from psycopg import sql

from journals.operations import anchor, archive, audit, backups, cut, database, integrity, records
from journals.operations.archive import Manifest
from journals.operations.database import Connection, OperationError
from journals.operations.replay import Replay

_FUNCTIONS = """
    SELECT proname, oid::regprocedure::text FROM pg_proc
    WHERE pronamespace = quote_ident(current_schema())::regnamespace
"""


@dataclass(frozen=True, slots=True)
class Restored:
    manifest: Manifest
    replaced: Path | None
    rebuilt: list[str]


def restore(source: Path, *, despite_broken_chain: bool = False) -> Restored:
    manifest = archive.checked(source)
    _require_known_schema(manifest)
    with records.locked(audit.MAINTENANCE):
        with anchor.moved_by_transaction() as db:
            cut.require_stopped(db)
            replaced = _set_aside(db)
            _load(db, source, manifest)
            rebuilt = _check_and_mend(db, manifest, despite_broken_chain)
            cut.record_cut(manifest.taken_at)
        records.withdraw(integrity.RECORD)  # it judged what is now gone
    return Restored(manifest, replaced, rebuilt)


def _require_known_schema(manifest: Manifest) -> None:
    if unknown := sorted({*manifest.migrations} - {*MigrationLoader(None).graph.nodes}):
        raise OperationError(
            f"The backup is from a newer Peregon (it has migration {'.'.join(unknown[0])}). "
            "Upgrade first."
        )


def _set_aside(db: Connection) -> Path | None:
    """Save whatever the database holds as a backup of its own, then drop it."""
    tables, kept = archive.own_tables(db), None
    if not tables:
        return None
    db.execute(sql.SQL("LOCK {}").format(database.listed(tables)))
    if "ledger_entry" in tables:
        kept = backups.new_path("before-restore")
        archive.write(db, kept)
    db.execute(sql.SQL("DROP TABLE {}").format(database.listed(tables)))
    for name, signature in db.execute(_FUNCTIONS).fetchall():
        if name.startswith(archive.own_prefixes()):
            db.execute(sql.SQL("DROP FUNCTION {}").format(sql.SQL(signature)))
    return kept


def _load(db: Connection, source: Path, manifest: Manifest) -> None:
    """Into the schema of the backup's day, which is then upgraded like any other."""
    executor, wanted = MigrationExecutor(connection), {*manifest.migrations}
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in wanted]
    executor.migrate(manifest.migrations, plan)
    archive.load(db, source, manifest)
    connection.check_constraints()
    call_command("migrate", interactive=False, verbosity=0)
    db.execute(sql.SQL("ANALYZE {}").format(database.listed(archive.own_tables(db))))


def _check_and_mend(db: Connection, manifest: Manifest, despite_broken_chain: bool) -> list[str]:
    replay = Replay(db)
    problems = replay.finish()
    if not manifest.head.is_in(db):
        problems = [*problems, f"В копии нет её последней записи № {manifest.head.seq}."]
    if problems and not despite_broken_chain:
        advice = "Take an older backup or, if none is sound, add --despite-broken-chain."
        raise OperationError("\n".join(["The backup's ledger is damaged.", *problems, advice]))
    wrong = [] if problems else sorted(replay.differences())
    for table in wrong:
        replay.shadows.replace_real(table)
    replay.shadows.drop()
    return wrong
