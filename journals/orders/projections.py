from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.network.codec import to_json
from journals.orders.models import Acknowledgement, DispatcherShift, Order, Repetition
from journals.rules import events as e
from journals.rules.trains import digits


@projects
def issued(event: e.OrderIssued, stamp: Stamp) -> Iterator[rows.Statement]:
    order = event.order
    yield rows.add(
        Order,
        **stamp.columns(),
        id=order.id,
        kind=order.kind.value,
        number=order.number,
        district=order.district,
        section=order.section,
        tracks=list(order.tracks),
        train=order.train,
        train_number=digits(order.train),
        station=order.station,
        text=order.text,
        signed_by=order.signed_by,
        addressees=list(order.addressees),
        received_at_station=order.received_at_station,
        stations=list(order.stations),
        works=to_json(order.works) if order.works else "",
    )


@projects
def acknowledged(event: e.OrderAcknowledged, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        Acknowledgement,
        **stamp.columns() | {"actor": event.received_by or stamp.actor},
        order=event.id,
        station=event.station,
        confirmed_by=event.confirmed_by,
    )


def _repeated(stamp: Stamp, kind: Repetition.Kind, **columns: str) -> rows.Statement:
    return rows.add(Repetition, **stamp.columns(), kind=kind.value, **columns)


@projects
def read_back(event: e.OrderReadBack, stamp: Stamp) -> Iterator[rows.Statement]:
    who = {"station": event.station, "name": event.by, "heard_by": ""}
    yield _repeated(stamp, Repetition.Kind.READ_BACK, order=event.id, **who)


@projects
def dictated(event: e.OrderDictated, stamp: Stamp) -> Iterator[rows.Statement]:
    who = {"station": event.station, "name": event.received_by, "heard_by": event.confirmed_by}
    yield _repeated(stamp, Repetition.Kind.DICTATED, order=event.id, **who)


@projects
def told_to_driver(event: e.OrderToldToDriver, stamp: Stamp) -> Iterator[rows.Statement]:
    who = {"station": event.through, "name": event.driver, "heard_by": event.by}
    yield _repeated(stamp, Repetition.Kind.DRIVER, order=event.id, **who)


@projects
def cancelled(event: e.OrderCancelled, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Order, {"id": event.id}, cancelled_at=stamp.at, cancel_reason=event.reason)


@projects
def served(event: e.OrderServed, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Order, {"id": event.id}, served=True)


@projects
def revived(event: e.OrderRevived, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Order, {"id": event.order.order.id}, served=False)


@projects
def district_taken(event: e.DistrictTaken, stamp: Stamp) -> Iterator[rows.Statement]:
    if event.relieves:
        ended = {"ended_at": event.at, "relieved_by": event.by}
        yield rows.change(DispatcherShift, {"id": event.relieves}, **ended)
    yield rows.add(
        DispatcherShift,
        **stamp.columns(),
        id=event.id,
        district=event.district,
        dispatcher=event.by,
        in_force=list(event.in_force),
    )


@projects
def district_handed_over(event: e.DistrictHandedOver, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(
        DispatcherShift,
        {"id": event.id},
        handed_over_at=event.at,
        handed_over=list(event.in_force),
        note=event.note,
    )
