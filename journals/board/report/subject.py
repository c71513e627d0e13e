"""What a report is about: a district or a station, and a day or a shift."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.utils import timezone

from forms_du.extracts import stamped
from journals.api.bodies.fields import Code, Data, Day, Strict, Text, Whole
from journals.board import areas
from journals.board.views.board import scope_of
from journals.exports import periods
from journals.exports.periods import Period
from journals.inspection.scope import Scope
from journals.network.authors import Author
from journals.orders import shifts as dispatchers
from journals.rules.clock import day_bounds, day_of, minute_of
from journals.rules.people import TITLES, Role
from journals.rules.refusals import Invalid
from journals.shifts import queries as officers

USUAL_TOLERANCE = 5
LONGEST_SHIFT = timedelta(hours=48)
_BY_THE_CLOCK = {"day": ("дневная", 8), "night": ("ночная", 20)}


class ReportQuery(Strict):
    """`station`, or else `district` (by default your first). `date` is by default today.

    `shift` narrows that day: `day` is 08:00 to 20:00, `night` is the 12 hours after it, and any
    other is the `id` of a shift held on that day at the station, or by the district's dispatcher.
    A train is on time if it is no more than `tolerance` minutes late, by default 5.
    """

    district = Text(80, required=False)
    station = Code(required=False)
    date = Day(required=False)
    shift = Text(32, required=False)
    tolerance = Whole(0, 120, required=False)


@dataclass(frozen=True, slots=True)
class Subject:
    area: areas.Area
    scope: Scope
    day: date
    shifts: dict[str, Period]  # all that could be chosen; the whole day has no key
    shift: str
    tolerance: int

    @property
    def period(self) -> Period:
        return self.shifts[self.shift]

    @property
    def title(self) -> str:
        return "Сменный отчёт" if self.shift else "Суточный отчёт"


def subject_of(author: Author, query: Data) -> Subject:
    if "station" in query:
        area, scope = areas.around(author, query["station"]), Scope.of(author, query["station"])
    else:
        area = areas.district(author, query.get("district"))
        scope = scope_of(author, area)
    day, shift = query.get("date") or day_of(timezone.now()), query.get("shift", "")
    shifts = _shifts(area, day)
    if shift not in shifts:
        raise Invalid("shift", "В эти сутки такой смены здесь не было.")
    return Subject(area, scope, day, shifts, shift, query.get("tolerance", USUAL_TOLERANCE))


def _shifts(area: areas.Area, day: date) -> dict[str, Period]:
    start, end = day_bounds(day)
    found = {"": periods.of_day(day)}
    for key, (name, hour) in _BY_THE_CLOCK.items():
        hours = periods.between(start + timedelta(hours=hour), start + timedelta(hours=hour + 12))
        found[key] = Period(hours.start, hours.end, f"{name} смена {hours.words}")
    if station := area.parameters.get("station"):
        held = officers.during(station, start, end).exclude(role=Role.OPERATOR)
        named = [(x.id, f"{TITLES[Role(x.role)]} {x.name}", x.at, x.ended_at) for x in held]
    else:
        taken = dispatchers.during([area.parameters["district"]], start, end)
        named = [(x.id, x.dispatcher, x.at, x.ended_at) for x in taken]
    for key, name, began, ended in named:
        # Whole minutes, and the minute of a handover in one shift only, so that reports add up.
        since = minute_of(began)
        until = minute_of(ended or timezone.now() + timedelta(minutes=1))
        remark = "" if ended else " (не окончена)"
        if until - since > LONGEST_SHIFT:
            since, until, remark = max(since, start), min(until, end), " (часть смены)"
        words = f"смена: {name}, с {stamped(since)} до {stamped(until)}{remark}"
        found[key] = Period(since, until, words)
    return found
