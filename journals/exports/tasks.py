"""The table of exports says what is to be done; a message only wakes the worker."""

import threading

from celery import shared_task
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from journals.exports.making import UNFINISHED, make
from journals.exports.models import Export

# The worker's other threads stay free for webhooks and the heartbeat.
_SLOTS = threading.BoundedSemaphore(2)


@shared_task
def sweep() -> None:
    """Drop expired files, and make those that wait or whose maker has died."""
    discard(Export.objects.filter(expires_at__lte=timezone.now()))
    if not _SLOTS.acquire(blocking=False):
        return
    try:
        waiting = Export.objects.filter(status__in=UNFINISHED).order_by("created_at")
        for export_id in waiting.values_list("id", flat=True):
            make(export_id)
    finally:
        _SLOTS.release()


@transaction.atomic
def discard(exports: QuerySet[Export]) -> None:
    """Locked first, or a file being stored at this moment would leave its chunks behind."""
    locked = list(exports.select_for_update().values_list("id", flat=True))
    Export.objects.filter(id__in=locked).delete()
