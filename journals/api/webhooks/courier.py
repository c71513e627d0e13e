"""Delivers one subscriber's events in order, and stops at the first that fails."""

import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from http import HTTPStatus

import msgspec
from django.conf import settings
from django.db import connection, transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from journals.api.webhooks import sending, signing
from journals.api.webhooks.models import Delivery, Webhook
from journals.ledger import feed
from journals.network.authors import SYSTEM, Author
from journals.rules.events import HistoryCut

PAGE = 200
CLOCKS_DIFFER = timedelta(minutes=1)
# The wait after each failure in a row: five days in all, and then the webhook is paused.
BACKOFF = [
    *(timedelta(seconds=seconds) for seconds in (1, 5, 30)),
    *(timedelta(minutes=minutes) for minutes in (2, 5, 10, 30)),
    *(timedelta(hours=hours) for hours in (1, 1, 2, 2, *[3] * 38)),
]


def due() -> QuerySet[Webhook]:
    """A wait or a lease that began in the future, by a clock since set back, is over."""
    now = timezone.now()
    attempts = Delivery.objects.filter(webhook=OuterRef("pk")).order_by("-id")
    return Webhook.objects.alias(tried_at=Subquery(attempts.values("at")[:1])).filter(
        Q(retry_at=None) | Q(retry_at__lte=now) | Q(tried_at__gt=now + CLOCKS_DIFFER),
        Q(leased_until=None)
        | Q(leased_until__lte=now)
        | Q(leased_until__gt=_lease_end() + CLOCKS_DIFFER),
        active=True,
        cursor__lt=feed.position().seq,
    )


def _lease_end() -> datetime:
    """Longer than any one attempt. If the worker dies, another takes over then."""
    return timezone.now() + timedelta(seconds=2 * settings.WEBHOOK_TIMEOUT)


@dataclass(slots=True)
class Courier:
    pk: int
    lease: datetime

    @classmethod
    def hire(cls, pk: int) -> "Courier | None":
        """None if there is nothing to deliver now, or another courier is at it."""
        lease = _lease_end()
        return cls(pk, lease) if due().filter(pk=pk).update(leased_until=lease) else None

    def run(self) -> None:
        while (webhook := self._held().filter(active=True).first()) and self._page(webhook):
            pass
        self._held().update(leased_until=None)

    def _held(self) -> QuerySet[Webhook]:
        return Webhook.objects.filter(pk=self.pk, leased_until=self.lease)

    def _page(self, webhook: Webhook) -> bool:
        """Returns whether to go on."""
        head = feed.position().seq
        reader = Author(SYSTEM.person, frozenset(webhook.stations), not webhook.stations)
        events = feed.read(feed.Reach.of(reader), webhook.cursor, head, PAGE)
        for event in events:
            wanted = not webhook.types or event.type in (*webhook.types, HistoryCut.TYPE)
            if wanted and not self._deliver(webhook, event):
                return False
        read_to = events[-1].seq if len(events) == PAGE else head
        return self._update(webhook, cursor=read_to) and bool(events)

    def _deliver(self, webhook: Webhook, event: feed.EventEntry) -> bool:
        body, now, started = msgspec.json.encode(event), timezone.now(), time.monotonic()
        headers = signing.headers(webhook, event.seq, body, now)
        if not connection.in_atomic_block:
            connection.close()  # a slow subscriber must not keep it from the pool
        outcome = sending.post(webhook.url, body, headers, settings.WEBHOOK_TIMEOUT)
        with transaction.atomic():
            if not Webhook.objects.select_for_update().filter(pk=self.pk).exists():
                return False
            Delivery.objects.create(
                webhook=webhook,
                seq=event.seq,
                at=now,
                milliseconds=round((time.monotonic() - started) * 1000),
                status=outcome.status,
                error=outcome.error,
            )
            if outcome.error:
                self._back_off(webhook, outcome)
                return False
            return self._update(webhook, cursor=event.seq, failures=0, retry_at=None)

    def _back_off(self, webhook: Webhook, outcome: sending.Outcome) -> None:
        failures = webhook.failures + 1
        if outcome.status == HTTPStatus.GONE or failures > len(BACKOFF):
            self._update(webhook, failures=failures, retry_at=None, active=False)
        else:
            retry_at = timezone.now() + max(BACKOFF[failures - 1], outcome.retry_after)
            self._update(webhook, failures=failures, retry_at=retry_at)

    def _update(self, webhook: Webhook, **changes: object) -> bool:
        """Renews the lease. Does nothing if it was lost, or an admin has changed the webhook."""
        lease = _lease_end()
        unchanged = self._held().filter(revision=webhook.revision)
        if not unchanged.update(leased_until=lease, **changes):
            return False
        self.lease = lease
        for name, value in changes.items():
            setattr(webhook, name, value)
        return True
