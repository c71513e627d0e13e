"""Turning a step into the command it would post, and asking the rules about it."""

from typing import Any

from rest_framework.exceptions import ValidationError

from journals.api.urls import ROUTES
from journals.api.views.base import STATION
from journals.desk.forms import Call, Step
from journals.desk.situation import Situation
from journals.desk.steps.fields import ANOTHER_TRAIN
from journals.rules import commands as c
from journals.rules.events import MovementRecorded, TelephonogramDrafted, TelephonogramSent
from journals.rules.refusals import Code, Forbidden, Invalid, Refusal


def call(now: Situation, route: str, **body: Any) -> Call:
    stated = {name: value for name, value in body.items() if value not in ("", None)}
    return Call(f"/stations/{now.code}/{route}", stated | ({"late": True} if now.ctx.late else {}))


def _as_it_stands(step: Step, body: dict[str, Any]) -> dict[str, Any]:
    """The body with the prefilled fields in it, and a stand-in for each that must be typed."""
    for field in step.fields:
        value = field.value or ("1" if field.required and "time" not in field.kind else "")
        if value and not field.when and field.kind != "flag":
            outer, _, inner = field.name.partition(".")
            body = body | {outer: body.get(outer, {}) | {inner: value} if inner else value}
    return body


def judged(now: Situation, step: Step, **stand_ins: Any) -> Step:
    """Fills in why the step is barred, or the words of its telephonogram."""
    if step.call is None:
        return step
    view: Any = ROUTES[f"{STATION}/{step.call.path.rpartition('/')[2]}"]
    try:
        values = view.body.read(_as_it_stands(step, step.call.body) | stand_ins)
        values.pop("late", None)
        return judged_as(now, step, view.command(station=now.code, **values))
    except ValidationError:
        return step


def _may_be_a_namesake(command: c.Command, refusal: Refusal) -> bool:
    """A train of this number is out already, and only the officer knows if it is the same one."""
    sends = isinstance(command, c.IssuePermit | c.RecordMovement)
    return sends and refusal.code in (Code.ALREADY_DEPARTED, Code.NOT_ARRIVED)


def judged_as(now: Situation, step: Step, command: c.Command) -> Step:
    try:
        events = now.events_of(command)
    except Refusal as refusal:
        if refusal.code is Code.SURNAME_MISMATCH and any(f.is_first_surname for f in step.fields):
            return step  # the surname that is typed goes on record first
        step.barred = refusal
        if _may_be_a_namesake(command, refusal) and ANOTHER_TRAIN not in step.fields:
            step.fields = [*step.fields, ANOTHER_TRAIN]
    except (Invalid, Forbidden):
        pass  # a field is still to be filled in; the answer to the command will name it
    else:
        for event in events:
            if isinstance(event, TelephonogramSent | TelephonogramDrafted) and not step.words:
                step.words = event.telephonogram.text
            if isinstance(event, MovementRecorded) and event.warnings:
                step.waiting = f"Внимание: {'; '.join(event.warnings)}."
    return step
