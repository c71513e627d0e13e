"""Recording an outage, or that the ledger's tail may be lost, which puts every line in doubt."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from journals.audit import trail
from journals.audit.models import Action
from journals.ledger import chain
from journals.ledger.models import Entry
from journals.ledger.write import execute
from journals.network.authors import SYSTEM
from journals.network.models import Section
from journals.operations import anchor, audit, database, doubts, integrity, records
from journals.operations.database import Connection, OperationError
from journals.operations.models import Service
from journals.rules.commands import CutHistory, DoubtRecord
from journals.rules.doubt import Cause, Doubt, why

_SERVING = """
    SELECT DISTINCT application_name FROM pg_stat_activity
    WHERE datname = current_database() AND application_name ~ '^peregon (web|worker|neighbours)$'
    ORDER BY 1
"""


def require_stopped(db: Connection) -> None:
    """A running process remembers how far it has read the ledger, and would skip the cut."""
    if names := [name for (name,) in db.execute(_SERVING)]:
        raise OperationError(f"Stop Peregon first: the database is in use by {', '.join(names)}.")


def _sections() -> tuple[str, ...]:
    return tuple(Section.objects.order_by("code").values_list("code", flat=True))


def record_cut(known_until: datetime, cause: Cause = Cause.RESTORE) -> None:
    """It is dated back, so that no past minute since then reads as known either."""
    now = timezone.now()
    command = CutHistory(
        sections=_sections(),
        last_seq=chain.head()[0],
        backup_taken_at=known_until,
        cause=cause,
        noticed_at=now,
    )
    execute(SYSTEM, command, min(known_until, now))
    Service.objects.all().delete()  # whatever it would say has now been answered


def record_outage(cause: Cause, served_at: datetime) -> None:
    now = timezone.now()
    doubt = Doubt(cause=cause, since=min(served_at, now), noticed_at=now)
    execute(SYSTEM, DoubtRecord(sections=_sections(), doubt=doubt), doubt.since)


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
