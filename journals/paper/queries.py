"""What a station is told on its way back: entries made for it, and numbers that its books lack."""

from collections.abc import Iterable
from datetime import date, datetime

from django.db.models import QuerySet
from msgspec import Struct

from journals.movements.models import Movement
from journals.network.models import Section
from journals.orders.queries import concerning
from journals.paper.sending import Row
from journals.permits.models import Permit
from journals.rules import commands as c
from journals.rules.blank_facts import Form
from journals.rules.clock import FURTHEST_BACK, day_bounds, day_of, moscow
from journals.rules.kinds import MOVE_NAMES, Move
from journals.rules.world import Station
from journals.telephonograms.models import Telephonogram
from journals.telephonograms.queries import during, seen_from

MOST_GAPS_NAMED = 10


class RecordedFor(Struct, kw_only=True):
    at: datetime
    text: str
    by: str


def recorded_for(station: Station) -> list[RecordedFor]:
    """By others, since it was marked «работает на бумаге»."""
    if station.paper_mark is None:
        return []
    code, since = station.code, station.paper_mark.at
    lately = {"recorded_at__gte": since, "at__gte": since - FURTHEST_BACK}
    calls = seen_from(code).filter(**lately).exclude(station=code)
    moves = Movement.objects.filter(place=code, taken_back_at=None, **lately).exclude(station=code)
    orders = concerning([code]).filter(**lately).exclude(received_at_station=code)
    texts = [
        *((each, f"{each.address}, № {each.number}. {each.text}") for each in calls),
        *((each, f"{MOVE_NAMES[Move(each.event)]} № {each.train}") for each in moves),
        *((each, f"Приказ № {each.number}: {each.text}") for each in orders),
    ]
    texts.sort(key=lambda each: (each[0].at, each[0].recorded_at))
    return [RecordedFor(at=moscow(each.at), text=text, by=each.actor) for each, text in texts]


def gaps(station: str, rows: Iterable[Row]) -> list[str]:
    """In the station's own numbering, on the days and in the books that these rows are of."""
    calls, blanks = set[tuple[date, str]](), set[tuple[date, Form]]()
    for row in rows:
        entry = row.command.entry
        if isinstance(entry, c.WriteTelephonogram):
            calls.add((day_of(row.at), entry.section))
        if isinstance(entry, c.IssuePermit):
            blanks.add((day_of(row.at), entry.form))
    names = dict(Section.objects.filter(stations__contains=[station]).values_list("code", "name"))
    found = []
    for day, section in sorted(calls):
        sent = during(station, *day_bounds(day)).filter(sender=station, section=section)
        found += _lacking(f"{names.get(section)}, {day:%d.%m}: нет исходящих телефонограмм", sent)
    for day, form in sorted(blanks):
        start, end = day_bounds(day)
        issued = Permit.objects.filter(station=station, form=form, at__gte=start, at__lt=end)
        found += _lacking(f"{day:%d.%m}: нет бланков {form.russian}", issued)
    return found


def _lacking(what: str, entries: QuerySet[Telephonogram] | QuerySet[Permit]) -> list[str]:
    used = {number for number in entries.values_list("number", flat=True) if number}
    missing = [number for number in range(1, max(used, default=0)) if number not in used]
    named = ", ".join(map(str, missing[:MOST_GAPS_NAMED]))
    return [f"{what} № {named}{' и других' * (len(missing) > MOST_GAPS_NAMED)}"] if missing else []
