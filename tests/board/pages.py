"""Signed-in page clients, and times around a midnight that is safely past."""

import html
import re
from datetime import UTC, datetime, timedelta

from django.test import Client

from journals.network.models import User
from journals.rules.clock import day_bounds, day_of
from journals.rules.layout import Layout, Place, Working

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


def section(first, last, km_from=0, km_to=10):
    ends = {"odd_from": Place(code=first, name=first), "odd_to": Place(code=last, name=last)}
    usual = {"tracks": 1, "signalling": Working.TELEPHONE, "run_minutes": 10}
    return Layout(code=first + last, km_from=km_from, km_to=km_to, **ends, **usual)
