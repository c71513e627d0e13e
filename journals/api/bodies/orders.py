from dataclasses import fields
from typing import Any, ClassVar

from journals.api.bodies.declared import CommandBody, Declared
from journals.api.bodies.fields import (
    Choice,
    Data,
    IncomingBody,
    Variants,
    require,
)
from journals.rules import commands as c
from journals.rules.order_kinds import CONTROL_ORDERS, ORDERS, WORKING_ORDERS, About, OrderKind

_RESTRICTION = [each.name for each in fields(c.Restriction)]


class Signed(CommandBody):
    """A dispatcher system gives `signed_by`; a station taking it by telephone, `incoming`."""

    of = c.IssueOrder
    takes = "reason signed_by"
    incoming = IncomingBody(required=False)


class SectionOrderBody(Signed):
    needs = "section"
    takes = "track"


class AnyOrderBody(Signed):
    """About a `section`, or for `stations`, or else for the whole `district`."""

    takes = "section track district stations"

    def validate(self, attrs: Data) -> Data:
        if attrs["kind"] is OrderKind.FREE_TEXT and not attrs.get("reason"):
            require(attrs, "text")
        return attrs


_BASES = {About.SECTION: SectionOrderBody, About.ANYTHING: AnyOrderBody, About.STATION: Signed}
_EXAMPLES: dict[OrderKind, Data] = {
    OrderKind.FREE_TEXT: {"section": "SOF-PUS", "text": "Поезд № 2001 пропустить без остановки"},
    **{kind: {"station": "ASH"} for kind in CONTROL_ORDERS},
}
# The first release accepted these too, though its forms did not ask for them.
_ALSO = {
    **dict.fromkeys((OrderKind.CLOSE, OrderKind.OPEN, *WORKING_ORDERS), "train"),
    OrderKind.CHANGE_DIRECTION: "train",
    OrderKind.FREE_TEXT: "train",
    OrderKind.WRONG_LINE: "signal",
    OrderKind.TIME_INTERVAL: "station",
}


def _body(*kinds: OrderKind) -> type[Signed]:
    kind, row = kinds[0], ORDERS[kinds[0]]
    members = {
        "__doc__": row.does,
        "kind": Choice(*kinds),
        "needs": row.needs,
        "takes": f"{row.takes} {_ALSO.get(kind, '')}",
        "example": _EXAMPLES.get(kind, {}),
    }
    return type(f"{kind.title().replace('_', '')}OrderBody", (_BASES[row.about],), members)


class OrderBodies(Variants):
    by = "kind"
    bodies = {str(kind): _body(kind) for kind in ORDERS}


# The names of the first release.
LineOrderBody = _body(OrderKind.CLOSE, OrderKind.RESTORE_WORKING)
OpeningBody = _body(OrderKind.OPEN)
TelephoneWorkingBody = _body(OrderKind.TELEPHONE_WORKING)
TrainOrderBody = _body(OrderKind.LINE_CLEAR, OrderKind.WRONG_LINE)
TimeIntervalBody = _body(OrderKind.TIME_INTERVAL)
DirectionOrderBody = _body(OrderKind.CHANGE_DIRECTION)
FreeTextBody = _body(OrderKind.FREE_TEXT)
ControlOrderBody = _body(OrderKind.RESERVE_CONTROL, OrderKind.CENTRAL_CONTROL)


class RestrictionBody(Declared):
    of: ClassVar[Any] = c.Restriction


class WarningBody(RestrictionBody, CommandBody):
    """Until cancelled, until `ends_at`, or for one `train`. `extends` names the earlier row."""

    example = {"speed": 40, "signed_by": "Волков"}

    of = c.IssueWarning

    def validate(self, attrs: Data) -> Data:
        restriction = c.Restriction(
            **{name: attrs.pop(name) for name in _RESTRICTION if name in attrs}
        )
        return attrs | {"restriction": restriction}


class WarningCancelBody(CommandBody):
    example = {"signed_by": "Волков"}

    of = c.CancelWarning
