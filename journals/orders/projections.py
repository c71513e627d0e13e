from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.orders.models import Acknowledgement, Order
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
    )


@projects
def acknowledged(event: e.OrderAcknowledged, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(Acknowledgement, **stamp.columns(), order=event.id, station=event.station)


@projects
def cancelled(event: e.OrderCancelled, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Order, {"id": event.id}, cancelled_at=stamp.at, cancel_reason=event.reason)


@projects
def served(event: e.OrderServed, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Order, {"id": event.id}, served=True)


@projects
def revived(event: e.OrderRevived, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Order, {"id": event.order.order.id}, served=False)
