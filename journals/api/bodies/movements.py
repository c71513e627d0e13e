from dataclasses import fields
from typing import Any, ClassVar

from journals.api.bodies.declared import CommandBody, Declared, variants
from journals.api.bodies.fields import (
    Choice,
    Data,
    Text,
    Train,
    Variants,
    WithRun,
    forbid,
    require,
)
from journals.api.bodies.permits import ReasonBody
from journals.api.bodies.telephonograms import FollowerBody
from journals.rules import commands as c
from journals.rules.kinds import Move
from journals.rules.passages import Spot

_PARTICULARS = [each.name for each in fields(c.Particulars)]


class MarkBody(Declared):
    """РС, ПС or ПР. РС (by recorded link) needs its number, time, and the signal or track."""

    of = c.Mark

    def validate(self, attrs: Data) -> c.Mark:
        radio = ("order_number", "time", "signal")
        if attrs["kind"] is c.MarkKind.RADIO_ORDER:
            require(attrs, *radio)
        else:
            forbid(attrs, "Это указывают только для отметки РС.", *radio, "signal_open")
        return c.Mark(**attrs)


class Columns(Declared):
    of: ClassVar[Any] = c.Particulars


class MovementBody(Columns, CommandBody):
    example = {"station_track": "3"}

    of = c.RecordMovement
    needs = "train"
    takes = "station_track track keep_number another_train staff_number irregular reported_from"
    mark = MarkBody(required=False)

    def validate(self, attrs: Data) -> Data:
        if attrs.get("reported_from"):
            forbid(attrs, "Для поезда на соседней станции этого не пишут.", "station_track", "mark")
        particulars = c.Particulars(**{n: attrs.pop(n) for n in _PARTICULARS if n in attrs})
        return attrs | {"particulars": particulars}


class WorksToBody(Declared):
    of = Spot

    def validate(self, attrs: Data) -> Spot:
        return Spot(**attrs)


class DepartureBody(WithRun, MovementBody):
    """`to_km` or `banker_km` here means a key staff; `works_to`, a paper neighbour's ДУ-64."""

    event = Choice(Move.DEPARTURE)
    needs = "to_section"
    takes = "staff_from_train to_post towards helps"
    works_to = WorksToBody(required=False)
    follower = FollowerBody(required=False)

    def validate(self, attrs: Data) -> Data:
        if not attrs.get("reported_from"):
            forbid(attrs, "Для своего поезда это указано в разрешении ДУ-64.", "works_to", "helps")
        return super().validate(attrs)


class ArrivalBody(MovementBody):
    """An arrival, or the return of a train, a shunting movement or a banker.

    With `clears`, `complete: false` says that only a part of that train was brought in.
    `with_banker` says that the banker which was to come back has failed to detach.
    """

    event = Choice(Move.ARRIVAL, Move.RETURN, Move.BANKER_RETURN)
    needs = "from_section"
    takes = "complete clears arrival_counter to_siding with_banker"


class PassBody(WithRun, MovementBody):
    """`mark` is the departure's; `to_track` and `to_staff_number` are for the section ahead."""

    example = {"station_track": "1", "from_section": "ASH-SOF"}

    event = Choice(Move.PASS)
    needs = "from_section to_section"
    takes = "complete with_banker to_track to_staff_number arrival_counter"
    arrival_mark = MarkBody(required=False)


class ShuntingBody(MovementBody):
    """Shunting beyond the station limit. `agreed_with` is a paper neighbour's surname."""

    example = {"station_track": "3", "agreed_with": "Петров"}

    event = Choice(Move.SHUNTING)
    needs = "to_section"
    takes = "agreed_with"


class MovementBodies(Variants):
    by = "event"
    bodies = variants(by, DepartureBody, ArrivalBody, PassBody, ShuntingBody)


class CorrectionBody(ReasonBody):
    """The new values, and why. `irregular` insists on a station track that was refused."""

    example = {"station_track": "4"}

    of = c.Changes
    train = Train(required=False, allow_blank=False)
    irregular = Text(200, required=False)


class ConfirmTakeBackBody(CommandBody):
    """`confirmed_by` is a paper neighbour's surname."""

    of = c.ConfirmTakeBack


class RenumberBody(CommandBody):
    of = c.RenumberTrain


class DelayBody(CommandBody):
    of = c.NoteDelay


class NoteBody(CommandBody):
    of = c.WriteNote


class ExpectedTrainBody(CommandBody):
    """One planned call. It replaces the call with the same `run`, on any day; without `run`, the
    same train's call of that day. A withdrawal needs no time.
    """

    example = {"departs_at": "2030-03-01T10:00:00+03:00", "wagons": 57, "mass": 4200}

    of = c.ExpectTrain
