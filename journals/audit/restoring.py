"""A restore must not be a way to erase the trail."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

_SET_ASIDE = "CREATE TEMPORARY TABLE trail_before AS TABLE audit_entry"
# An entry keeps its number, unless the backup has given that number to another.
_PUT_BACK = """
    INSERT INTO audit_entry (id, key, at, action, username, actor, via, source, subject, details)
    SELECT id, key, at, action, username, actor, via, source, subject, details FROM trail_before
    ON CONFLICT DO NOTHING;

    SELECT setval(pg_get_serial_sequence('audit_entry', 'id'), max(id)) FROM audit_entry;

    INSERT INTO audit_entry (key, at, action, username, actor, via, source, subject, details)
    SELECT key, at, action, username, actor, via, source, subject, details FROM trail_before
    WHERE NOT EXISTS (SELECT FROM audit_entry WHERE audit_entry.key = trail_before.key)
    ORDER BY id;

    DROP TABLE trail_before
"""


@contextmanager
def keeping_trail() -> Iterator[None]:
    """Wrap the dropping, loading and migrating of the tables, inside their transaction.

    Afterwards the trail holds the backup's entries and those that the database had.
    """
    had_trail = "audit_entry" in connection.introspection.table_names()
    if had_trail:
        _execute(_SET_ASIDE)
    yield
    if had_trail:
        _execute(_PUT_BACK)


def _execute(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)
