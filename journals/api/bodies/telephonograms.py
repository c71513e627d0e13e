from rest_framework.serializers import ListField, ValidationError

from journals.api.bodies.fields import (
    Body,
    Choice,
    Code,
    Data,
    Flag,
    IncomingBody,
    Km,
    RecentMoment,
    Strict,
    Text,
    Train,
    Variants,
    Whole,
    WithRun,
    forbid,
)
from journals.rules.commands import Follower
from journals.rules.passages import CHANGE_KINDS, Kind, Run
from journals.rules.permits.interval import HAZARDS

_ONLY_INCOMING = "Это поле — только для телефонограммы, принятой от соседа вне системы."


class TelephonogramBody(Body):
    section = Code()
    track = Whole(1, 4, required=False)
    draft = Flag()
    party = Code(required=False)
    incoming = IncomingBody(required=False)
    time = RecentMoment(required=False)
    irregular = Text(required=False)

    def validate(self, attrs: Data) -> Data:
        if "incoming" not in attrs:
            forbid(attrs, _ONLY_INCOMING, "time", "irregular")
        return attrs


class FollowerBody(Strict):
    """The second train, under an order for time-interval following."""

    train = Train()
    minutes = Whole(1, 240)
    to_km = Km(required=False)
    hazards = ListField(child=Choice(*HAZARDS), required=False, max_length=len(HAZARDS))

    def validate(self, attrs: Data) -> Follower:
        hazards = tuple(attrs.pop("hazards", ()))
        return Follower(**attrs, hazards=hazards)


class RequestBody(WithRun, TelephonogramBody):
    """«Могу ли отправить поезд № …»"""

    kind = Choice(Kind.REQUEST)
    train = Train()
    keep_number = Flag()
    follower = FollowerBody(required=False)
    to_post = Code(required=False)
    towards = Code(required=False)

    def validate(self, attrs: Data) -> Data:
        if attrs.get("to_post") and attrs["run"] != Run():
            raise ValidationError({"to_post": ["На примыкание следуют без толкача и возвращения."]})
        return super().validate(attrs)


class PlainTelephonogramBody(TelephonogramBody):
    """The passage and its movements give the text."""

    kind = Choice(Kind.CONSENT, Kind.RETURNED, Kind.BANKER_RETURNED, Kind.CANCELLED)
    train = Train()


class DepartedBody(WithRun, TelephonogramBody):
    """How the train runs is given only for a paper neighbour's train that had no request."""

    kind = Choice(Kind.DEPARTED)
    train = Train()
    keep_number = Flag()
    to_post = Code(required=False)
    towards = Code(required=False)

    def validate(self, attrs: Data) -> Data:
        if "incoming" not in attrs and attrs["run"] != Run():
            raise ValidationError({"to_km": [_ONLY_INCOMING]})
        return super().validate(attrs)


class ArrivedBody(TelephonogramBody):
    """«Поезд № … прибыл», perhaps joined with a request for the opposing train."""

    kind = Choice(Kind.ARRIVED)
    train = Train()
    then_request = Train(required=False)
    keep_number = Flag()


class PassedBody(DepartedBody):
    """«Поезд № … проследовал», to the station behind or the one ahead."""

    kind = Choice(Kind.PASSED)
    then_request = Train(required=False)


class ChangeBody(TelephonogramBody):
    """Changing the working between two stations, when the dispatcher cannot be reached."""

    kind = Choice(*sorted(CHANGE_KINDS))
    staffs = Whole(0, 999, required=False)


class TelephonogramBodies(Variants):
    by = "kind"
    bodies = {
        Kind.REQUEST: RequestBody,
        Kind.CONSENT: PlainTelephonogramBody,
        Kind.DEPARTED: DepartedBody,
        Kind.ARRIVED: ArrivedBody,
        Kind.PASSED: PassedBody,
        Kind.RETURNED: PlainTelephonogramBody,
        Kind.BANKER_RETURNED: PlainTelephonogramBody,
        Kind.CANCELLED: PlainTelephonogramBody,
        **dict.fromkeys(sorted(CHANGE_KINDS), ChangeBody),
    }


class ConfirmBody(Body):
    """`received_by` is the surname of the paper neighbour who read the text back."""

    received_by = Text(80, required=False)
