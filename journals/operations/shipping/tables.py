"""Rows that a replay of the ledger does not give: finding the new ones, and putting them back.

A table is shipped unless the ledger determines it or it is named in `_LEFT_OUT`, so a new one is
not forgotten. A row's `xmin`, the transaction that wrote it, tells whether it has been seen.
"""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

import msgspec
from django.apps import apps
from django.db.models import Model
from psycopg import sql

from journals.operations import database
from journals.operations.database import Connection
from journals.operations.records import CLOCKS_DIFFER_BY
from journals.operations.shadows import derived_tables
from journals.operations.shipping.tail import Change, Row

ANSWERS = "ledger_answer"
# A timetable may have a million rows, so each new edition travels in a new base.
EDITIONS = "timetable_edition"
# These only grow, and are large. New rows are sought by this indexed time.
LOGS = {ANSWERS: "recorded_at", "ledger_refusedcommand": "at", "audit_entry": "at"}
_LEFT_OUT = {
    *("ledger_entry", "ledger_head"),  # shipped as a chain
    *("ledger_recentfact", "operations_notice", "audit_failurecount", "setup_firstlink"),
    *("operations_service", "webhooks_delivery", "exports_export", "exports_chunk"),
    *(EDITIONS, "timetable_calendar", "timetable_timetablecall"),
}


@cache
def shipped() -> dict[str, type[Model]]:
    own = (model for model in apps.get_models() if model.__module__.startswith("journals."))
    others = {*_LEFT_OUT, *derived_tables()}
    return {model._meta.db_table: model for model in own if model._meta.db_table not in others}


def key_of(table: str) -> list[str]:
    return [str(each.column) for each in shipped()[table]._meta.pk_fields]


@dataclass(slots=True)
class Watch:
    """What has been seen of one table."""

    table: str
    summary: object = None
    versions: dict[str, str] = field(default_factory=dict)  # by the row's key

    def change(self, db: Connection, since: datetime, now: datetime) -> Change | None:
        """Under a snapshot. `since` is the time of the last look."""
        rows = self._rows(since, now)
        query = sql.SQL("SELECT count(*), sum(xmin::text::bigint) {}").format(rows)
        before, self.summary = self.summary, db.execute(query).fetchone()
        if self.summary == before:
            return None
        key = sql.SQL("ROW({})::text").format(database.listed(key_of(self.table)))
        query = sql.SQL("SELECT {}, xmin::text {}").format(key, rows)
        seen, self.versions = self.versions, dict(db.execute(query).fetchall())
        has_lost_rows = not seen.keys() <= self.versions.keys()
        whole = self.table not in LOGS and (before is None or has_lost_rows)
        fresh = [name for name, each in self.versions.items() if whole or seen.get(name) != each]
        query = sql.SQL("SELECT to_jsonb(t)::text {} AND {} = ANY(%s)").format(rows, key)
        found = [msgspec.json.decode(text) for (text,) in db.execute(query, [fresh])]
        return Change(found, whole) if found or whole else None

    def _rows(self, since: datetime, now: datetime) -> sql.Composed:
        """A row is dated before it is committed, and perhaps by another machine's clock."""
        table = sql.Identifier(self.table)
        if self.table not in LOGS:
            return sql.SQL("FROM {} t WHERE true").format(table)
        first, last = min(since, now) - CLOCKS_DIFFER_BY, max(since, now) + CLOCKS_DIFFER_BY
        time = sql.Identifier(LOGS[self.table])
        return sql.SQL("FROM {} t WHERE {} BETWEEN {} AND {}").format(table, time, first, last)


def add(db: Connection, model: type[Model], rows: list[Row]) -> None:
    """Rows that are there already stay. A column added by an upgrade since gets its default."""
    fields = [each for each in model._meta.concrete_fields if not each.generated]
    defaults = {str(each.column): each.get_default() for each in fields if each.has_default()}
    given = {*defaults, *(name for row in rows for name in row)}
    names = database.listed([str(each.column) for each in fields if each.column in given])
    query = sql.SQL(
        "INSERT INTO {0} ({1}) SELECT {1} FROM jsonb_populate_recordset(NULL::{0}, %s::jsonb) "
        "ON CONFLICT DO NOTHING"
    ).format(sql.Identifier(model._meta.db_table), names)
    if rows:
        db.execute(query, [_json([defaults | row for row in rows])])


def put(db: Connection, table: str, change: Change) -> None:
    """In place of the rows with the same keys, or of all."""
    name, key = sql.Identifier(table), database.listed(key_of(table))
    query = sql.SQL(
        "DELETE FROM {0} WHERE %s OR ({1}) IN "
        "(SELECT {1} FROM jsonb_populate_recordset(NULL::{0}, %s::jsonb))"
    ).format(name, key)
    db.execute(query, [change.whole, _json(change.rows)])
    add(db, shipped()[table], change.rows)


def _json(rows: list[Row]) -> str:
    return msgspec.json.encode(rows).decode()
