from rest_framework.serializers import ListField

from journals.api.bodies.fields import (
    Body,
    Choice,
    Code,
    Data,
    Flag,
    Km,
    Moment,
    Text,
    Train,
    Variants,
    Whole,
    WithRun,
    forbid,
    require,
)
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.passages import Spot


class PermitBody(Body):
    example = {"station_track": "3"}

    train = Train()
    section = Code()
    station_track = Text(12, required=False)
    track = Whole(1, 4, required=False)
    keep_number = Flag()
    another_train = Flag()
    draft = Flag()


class WarrantBody(WithRun, PermitBody):
    """ДУ-50. How the train runs is given here only where no request gave it."""

    form = Choice(Form.DU_50)
    for_banker = Flag()
    to_post = Code(required=False)
    post_signal_faulty = Flag()
    park_officer = Text(80, required=False)


class SignalPermitBody(PermitBody):
    item = Whole(1, 2)
    signal = Text(12, required=False)
    route_signal = Flag()
    group_signal = Flag()


class SemiAutomaticPermitBody(WithRun, SignalPermitBody):
    """ДУ-52."""

    form = Choice(Form.DU_52)
    for_banker = Flag()


class AutomaticPermitBody(SignalPermitBody):
    """ДУ-54."""

    form = Choice(Form.DU_54)
    first_block_unknown = Flag()


class NoticeBody(Body):
    """ДУ-55 alone: notice «В»."""

    form = Choice(Form.DU_55)
    section = Code()
    track = Whole(1, 4, required=False)
    draft = Flag()


class FailurePermitBody(WithRun, PermitBody):
    """ДУ-56, with the ДУ-55 that the train carries on a single line."""

    form = Choice(Form.DU_56)
    then = Choice(NoticeKind.EXPECT_TRAIN, NoticeKind.ANOTHER_TRAIN, required=False)
    next_train = Train(required=False)
    next_at = Moment(required=False)

    def validate(self, attrs: Data) -> Data:
        if attrs.get("then") is NoticeKind.ANOTHER_TRAIN:
            require(attrs, "next_train", "next_at")
        else:
            forbid(
                attrs, "Следующий поезд называют только в извещении «Б».", "next_train", "next_at"
            )
        return attrs


class WarningBlankBody(Body):
    """ДУ-61."""

    form = Choice(Form.DU_61)
    train = Train()
    sections = ListField(child=Code(), min_length=1, max_length=100)
    draft = Flag()

    def validate(self, attrs: Data) -> Data:
        return attrs | {"sections": tuple(attrs["sections"])}


class ClosedLinePermitBody(PermitBody):
    """ДУ-64."""

    form = Choice(Form.DU_64)
    locomotive = Text(40)
    to_km = Km()
    picket = Whole(1, 10)
    purpose = Text()
    helps = Train(required=False)

    def validate(self, attrs: Data) -> Data:
        spot = Spot(attrs.pop("to_km"), attrs.pop("picket"))
        return attrs | {"works_to": spot}


class PermitBodies(Variants):
    by = "form"
    bodies = {
        Form.DU_50: WarrantBody,
        Form.DU_52: SemiAutomaticPermitBody,
        Form.DU_54: AutomaticPermitBody,
        Form.DU_55: NoticeBody,
        Form.DU_56: FailurePermitBody,
        Form.DU_61: WarningBlankBody,
        Form.DU_64: ClosedLinePermitBody,
    }


class ReasonBody(Body):
    reason = Text()
