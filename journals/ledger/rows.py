"""Changes to tables as plain values, so that all of a command's go in one round trip."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from django.db.models import Model

from journals.network.prepared import run


@dataclass(frozen=True, slots=True)
class Statement:
    sql: str
    values: Sequence[object]


def _names(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


@cache
def _insert(model: type[Model], columns: tuple[str, ...], key: tuple[str, ...]) -> str:
    places = ", ".join(["%s"] * len(columns))
    sql = f"INSERT INTO {model._meta.db_table} ({_names(columns)}) VALUES ({places})"  # noqa: S608
    if not key:
        return sql
    renewed = [column for column in columns if column not in key]
    renewed += ["position"] if model._meta.pk.name == "position" else []
    changes = ", ".join(f'"{column}" = EXCLUDED."{column}"' for column in renewed)
    return f"{sql} ON CONFLICT ({_names(key)}) DO UPDATE SET {changes}"


def _where(where: Mapping[str, object]) -> tuple[str, list[object]]:
    tests = (
        f'"{name}" IS NULL' if value is None else f'"{name}" = %s' for name, value in where.items()
    )
    return " AND ".join(tests), [value for value in where.values() if value is not None]


def add(model: type[Model], /, **values: object) -> Statement:
    return Statement(_insert(model, tuple(values), ()), list(values.values()))


def put(model: type[Model], key: tuple[str, ...], /, **values: object) -> Statement:
    """Add the row, or overwrite these columns of the one with the same key."""
    return Statement(_insert(model, tuple(values), key), list(values.values()))


def change(model: type[Model], where: Mapping[str, object], /, **values: object) -> Statement:
    tests, wanted = _where(where)
    changes = ", ".join(f'"{column}" = %s' for column in values)
    sql = f"UPDATE {model._meta.db_table} SET {changes} WHERE {tests}"  # noqa: S608
    return Statement(sql, [*values.values(), *wanted])


def drop(model: type[Model], /, **where: object) -> Statement:
    tests, wanted = _where(where)
    return Statement(f"DELETE FROM {model._meta.db_table} WHERE {tests}", wanted)  # noqa: S608


def array(values: Iterable[str | int]) -> str:
    """PostgreSQL's text of an array. psycopg's own adapter costs a twentieth of a command."""
    quoted = [str(value).replace("\\", "\\\\").replace('"', '\\"') for value in values]
    return '{"' + '","'.join(quoted) + '"}' if quoted else "{}"


def execute(statements: Sequence[Statement]) -> None:
    if statements:
        values = [value for each in statements for value in each.values]
        run(tuple(each.sql for each in statements), values)
