"""Housekeeping, run by beat."""

from celery import shared_task
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from config import environment
from journals.operations import condition


def mark_alive(process: str) -> None:
    """Health checks read the age of this file; other machines hear through the database."""
    (environment.make_data_dir() / f"{process}.alive").touch()
    condition.report_alive(process)
    connection.close()  # outside a task, nothing else returns it to the pool


@shared_task
def heartbeat() -> None:
    mark_alive("worker")


@shared_task
def purge_broker() -> None:
    """The embedded broker only hides the messages it has delivered."""
    if settings.EMBEDDED_BROKER:
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM kombu_message WHERE NOT visible")


@shared_task
def clear_sessions() -> None:
    call_command("clearsessions")
