from typing import Any, ClassVar

from journals.api.bodies.declared import CommandBody, variants
from journals.api.bodies.fields import (
    Choice,
    Data,
    Km,
    Variants,
    Whole,
    WithRun,
    forbid,
    require,
)
from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.passages import Spot


class PermitBody(CommandBody):
    example = {"station_track": "3"}

    of = c.IssuePermit
    needs = "train section"
    takes = "station_track track keep_number another_train draft"


class WarrantBody(WithRun, PermitBody):
    """ДУ-50. How the train runs is given here only where no request gave it.

    With `shunting`, it is for shunting beyond the station limit as far as `to_km`.
    """

    form = Choice(Form.DU_50)
    takes = "for_banker shunting to_post post_signal_faulty park_officer"


class SignalPermitBody(PermitBody):
    needs = "item"
    takes = "signal route_signal group_signal"


class SemiAutomaticPermitBody(WithRun, SignalPermitBody):
    """ДУ-52."""

    form = Choice(Form.DU_52)
    takes = "for_banker"


class AutomaticPermitBody(SignalPermitBody):
    """ДУ-54."""

    form = Choice(Form.DU_54)
    takes = "first_block_unknown"


class NoticeBody(CommandBody):
    """ДУ-55 alone: notice «В»."""

    form = Choice(Form.DU_55)
    of = c.IssuePermit
    needs = "section"
    takes = "track draft"


class FailurePermitBody(WithRun, PermitBody):
    """ДУ-56, with the ДУ-55 that the train carries on a single line."""

    form = Choice(Form.DU_56)
    then = Choice(NoticeKind.EXPECT_TRAIN, NoticeKind.ANOTHER_TRAIN, required=False)
    takes = "next_train next_at"

    def validate(self, attrs: Data) -> Data:
        if attrs.get("then") is NoticeKind.ANOTHER_TRAIN:
            require(attrs, "next_train", "next_at")
        else:
            forbid(
                attrs, "Следующий поезд называют только в извещении «Б».", "next_train", "next_at"
            )
        return attrs


class WarningBlankBody(CommandBody):
    """ДУ-61."""

    form = Choice(Form.DU_61)
    of = c.IssuePermit
    needs = "train sections"
    takes = "draft"


class ClosedLinePermitBody(PermitBody):
    """ДУ-64."""

    form = Choice(Form.DU_64)
    needs = "locomotive purpose"
    takes = "helps"
    to_km = Km()
    picket = Whole(1, 10)

    def validate(self, attrs: Data) -> Data:
        spot = Spot(attrs.pop("to_km"), attrs.pop("picket"))
        return attrs | {"works_to": spot}


class PermitBodies(Variants):
    by = "form"
    bodies = variants(
        by,
        WarrantBody,
        SemiAutomaticPermitBody,
        AutomaticPermitBody,
        NoticeBody,
        FailurePermitBody,
        WarningBlankBody,
        ClosedLinePermitBody,
    )


class ReasonBody(CommandBody):
    of: ClassVar[Any] = c.TakeBackMovement
