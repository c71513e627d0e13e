"""Statements that every command runs, compiled by Django and planned by PostgreSQL only once."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, Generic, TypeVar
from uuid import uuid4

from django.db import connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import BooleanField, F, Func, Model, QuerySet, Value
from psycopg import Connection

M = TypeVar("M", bound=Model)
CURSORS_KEPT = 64


class _Prepared:
    """What one connection has been taught. It lives on that connection, and goes with it."""

    def __init__(self) -> None:
        self.calls: dict[str, str] = {}
        # A cursor that runs the same text again keeps its adapters, which cost as much as a query.
        self.cursor_for = lru_cache(CURSORS_KEPT)(_new_cursor)

    @classmethod
    def on(cls, database: BaseDatabaseWrapper) -> "_Prepared":
        if database.connection is None:
            database.ensure_connection()
        own = vars(database.connection)
        known: _Prepared = own.get("prepared_here") or own.setdefault("prepared_here", cls())
        return known


def _new_cursor(statements: tuple[str, ...]) -> tuple[str, Any]:
    return prepared(*statements), connection.cursor().cursor


def prepared(*statements: str) -> str:
    """SQL that does the same and takes the same `%s` values, in one round trip.

    psycopg can prepare statements itself, but only those that are sent alone.
    """
    database = connections["default"]
    calls = _Prepared.on(database).calls
    for sql in statements:
        if sql not in calls:
            with database.wrap_database_errors:
                calls[sql] = prepare(database.connection, sql)
    return "; ".join(calls[sql] for sql in statements)


def prepare(database: Connection[Any], sql: str) -> str:
    """The call that stands for the statement from now on, on this connection."""
    name, count = f"p{uuid4().hex}", sql.count("%s")
    if not count:
        return sql
    numbered = sql % tuple(f"${place + 1}" for place in range(count))
    database.execute(f"PREPARE {name} AS {numbered}")
    return f"EXECUTE {name}({', '.join(['%s'] * count)})"


def run(statements: tuple[str, ...], values: Sequence[Any]) -> list[tuple[Any, ...]]:
    """In one round trip. Gives the rows of the last statement, if it has any."""
    database = connections["default"]
    sql, cursor = _Prepared.on(database).cursor_for(statements)
    wrap = database.make_debug_cursor if database.queries_logged else database.make_cursor
    wrap(cursor).execute(sql, values)
    while cursor.nextset():
        pass
    with database.wrap_database_errors:
        found: list[tuple[Any, ...]] = cursor.fetchall() if cursor.pgresult.nfields else []
    cursor.pgresult.clear()  # or the cursor would keep the rows until its next turn
    return found


def fetch(sql: str, *values: Any) -> list[tuple[Any, ...]]:
    return run((sql,), values)


def undoing(call: str) -> str:
    """The statement that frees what `prepare` made."""
    name = call.removeprefix("EXECUTE ").partition("(")[0]
    return f"DEALLOCATE {name}" if call.startswith("EXECUTE ") else ""


def among(column: str, array: str) -> Func:
    """A filter like `__in`, for the text of an array. It costs the same however long that is."""
    shape = {"template": "%(expressions)s::text[])", "arg_joiner": " = ANY("}
    return Func(F(column), Value(array), output_field=BooleanField(), **shape)


class Lookup(Generic[M]):
    """A query whose shape is fixed and whose arguments are texts: `Lookup(lambda id: …)`."""

    def __init__(self, query: Callable[..., QuerySet[M]]) -> None:
        self._query = query
        self._marks = [f"\x01{place}" for place in range(query.__code__.co_argcount)]

    @cached_property
    def _compiled(self) -> tuple[type[M], str, Sequence[Any], list[str], Any]:
        found = self._query(*self._marks)
        compiler = found.query.get_compiler("default")
        sql, values = compiler.as_sql()
        columns: list[Any] = [column for column, _, _ in compiler.select]
        names = [column.target.attname for column in columns]
        return found.model, sql, values, names, compiler.get_converters(columns)

    def all(self, *texts: str) -> list[M]:
        model, sql, values, names, converters = self._compiled
        given = dict(zip(self._marks, texts, strict=True))
        found = [list(row) for row in fetch(sql, *(_filled(value, given) for value in values))]
        for place, (steps, column) in converters.items():
            for row in found:
                for convert in steps:
                    row[place] = convert(row[place], column, connection)
        return [model.from_db("default", names, row) for row in found]

    def get(self, *texts: str) -> M:
        for row in self.all(*texts):
            return row
        model: Any = self._compiled[0]
        raise model.DoesNotExist


def _filled(value: Any, given: dict[str, str]) -> Any:
    if isinstance(value, list):
        return [_filled(each, given) for each in value]
    return given.get(value, value)
