"""Putting a backup in the database's place: one transaction, the cut included."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from msgspec.structs import replace
from psycopg import sql
from psycopg.errors import DependentObjectsStillExist

from journals.audit import trail
from journals.audit.models import Action
from journals.audit.restoring import keeping_trail
from journals.network.authors import SYSTEM
from journals.operations import (
    anchor,
    archive,
    audit,
    backups,
    cut,
    database,
    doubts,
    integrity,
    ownership,
    records,
)
from journals.operations.archive import Manifest
from journals.operations.database import Connection, OperationError
from journals.operations.replay import Replay
from journals.operations.shipping import loading, reading
from journals.rules.clock import moscow

INSIST = "Take an older backup or, if none is sound, add --despite-broken-chain."
GAP = "Часть второй копии повреждена или утрачена."


@dataclass(frozen=True, slots=True)
class Restored:
    manifest: Manifest
    replaced: Path | None
    rebuilt: list[str]
    left_out: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    second_copy: reading.Found | None = None


def restore(
    source: Path, *, despite_broken_chain: bool = False, despite_gap: bool = False
) -> Restored:
    """`source` is a backup, or the folder of a second copy."""
    copy = _second_copy(source, despite_gap) if source.is_dir() else None
    manifest = copy.reading.base.manifest if copy else archive.checked(source)
    _require_known_schema(copy.reading.migrations if copy else manifest.migrations)
    if manifest.doubts and not despite_broken_chain:
        cause = "The ledger was in doubt when this backup was taken."
        raise OperationError("\n".join([cause, *manifest.doubts, INSIST]))
    with records.locked(audit.MAINTENANCE):
        present_doubts = _present_doubts()
        with anchor.moved_by_transaction() as db:
            cut.require_stopped(db)
            with keeping_trail():
                replaced = _set_aside(db, present_doubts)
                left_out = _load(db, copy.reading.base.path if copy else source, manifest)
                if copy:
                    manifest = _add_tail(db, copy.reading)
            doubted = manifest.doubts or _shared_doubts(db, manifest, present_doubts)
            problems, rebuilt = _check_and_mend(db, manifest)
            if (problems := [*problems, *doubted]) and not despite_broken_chain:
                cause = "The backup's ledger is damaged."
                raise OperationError("\n".join([cause, *problems, INSIST]))
            _record(source, manifest, [*problems, *([GAP] if copy and copy.gaps else [])])
            cut.record_cut(manifest.taken_at)
            if doubted:
                doubts.inherit(doubted)  # before the commit, so that no crash can lose them
        doubts.inherit(doubted)
        if problems:
            integrity.record(manifest.head.seq, problems, doubted)
        else:
            records.withdraw(integrity.RECORD)  # it judged what is now gone
    return Restored(manifest, replaced, rebuilt, left_out, problems, copy)


def _second_copy(folder: Path, despite_gap: bool) -> reading.Found:
    found = reading.find(folder)
    if found.gaps and not despite_gap:
        cause = "Part of the second copy cannot be used."
        advice = f"To restore its first {found.reading.head.seq} entries, add --despite-gap."
        raise OperationError("\n".join([cause, *found.passed_over, *found.gaps, advice]))
    return found


def _add_tail(db: Connection, checked: reading.Reading) -> Manifest:
    """Returns the base's manifest, as of the tail's end."""
    loaded = loading.load(db, checked.base)
    if loaded.gaps != checked.gaps or loaded.head.seq < checked.head.seq:
        raise OperationError("The second copy changed while it was being read. Try again.")
    return replace(checked.base.manifest, head=loaded.head, taken_at=loaded.at)


def _present_doubts() -> tuple[str, ...]:
    with database.connect() as db:
        return doubts.current(db) if "ledger_entry" in ownership.tables(db) else ()


def _shared_doubts(db: Connection, manifest: Manifest, present: tuple[str, ...]) -> tuple[str, ...]:
    """An unmarked backup, as older versions made, may hold the rewriting that raised the alarm."""
    reaches_the_head = manifest.head.seq >= anchor.kept_seq()
    found = anchor.mismatch(db) if present and reaches_the_head else []
    return tuple(each for each in found if each != anchor.UNREADABLE)


def _record(source: Path, manifest: Manifest, problems: list[str]) -> None:
    taken = f"Копия от {moscow(manifest.taken_at):%d.%m.%Y %H:%M}"
    entries = f"Записей реестра: {manifest.head.seq}"
    despite = (f"Принята вопреки проверке: {each}" for each in problems)
    trail.record(Action.RESTORED, SYSTEM.person, str(source.resolve()), taken, entries, *despite)


def _require_known_schema(migrations: Iterable[tuple[str, str]]) -> None:
    if unknown := sorted({*migrations} - {*MigrationLoader(None).graph.nodes}):
        raise OperationError(
            f"The backup is from a newer Peregon (it has migration {'.'.join(unknown[0])}). "
            "Upgrade first."
        )


def _set_aside(db: Connection, doubted: tuple[str, ...]) -> Path | None:
    """Save Peregon's tables as a backup of their own, then drop them. Others are left alone."""
    tables, kept = ownership.tables(db), None
    if not tables:
        return None
    db.execute(sql.SQL("LOCK {}").format(database.listed(tables)))
    if "ledger_entry" in tables:
        kept = backups.new_path("before-restore")
        archive.write(db, kept, doubted)
    try:
        db.execute(sql.SQL("DROP TABLE {}").format(database.listed(tables)))
        for signature in ownership.functions(db):
            db.execute(sql.SQL("DROP FUNCTION {}").format(sql.SQL(signature)))
    except DependentObjectsStillExist as error:
        cause = "A restore replaces Peregon's tables, and other objects depend on them."
        advice = "Drop those objects, restore, and create them again."
        raise OperationError(f"{cause}\n{error.diag.message_detail}\n{advice}") from error
    return kept


def _load(db: Connection, source: Path, manifest: Manifest) -> list[str]:
    """Into the schema of the backup's day, which is then upgraded like any other.

    Returns what the backup holds that is not Peregon's.
    """
    executor, wanted = MigrationExecutor(connection), {*manifest.migrations}
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in wanted]
    schema = executor.migrate(manifest.migrations, plan).apps
    left_out = archive.load(db, source, manifest, schema)
    connection.check_constraints()
    call_command("migrate", interactive=False, verbosity=0)
    db.execute(sql.SQL("ANALYZE {}").format(database.listed(ownership.tables(db))))
    return left_out


def _check_and_mend(db: Connection, manifest: Manifest) -> tuple[list[str], list[str]]:
    """Returns what is wrong with the ledger, and the tables that were rebuilt from it."""
    replay = Replay(db)
    problems = replay.finish()
    if not manifest.head.is_in(db):
        problems = [*problems, f"В копии нет её последней записи № {manifest.head.seq}."]
    wrong = [] if problems else sorted(replay.differences())
    for table in wrong:
        replay.shadows.replace_real(table)
    replay.shadows.drop()
    return problems, wrong
