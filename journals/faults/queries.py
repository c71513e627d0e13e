"""The inspection journal."""

from datetime import datetime
from typing import Literal

from django.db.models import Q, QuerySet
from msgspec import Struct

from journals.faults.models import Fault


class FaultEntry(Struct, kw_only=True):
    """`signed_by` and `repair_signed_by` are the officers' signatures."""

    id: str
    number: int
    status: Literal["open", "repaired"]
    station: str
    section: str
    track: int | None
    text: str
    block_failed: bool
    seal_removed: bool
    counters: dict[str, int]
    reported_by: str
    notified: str
    notified_at: datetime
    notified_via: str
    dispatcher_told: bool
    signed_by: str
    attended_at: datetime | None
    attended_by: str
    repaired_at: datetime | None
    repair_recorded_at: datetime | None
    repair_text: str
    cause: str
    repair_counters: dict[str, int] | None
    repaired_by: str
    repair_signed_by: str
    at: datetime
    recorded_at: datetime
    entered_late: bool


_COPIED = [name for name in FaultEntry.__struct_fields__ if name != "status"]


def entry(fault: Fault) -> FaultEntry:
    return FaultEntry(
        **{name: getattr(fault, name) for name in _COPIED},
        status="repaired" if fault.repaired_at else "open",
    )


def during(station: str, start: datetime, end: datetime) -> QuerySet[Fault]:
    """Those written by the end of the period and not repaired before its start."""
    unrepaired = Q(repaired_at=None) | Q(repaired_at__gte=start)
    return Fault.objects.filter(unrepaired, station=station, at__lt=end).order_by("at", "position")
