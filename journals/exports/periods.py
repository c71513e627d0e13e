"""The stretch of time that a file covers: a day, a shift or any period."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.utils import timezone

from forms_du.extracts import stamped
from journals.rules.clock import day_bounds, minute_of, spoken_date
from journals.rules.people import TITLES, Role
from journals.rules.refusals import Invalid
from journals.shifts.models import Shift

LONGEST = timedelta(days=366)


@dataclass(frozen=True, slots=True)
class Period:
    start: datetime
    end: datetime  # not included
    words: str


def of_day(day: date) -> Period:
    start, end = day_bounds(day)
    return Period(start, end, f"сутки {spoken_date(start)}")


def of_shift(shift: Shift) -> Period:
    """Whole minutes, so that the handovers at both ends are in it."""
    ended = shift.ended_at or max(timezone.now(), shift.at)
    until = f"по {stamped(ended)}" + ("" if shift.ended_at else " (не окончена)")
    words = f"смена: {TITLES[Role(shift.role)]} {shift.name}, с {stamped(shift.at)} {until}"
    return Period(minute_of(shift.at), minute_of(ended) + timedelta(minutes=1), words)


def between(start: datetime, end: datetime) -> Period:
    if end <= start:
        raise Invalid("end", "Конец периода должен быть позже его начала.")
    return Period(start, end, f"с {stamped(start)} до {stamped(end)}")
