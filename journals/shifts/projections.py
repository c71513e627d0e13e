from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.network.codec import to_json
from journals.rules import events as e
from journals.shifts.models import Shift


@projects
def taken(event: e.ShiftTaken, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        Shift,
        **stamp.columns(),
        id=event.id,
        station=event.station,
        username=event.person.username,
        name=event.person.name,
        role=event.person.role.value,
        irregular=event.irregular,
    )


@projects
def offered(event: e.HandoverOffered, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(
        Shift,
        {"station": event.station, "username": stamp.username, "ended_at": None},
        handed_to=event.to.name,
        counters=to_json(event.counters),
        inventory=event.inventory,
    )


@projects
def ended(event: e.ShiftEnded, stamp: Stamp) -> Iterator[rows.Statement]:
    current = {"station": event.station, "username": event.person.username, "ended_at": None}
    yield rows.change(Shift, current, ended_at=event.at)
