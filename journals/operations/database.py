"""Plain connections for work that is too long, or too odd, for the pool."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from django.db import connection
from psycopg import sql

from config.database.watchful import WatchfulConnection

Connection = psycopg.Connection[Any]


class OperationError(Exception):
    """Nothing was changed; the message tells the operator why."""


def connect() -> Connection:
    """Never a pooled one: a temporary table left on it would swallow somebody's entries."""
    db = WatchfulConnection.connect(**connection.get_connection_params(), autocommit=True)
    # Django's adapters take it for granted that times arrive in this zone.
    db.execute("SELECT set_config('TimeZone', %s, false)", [connection.timezone_name])
    return db


@contextmanager
def snapshot(db: Connection) -> Iterator[None]:
    with db.transaction():
        db.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def one(db: Connection, query: str | sql.Composed, *values: object) -> Any:
    """The first column of the first row, or None."""
    row = db.execute(query, values or None).fetchone()
    return row[0] if row else None


def home_schema(db: Connection) -> str:
    return str(one(db, "SELECT current_schema()"))


def columns(db: Connection, table: str) -> list[str]:
    query = """
        SELECT attname FROM pg_attribute
        WHERE attrelid = quote_ident(%s)::regclass AND attnum > 0 AND NOT attisdropped
            AND attgenerated = ''
        ORDER BY attnum
    """
    return [name for (name,) in db.execute(query, [table])]


def listed(names: list[str]) -> sql.Composed:
    return sql.SQL(", ").join(map(sql.Identifier, names))


def continue_sequences(db: Connection, schema: str, table: str) -> None:
    """After rows have been copied in with their own ids."""
    name = sql.Identifier(schema, table)
    find, raise_to = "SELECT pg_get_serial_sequence(%s, %s)", "SELECT setval(%s, max({})) FROM {}"
    for column in columns(db, table):
        if sequence := one(db, find, name.as_string(), column):
            db.execute(sql.SQL(raise_to).format(sql.Identifier(column), name), [sequence])
