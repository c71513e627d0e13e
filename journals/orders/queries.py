"""The order journal."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import Literal

from django.db.models import Q, QuerySet
from msgspec import Struct

from journals.network.codec import from_json, from_plain
from journals.network.models import Section
from journals.orders.endings import Ending, endings
from journals.orders.models import Acknowledgement, Order, Repetition
from journals.rules.commands import Registered
from journals.rules.order_kinds import OrderKind, Works

Status = Literal["awaiting", "in_force", "served", "cancelled"]


class AcknowledgementEntry(Struct, kw_only=True):
    """`actor` took the order. If it was read back, `confirmed_by` said «Выполняйте» at `at`."""

    station: str
    actor: str
    at: datetime
    confirmed_by: str = ""


class RepetitionEntry(Struct, kw_only=True):
    """`name` repeated the order at, or through, `station`."""

    station: str
    name: str
    heard_by: str
    at: datetime


class OrderEntry(Struct, kw_only=True):
    """`served`: its train has left, or a later order ended it at `ended_at`."""

    id: str
    number: int
    text: str
    addressees: list[str]
    status: Status
    ended_at: datetime | None = None
    awaiting: list[str]
    acknowledgements: list[AcknowledgementEntry]
    kind: OrderKind
    district: str
    section: str
    tracks: list[int]
    train: str
    station: str
    signed_by: str
    received_at_station: str
    cancel_reason: str
    at: datetime
    recorded_at: datetime
    late: bool
    entered_late: bool
    stations: list[str] = []
    works: Works | None = None
    read_back: list[RepetitionEntry] = []
    dictated: list[RepetitionEntry] = []
    drivers: list[RepetitionEntry] = []


_REPEATED = {
    "read_back": Repetition.Kind.READ_BACK,
    "dictated": Repetition.Kind.DICTATED,
    "drivers": Repetition.Kind.DRIVER,
}
_DERIVED = ("status", "ended_at", "awaiting", "acknowledgements", "works", *_REPEATED)
_COPIED = [name for name in OrderEntry.__struct_fields__ if name not in _DERIVED]


def entries(orders: list[Order]) -> list[OrderEntry]:
    given = defaultdict[str, list[AcknowledgementEntry]](list)
    rows = Acknowledgement.objects.filter(order__in=[order.id for order in orders])
    for row in rows.order_by("position"):
        given[row.order].append(from_plain(row, AcknowledgementEntry))
    ended = endings(orders)
    found = {order.id: _entry(order, given[order.id], ended.get(order.id)) for order in orders}
    field_of = {kind.value: name for name, kind in _REPEATED.items()}
    for said in Repetition.objects.filter(order__in=found).order_by("position"):
        getattr(found[said.order], field_of[said.kind]).append(from_plain(said, RepetitionEntry))
    return list(found.values())


def entry(order: Order) -> OrderEntry:
    return entries([order])[0]


def _entry(order: Order, given: list[AcknowledgementEntry], ending: Ending | None) -> OrderEntry:
    answered = {each.station for each in given}
    over = order.cancelled_at or order.served
    awaiting = [] if over else [code for code in order.addressees if code not in answered]
    served = order.served or (ending and not ending.in_earlier_release)
    status: Status = "awaiting" if awaiting else "served" if served else "in_force"
    return OrderEntry(
        **{name: getattr(order, name) for name in _COPIED},
        status="cancelled" if order.cancelled_at else status,
        ended_at=ending.at if ending else None,
        awaiting=awaiting,
        acknowledgements=given,
        works=from_json(order.works, Works) if order.works else None,
    )


def as_registered(order: Order) -> Registered:
    return Registered(
        id=order.id,
        number=order.number,
        at=order.at,
        section=order.section,
        stations=tuple(order.stations or filter(None, [order.station])),
        cancelled=order.cancelled_at is not None,
    )


def with_no_section(stations: Collection[str]) -> Q:
    return Q(section="") & (Q(station__in=stations) | Q(stations__overlap=sorted(stations)))


def concerning(stations: Collection[str]) -> QuerySet[Order]:
    sections = Section.objects.filter(stations__overlap=sorted(stations))
    layouts = [section.layout for section in sections]
    codes = {code for layout in layouts for code in (layout.code, *layout.stretch)}
    return Order.objects.filter(Q(section__in=codes) | with_no_section(stations))


def during(stations: Collection[str], start: datetime, end: datetime) -> QuerySet[Order]:
    return concerning(stations).filter(at__gte=start, at__lt=end).order_by("at", "position")
