"""Beat's sweep finds all pending work in the tables, so a lost message loses nothing."""

import logging
import threading
from datetime import timedelta

from celery import shared_task
from django.db import connection
from django.utils import timezone

from journals.api.webhooks.courier import Courier, due
from journals.api.webhooks.models import Delivery

LOG_KEPT = timedelta(days=14)

log = logging.getLogger(__name__)


@shared_task
def sweep() -> None:
    """A thread for each subscriber: a few silent ones would fill the worker's own small pool."""
    for pk in list(due().values_list("pk", flat=True)):
        if courier := Courier.hire(pk):
            threading.Thread(target=_run, args=[courier], name=f"webhook-{pk}", daemon=True).start()


def _run(courier: Courier) -> None:
    try:
        courier.run()
    except Exception:
        log.exception("webhook %s was interrupted; it resumes when its lease ends", courier.pk)
    finally:
        connection.close()


@shared_task
def trim_log() -> None:
    Delivery.objects.filter(at__lt=timezone.now() - LOG_KEPT).delete()
