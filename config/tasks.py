"""Housekeeping, run by beat."""

from celery import shared_task
from django.conf import settings
from django.core.management import call_command
from django.db import connection


@shared_task
def purge_broker() -> None:
    """The embedded broker only hides the messages it has delivered."""
    if settings.EMBEDDED_BROKER:
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM kombu_message WHERE NOT visible")


@shared_task
def clear_sessions() -> None:
    call_command("clearsessions")
