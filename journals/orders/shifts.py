"""The dispatchers' shifts."""

from collections.abc import Collection, Iterable
from datetime import datetime

from django.db.models import Q, QuerySet
from msgspec import Struct

from journals.network.authors import Author
from journals.network.codec import from_plain
from journals.network.models import Section
from journals.orders.models import DispatcherShift


class DispatcherShiftEntry(Struct, kw_only=True):
    """`in_force` is what the dispatcher took on, and `handed_over` what they left."""

    id: str
    district: str
    dispatcher: str
    at: datetime
    in_force: list[str]
    handed_over_at: datetime | None
    handed_over: list[str]
    note: str
    ended_at: datetime | None
    relieved_by: str
    recorded_at: datetime
    entered_late: bool


def entries(shifts: Iterable[DispatcherShift], reader: Author) -> list[DispatcherShiftEntry]:
    """What was in force is shown only to those who see the whole district."""
    found = [from_plain(shift, DispatcherShiftEntry) for shift in shifts]
    unseen = Section.objects.filter(district__in={each.district for each in found})
    partly_seen = {*unseen.exclude(pk__in=reader.visible_sections()).values_list("district")}
    for each in found:
        if (each.district,) in partly_seen:
            each.in_force, each.handed_over, each.note = [], [], ""
    return found


def during(districts: Collection[str], start: datetime, end: datetime) -> QuerySet[DispatcherShift]:
    still_on = Q(ended_at=None) | Q(ended_at__gte=start)
    found = DispatcherShift.objects.filter(still_on, district__in=districts, at__lt=end)
    return found.order_by("at", "position")


def current(district: str, reader: Author) -> DispatcherShiftEntry | None:
    latest = DispatcherShift.objects.filter(district=district).order_by("-at", "-position")[:1]
    return next(iter(entries(latest, reader)), None)
