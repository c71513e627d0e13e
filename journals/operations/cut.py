"""Recording an outage, or that the ledger's tail may be lost, which puts every line in doubt."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from journals.audit import trail
from journals.audit.models import Action
from journals.ledger import chain, rows
from journals.ledger.models import Entry
from journals.ledger.write import writing
from journals.network.authors import SYSTEM
from journals.network.models import Section
from journals.operations import anchor, audit, database, doubts, integrity, records
from journals.operations.database import Connection, OperationError
from journals.operations.models import Service
from journals.rules.commands import Command, CutHistory, DoubtRecord
from journals.rules.doubt import Cause, Doubt, why

BATCH = 50
_SERVING = """
    SELECT DISTINCT application_name FROM pg_stat_activity
    WHERE datname = current_database() AND application_name ~ '^peregon (web|worker|neighbours)$'
    ORDER BY 1
"""


def require_stopped(db: Connection) -> None:
    """A running process remembers how far it has read the ledger, and would skip the cut."""
    if names := [name for (name,) in db.execute(_SERVING)]:
        raise OperationError(f"Stop Peregon first: the database is in use by {', '.join(names)}.")


def _in_batches(first: Callable[[tuple[str, ...]], Command], doubt: Doubt) -> None:
    """One command's cost grows with the square of its sections. All the batches commit together.

    They are dated back, so that no past minute since then reads as known either.
    """
    at = min(doubt.since, doubt.noticed_at)
    with writing(SYSTEM) as write:
        # This waits for the writers in flight and bars the rest, so no batch can deadlock.
        rows.execute([rows.Statement("LOCK ledger_state IN EXCLUSIVE MODE", [])])
        codes = tuple(Section.objects.order_by("district", "code").values_list("code", flat=True))
        write.run(first(codes[:BATCH]), at)
        for start in range(BATCH, len(codes), BATCH):
            write.run(DoubtRecord(sections=codes[start : start + BATCH], doubt=doubt), at)


def record_cut(known_until: datetime, cause: Cause = Cause.RESTORE) -> None:
    now = timezone.now()

    def cut(sections: tuple[str, ...]) -> Command:
        return CutHistory(
            sections=sections,
            last_seq=chain.head()[0],
            backup_taken_at=known_until,
            cause=cause,
            noticed_at=now,
        )

    _in_batches(cut, Doubt(cause=cause, since=known_until, noticed_at=now))
    Service.objects.all().delete()  # whatever it would say has now been answered


def record_outage(cause: Cause, served_at: datetime) -> None:
    now = timezone.now()
    doubt = Doubt(cause=cause, since=min(served_at, now), noticed_at=now)
    _in_batches(lambda sections: DoubtRecord(sections=sections, doubt=doubt), doubt)


def record_loss(cause: Cause) -> None:
    """For a running server, which has found by itself that history went back."""
    now, last = timezone.now(), Entry.objects.order_by("seq").last()
    doubt = Doubt(cause=cause, since=last.recorded_at if last else now, noticed_at=now)
    subject = f"после записи № {last.seq if last else 0}"
    trail.record(Action.HISTORY_CUT, SYSTEM.person, subject, why(doubt))
    record_cut(doubt.since, cause)


@contextmanager
def keeping_the_alarm(db: Connection) -> Iterator[None]:
    """A transaction for a cut that no person has decided on.

    If the kept head is lost it moves, but the alarm stays on: the entries may have been forged.
    """
    if not anchor.lost(db):
        with transaction.atomic():
            yield
        return
    found, last = doubts.current(db), integrity.last_result()
    doubts.inherit(found)
    integrity.record(anchor.kept_seq(), last.problems if last else (), found)
    with anchor.moved_by_transaction():
        yield


def accept_ledger() -> tuple[str, ...]:
    """Returns what was known against it."""
    with records.locked(audit.MAINTENANCE), database.connect() as db:
        if anchor.lost(db):
            raise OperationError("The loss is not recorded yet. Run `cut_history` with no flag.")
        if accepted := doubts.current(db):
            trail.record(Action.HISTORY_CUT, SYSTEM.person, "реестр принят как есть", *accepted)
        doubts.inherit(())
        integrity.settle_doubts()
    return accepted


def cut_history() -> int:
    """For a database that came back by other means. Returns the last entry that it had."""
    with records.locked(audit.MAINTENANCE):
        with anchor.moved_by_transaction() as db:
            require_stopped(db)
            last = Entry.objects.order_by("seq").last()
            seq, digest = (last.seq, last.hash) if last else (0, chain.GENESIS)
            if chain.head() != (seq, digest):
                cause = "The ledger does not end where its counter says."
                raise OperationError(f"{cause} Restore a backup.")
            accepted = doubts.current(db)
            trail.record(Action.HISTORY_CUT, SYSTEM.person, f"после записи № {seq}", *accepted)
            record_cut(last.recorded_at if last else timezone.now(), Cause.OTHER_DATABASE)
        doubts.inherit(())
        integrity.settle_doubts()
    return seq
