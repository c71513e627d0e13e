"""Recording that the ledger's tail may be lost, which puts every line in doubt."""

from datetime import datetime

from django.utils import timezone

from journals.audit import trail
from journals.audit.models import Action
from journals.ledger import chain
from journals.ledger.models import Entry
from journals.ledger.write import execute
from journals.network.authors import SYSTEM
from journals.network.models import Section
from journals.operations import anchor, audit, doubts, integrity, records
from journals.operations.database import Connection, OperationError
from journals.rules.commands import CutHistory

_SERVING = """
    SELECT DISTINCT application_name FROM pg_stat_activity
    WHERE datname = current_database() AND application_name ~ '^peregon (web|worker|neighbours)$'
    ORDER BY 1
"""


def require_stopped(db: Connection) -> None:
    """A running process remembers how far it has read the ledger, and would skip the cut."""
    if names := [name for (name,) in db.execute(_SERVING)]:
        raise OperationError(f"Stop Peregon first: the database is in use by {', '.join(names)}.")


def record_cut(known_until: datetime) -> None:
    sections = tuple(Section.objects.order_by("code").values_list("code", flat=True))
    last_seq, _ = chain.head()
    execute(SYSTEM, CutHistory(sections=sections, last_seq=last_seq, backup_taken_at=known_until))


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
            record_cut(last.recorded_at if last else timezone.now())
        doubts.inherit(())
        integrity.settle_doubts()
    return seq
