"""The district's orders and warnings as the board lists them."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.conf import settings

from journals.api.bodies.orders import Signed
from journals.api.views.orders import ConfirmOrder, TellDriver
from journals.desk.asking import ask
from journals.desk.forms import Call, Step
from journals.desk.order_forms import cancel_fields
from journals.inspection.scope import Scope
from journals.ledger.write import context
from journals.network.authors import Author
from journals.orders import queries as orders
from journals.permits.queries import trains_without
from journals.rules.commands import CancelOrder
from journals.rules.decide import decide, not_before_the_record
from journals.rules.layout import Journal
from journals.rules.lines import OrderKind, Section
from journals.rules.refusals import Forbidden, Refusal
from journals.rules.world import World
from journals.warnings import queries as warnings
from journals.warnings.models import TrackWarning

PATIENCE = timedelta(minutes=5)
RECENT = timedelta(hours=24)
MOST_RECENT = 15
_REASON = ask(Signed, "reason", "Причина", size=20)


@dataclass(frozen=True, slots=True)
class OrderItem:
    order: orders.OrderEntry
    answered: list[tuple[str, orders.AcknowledgementEntry]]
    awaiting: list[str]
    minutes: int
    is_late: bool
    cancel: Step | None
    repeated: list[tuple[str, orders.RepetitionEntry]] = field(default_factory=list)
    dictated: list[tuple[str, orders.RepetitionEntry]] = field(default_factory=list)
    confirm: Step | None = None
    notes: list[Step] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class WarningItem:
    warning: warnings.WarningEntry
    cancel: Step


def open_orders(
    world: World, sections: list[Section], author: Author, now: datetime
) -> dict[str, bool]:
    """Orders that await a station or a train, and whether the rules would cancel each."""
    ctx = context(author, not_before_the_record(world, now))

    def may_cancel(order: str, section: str) -> bool:
        try:
            decide(world, CancelOrder(order=order, section=section), ctx)
        except (Refusal, Forbidden):
            return False
        return True

    found = (each.order for section in sections for each in section.orders)
    return {order.id: may_cancel(order.id, order.section) for order in found}


def order_items(scope: Scope, still_open: dict[str, bool], now: datetime) -> list[OrderItem]:
    """Those that await a station come first."""
    recent = (
        scope.orders().filter(at__gte=now - RECENT).order_by("-at").values_list("id", flat=True)
    )
    rows = scope.orders().filter(id__in=[*recent[:MOST_RECENT], *still_open])
    entries = orders.entries(list(rows.order_by("-at", "-position")))
    entries.sort(key=lambda order: not order.awaiting)
    return [_item(order, scope, now, may_cancel=still_open.get(order.id)) for order in entries]


def _item(
    order: orders.OrderEntry, scope: Scope, now: datetime, *, may_cancel: bool | None
) -> OrderItem:
    repeated = {each.station: each for each in order.read_back if each.station in order.awaiting}
    confirm = Step(
        key=f"confirm {order.id}",
        label="Выполняйте",
        call=Call(f"/orders/{order.id}/confirm"),
        incoming=True,
    )
    return OrderItem(
        order,
        [(scope.places.get(each.station, ""), each) for each in order.acknowledgements],
        [scope.places.get(code, "") for code in order.awaiting if code not in repeated],
        max((now - order.at) // timedelta(minutes=1), 0),
        bool(order.awaiting) and now - order.at >= PATIENCE,
        _cancelling("orders", "приказ", order) if may_cancel else None,
        [(scope.places.get(code, ""), each) for code, each in repeated.items()],
        [(scope.places.get(each.station, ""), each) for each in order.dictated],
        confirm if repeated else None,
        [] if order.status in ("cancelled", "served") else _notes(order, scope),
    )


def _notes(order: orders.OrderEntry, scope: Scope) -> list[Step]:
    """Who took it at each station with a paper book, and the driver who was given it (19/7)."""
    layouts = [each for each in scope.sections.values() if order.section in ("", each.code)]
    told = {each.station for each in order.dictated}
    on_paper = {
        place.code: place.name
        for layout in layouts
        for place in layout.places
        if place.keeper is Journal.PAPER and place.code not in told
        if order.section or place.code in order.stations
    }
    steps = [
        Step(
            key=f"dictate {order.id} {code}",
            label="Выполняйте",
            call=Call(f"/orders/{order.id}/confirm", {"station": code}),
            fields=[
                ask(ConfirmOrder.body, "received_by", f"{name}: принял", required=True, size=12)
            ],
        )
        for code, name in on_paper.items()
    ]
    driver = Step(
        key=f"driver {order.id}",
        label="Передан машинисту",
        call=Call(f"/orders/{order.id}/drivers"),
        fields=[ask(TellDriver.body, "driver", "Фамилия машиниста", size=12)],
    )
    return [*steps, driver] if order.train or order.kind is OrderKind.FREE_TEXT else steps


def _cancelling(book: str, word: str, entry: orders.OrderEntry | warnings.WarningEntry) -> Step:
    who = cancel_fields(entry.requested_by) if isinstance(entry, warnings.WarningEntry) else []
    return Step(
        key=f"cancel {entry.id}",
        label=f"Отменить {word}",
        call=Call(f"/{book}/{entry.id}/cancel"),
        fields=[_REASON, *who],
        confirm=f"Отменить {word} № {entry.number}?",
    )


def live_warnings(world: World, sections: list[Section], now: datetime) -> list[str]:
    return [
        each.id
        for section in sections
        for each in world.warnings(section.code)
        if each.restriction.ends_at is None or each.restriction.ends_at > now
    ]


def warning_items(live: list[str], now: datetime) -> list[WarningItem]:
    rows = list(TrackWarning.objects.filter(id__in=live).order_by("-position"))
    entries, horizon = warnings.entries(rows), settings.WARNING_HORIZON
    for row, entry in zip(rows, entries, strict=True):
        if row.recorded_at > now - horizon:
            entry.trains_without_it = trains_without(row.id, row.restriction, horizon, now)
    return [WarningItem(each, _cancelling("warnings", "предупреждение", each)) for each in entries]
