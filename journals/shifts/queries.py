from datetime import datetime

from django.db.models import Q, QuerySet
from msgspec import Struct

from journals.network.codec import from_plain
from journals.rules.people import Role
from journals.shifts.models import Shift


class ShiftEntry(Struct, kw_only=True):
    id: str
    station: str
    username: str
    name: str
    role: Role
    at: datetime
    ended_at: datetime | None
    irregular: str
    handed_to: str
    counters: dict[str, int]
    inventory: str


def entry(shift: Shift) -> ShiftEntry:
    return from_plain(shift, ShiftEntry)


def during(station: str, start: datetime, end: datetime) -> QuerySet[Shift]:
    overlapping = Q(at__lt=end) & (Q(ended_at=None) | Q(ended_at__gt=start))
    return Shift.objects.filter(overlapping, station=station).order_by("at", "position")


def latest(station: str, username: str) -> Shift:
    return Shift.objects.filter(station=station, username=username).latest("position")
