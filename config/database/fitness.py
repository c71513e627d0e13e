"""Whether a database can hold the journals. Asked before any table is made or changed."""

import logging

from django.core.management import CommandError
from django.db import connections

OLDEST_VERSION = 15
ADVICE = (
    "Create one with `createdb --template=template0 --encoding=UTF8 --locale=C.UTF-8 NAME`; "
    "`backup` and `restore` carry over any entries."
)

log = logging.getLogger(__name__)


def require_fit_database(using: str, **_: object) -> None:
    with connections[using].cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        [encoding] = cursor.fetchone()
        if encoding != "UTF8":
            raise CommandError(f"the database's encoding is {encoding}, not UTF8. {ADVICE}")
        cursor.execute("SELECT current_setting('server_version_num')::int / 10000, upper('я')")
        version, capital = cursor.fetchone()
    if version < OLDEST_VERSION:
        raise CommandError(f"PostgreSQL {OLDEST_VERSION} or newer is needed, not {version}.")
    if capital != "Я":
        log.warning("the database's locale makes searches in Russian mind the case. %s", ADVICE)
