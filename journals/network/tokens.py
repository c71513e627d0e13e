"""API tokens."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.db import connection
from django.utils import timezone
from django.utils.crypto import salted_hmac

from journals.network.models import Token, User
from journals.network.prepared import fetch

DEFAULT_LIFE = timedelta(days=90)
LONGEST_LIFE = timedelta(days=731)
REVOCATIONS = "revocations"  # the channel on which open event streams hear of them
_USER_COLUMNS = ("id", "username", "surname", "initials", "role", "stations")
_FIND = """
    SELECT t.id, t.stations, t.expires_at, u.id, u.username, u.surname, u.initials, u.role,
           u.stations
    FROM network_token t JOIN network_user u ON u.id = t.user_id
    WHERE t.digest = %s AND t.revoked_at IS NULL AND t.expires_at > %s AND u.is_active
"""


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_seed() -> str:
    return secrets.token_urlsafe(32)


def secret_from(seed: str) -> str:
    """A seed is of no use without the secret key, which is not in the database."""
    return "prg_" + salted_hmac("token", seed, algorithm="sha256").hexdigest()


def issue(
    user: User,
    name: str = "",
    stations: list[str] | None = None,
    expires_at: datetime | None = None,
    seed: str = "",
) -> tuple[Token, str]:
    secret = secret_from(seed or new_seed())
    token = Token.objects.create(
        user=user,
        digest=_digest(secret),
        name=name,
        stations=stations,
        expires_at=expires_at or timezone.now() + DEFAULT_LIFE,
    )
    return token, secret


def find(secret: str) -> Token | None:
    """Plain SQL, because every API request pays for this query."""
    for row in fetch(_FIND, _digest(secret), timezone.now()):
        user = User.from_db("default", _USER_COLUMNS, row[3:])
        return Token(id=row[0], stations=row[1], expires_at=row[2], user=user)
    return None


def revoke(token: Token) -> None:
    token.revoked_at = token.revoked_at or timezone.now()
    token.save(update_fields=["revoked_at"])
    with connection.cursor() as cursor:
        cursor.execute(f"NOTIFY {REVOCATIONS}")
