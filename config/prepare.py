"""Bring the database up to date before anything serves from it."""

import time

import psycopg
from django.conf import settings
from django.core.management import call_command, get_commands
from psycopg.rows import TupleRow

from config import services
from config.celery import app
from config.environment import StartError

MIGRATION_LOCK = int.from_bytes(b"peregon", "big")
WAIT_SECONDS = 10


def prepare(url: str) -> None:
    """Safe to run from several processes at once: they take turns."""
    with _connect() as turn:
        turn.execute("SET lock_timeout = 0")
        turn.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        call_command("migrate", interactive=False, verbosity=0)
        if settings.EMBEDDED_BROKER:
            _create_broker_tables()
        # With entries lost, the lines go into doubt. With none left, it is the wrong database.
        if not (settings.DEMO or turn.execute("SELECT 1 FROM ledger_entry LIMIT 1").fetchone()):
            call_command("check_head")
        call_if_present("first_start", url)
        if settings.DEMO:
            call_if_present("demo_prepare", url)


def call_if_present(command: str, *arguments: str) -> bool:
    present = command in get_commands()
    if present:
        call_command(command, *arguments)
    return present


def _connect() -> psycopg.Connection[TupleRow]:
    """An outside database may be starting at the same moment."""
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            return psycopg.connect(**services.database_parameters(), autocommit=True)
        except psycopg.OperationalError as error:
            if time.monotonic() > deadline:
                raise StartError(f"cannot reach the database: {error}") from error
            time.sleep(0.5)


def _create_broker_tables() -> None:
    """Kombu makes them on first use, which two processes must not attempt together."""
    with app.connection_for_write() as broker:
        app.amqp.queues[app.conf.task_default_queue](broker.default_channel).declare()
