"""The train journal's rows: one for each call of a train, with the neighbours' times filled in."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from operator import attrgetter
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from journals.ledger.rows import array
from journals.movements import plan, written
from journals.movements.lateness import ends, lateness
from journals.movements.models import Correction, DelayReason, Movement, Renumbering
from journals.movements.written import OtherEnd, Written, last
from journals.network.models import Section
from journals.network.prepared import Lookup, among
from journals.rules.clock import clock
from journals.rules.commands import LEAVING, Move
from journals.rules.layout import Layout
from journals.rules.plan import Call


class StruckValue(Struct, kw_only=True, frozen=True):
    """An old value, which stays readable. `column` is a field of the row."""

    column: str
    old: str
    reason: str
    actor: str
    at: datetime


class TrainRow(Struct, kw_only=True):
    train: str
    departed_neighbour_at: datetime | None
    arrived_at: datetime | None
    departed_at: datetime | None
    arrived_neighbour_at: datetime | None
    station_track: str
    notes: str
    irregular: bool
    id: str
    at: datetime  # the row's first movement in the period
    recorded_at: datetime
    odd: bool
    renumbered_to: str
    from_section: str
    to_section: str
    index: str
    wagons: int | None
    mass: int | None
    locomotive: str
    driver: str
    scheduled_at: datetime | None
    arrival: str | None  # movement ids, for corrections
    departure: str | None
    banker_return: str | None
    struck: list[StruckValue]
    void: bool  # every movement on it was taken back
    entered_late: bool
    from_station: str = ""
    to_station: str = ""
    from_station_name: str = ""
    to_station_name: str = ""
    planned_arrival_at: datetime | None = None
    planned_departure_at: datetime | None = None
    planned_at: datetime | None = None  # the one that the delay is counted from
    delay_minutes: int | None = None  # of the departure, or else of the arrival; negative if early
    delay_reason: str = ""


_corrections = Lookup(
    lambda ids: Correction.objects.filter(among("movement", ids)).order_by("position")
)
_renumberings = Lookup(
    lambda visits: Renumbering.objects.filter(among("visit", visits)).order_by("position")
)
_reasons = Lookup(
    lambda visits: DelayReason.objects.filter(among("visit", visits)).order_by("position")
)
_movements = Lookup(lambda ids: Movement.objects.filter(among("id", ids)))
_sections = Lookup(lambda codes: Section.objects.filter(among("code", codes)))
_in_time = attrgetter("at", "position")


@dataclass(frozen=True, slots=True)
class _Related:
    elsewhere: dict[tuple[str, str], list[OtherEnd]]  # by passage and event
    struck: dict[str, list[StruckValue]]  # by movement
    new_numbers: dict[str, str]
    layouts: dict[str, Layout]
    names: dict[str, str]  # of stations
    calls: dict[str, Call]  # by movement
    reasons: dict[str, list[DelayReason]]  # by row, the latest last


def rows(station: str, start: datetime, end: datetime) -> list[TrainRow]:
    """In time order; a row appears in every period in which it has a movement."""
    movements = written.of_rows(station, start, end)
    visits, first = defaultdict[str, list[Written]](list), dict[str, Written]()
    for movement in movements:
        visits[movement.visit].append(movement)
    for movement in sorted(movements, key=_in_time):
        if movement.visit not in first and start <= movement.at < end:
            first[movement.visit] = movement
    related = _related(station, movements)
    return [_row(each, visits[visit], related) for visit, each in first.items()]


def _related(station: str, movements: list[Written]) -> _Related:
    others = written.other_ends(station, movements)
    elsewhere = defaultdict[tuple[str, str], list[OtherEnd]](list)
    for other in others:
        elsewhere[other.passage, other.event].append(other)
    struck = _struck_by_movement([*movements, *others])
    visits = array({each.visit for each in movements})
    new_numbers = {each.visit: each.new_train for each in _renumberings.all(visits)}
    sections = _sections.all(array({each.section for each in movements}))
    layouts = {each.code: each.layout for each in sections}
    names = {place.code: place.name for each in layouts.values() for place in each.places}
    calls = plan.fulfilled(station, movements)
    reasons = defaultdict[str, list[DelayReason]](list)
    for reason in _reasons.all(visits):
        reasons[reason.visit].append(reason)
    return _Related(elsewhere, struck, new_numbers, layouts, names, calls, reasons)


def _struck_by_movement(movements: list[Written | OtherEnd]) -> dict[str, list[StruckValue]]:
    """Only the few that were corrected or taken back are read whole."""
    corrections = defaultdict[str, list[Correction]](list)
    for correction in _corrections.all(array(each.id for each in movements)):
        corrections[correction.movement].append(correction)
    amended = {*corrections, *(each.id for each in movements if each.taken_back_at)}
    whole = _movements.all(array(amended)) if amended else []
    return {each.id: list(_struck(each, corrections[each.id])) for each in whole}


def _other_end(movement: Written | None, related: _Related) -> str:
    """Where the train came from, or which way it went. A return has no such station."""
    if movement is None or movement.event not in (Move.ARRIVAL, Move.DEPARTURE):
        return ""
    leaves = movement.event == Move.DEPARTURE
    there = related.elsewhere[movement.passage, Move.ARRIVAL if leaves else Move.DEPARTURE]
    if recorded := _standing(there):
        return recorded.place
    layout = related.layouts.get(movement.section)
    end = layout.end(odd=movement.odd == leaves).code if layout else ""
    return "" if end == movement.place else end


def _standing(movements: list[OtherEnd]) -> OtherEnd | None:
    for each in movements:
        if each.taken_back_at is None:
            return each
    return None


def _latest_value(movements: list[Written], name: str, empty: Any) -> Any:
    for each in reversed(movements):
        if (value := getattr(each, name)) != empty:
            return value
    return empty


def _row(first: Written, visit: list[Written], related: _Related) -> TrainRow:
    live = [each for each in visit if each.taken_back_at is None]
    arrival, departure = ends(live)
    banker, shown = last(live, Move.BANKER_RETURN), live or visit
    new_number = related.new_numbers.get(first.visit, "")
    came = related.elsewhere[arrival.passage, Move.DEPARTURE] if arrival else []
    went = related.elsewhere[departure.passage, Move.ARRIVAL] if departure else []
    tracks = dict.fromkeys(each.station_track for each in shown if each is not banker)
    left, reached = _standing(came), _standing(went)
    origin, destination = _other_end(arrival, related), _other_end(departure, related)
    reasons, is_late = related.reasons[first.visit], any(each.entered_late for each in shown)
    late = lateness(arrival, departure, related.calls)
    return TrainRow(
        train=shown[0].train if new_number else _latest_value(shown, "train", ""),
        departed_neighbour_at=left.at if left else None,
        arrived_at=arrival.at if arrival else None,
        departed_at=departure.at if departure else None,
        arrived_neighbour_at=reached.at if reached else None,
        station_track="/".join(track for track in tracks if track),
        notes="; ".join([*_notes(visit, new_number), *map(_delay_note, reasons[-1:])]),
        irregular=any(each.irregular for each in shown),
        id=first.visit,
        at=first.at,
        # A late row shows this time, which must not depend on the period that is read.
        recorded_at=(visit[0] if is_late else first).recorded_at,
        odd=shown[0].odd,
        renumbered_to=new_number,
        from_section=arrival.section if arrival else "",
        to_section=departure.section if departure else "",
        index=_latest_value(shown, "train_index", ""),
        wagons=_latest_value(shown, "wagons", None),
        mass=_latest_value(shown, "mass", None),
        locomotive=_latest_value(shown, "locomotive", ""),
        driver=_latest_value(shown, "driver", ""),
        scheduled_at=_latest_value(shown, "scheduled_at", None),
        arrival=arrival.id if arrival else None,
        departure=departure.id if departure else None,
        banker_return=banker.id if banker else None,
        struck=_struck_on_row(visit, came, went, related) + _struck_reasons(reasons),
        void=not live,
        entered_late=is_late,
        from_station=origin,
        to_station=destination,
        from_station_name=related.names.get(origin, origin),
        to_station_name=related.names.get(destination, destination),
        delay_reason=reasons[-1].reason if reasons else "",
        planned_arrival_at=late.arrives,
        planned_departure_at=late.departs,
        planned_at=late.counted_from,
        delay_minutes=late.minutes,
    )


def _notes(visit: list[Written], new_number: str) -> Iterable[str]:
    notes = [f"далее № {new_number}"] if new_number else []
    free_text = []
    for each in visit:
        if each.taken_back_at:
            continue
        notes += each.notes
        free_text += [each.note] if each.note else []
        if each.event == Move.BANKER_RETURN:
            notes.append(_banker_note(each.at))
        if each.irregular:
            free_text.append(f"с нарушением: {each.irregular}")
        if each.take_back_reason:
            notes.append("отмена записи ждёт подтверждения")
    return [*notes, *dict.fromkeys(free_text)]


def _delay_note(given: DelayReason) -> str:
    return f"причина опоздания: {given.reason}"


def _struck_reasons(reasons: list[DelayReason]) -> list[StruckValue]:
    why = "причина уточнена"
    return [
        StruckValue(column="notes", old=_delay_note(old), reason=why, actor=new.actor, at=new.at)
        for old, new in pairwise(reasons)
    ]


def _banker_note(at: datetime) -> str:
    return f"толкач возвратился в {clock(at)}"


def _time_cell(movement: Movement, at: datetime) -> tuple[str, str]:
    """The column that shows this movement's time, and how it reads there."""
    if movement.event == Move.BANKER_RETURN:
        return "notes", _banker_note(at)
    return "departed_at" if movement.event in LEAVING else "arrived_at", clock(at)


def _struck(movement: Movement, corrections: list[Correction]) -> Iterable[StruckValue]:
    values = dict(movement.first_written)
    for correction in corrections:
        for name, new in correction.changes.items():
            was, values[name] = values.get(name, ""), new
            if name == "time":
                column, old = _time_cell(movement, datetime.fromisoformat(was))
            else:
                column, old = "notes" if name == "note" else name, str(was)
            yield StruckValue(
                column=column,
                old=old,
                reason=correction.reason,
                actor=correction.actor,
                at=correction.at,
            )
    if movement.taken_back_at:
        notes = "; ".join(filter(None, [*movement.notes, movement.note]))
        for column, old in [
            _time_cell(movement, movement.at),
            *([("notes", notes)] if notes else []),
        ]:
            yield StruckValue(
                column=column,
                old=old,
                reason=movement.take_back_reason,
                actor=movement.taken_back_by,
                at=movement.taken_back_at,
            )


def _struck_on_row(
    visit: list[Written], came: list[OtherEnd], went: list[OtherEnd], related: _Related
) -> list[StruckValue]:
    """A neighbour's time stood on our row too, so its old value stays readable here."""
    if not related.struck:
        return []
    own = (old for each in visit for old in related.struck.get(each.id, ()))
    theirs = (
        replace(old, column=column)
        for column, movements in (("departed_neighbour_at", came), ("arrived_neighbour_at", went))
        for each in movements
        for old in related.struck.get(each.id, ())
        if old.column in ("departed_at", "arrived_at")
    )
    return [*dict.fromkeys(own), *theirs]  # both halves of a pass strike out the same value
