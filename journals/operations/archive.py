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
from django.apps import apps
from django.utils import timezone
from django.utils.crypto import salted_hmac
from psycopg import sql

from journals.operations import database, records
from journals.operations.database import Connection, OperationError
from journals.operations.links import Link, stored_head

MANIFEST = "manifest.json"
CHUNK = 2**20
# A backup gives up before it takes the last of a disk that the database may share.
RESERVE_BYTES = 64 * 2**20
# The schema is made by migrations, and a session's key would let a reader of the file sign in.
# Notices describe the machines of the moment.
NOT_COPIED = ("django_migrations", "django_session", "operations_notice")
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Manifest(msgspec.Struct, frozen=True):
    format: Literal[1]
    taken_at: datetime
    head: Link
    key_mark: str
    migrations: list[tuple[str, str]]
    tables: dict[str, list[str]]


def key_mark() -> str:
    """Tells whether two installations have one secret key, without giving it away."""
    return salted_hmac("backup", "secret key", algorithm="sha256").hexdigest()[:16]


def own_prefixes() -> tuple[str, ...]:
    return ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))


def own_tables(db: Connection) -> list[str]:
    """Not the broker's, nor a stranger's in the same database."""
    named = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    found = db.execute("SELECT tablename FROM pg_tables WHERE schemaname = current_schema()")
    return sorted(name for (name,) in found if name in named or name.startswith(own_prefixes()))


def write(db: Connection, target: Path) -> Manifest:
    """Call under a snapshot, or with the tables locked."""
    tables = [table for table in own_tables(db) if table not in NOT_COPIED]
    manifest = Manifest(
        format=1,
        taken_at=timezone.now(),
        head=stored_head(db),
        key_mark=key_mark(),
        migrations=db.execute("SELECT app, name FROM django_migrations ORDER BY id").fetchall(),
        tables={table: database.columns(db, table) for table in tables},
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


def load(db: Connection, source: Path, manifest: Manifest) -> None:
    """Into empty tables of the schema that the manifest's migrations give."""
    with ZipFile(source) as archive:
        for table, columns in manifest.tables.items():
            query = _copy(table, columns, "FROM STDIN")
            with archive.open(f"{table}.tsv") as member, db.cursor().copy(query) as copy:
                while chunk := member.read(CHUNK):
                    copy.write(chunk)
            database.continue_sequences(db, database.home_schema(db), table)
