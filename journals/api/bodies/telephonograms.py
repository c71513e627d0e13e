from rest_framework.serializers import ListField, ValidationError

from journals.api.bodies.declared import CommandBody, Declared, variants
from journals.api.bodies.fields import (
    Choice,
    Data,
    IncomingBody,
    Variants,
    WithRun,
    forbid,
)
from journals.rules import commands as c
from journals.rules.kinds import SHUNTING_KINDS
from journals.rules.passages import CHANGE_KINDS, Kind, Run
from journals.rules.permits.interval import HAZARDS

_OWN_FIELDS = {Kind.REQUEST, Kind.DEPARTED, Kind.ARRIVED, Kind.PASSED, *SHUNTING_KINDS}
_ONLY_INCOMING = "Это поле — только для телефонограммы, принятой от соседа вне системы."


class TelephonogramBody(CommandBody):
    of = c.WriteTelephonogram
    needs = "section"
    takes = "track draft party time irregular"
    incoming = IncomingBody(required=False)

    def validate(self, attrs: Data) -> Data:
        if "incoming" not in attrs:
            forbid(attrs, _ONLY_INCOMING, "time", "irregular")
        return attrs


class FollowerBody(Declared):
    """The second train, under an order for time-interval following."""

    of = c.Follower
    hazards = ListField(child=Choice(*HAZARDS), required=False, max_length=len(HAZARDS))

    def validate(self, attrs: Data) -> c.Follower:
        hazards = tuple(attrs.pop("hazards", ()))
        return c.Follower(**attrs, hazards=hazards)


class RequestBody(WithRun, TelephonogramBody):
    """«Могу ли отправить поезд № …»"""

    kind = Choice(Kind.REQUEST)
    needs = "train"
    takes = "keep_number to_post towards"
    follower = FollowerBody(required=False)

    def validate(self, attrs: Data) -> Data:
        if attrs.get("to_post") and attrs["run"] != Run():
            raise ValidationError({"to_post": ["На примыкание следуют без толкача и возвращения."]})
        return super().validate(attrs)


class PlainTelephonogramBody(TelephonogramBody):
    """The passage and its movements give the text."""

    kind = Choice(*(kind for kind in Kind if kind not in _OWN_FIELDS | CHANGE_KINDS))
    needs = "train"


class DepartedBody(WithRun, TelephonogramBody):
    """How the train runs is given only for a paper neighbour's train that had no request."""

    kind = Choice(Kind.DEPARTED)
    needs = "train"
    takes = "keep_number to_post towards"

    def validate(self, attrs: Data) -> Data:
        if "incoming" not in attrs and attrs["run"] != Run():
            raise ValidationError({"to_km": [_ONLY_INCOMING]})
        return super().validate(attrs)


class ArrivedBody(TelephonogramBody):
    """«Поезд № … прибыл», perhaps joined with a request for the opposing train."""

    kind = Choice(Kind.ARRIVED)
    needs = "train"
    takes = "then_request keep_number"


class PassedBody(DepartedBody):
    """«Поезд № … проследовал», to the station behind or the one ahead."""

    kind = Choice(Kind.PASSED)
    takes = "then_request"


class ChangeBody(TelephonogramBody):
    """Changing the working between two stations, when the dispatcher cannot be reached."""

    kind = Choice(*sorted(CHANGE_KINDS))
    takes = "staffs"


class ShuntingTelephonogramBody(TelephonogramBody):
    """Shunting beyond the station limit, under the dispatcher's order `shunting`."""

    kind = Choice(*sorted(SHUNTING_KINDS))


class TelephonogramBodies(Variants):
    by = "kind"
    bodies = variants(
        by,
        RequestBody,
        PlainTelephonogramBody,
        DepartedBody,
        ArrivedBody,
        PassedBody,
        ChangeBody,
        ShuntingTelephonogramBody,
    )


class ConfirmBody(CommandBody):
    """`received_by` is the surname of the paper neighbour who read the text back."""

    of = c.ConfirmTelephonogram
