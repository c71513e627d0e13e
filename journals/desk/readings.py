"""What a station's sealed counters showed when they were last written down."""

from datetime import datetime

from journals.faults.models import Fault
from journals.shifts.models import Shift

LOOKS_BACK = 20  # entries of each kind


def last_readings(station: str) -> dict[str, int]:
    """By handovers and ДУ-46. A handover that is not yet accepted can still be put right."""
    shifts = Shift.objects.filter(station=station, ended_at__isnull=False).exclude(counters={})
    faults = Fault.objects.filter(station=station)
    found = faults.exclude(counters={}).order_by("-at")
    repaired = faults.filter(repaired_at__isnull=False).order_by("-repaired_at")
    written: list[tuple[datetime | None, dict[str, int] | None]] = [
        *found.values_list("at", "counters")[:LOOKS_BACK],
        *repaired.values_list("repaired_at", "repair_counters")[:LOOKS_BACK],
        *shifts.order_by("-at").values_list("ended_at", "counters")[:LOOKS_BACK],
    ]
    in_order = sorted(((at, read) for at, read in written if at and read), key=lambda row: row[0])
    return {name: reading for _, read in in_order for name, reading in read.items()}
