"""The backup file: a ZIP with a manifest and each table in PostgreSQL's COPY text.

Unlike a pg_dump it holds no SQL, so it moves between PostgreSQL versions in either direction and
is loaded inside the transaction that also cuts history.
"""

import shutil
import zlib
from datetime import datetime
from pathlib import Path
from typing import IO, Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec
from django.apps.registry import Apps
from django.utils import timezone
from django.utils.crypto import salted_hmac
from psycopg import sql

from journals.operations import database, ownership, records
from journals.operations.database import Connection, OperationError
from journals.operations.links import Link, stored_head

MANIFEST = "manifest.json"
CHUNK = 2**20
# A backup gives up before it takes the last of a disk that the database may share.
RESERVE_BYTES = 64 * 2**20
# The schema is made by migrations, and a session's key would let a reader of the file sign in.
# Notices describe the machines of the moment.
NOT_COPIED = ("django_migrations", "django_session", "operations_notice", "operations_service")
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Manifest(msgspec.Struct, frozen=True):
    format: Literal[1]
    taken_at: datetime
    head: Link
    key_mark: str
    migrations: list[tuple[str, str]]
    tables: dict[str, list[str]]
    doubts: tuple[str, ...] = ()  # what was known against the ledger, and cannot be seen in it


def key_mark() -> str:
    """Tells whether two installations have one secret key, without giving it away."""
    return salted_hmac("backup", "secret key", algorithm="sha256").hexdigest()[:16]


def _is_copied(table: str) -> bool:
    """django-axes has kept whole sign-in requests, passwords included."""
    return table not in NOT_COPIED and not table.startswith("axes_")


def migrations(db: Connection) -> list[tuple[str, str]]:
    return db.execute("SELECT app, name FROM django_migrations ORDER BY id").fetchall()


def write(db: Connection, target: Path, doubts: tuple[str, ...] = ()) -> Manifest:
    """Call under a snapshot, or with the tables locked."""
    tables = filter(_is_copied, ownership.tables(db))
    manifest = Manifest(
        format=1,
        taken_at=timezone.now(),
        head=stored_head(db),
        key_mark=key_mark(),
        migrations=migrations(db),
        tables={table: database.columns(db, table) for table in tables},
        doubts=doubts,
    )
    with records.written_whole(target) as draft:
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            archive.writestr(MANIFEST, msgspec.json.encode(manifest))
            for table, columns in manifest.tables.items():
                with archive.open(f"{table}.tsv", "w", force_zip64=True) as member:
                    _copy_out(db, _copy(table, columns, "TO STDOUT"), member, target.parent)
        checked(draft)
    return manifest


def _copy(table: str, columns: list[str], way: str) -> sql.Composed:
    names = database.listed(columns)
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, sql.SQL(way))


def _copy_out(db: Connection, query: sql.Composed, member: IO[bytes], folder: Path) -> None:
    chunk = bytearray()
    with db.cursor().copy(query) as copy:
        for row in copy:
            chunk += row
            if len(chunk) >= CHUNK:
                _require_room(folder)
                member.write(chunk)
                chunk.clear()
    _require_room(folder)
    member.write(chunk)


def _require_room(folder: Path) -> None:
    if shutil.disk_usage(folder).free < RESERVE_BYTES:
        raise OperationError(f"Less than {RESERVE_BYTES // 2**20} MB is free in {folder}.")


def checked(source: Path) -> Manifest:
    """Read the whole file, so that damage is found before anything is touched."""
    if not source.is_file():
        raise OperationError(f"There is no file {source}.")
    try:
        with ZipFile(source) as archive:
            manifest = msgspec.json.decode(archive.read(MANIFEST), type=Manifest)
            for table in manifest.tables:
                with archive.open(f"{table}.tsv") as member:
                    while member.read(CHUNK):
                        pass
    except PermissionError:
        raise
    except (*_DAMAGE, msgspec.DecodeError) as error:
        raise OperationError(f"{source} is damaged, or is not a Peregon backup: {error}") from error
    return manifest


def last_id(source: Path, manifest: Manifest, table: str) -> int:
    """0 if the backup has no such table, or no row in it."""
    if table not in manifest.tables:
        return 0
    column = manifest.tables[table].index("id")
    with ZipFile(source) as archive, archive.open(f"{table}.tsv") as member:
        return max((int(line.split(b"\t")[column]) for line in member), default=0)


def load(db: Connection, source: Path, manifest: Manifest, schema: Apps) -> list[str]:
    """Into the empty tables of `schema`. Returns the tables and columns that are not Peregon's."""
    own, tables = ownership.tables_of(schema), list(filter(_is_copied, manifest.tables))
    strangers = [table for table in tables if table not in own]
    with ZipFile(source) as archive:
        for table in sorted(own.intersection(tables)):
            with archive.open(f"{table}.tsv") as member:
                strangers += _copy_in(db, table, manifest.tables[table], member)
            database.continue_sequences(db, database.home_schema(db), table)
    return strangers


def _copy_in(db: Connection, table: str, columns: list[str], member: IO[bytes]) -> list[str]:
    """Returns the columns left out: those that somebody had added to the table."""
    known = database.columns(db, table)
    with db.cursor().copy(_copy(table, [c for c in columns if c in known], "FROM STDIN")) as copy:
        if strangers := [f"{table}.{column}" for column in columns if column not in known]:
            for line in member:
                values = zip(columns, line.removesuffix(b"\n").split(b"\t"), strict=True)
                copy.write(b"\t".join(value for name, value in values if name in known) + b"\n")
        else:
            while chunk := member.read(CHUNK):
                copy.write(chunk)
    return strangers
