from collections.abc import Iterator
from dataclasses import asdict

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.movements.models import (
    Correction,
    DelayReason,
    ExpectedTrain,
    JournalNote,
    Movement,
    Renumbering,
)
from journals.network.codec import to_json
from journals.rules import events as e
from journals.rules.clock import day_of
from journals.rules.trains import digits


def _correctable(event: e.MovementRecorded) -> dict[str, object]:
    """The columns that a correction may change, and their first values."""
    values = {"train": event.train, "station_track": event.station_track}
    values |= asdict(event.particulars)
    given: dict[str, object] = {name: value for name, value in values.items() if value}
    return {**values, "first_written": to_json(given | {"time": event.at})}


@projects
def recorded(event: e.MovementRecorded, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        Movement,
        **stamp.columns(event.at) | {"late": event.late},
        **_correctable(event),
        id=event.id,
        station=event.station,
        place=event.place,
        section=event.section,
        track=event.track,
        event=event.event.value,
        train_number=digits(event.train),
        odd=event.odd,
        visit=event.visit,
        passage=event.passage,
        passing=event.passing,
        complete=event.complete,
        brought_in_by=event.brought_in_by,
        errand=to_json(event.errand or {}),
        staff_number=event.staff_number,
        notes=list(event.notes),
        irregular=event.irregular,
    )


@projects
def matched(event: e.MovementMatched, stamp: Stamp) -> Iterator[rows.Statement]:
    own = event.movement
    yield rows.change(Movement, {"visit": event.reported_visit}, visit=own.visit)
    yield rows.change(
        Movement,
        {"id": own.id},
        **_correctable(own),
        at=own.at,
        actor=stamp.actor,
        station=own.station,
        passing=own.passing,
        staff_number=own.staff_number,
        notes=list(own.notes),
    )


@projects
def joined(event: e.ArrivalJoined, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Movement, {"id": event.id}, passage=event.passage)


@projects
def corrected(event: e.MovementCorrected, stamp: Stamp) -> Iterator[rows.Statement]:
    changes = {name: value for name, value in asdict(event.changes).items() if value is not None}
    yield rows.add(
        Correction,
        **stamp.columns(),
        id=event.id,
        movement=event.movement.id,
        changes=to_json(changes),
        reason=event.reason,
    )
    columns = {"at" if name == "time" else name: value for name, value in changes.items()}
    if event.changes.train:
        columns["train_number"] = digits(event.changes.train)
    if event.passage is not None:
        columns["passage"] = event.passage
    yield rows.change(Movement, {"id": event.movement.id}, **columns)


@projects
def take_back_asked(event: e.TakeBackAsked, stamp: Stamp) -> Iterator[rows.Statement]:
    asked = {"take_back_reason": event.reason, "taken_back_by": stamp.actor}
    yield rows.change(Movement, {"id": event.movement.id}, **asked)


@projects
def taken_back(event: e.MovementTakenBack, stamp: Stamp) -> Iterator[rows.Statement]:
    # A confirmation brings no reason: that, and who gave it, came with the request.
    asked = {"take_back_reason": event.reason, "taken_back_by": stamp.actor} if event.reason else {}
    yield rows.change(Movement, {"id": event.movement.id}, taken_back_at=stamp.at, **asked)


@projects
def renumbered(event: e.TrainRenumbered, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        Renumbering,
        **stamp.columns(),
        id=event.id,
        station=event.station,
        visit=event.visit,
        train=event.train,
        new_train=event.new_train,
    )


@projects
def ended(event: e.TrainEnded, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Movement, {"visit": event.visit}, ended_at=stamp.at)


@projects
def delay_explained(event: e.DelayExplained, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        DelayReason,
        **stamp.columns(),
        station=event.station,
        visit=event.visit,
        train=event.train,
        reason=event.reason,
    )


@projects
def noted(event: e.JournalNoted, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        JournalNote,
        **stamp.columns(),
        station=event.station,
        kind=event.kind.value,
        text=event.text,
        irregular=event.irregular,
    )


@projects
def expected(event: e.TrainExpected, stamp: Stamp) -> Iterator[rows.Statement]:
    day = day_of(event.arrives_at or event.departs_at or stamp.at)
    number = digits(event.train)
    key = {"station": event.station, "key": event.key or f"{day}/{number}"}
    if event.withdrawn and not event.key:
        yield rows.drop(ExpectedTrain, **key)
        return
    if event.replaces:
        yield rows.drop(ExpectedTrain, station=event.station, key=event.replaces)
    yield rows.put(
        ExpectedTrain,
        tuple(key),
        **stamp.columns(),
        **key,
        day=day,
        train_number=number,
        run=event.run,
        station_track=event.station_track,
        withdrawn=event.withdrawn,
        train=event.train,
        arrives_at=event.arrives_at,
        departs_at=event.departs_at,
        index=event.index,
        wagons=event.wagons,
        mass=event.mass,
        from_section=event.from_section,
        to_section=event.to_section,
    )
