"""A repeated request gets its first answer, a refusal included."""

from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from journals.ledger import rows
from journals.ledger.models import Answer
from journals.ledger.write import Writing
from journals.network.prepared import run

KEPT_FOR = timedelta(days=30)
# The lock comes in a statement of its own, so that the next one sees what it waited for.
_WAIT = "SELECT pg_advisory_xact_lock(hashtextextended(%s || ' ' || %s, 0))"
_GIVEN = (
    "SELECT fingerprint, status, body, token_stations FROM ledger_answer "
    "WHERE username = %s AND key = %s"
)


@dataclass(frozen=True, slots=True)
class Given:
    fingerprint: str
    status: int
    body: str
    token_stations: list[str] | None = None  # the limit of the token that asked, if it had one


def claim(write: Writing, key: str) -> Given | None:
    """Wait for any request in flight with this key; return the answer already given, if any."""
    found = run((_WAIT, _GIVEN), [write.author.person.username, key] * 2)
    return Given(*found[0]) if found else None


def remember(write: Writing, key: str, given: Given) -> None:
    statement = rows.add(
        Answer,
        username=write.author.person.username,
        key=key,
        fingerprint=given.fingerprint,
        status=given.status,
        body=given.body,
        token_stations=given.token_stations,
        recorded_at=timezone.now(),
    )
    write.at_end(statement)


def forget_expired() -> None:
    Answer.objects.filter(recorded_at__lt=timezone.now() - KEPT_FOR).delete()
