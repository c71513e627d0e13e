"""The warning book."""

from collections.abc import Collection
from dataclasses import fields
from datetime import datetime

from django.db.models import Q, QuerySet
from msgspec import Struct

from journals.network.models import Section
from journals.rules.commands import Restriction
from journals.rules.warnings import place_text, term_text
from journals.warnings.models import TrackWarning


class WarningEntry(Struct, kw_only=True):
    id: str
    number: int
    section: str
    track: int | None
    km_from: float
    km_to: float
    picket_from: int | None
    picket_to: int | None
    speed: int | None
    stop_speed: int | None
    conditions: str
    starts_at: datetime
    ends_at: datetime | None
    train: str
    place: str
    term: str
    signed_by: str
    requester: str
    requested_by: str
    reason: str = ""
    may_cancel: str = ""
    extends: str
    cancelled_at: datetime | None
    cancelled_by: str
    cancel_reason: str
    cancel_requested_by: str = ""
    cancelled_by_superior: bool = False
    at: datetime
    recorded_at: datetime
    entered_late: bool
    trains_without_it: list[str] = []  # in the answer to issuing it


_RESTRICTION = [each.name for each in fields(Restriction)]
_DERIVED = (*_RESTRICTION, "place", "term", "trains_without_it")
_COPIED = [name for name in WarningEntry.__struct_fields__ if name not in _DERIVED]


def entries(warnings: list[TrackWarning]) -> list[WarningEntry]:
    sections = Section.objects.in_bulk({warning.section for warning in warnings})
    return [
        WarningEntry(
            **{name: getattr(warning, name) for name in _COPIED},
            **{name: getattr(warning.restriction, name) for name in _RESTRICTION},
            place=place_text(sections[warning.section].layout, warning.restriction),
            term=term_text(warning.restriction),
        )
        for warning in warnings
    ]


def entry(warning: TrackWarning) -> WarningEntry:
    return entries([warning])[0]


def during(sections: Collection[str], start: datetime, end: datetime) -> QuerySet[TrackWarning]:
    """Those written by the end of the period and neither ended nor cancelled before its start."""
    lasting = Q(ends_at=None) | Q(ends_at__gt=start) | Q(at__gte=start)
    standing = Q(cancelled_at=None) | Q(cancelled_at__gte=start)
    found = TrackWarning.objects.filter(lasting, standing, section__in=sections, at__lt=end)
    return found.order_by("at", "position")
