"""Shifts, total failure, help and recovery."""

from typing import Any, ClassVar

from rest_framework.serializers import DictField, ValidationError

from journals.api.bodies.declared import CommandBody, Declared
from journals.api.bodies.fields import (
    Choice,
    Code,
    Data,
    IncomingBody,
    Text,
    Whole,
    require,
)
from journals.rules import commands as c
from journals.rules.blank_facts import NoticeKind
from journals.rules.passages import Spot

MOST_COUNTERS = 50
MOST_SERIES = 200


class TakeDutyBody(CommandBody):
    """`irregular` is the reason for taking over with no handover."""

    of = c.TakeDuty


class WithCounters(CommandBody):
    counters = DictField(child=Whole(0, 10**9), required=False)

    def validate_counters(self, counters: dict[str, int]) -> dict[str, int]:
        if len(counters) > MOST_COUNTERS:
            raise ValidationError(f"Счётчиков не может быть больше {MOST_COUNTERS}.")
        return {Text(80).run_validation(name): reading for name, reading in counters.items()}


class HandOverBody(WithCounters):
    """`to` is the incoming officer's username."""

    of = c.HandOver
    to = Text(64)


class FaultBody(WithCounters):
    """`block_failed` says that the block or staff system of `section` is out of use."""

    example = {"text": "Не открывается выходной светофор Н3", "notified": "ШН Лосев"}

    of = c.RecordFault


class RepairBody(WithCounters):
    """`counters` must have each one that was read at the fault."""

    example = {"text": "Заменена лампа", "repaired_by": "ШН Лосев"}

    of = c.RepairFault


class NeighbourShiftBody(CommandBody):
    of = c.RecordNeighbourShift
    station = Code()


class OutageBody(CommandBody):
    """With `block_works`, only communication is lost; `block_set_even` is for a single line."""

    of = c.DeclareOutage


class InspectionBody(CommandBody):
    of = c.RecordInspection


class ReceivedNoticeBody(CommandBody):
    """ДУ-55 «А», «Б» or «В» as received, or a written «отправлен не будет» (`cancelled`)."""

    example = {"train": "2002"}

    of = c.ReceiveNotice
    kind = Choice(*NoticeKind, "cancelled")
    incoming = IncomingBody(required=False)

    def validate(self, attrs: Data) -> Data:
        kind = attrs["kind"]
        if kind is not NoticeKind.SEND_YOURS:
            require(attrs, "train")
        if kind is NoticeKind.ANOTHER_TRAIN:
            require(attrs, "next_train", "next_at")
        return attrs | {"kind": kind if isinstance(kind, NoticeKind) else None}


class SpotBody(Declared):
    of: ClassVar[Any] = Spot


class HelpBody(SpotBody, CommandBody):
    """`banker` says that it is the train's returning banker that stands."""

    of = c.RequestHelp

    def validate(self, attrs: Data) -> Data:
        spot = Spot(attrs.pop("km"), attrs.pop("picket"))
        return attrs | {"spot": spot}


class LineConfirmationBody(CommandBody):
    """`trains` are those that hold the line according to the paper record."""

    of, needs = c.ConfirmLineState, "section track trains"


class WithNumbers(CommandBody):
    numbers = DictField(child=Whole(0, 9999), required=False)

    def validate_numbers(self, numbers: dict[str, int]) -> dict[str, int]:
        if len(numbers) > MOST_SERIES:
            raise ValidationError(f"Нумераций не может быть больше {MOST_SERIES}.")
        return {Text(100).run_validation(series): last for series, last in numbers.items()}


class StationConfirmationBody(WithNumbers):
    """`digest` is that of the list that was checked. `numbers` are the last used on paper, by
    `series`; one below the record's changes nothing. The dispatcher gives `on_word_of`.
    """

    of = c.ConfirmStation


class DistrictConfirmationBody(WithNumbers):
    """`numbers` are the last used on paper, by `series`."""

    of = c.ConfirmDistrict


class LineAgreementBody(CommandBody):
    """The trains on the line, by direction. `agreed_with` is a paper neighbour's surname."""

    of = c.AgreeLineState
