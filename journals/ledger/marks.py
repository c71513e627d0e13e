"""A reader's proof that it has seen an entry.

It is signed, or anyone could put every line in doubt by claiming to have seen more.
"""

from contextvars import ContextVar
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.core.signing import BadSignature, Signer
from django.http import HttpRequest

COOKIE, HEADER = "peregon_seen", "HTTP_PEREGON_SEEN"
_EPOCH = datetime.fromtimestamp(0, UTC)
# The mark that came with the request now in hand.
brought: ContextVar[str] = ContextVar("mark", default="")


class Seen(NamedTuple):
    seq: int
    hash: str
    recorded_at: datetime


def _signer() -> Signer:
    return Signer(salt="seen entry", sep=".")


def mark_of(seen: Seen) -> str:
    microseconds = (seen.recorded_at - _EPOCH) // timedelta.resolution
    return _signer().sign(f"{seen.seq}-{seen.hash}-{microseconds}")


def read(mark: str) -> Seen | None:
    """None for one that this installation did not give."""
    try:
        seq, digest, microseconds = _signer().unsign(mark).split("-", 2)
    except BadSignature:
        return None
    return Seen(int(seq), digest, _EPOCH + timedelta(microseconds=int(microseconds)))


def bring(request: HttpRequest) -> None:
    """Call before the request touches the database."""
    from_cookie = request.COOKIES.get(COOKIE, "") if "HTTP_COOKIE" in request.META else ""
    brought.set(request.META.get(HEADER) or from_cookie)
