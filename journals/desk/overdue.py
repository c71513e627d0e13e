"""When a train on the line should have come in. It only draws the eye: nothing is freed by time."""

from datetime import datetime, timedelta

from journals.rules.layout import Layout
from journals.rules.passages import Passage

GRACE = timedelta(minutes=3)
SHORTEST_ERRAND = timedelta(minutes=2)


def due_at(layout: Layout, passage: Passage) -> datetime | None:
    """None for a train that works on the line, or is not on it."""
    works = passage.run.to_km is not None or passage.works_to or passage.shunting
    if passage.departed_at is None or passage.arrived_at or works:
        return None
    return passage.departed_at + timedelta(minutes=layout.run_minutes)


def is_too_soon(layout: Layout, passage: Passage, now: datetime) -> bool:
    """Under half its running time a train can hardly be in, nor at once back from its work."""
    if passage.departed_at is None or passage.arrived_at:
        return False
    half = timedelta(minutes=layout.run_minutes // 2)
    least = half if due_at(layout, passage) else min(half, SHORTEST_ERRAND)
    return max(now, passage.departed_at) - passage.departed_at < least


def is_overdue(layout: Layout, passage: Passage, now: datetime) -> bool:
    due = due_at(layout, passage)
    return due is not None and now > due + GRACE
