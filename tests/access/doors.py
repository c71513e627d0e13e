"""The two ways to present a password, and what the trail says of it."""

import json

from django.test import Client

from journals.audit.models import Entry
from tests.support.api import PASSWORD, Api


def on_page(username, password=PASSWORD, client=None):
    return (client or Client()).post("/login", {"username": username, "password": password})


def for_token(username, password=PASSWORD, server=None):
    body = {"username": username, "password": password}
    status, _, content = Api(server).raw("POST", "/tokens", body)
    return status, json.loads(content)


def recorded(work):
    """The entries that `work` adds."""
    before = list(Entry.objects.values_list("id", flat=True))
    work()
    return list(Entry.objects.exclude(id__in=before).order_by("id"))


def told(work):
    return [(each.action, each.subject, each.details) for each in recorded(work)]
