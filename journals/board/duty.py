"""The dispatcher's shift as the board shows it."""

from dataclasses import dataclass

from journals.api.views.dispatcher_shifts import HandDistrictOver
from journals.desk.asking import ask
from journals.desk.forms import Call, Step
from journals.network.authors import Author
from journals.orders import shifts


@dataclass(frozen=True, slots=True)
class Duty:
    shift: shifts.DispatcherShiftEntry | None
    holds_it: bool
    step: Step


def panel(district: str, author: Author) -> Duty:
    shift, body = shifts.current(district, author), {"district": district}
    if shift and shift.dispatcher == author.person.signature and not shift.handed_over_at:
        step = Step(
            key="hand-over",
            label="Сдать дежурство",
            call=Call("/dispatcher-shifts/hand-over", body),
            fields=[ask(HandDistrictOver.body, "note", "Сменщику", size=28)],
            confirm="Сдать дежурство? Всё, что сейчас действует, будет записано в ДУ-58.",
        )
        return Duty(shift, True, step)
    step = Step(key="take-duty", label="Принять дежурство", call=Call("/dispatcher-shifts", body))
    if shift and not shift.handed_over_at:
        step.confirm = f"{shift.dispatcher} дежурство не сдал. Принять без сдачи?"
    return Duty(shift, False, step)
