"""Signed-in page clients, and times around a midnight that is safely past."""

import html
import re
from datetime import UTC, datetime, timedelta

from django.test import Client

from journals.network.models import User
from journals.rules.clock import day_bounds, day_of

MIDNIGHT = day_bounds(day_of(datetime.now(UTC) - timedelta(days=2)))[0]


def at(minutes):
    return MIDNIGHT + timedelta(minutes=minutes)


def client_of(line, person):
    client = Client()
    user = User.objects.get(username=line.username(person))
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def run_through(line, train, *minutes):
    """Under automatic block: leave a, reach b, leave b, reach c."""
    steps = zip((line.a, line.b, line.b_ahead, line.c), ("departure", "arrival") * 2, strict=True)
    return [
        desk.move(event, train, at=at(minute).isoformat())
        for (desk, event), minute in zip(steps, minutes, strict=False)
    ]
