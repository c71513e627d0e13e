"""Single movements, notes and expected trains."""

from datetime import datetime

from django.db.models import QuerySet
from msgspec import Struct

from journals.movements.models import ExpectedTrain, JournalNote, Movement, Renumbering
from journals.network.codec import from_plain
from journals.network.prepared import Lookup
from journals.rules.clock import day_of, moscow
from journals.rules.commands import LEAVING, Move, Particulars, Recorded, Standing
from journals.rules.events import NoteKind
from journals.rules.passages import Errand

by_id = Lookup(lambda id: Movement.objects.filter(id=id))


class MovementEntry(Struct, kw_only=True):
    id: str
    event: Move
    train: str
    place: str
    section: str
    track: int
    station_track: str
    passing: bool
    complete: bool
    staff_number: str
    notes: list[str]
    index: str
    wagons: int | None
    mass: int | None
    locomotive: str
    driver: str
    scheduled_at: datetime | None
    note: str
    irregular: str
    take_back_reason: str
    taken_back_at: datetime | None
    actor: str
    at: datetime
    recorded_at: datetime
    late: bool
    entered_late: bool
    warnings: list[str] = []  # only in the answer to the arrival itself


class NoteEntry(Struct, kw_only=True):
    kind: NoteKind
    text: str
    irregular: str
    at: datetime
    recorded_at: datetime
    entered_late: bool


class ExpectedEntry(Struct, kw_only=True):
    station: str
    train: str
    arrives_at: datetime | None
    departs_at: datetime | None
    from_section: str
    to_section: str
    index: str
    wagons: int | None
    mass: int | None
    run: str = ""
    station_track: str = ""


def entry(movement: Movement) -> MovementEntry:
    return from_plain(movement, MovementEntry)


def notes_during(station: str, start: datetime, end: datetime) -> QuerySet[JournalNote]:
    notes = JournalNote.objects.filter(station=station, at__gte=start, at__lt=end)
    return notes.order_by("at", "position")


def expected_during(stations: list[str], start: datetime, end: datetime) -> QuerySet[ExpectedTrain]:
    """Only those that dispatchers announced; `plan.calls` has the timetable's too."""
    last = day_of(end - end.resolution)
    found = ExpectedTrain.objects.filter(station__in=stations, day__range=(day_of(start), last))
    return found.filter(withdrawn=False).order_by("day", "position")


def as_recorded(movement: Movement) -> Recorded:
    """A movement with what the rules need to know of its surroundings."""
    others = _same_passage(movement)
    leaves = movement.event in LEAVING
    departures = [each.at for each in others if each.event in LEAVING]
    return Recorded(
        id=movement.id,
        station=movement.station,
        place=movement.place,
        event=Move(movement.event),
        train=movement.train,
        section=movement.section,
        track=movement.track,
        passage=movement.passage,
        visit=movement.visit,
        odd=movement.odd,
        at=moscow(movement.at),
        errand=from_plain(movement.errand, Errand) if movement.errand else None,
        taken_back=movement.taken_back_at is not None,
        not_before=None if leaves or not departures else moscow(max(departures)),
        not_after=moscow(min(each.at for each in others)) if leaves and others else None,
        arrived_as=_arrival_before(movement) if leaves else None,
        went_on_at=_departure_after(movement) if movement.event == Move.ARRIVAL else None,
    )


def _same_passage(movement: Movement) -> list[Movement]:
    if not movement.passage:
        return []
    live = Movement.objects.filter(passage=movement.passage, taken_back_at=None)
    return list(live.exclude(id=movement.id))


def _rest_of_row(movement: Movement) -> QuerySet[Movement]:
    return Movement.objects.filter(visit=movement.visit, taken_back_at=None).exclude(id=movement.id)


def other_half(movement: Movement) -> Movement | None:
    """Of a pass, the departure for its arrival and the arrival for its departure."""
    return _rest_of_row(movement).filter(passing=True).first() if movement.passing else None


def _departure_after(arrival: Movement) -> datetime | None:
    departure = _rest_of_row(arrival).filter(event=Move.DEPARTURE).first()
    return moscow(departure.at) if departure else None


def _arrival_before(departure: Movement) -> Standing | None:
    arrival = _rest_of_row(departure).filter(event=Move.ARRIVAL).first()
    if arrival is None:
        return None
    renumbered = Renumbering.objects.filter(visit=arrival.visit).last()
    return Standing(
        train=renumbered.new_train if renumbered else arrival.train,
        visit=arrival.visit,
        since=moscow(arrival.at),
        station_track=arrival.station_track,
        from_section=arrival.section,
        particulars=from_plain(arrival, Particulars),
    )


def brought_in_with(helper: Movement) -> Movement | None:
    """The train that this one brought in, recorded by the same command."""
    same_command = Movement.objects.filter(place=helper.place, recorded_at=helper.recorded_at)
    return same_command.exclude(brought_in_by="").exclude(id=helper.id).first()
