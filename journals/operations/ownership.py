"""Which tables and functions are Peregon's, in a database that may also hold others.

Each is marked with a comment after every migration, so that a restore can also clear away what a
newer version has made.
"""

import re
from typing import Any

from django.apps import apps
from django.apps.registry import Apps
from django.db import connection
from django.db.migrations import RunSQL
from django.db.migrations.loader import MigrationLoader
from psycopg import sql

from journals.operations.database import Connection

_TABLES = """
    SELECT relname, relname, obj_description(oid, 'pg_class') FROM pg_class
    WHERE relkind = 'r' AND relnamespace = quote_ident(current_schema())::regnamespace
"""
_FUNCTIONS = """
    SELECT proname, oid::regprocedure::text, obj_description(oid, 'pg_proc') FROM pg_proc
    WHERE pronamespace = quote_ident(current_schema())::regnamespace
"""
_CREATES_FUNCTION = re.compile(r"CREATE (?:OR REPLACE )?FUNCTION (\w+)")


def tables_of(registry: Apps) -> set[str]:
    return {model._meta.db_table for model in registry.get_models(include_auto_created=True)}


def tables(db: Connection) -> list[str]:
    return sorted(_own(db, _TABLES, {"django_migrations", *tables_of(apps)}))


def functions(db: Connection) -> list[str]:
    """Their signatures."""
    return sorted(_own(db, _FUNCTIONS, _migrated_functions()))


def mark(**signal: Any) -> None:
    connection.ensure_connection()
    db: Connection = connection.connection
    for table, comment in _own(db, _TABLES, tables_of(apps)).items():
        if comment is None:
            _comment(db, sql.SQL("TABLE {}").format(sql.Identifier(table)), table)
    for signature, comment in _own(db, _FUNCTIONS, _migrated_functions()).items():
        if comment is None:
            _comment(db, sql.SQL("FUNCTION {}").format(sql.SQL(signature)), signature)


def _comment(db: Connection, target: sql.Composed, full_name: str) -> None:
    db.execute(sql.SQL("COMMENT ON {} IS {}").format(target, _mark(full_name)))


def _mark(full_name: str) -> str:
    """It holds the name, so a table that someone has renamed becomes theirs."""
    return f"Peregon: {full_name}"


def _own(db: Connection, query: str, known: set[str]) -> dict[str, str | None]:
    return {
        full_name: comment
        for name, full_name, comment in db.execute(query)
        if name in known or comment == _mark(full_name)
    }


def _migrated_functions() -> set[str]:
    migrations = MigrationLoader(None).disk_migrations.values()
    steps = (step for each in migrations for step in each.operations if isinstance(step, RunSQL))
    return {name for step in steps for name in _CREATES_FUNCTION.findall(str(step.sql))}
