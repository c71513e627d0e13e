"""Temporary tables under the real tables' names, for a replay to fill."""

import sys
from collections.abc import Sequence

import psycopg
from django.apps import apps
from psycopg import sql

from journals.ledger.models import Hold, JournalRow, State
from journals.ledger.rows import Statement
from journals.network.prepared import prepare, undoing
from journals.operations import database
from journals.operations.database import Connection


def derived_tables() -> list[str]:
    """All that the ledger determines: every journal row, and whatever a projection names."""
    modules = (sys.modules.get(f"{app.name}.projections") for app in apps.get_app_configs())
    named = {id(value) for module in modules if module for value in vars(module).values()}
    return sorted(
        model._meta.db_table
        for model in apps.get_models()
        if issubclass(model, JournalRow | State | Hold) or id(model) in named
    )


class Shadows:
    def __init__(self, db: Connection) -> None:
        self._db, self._schema = db, database.home_schema(db)
        self._calls: dict[str, str] = {}
        self.tables = derived_tables()
        for table in self.tables:
            self._run("CREATE TABLE {shadow} (LIKE {real} INCLUDING ALL)", table)

    def apply(self, statements: Sequence[Statement]) -> None:
        if not statements:
            return
        with self._db.transaction(), psycopg.ClientCursor(self._db) as cursor:
            path = database.one(self._db, "SHOW search_path")
            # A statement for a table that has no shadow must fail, not reach the real one.
            # A plan made while the shadows are small must still suit them when they are large.
            cursor.execute("SET LOCAL search_path = pg_temp; SET LOCAL enable_seqscan = off")
            calls = [cursor.mogrify(self._call(each), each.values) for each in statements]
            cursor.execute(";".join(calls))
            cursor.execute(
                "RESET enable_seqscan; SELECT set_config('search_path', %s, true)", [path]
            )

    def _call(self, statement: Statement) -> str:
        """A few dozen shapes of statement recur, and planning them costs more than running."""
        if statement.sql not in self._calls:
            self._calls[statement.sql] = prepare(self._db, statement.sql)
        return self._calls[statement.sql]

    def empty(self, table: str) -> None:
        self._run("DELETE FROM {shadow}", table)

    def difference(self, table: str) -> tuple[int, int]:
        """How many real rows the replay does not have, and how many of its rows are missing."""
        query = """
            SELECT coalesce(sum(n) FILTER (WHERE n > 0), 0),
                coalesce(-sum(n) FILTER (WHERE n < 0), 0)
            FROM (
                SELECT sum(side) AS n FROM (
                    SELECT {digest} AS digest, 1 AS side FROM {real}
                    UNION ALL SELECT {digest}, -1 FROM {shadow}
                ) AS sides GROUP BY digest
            ) AS balance
        """
        compared = [name for name in database.columns(self._db, table) if name != "position"]
        digest = sql.SQL("sha256(textsend(ROW({})::text))").format(database.listed(compared))
        [(extra, missing)] = self._run(query, table, digest=digest)
        return int(extra), int(missing)

    def real_state(self) -> dict[str, str]:
        query = "SELECT key, data FROM {real} WHERE data IS NOT NULL"
        return dict(self._run(query, State._meta.db_table))

    def lock_real(self, table: str) -> None:
        self._run("LOCK {real} IN EXCLUSIVE MODE", table)

    def replace_real(self, table: str) -> None:
        """DELETE, not TRUNCATE: readers keep seeing the old rows until the commit."""
        query = "DELETE FROM {real}; INSERT INTO {real} ({names}) SELECT {names} FROM {shadow}"
        self._run(query, table, names=database.listed(database.columns(self._db, table)))
        database.continue_sequences(self._db, self._schema, table)

    def drop(self) -> None:
        """Only our own statements go: the connection returns to the pool with the others."""
        self._db.execute("; ".join(["DISCARD TEMP", *map(undoing, self._calls.values())]))

    def _run(
        self, query: str, table: str, **more: sql.Composable
    ) -> psycopg.Cursor[tuple[str, str]]:
        real, shadow = sql.Identifier(self._schema, table), sql.Identifier("pg_temp", table)
        return self._db.execute(sql.SQL(query).format(real=real, shadow=shadow, **more))
