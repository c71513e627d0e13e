"""Shifts, total failure, help and recovery."""

from rest_framework.serializers import DictField, ListField, ValidationError

from journals.api.bodies.fields import (
    Body,
    Choice,
    Code,
    Data,
    Flag,
    IncomingBody,
    Km,
    Moment,
    RecentMoment,
    Text,
    Train,
    Whole,
    require,
)
from journals.rules.blank_facts import NoticeKind
from journals.rules.passages import Spot

MOST_COUNTERS = 50


class TakeDutyBody(Body):
    """`irregular` is the reason for taking over with no handover."""

    irregular = Text(required=False)


class HandOverBody(Body):
    """`to` is the incoming officer's username."""

    to = Text(64)
    counters = DictField(child=Whole(0, 10**9), required=False)
    inventory = Text(1000, required=False)

    def validate_counters(self, counters: dict[str, int]) -> dict[str, int]:
        if len(counters) > MOST_COUNTERS:
            raise ValidationError(f"Счётчиков не может быть больше {MOST_COUNTERS}.")
        return {Text(80).run_validation(name): reading for name, reading in counters.items()}


class NeighbourShiftBody(Body):
    station = Code()
    duty_officer = Text(80)
    operator = Text(80, required=False)


class OutageBody(Body):
    section = Code()


class LineBody(OutageBody):
    track = Whole(1, 4, required=False)


class InspectionBody(LineBody):
    method = Text()
    inspected_by = Text(80)


class ReceivedNoticeBody(LineBody):
    """ДУ-55 «А», «Б» or «В» as received, or a written «отправлен не будет» (`cancelled`)."""

    example = {"train": "2002"}

    kind = Choice(*NoticeKind, "cancelled")
    train = Train(required=False)
    time = RecentMoment(required=False)
    next_train = Train(required=False)
    next_at = Moment(required=False)
    incoming = IncomingBody(required=False)

    def validate(self, attrs: Data) -> Data:
        kind = attrs["kind"]
        if kind is not NoticeKind.SEND_YOURS:
            require(attrs, "train")
        if kind is NoticeKind.ANOTHER_TRAIN:
            require(attrs, "next_train", "next_at")
        return attrs | {"kind": kind if isinstance(kind, NoticeKind) else None}


class HelpBody(LineBody):
    """`banker` says that it is the train's returning banker that stands."""

    train = Train()
    km = Km()
    picket = Whole(1, 10)
    banker = Flag()
    irregular = Text(required=False)

    def validate(self, attrs: Data) -> Data:
        spot = Spot(attrs.pop("km"), attrs.pop("picket"))
        return attrs | {"spot": spot}


class LineConfirmationBody(OutageBody):
    """`trains` are those that hold the line according to the paper record."""

    track = Whole(1, 4)
    trains = ListField(child=Train(), max_length=50)

    def validate(self, attrs: Data) -> Data:
        return attrs | {"trains": tuple(attrs["trains"])}


class LineAgreementBody(OutageBody):
    """The trains on the line, by direction. `agreed_with` is a paper neighbour's surname."""

    track = Whole(1, 4)
    odd_trains = ListField(child=Train(), max_length=50, required=False)
    even_trains = ListField(child=Train(), max_length=50, required=False)
    reason = Text()
    agreed_with = Text(80, required=False)

    def validate(self, attrs: Data) -> Data:
        return attrs | {way: tuple(attrs.get(way, ())) for way in ("odd_trains", "even_trains")}
