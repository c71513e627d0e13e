"""What the journals have that a paper row may repeat. The rules say whether it does."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q

from journals.movements.models import JournalNote, Movement
from journals.network.models import Section
from journals.orders.queries import concerning
from journals.paper.models import SentRow
from journals.permits.models import Permit
from journals.rules import commands as c
from journals.rules.clock import day_bounds, day_of, minute_of, moscow
from journals.rules.paper.scene import CLOCKS_DIFFER, LONGEST_RUN, sections_of
from journals.rules.passages import Run
from journals.rules.trains import digits
from journals.telephonograms.models import Telephonogram
from journals.telephonograms.queries import UNSENT
from journals.warnings.models import TrackWarning

_AROUND_MIDNIGHT = CLOCKS_DIFFER + timedelta(minutes=1)


def with_copies(row: c.EnterPaperRow, at: datetime) -> c.EnterPaperRow:
    return replace(row, copies=tuple(_copies(row, at)), movements=tuple(_movements(row, at)))


def _copies(row: c.EnterPaperRow, at: datetime) -> list[c.Copy]:
    match row.entry:
        case c.WriteTelephonogram():
            return _telephonograms(row.entry, at)
        case c.IssuePermit():
            return _blanks(row.entry, row.number, at)
        case c.ReceiveOrder():
            return _orders(row.entry, at)
        case c.IssueWarning():
            return _warnings(row.entry.restriction, at)
        case c.WriteNote():
            return _notes(row.station, at)
        case c.RecordMovement():
            return []


def _telephonograms(said: c.WriteTelephonogram, at: datetime) -> list[c.Copy]:
    (start, end), station = day_bounds(day_of(at)), said.station
    period = (min(start, at - _AROUND_MIDNIGHT), max(end, at + _AROUND_MIDNIGHT))
    matched = SentRow.objects.filter(station=station, entry=OuterRef("id"))
    # A sender's number serves all whom it calls on the section.
    way = ~Q(sender=station) & Q(receiver=station) if said.incoming else Q(sender=station)
    found = Telephonogram.objects.filter(way, section=said.section, at__range=period)
    names = ("id", "at", "kind", "number", "section", "track", "train", "text", "signed_by")
    values = (
        found.exclude(status__in=UNSENT)
        .annotate(matched=Exists(matched))
        .values(*names, "only_for", "sender", "station", "matched")
    )
    copies = []
    for each in map(dict, values):
        is_ours = each.pop("matched") | (each.pop("station") == station)
        copies.append(c.Copy(place=each.pop("sender"), is_ours=is_ours, **each))
    return copies


def _blanks(blank: c.IssuePermit, number: int | None, at: datetime) -> list[c.Copy]:
    """Their `kind` is their status."""
    start, end = day_bounds(day_of(at))
    found = Permit.objects.filter(
        station=blank.station, form=blank.form, number=number, at__gte=start, at__lt=end
    )
    return [
        c.Copy(
            id=each.id,
            at=each.at,
            kind=each.status,
            number=each.number or 0,
            section=each.section,
            train=each.train,
            text=each.text,
        )
        for each in found
    ]


def _orders(heard: c.ReceiveOrder, at: datetime) -> list[c.Copy]:
    """The `track` of an order for several is 0."""
    start, end = day_bounds(day_of(at))
    period = (min(start, at - _AROUND_MIDNIGHT), max(end, at + _AROUND_MIDNIGHT))
    found = concerning([heard.station]).filter(number=heard.incoming.number, at__range=period)
    return [
        c.Copy(
            id=each.id,
            at=each.at,
            kind=each.kind,
            number=each.number,
            section=each.section,
            track=each.tracks[0] if len(each.tracks) == 1 else 0,
            train=each.train,
            text=each.text,
        )
        for each in found
    ]


def _warnings(restriction: c.Restriction, at: datetime) -> list[c.Copy]:
    def terms(given: c.Restriction) -> c.Restriction:
        return replace(given, starts_at=minute_of(given.starts_at))

    district = Section.objects.filter(code=restriction.section).values("district")
    start = day_bounds(day_of(at).replace(day=1))[0]
    return [
        c.Copy(
            id=each.id,
            at=each.at,
            kind="same" if terms(each.restriction) == terms(restriction) else "",
            number=each.number,
            text=f"Предупреждение № {each.number}",
        )
        for each in TrackWarning.objects.filter(district__in=district, at__gte=start)
        if day_of(each.at).month == day_of(at).month
    ]


def _notes(station: str, at: datetime) -> list[c.Copy]:
    period = (at - CLOCKS_DIFFER, at + CLOCKS_DIFFER)
    found = JournalNote.objects.filter(station=station, at__range=period)
    return [c.Copy(id="", at=each.at, kind=each.kind, text=each.text) for each in found]


def _movements(row: c.EnterPaperRow, at: datetime) -> list[c.Copy]:
    train, sections = getattr(row.entry, "train", ""), sections_of(row.entry)
    if not (train and sections):
        return []
    found = Movement.objects.filter(
        train_number=digits(train),
        at__range=(at - LONGEST_RUN, at + LONGEST_RUN),
        section__in=sections,
        taken_back_at=None,
    )
    return [
        c.Copy(
            id=each.id,
            at=moscow(each.at),
            kind=each.event,
            section=each.section,
            track=each.track,
            train=each.train,
            place=each.place,
            is_ours=each.station == row.station,
            passage=each.passage,
            visit=each.visit,
            complete=each.complete,
            notes=tuple(each.notes),
            run=Run(to_km=each.errand.get("to_km"), banker_km=each.errand.get("banker_km")),
        )
        for each in found
    ]
