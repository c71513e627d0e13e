"""How the database and the broker are connected to, given their addresses."""

import ssl
from typing import Any
from urllib.parse import urlsplit

from psycopg import ProgrammingError
from psycopg.conninfo import conninfo_to_dict

from config import environment
from config.environment import StartError

# A command that cannot get its locks is answered 503 rather than left hanging.
SESSION_OPTIONS = "-c lock_timeout=5s"
USUAL_PARAMETERS = {
    "connect_timeout": 3,
    "tcp_user_timeout": 5000,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
}


def database_parameters() -> dict[str, Any]:
    """The address's own `options` come after ours, so they win only where they name the same."""
    try:
        given = conninfo_to_dict(environment.database_url())
    except ProgrammingError:  # its text may quote the password
        raise StartError(
            "DATABASE_URL cannot be read: check its parameters' names, and percent-encode "
            "any space, %, =, @ or / inside a value"
        ) from None
    options = f"{SESSION_OPTIONS} {given.get('options', '')}".strip()
    return USUAL_PARAMETERS | given | {"options": options, "client_encoding": "UTF8"}


def broker_tls(url: str) -> dict[str, Any] | None:
    """Left to itself, Celery encrypts but checks neither the certificate nor the name in it."""
    if url.startswith("rediss://"):
        return {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    if url.startswith("amqps://"):
        return {"context": {"check_hostname": True}, "server_hostname": urlsplit(url).hostname}
    return None
