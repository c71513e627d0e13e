from dataclasses import fields
from typing import Any, ClassVar

from journals.api.bodies.declared import CommandBody, Declared, variants
from journals.api.bodies.fields import (
    Choice,
    Data,
    IncomingBody,
    Variants,
    require,
)
from journals.rules import commands as c
from journals.rules.lines import OrderKind

_RESTRICTION = [each.name for each in fields(c.Restriction)]


class Signed(CommandBody):
    """A dispatcher system gives `signed_by`; a station taking it by telephone, `incoming`."""

    of = c.IssueOrder
    takes = "reason signed_by"
    incoming = IncomingBody(required=False)


class SectionOrderBody(Signed):
    needs = "section"
    takes = "track train"


class LineOrderBody(SectionOrderBody):
    """Close a line, or restore its usual working. Without `track`, the whole section."""

    kind = Choice(OrderKind.CLOSE, OrderKind.RESTORE_WORKING)


class OpeningBody(SectionOrderBody):
    """Open a line, perhaps behind work trains that are leaving by the right track."""

    kind = Choice(OrderKind.OPEN)
    takes = "behind_work_trains"


class TelephoneWorkingBody(SectionOrderBody):
    """Go over to telephone working, perhaps by single-line rules."""

    kind = Choice(OrderKind.TELEPHONE_WORKING)
    takes = "single_line_rules"


class TrainOrderBody(SectionOrderBody):
    """For one train leaving `station`."""

    kind = Choice(OrderKind.WRONG_LINE, OrderKind.LINE_CLEAR)
    needs = "train station"
    takes = "signal keep_number"


class TimeIntervalBody(SectionOrderBody):
    """One pair of trains may follow by time interval; `train` is the first."""

    kind = Choice(OrderKind.TIME_INTERVAL)
    takes = "station minutes"


class DirectionOrderBody(SectionOrderBody):
    """An auxiliary change of direction, so that `station` can send trains."""

    kind = Choice(OrderKind.CHANGE_DIRECTION)
    needs = "station"


class ShuntingOrderBody(Signed):
    """`station` may shunt beyond its limit on a warrant, once its neighbour has agreed."""

    kind = Choice(OrderKind.SHUNTING)
    needs = "section station"
    takes = "track"


class FreeTextBody(SectionOrderBody):
    """An order with no effect on any line's state."""

    example = {"text": "Поезд № 2001 пропустить без остановки"}

    kind = Choice(OrderKind.FREE_TEXT)
    takes = "text"

    def validate(self, attrs: Data) -> Data:
        if not attrs.get("reason"):
            require(attrs, "text")
        return attrs


class ControlOrderBody(Signed):
    """Hand a centrally controlled station to reserve control, or take it back."""

    example = {"station": "ASH"}

    kind = Choice(OrderKind.RESERVE_CONTROL, OrderKind.CENTRAL_CONTROL)
    needs = "station"


class OrderBodies(Variants):
    by = "kind"
    bodies = variants(
        by,
        TelephoneWorkingBody,
        LineOrderBody,
        OpeningBody,
        TrainOrderBody,
        TimeIntervalBody,
        DirectionOrderBody,
        ControlOrderBody,
        FreeTextBody,
        ShuntingOrderBody,
    )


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
