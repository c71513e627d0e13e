from dataclasses import fields

from journals.api.bodies.fields import (
    Body,
    Choice,
    Code,
    Data,
    Flag,
    Km,
    Moment,
    RecentMoment,
    Strict,
    Text,
    Train,
    Variants,
    Whole,
    WithRun,
    forbid,
    require,
)
from journals.rules.commands import Mark, MarkKind, Move, Particulars
from journals.rules.passages import Spot

_PARTICULARS = [each.name for each in fields(Particulars)]


class MarkBody(Strict):
    """РС, ПС or ПР. A radio order needs its number, time, and the signal or station track."""

    kind = Choice(*MarkKind)
    order_number = Whole(1, 9999, required=False)
    time = RecentMoment(required=False)
    signal = Text(12, required=False)
    signal_open = Flag()

    def validate(self, attrs: Data) -> Mark:
        radio = ("order_number", "time", "signal")
        if attrs["kind"] is MarkKind.RADIO_ORDER:
            require(attrs, *radio)
        else:
            forbid(attrs, "Это указывают только для отметки РС.", *radio, "signal_open")
        return Mark(**attrs)


class Columns(Strict):
    station_track = Text(12, required=False)
    index = Text(20, required=False)
    wagons = Whole(0, 999, required=False)
    mass = Whole(0, 99999, required=False)
    locomotive = Text(40, required=False)
    driver = Text(80, required=False)
    note = Text(required=False)


class MovementBody(Columns, Body):
    example = {"station_track": "3"}

    train = Train()
    track = Whole(1, 4, required=False)
    keep_number = Flag()
    another_train = Flag()
    staff_number = Text(12, required=False)
    irregular = Text(required=False)
    mark = MarkBody(required=False)
    reported_from = Code(required=False)
    scheduled_at = Moment(required=False)

    def validate(self, attrs: Data) -> Data:
        if attrs.get("reported_from"):
            forbid(attrs, "Для поезда на соседней станции этого не пишут.", "station_track", "mark")
        particulars = Particulars(**{n: attrs.pop(n) for n in _PARTICULARS if n in attrs})
        return attrs | {"particulars": particulars}


class WorksToBody(Strict):
    km = Km()
    picket = Whole(1, 10)

    def validate(self, attrs: Data) -> Spot:
        return Spot(**attrs)


class DepartureBody(WithRun, MovementBody):
    """`to_km` or `banker_km` here means a key staff; `works_to`, a paper neighbour's ДУ-64."""

    event = Choice(Move.DEPARTURE)
    to_section = Code()
    staff_from_train = Train(required=False)
    to_post = Code(required=False)
    towards = Code(required=False)
    works_to = WorksToBody(required=False)
    helps = Train(required=False)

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
    from_section = Code()
    complete = Flag()
    clears = Train(required=False)
    arrival_counter = Whole(0, 10**9, required=False)
    to_siding = Flag()
    with_banker = Flag()


class PassBody(WithRun, MovementBody):
    """`mark` is the departure's; `to_track` and `to_staff_number` are for the section ahead."""

    example = {"station_track": "1", "from_section": "ASH-SOF"}

    event = Choice(Move.PASS)
    from_section = Code()
    to_section = Code()
    complete = Flag()
    with_banker = Flag()
    to_track = Whole(1, 4, required=False)
    to_staff_number = Text(12, required=False)
    arrival_mark = MarkBody(required=False)
    arrival_counter = Whole(0, 10**9, required=False)


class ShuntingBody(MovementBody):
    """Shunting beyond the station limit. `agreed_with` is a paper neighbour's surname."""

    example = {"station_track": "3", "agreed_with": "Петров"}

    event = Choice(Move.SHUNTING)
    to_section = Code()
    agreed_with = Text(80, required=False)


class MovementBodies(Variants):
    by = "event"
    bodies = {
        Move.DEPARTURE: DepartureBody,
        Move.ARRIVAL: ArrivalBody,
        Move.PASS: PassBody,
        Move.RETURN: ArrivalBody,
        Move.BANKER_RETURN: ArrivalBody,
        Move.SHUNTING: ShuntingBody,
    }


class CorrectionBody(Columns, Body):
    """The new values, and why."""

    example = {"station_track": "4"}

    reason = Text()
    train = Train(required=False, allow_blank=False)
    time = RecentMoment(required=False)


class ConfirmTakeBackBody(Body):
    """`confirmed_by` is a paper neighbour's surname."""

    confirmed_by = Text(80, required=False)


class RenumberBody(Body):
    train = Train()
    new_train = Train()


class DelayBody(Body):
    section = Code()
    train = Train()


class NoteBody(Body):
    text = Text(1000)


class ExpectedTrainBody(Body):
    """One planned call. Sending it again for the same day replaces it."""

    example = {"departs_at": "2030-03-01T10:00:00+03:00", "wagons": 57, "mass": 4200}

    train = Train()
    arrives_at = Moment(required=False)
    departs_at = Moment(required=False)
    from_section = Code(required=False)
    to_section = Code(required=False)
    index = Text(20, required=False)
    wagons = Whole(0, 999, required=False)
    mass = Whole(0, 99999, required=False)
    withdrawn = Flag()
