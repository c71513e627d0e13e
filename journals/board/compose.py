"""The forms in which the dispatcher writes orders and warnings."""

from dataclasses import asdict, replace
from datetime import datetime

from journals.api.bodies.orders import OrderBodies
from journals.desk.asking import ask
from journals.desk.forms import Call, Field, Step
from journals.desk.order_forms import (
    ORDER_NAMES,
    Places,
    district_order_fields,
    order_fields,
    warning_fields,
)
from journals.rules.clock import moscow
from journals.rules.layout import Layout, Place, km_text
from journals.rules.order_kinds import ORDERS, Effect, OrderKind
from journals.warnings.models import TrackWarning

ROUTINE = tuple(k for k, row in ORDERS.items() if row.effect in (Effect.NONE, Effect.LINE_CLEAR))
GRAVE = [kind.value for kind in OrderKind if kind not in ROUTINE]


def _order(body: dict[str, str], fields: list[Field]) -> Step:
    return Step(key="order", label="Передать приказ", call=Call("/orders", body), fields=fields)


def _unchosen(fields: list[Field]) -> list[Field]:
    """No kind is chosen beforehand."""
    kind, *others = fields
    return [replace(kind, choices=[("", "выберите"), *kind.choices], required=True), *others]


def section_order(layout: Layout) -> Step:
    return _order({"section": layout.code}, _unchosen(order_fields(layout)))


def district_order(district: str, stations: Places) -> Step:
    to = ask(OrderBodies, "stations", "Кому (если никто не отмечен — всем)", (), choices=stations)
    return _order({"district": district}, [*_unchosen(district_order_fields(stations)), to])


def control_order(place: Place) -> Step:
    kind = OrderKind.CENTRAL_CONTROL if place.on_reserve else OrderKind.RESERVE_CONTROL
    fields = [
        ask(OrderBodies, "kind", "Приказ", choices=[(kind.value, ORDER_NAMES[kind])]),
        ask(OrderBodies, "reason", "Причина", size=36),
    ]
    return _order({"station": place.code}, fields)


def _typed(moment: datetime) -> str:
    return f"{moscow(moment):%d.%m.%Y %H:%M}"


def warning(layout: Layout, now: datetime, extends: TrackWarning | None) -> Step:
    body, fields = {"section": layout.code}, warning_fields(layout, _typed(now))
    if extends:
        was = extends.restriction
        values = asdict(was) | {
            "km_from": km_text(was.km_from),
            "km_to": km_text(was.km_to),
            "starts_at": _typed(max(was.ends_at or now, now)),
            "ends_at": "",
            "requester": extends.requester,
            "requested_by": extends.requested_by,
            "reason": extends.reason,
            "may_cancel": extends.may_cancel,
        }
        body["extends"] = extends.id
        fields = [replace(field, value=values.get(field.name) or "") for field in fields]
    return Step(key="warning", label="Записать", call=Call("/warnings", body), fields=fields)
