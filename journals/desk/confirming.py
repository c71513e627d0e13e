"""The form on which a station's record is confirmed, at its desk or on the board."""

from collections.abc import Sequence
from dataclasses import dataclass

from journals.desk.forms import Call, Field, Step
from journals.desk.situation import Situation
from journals.rules.checklist import Checklist, LastNumber, checklist, is_awaited


@dataclass(frozen=True, slots=True)
class Confirming:
    """With no `step`, this person can only read the list."""

    listed: Checklist
    step: Step | None

    @property
    def numbers_used(self) -> list[LastNumber]:
        return [each for each in self.listed.numbers if each.last]


def number_fields(numbers: Sequence[LastNumber]) -> list[Field]:
    """Left empty, a number stays as the record has it."""
    return [
        Field(f"numbers.{each.series}", each.name, "int", hint=str(each.last)) for each in numbers
    ]


def step_for(listed: Checklist) -> Step:
    """Its key changes with the list, so that nobody confirms one that came under their finger."""
    return Step(
        key=f"confirm-station {listed.station} {listed.digest}",
        label="Всё верно: подтвердить",
        call=Call(f"/stations/{listed.station}/confirmation", {"digest": listed.digest}),
        more=number_fields(listed.numbers),
    )


def at_the_desk(now: Situation) -> Confirming | None:
    """A station that is marked «работает на бумаге» comes back first."""
    if now.station.place.on_paper or not is_awaited(now.world, now.station):
        return None
    listed = checklist(now.world, now.station, now.ctx.at)
    return Confirming(listed, step_for(listed) if now.may_sign else None)
