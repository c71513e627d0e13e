"""Webhooks are the admin's alone."""

from datetime import datetime, timedelta
from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from msgspec import Struct
from rest_framework.request import Request

from journals.api.bodies.fields import Data, Strict
from journals.api.bodies.queries import PageQuery
from journals.api.views.base import ActionView, ApiView, EntryView, ListView
from journals.api.webhooks import bodies, signing
from journals.api.webhooks.models import Delivery, Webhook
from journals.audit import trail
from journals.audit.models import Action
from journals.ledger import feed
from journals.ledger.write import Writing
from journals.network.codec import from_plain
from journals.rules.clock import moscow
from journals.rules.refusals import Invalid

MOST_WEBHOOKS = 100
USUAL_OVERLAP_HOURS = 24
FIELD_NAMES = {
    "url": "Адрес",
    "name": "Название",
    "stations": "Станции",
    "types": "События",
    "active": "Включена",
    "after": "Отправлять после события",
    "overlap_hours": "Новый секрет; прежний действует ещё, ч",
}


class WebhookEntry(Struct, kw_only=True):
    """All up to `cursor` is delivered. `failures` counts failed attempts in a row."""

    id: int
    url: str
    name: str
    stations: list[str]
    types: list[str]
    active: bool
    cursor: int
    failures: int
    retry_at: datetime | None
    old_secret_until: datetime | None
    created_by: str
    created_at: datetime


class WebhookWithSecret(WebhookEntry, kw_only=True):
    """`secret` is shown only when it is made."""

    secret: str


class DeliveryEntry(Struct, kw_only=True):
    """One attempt. `status` is null if no answer came; `error` is empty if it was delivered."""

    seq: int
    at: datetime
    milliseconds: int
    status: int | None
    error: str


class ForAdmin(ApiView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.require_admin()

    def record(self, action: Action, webhook: Webhook, values: Data) -> None:
        subject = f"подписка № {webhook.pk} {webhook.name}".strip()
        details = (_in_words(name, value) for name, value in values.items())
        trail.record(action, self.author.person, subject, *details)


def _in_words(name: str, value: Any) -> str:
    if name == "url":
        value = trail.host_of(value)
    elif isinstance(value, bool):
        value = "да" if value else "нет"
    elif isinstance(value, list):
        value = ", ".join(value) or "все"
    return f"{FIELD_NAMES[name]}: {value}"


class Webhooks(ForAdmin, ActionView, ListView):
    """The subscribers, and how far each has got."""

    route = "webhooks"
    does = "Subscribe an address to events."
    body, answers = bodies.WebhookBody, WebhookWithSecret
    filters, lists = PageQuery, WebhookEntry

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        if Webhook.objects.count() >= MOST_WEBHOOKS:
            raise Invalid("url", f"Подписок уже {MOST_WEBHOOKS}. Удалите ненужные.")
        webhook = Webhook.objects.create(
            cursor=values.pop("after", feed.position().seq),
            secret=signing.new_secret(),
            created_by=self.author.person.username,
            created_at=moscow(timezone.now()),
            **values,
        )
        self.record(Action.WEBHOOK_CREATED, webhook, values | {"after": webhook.cursor})
        return self.status, from_plain(webhook, WebhookWithSecret)

    def find(self, query: Data) -> QuerySet[Webhook]:
        return Webhook.objects.order_by("id")

    def present(self, found: list[Any]) -> list[Any]:
        return [from_plain(webhook, WebhookEntry) for webhook in found]


class Changing(ForAdmin, ActionView):
    status = HTTPStatus.OK

    def changes(self, webhook: Webhook, values: Data) -> Data:
        return values

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        webhook = Webhook.objects.select_for_update().get(pk=self.kwargs["id"])
        afresh = {"revision": webhook.revision + 1, "failures": 0, "retry_at": None}
        for name, value in (afresh | self.changes(webhook, values)).items():
            setattr(webhook, name, value)
        webhook.save()
        self.record(Action.WEBHOOK_CHANGED, webhook, values)
        return self.status, from_plain(webhook, self.answers)


class OneWebhook(Changing, EntryView):
    """One subscriber."""

    route = "webhooks/<int:id>"
    does = "Change, pause or resume a webhook."
    body, answers, shows = bodies.WebhookChangeBody, WebhookEntry, WebhookEntry

    def show(self, query: Data) -> object:
        return from_plain(Webhook.objects.get(pk=self.kwargs["id"]), WebhookEntry)


class ReplayWebhook(Changing):
    """Move the cursor: back to deliver events again, or forward to pass over them."""

    route = "webhooks/<int:id>/replay"
    body, answers = bodies.ReplayBody, WebhookEntry

    def changes(self, webhook: Webhook, values: Data) -> Data:
        return {"cursor": values["after"]}


class RotateSecret(Changing):
    """Make a new secret. For a while deliveries carry a signature by each."""

    route = "webhooks/<int:id>/rotate-secret"
    body, answers = bodies.RotationBody, WebhookWithSecret

    def changes(self, webhook: Webhook, values: Data) -> Data:
        overlap = timedelta(hours=values.setdefault("overlap_hours", USUAL_OVERLAP_HOURS))
        return {
            "secret": signing.new_secret(),
            "old_secret": webhook.secret,
            "old_secret_until": moscow(timezone.now() + overlap),
        }


class RemoveWebhook(ForAdmin, ActionView):
    """Delete a webhook and its delivery log."""

    route = "webhooks/<int:id>/remove"
    body, answers, status = Strict, WebhookEntry, HTTPStatus.OK

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        webhook = Webhook.objects.select_for_update().get(pk=self.kwargs["id"])
        entry = from_plain(webhook, WebhookEntry)
        self.record(Action.WEBHOOK_REMOVED, webhook, {"url": webhook.url})
        webhook.delete()
        return self.status, entry


class Deliveries(ForAdmin, ListView):
    """A webhook's attempts, the newest first."""

    route = "webhooks/<int:id>/deliveries"
    filters, lists = bodies.DeliveryQuery, DeliveryEntry

    def find(self, query: Data) -> QuerySet[Delivery]:
        attempts = Webhook.objects.get(pk=self.kwargs["id"]).deliveries.order_by("-id")
        if "failed" not in query:
            return attempts
        return attempts.exclude(error="") if query["failed"] else attempts.filter(error="")

    def present(self, found: list[Any]) -> list[Any]:
        return [from_plain(attempt, DeliveryEntry) for attempt in found]
