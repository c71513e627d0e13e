from dataclasses import fields

from journals.api.bodies.fields import (
    Body,
    Choice,
    Code,
    Data,
    Flag,
    IncomingBody,
    Km,
    Moment,
    Text,
    Train,
    Variants,
    Whole,
    require,
)
from journals.rules.commands import Requester, Restriction
from journals.rules.lines import OrderKind

_RESTRICTION = [each.name for each in fields(Restriction)]


class Signed(Body):
    """A dispatcher system gives `signed_by`; a station taking it by telephone, `incoming`."""

    reason = Text(required=False)
    signed_by = Text(80, required=False)
    incoming = IncomingBody(required=False)


class SectionOrderBody(Signed):
    section = Code()
    track = Whole(1, 4, required=False)
    train = Train(required=False)


class LineOrderBody(SectionOrderBody):
    """Close a line, or restore its usual working. Without `track`, the whole section."""

    kind = Choice(OrderKind.CLOSE, OrderKind.RESTORE_WORKING)


class OpeningBody(SectionOrderBody):
    """Open a line, perhaps behind work trains that are leaving by the right track."""

    kind = Choice(OrderKind.OPEN)
    behind_work_trains = Flag()


class TelephoneWorkingBody(SectionOrderBody):
    """Go over to telephone working, perhaps by single-line rules."""

    kind = Choice(OrderKind.TELEPHONE_WORKING)
    single_line_rules = Flag()


class TrainOrderBody(SectionOrderBody):
    """For one train leaving `station`."""

    kind = Choice(OrderKind.WRONG_LINE, OrderKind.LINE_CLEAR)
    train = Train()
    station = Code()
    signal = Text(12, required=False)
    keep_number = Flag()


class TimeIntervalBody(SectionOrderBody):
    """One pair of trains may follow by time interval; `train` is the first."""

    kind = Choice(OrderKind.TIME_INTERVAL)
    station = Code(required=False)
    minutes = Whole(1, 240, required=False)


class DirectionOrderBody(SectionOrderBody):
    """An auxiliary change of direction, so that `station` can send trains."""

    kind = Choice(OrderKind.CHANGE_DIRECTION)
    station = Code()


class FreeTextBody(SectionOrderBody):
    """An order with no effect on any line's state."""

    example = {"text": "Поезд № 2001 пропустить без остановки"}

    kind = Choice(OrderKind.FREE_TEXT)
    text = Text(2000, required=False)

    def validate(self, attrs: Data) -> Data:
        if not attrs.get("reason"):
            require(attrs, "text")
        return attrs


class ControlOrderBody(Signed):
    """Hand a centrally controlled station to reserve control, or take it back."""

    example = {"station": "ASH"}

    kind = Choice(OrderKind.RESERVE_CONTROL, OrderKind.CENTRAL_CONTROL)
    station = Code()


class OrderBodies(Variants):
    by = "kind"
    bodies = {
        OrderKind.TELEPHONE_WORKING: TelephoneWorkingBody,
        OrderKind.RESTORE_WORKING: LineOrderBody,
        OrderKind.CLOSE: LineOrderBody,
        OrderKind.OPEN: OpeningBody,
        OrderKind.WRONG_LINE: TrainOrderBody,
        OrderKind.LINE_CLEAR: TrainOrderBody,
        OrderKind.TIME_INTERVAL: TimeIntervalBody,
        OrderKind.CHANGE_DIRECTION: DirectionOrderBody,
        OrderKind.RESERVE_CONTROL: ControlOrderBody,
        OrderKind.CENTRAL_CONTROL: ControlOrderBody,
        OrderKind.FREE_TEXT: FreeTextBody,
    }


class WarningBody(Body):
    """Until cancelled, until `ends_at`, or for one `train`. `extends` names the earlier row."""

    example = {"speed": 40, "signed_by": "Волков"}

    section = Code()
    track = Whole(1, 4, required=False)
    km_from = Km()
    km_to = Km()
    picket_from = Whole(1, 10, required=False)
    picket_to = Whole(1, 10, required=False)
    speed = Whole(1, 400, required=False)
    stop_speed = Whole(1, 400, required=False)
    conditions = Text(300, required=False)
    starts_at = Moment()
    ends_at = Moment(required=False)
    train = Train(required=False)
    requester = Choice(*Requester, required=False)
    requested_by = Text(80, required=False)
    extends = Text(32, required=False)
    signed_by = Text(80, required=False)

    def validate(self, attrs: Data) -> Data:
        restriction = Restriction(
            **{name: attrs.pop(name) for name in _RESTRICTION if name in attrs}
        )
        return attrs | {"restriction": restriction}


class WarningCancelBody(Body):
    example = {"signed_by": "Волков"}

    reason = Text(required=False)
    signed_by = Text(80, required=False)
