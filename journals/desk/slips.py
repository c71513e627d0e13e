"""Slips of the fingers that no rule can refuse, so the desk asks first. Enter answers «Нет»."""

from dataclasses import dataclass, replace
from datetime import timedelta

from journals.desk.forms import Step
from journals.desk.overdue import is_too_soon
from journals.desk.situation import Situation
from journals.rules.clock import clock
from journals.rules.commands import Move
from journals.rules.layout import Layout
from journals.rules.passages import Kind, Passage
from journals.rules.site import Site
from journals.rules.trains import is_odd, numbers

_REALLY = {
    Move.ARRIVAL: "Он действительно прибыл?",
    Move.PASS: "Он действительно проследовал?",
    Move.RETURN: "Он действительно возвратился?",
    Move.BANKER_RETURN: "Толкач действительно возвратился?",
    Kind.ARRIVED: "Он действительно прибыл?",
    Kind.RETURNED: "Он действительно возвратился?",
    Kind.BANKER_RETURNED: "Толкач действительно возвратился?",
}


@dataclass(frozen=True, slots=True)
class Meant:
    """The train that an unknown number may have been typed for."""

    train: str
    where: str
    approaches: bool


def is_alike(one: str, other: str) -> bool:
    """One digit is wrong, missing or surplus, or two neighbours have changed places."""
    return any(_one_slip(str(a), str(b)) for a in numbers(one) for b in numbers(other))


def _one_slip(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    at = next((n for n, digit in enumerate(short) if digit != long[n]), len(short))
    head, tail = long[:at], long[at + 1 :]
    wrong, swapped = (
        head + short[at : at + 1] + tail,
        head + tail[:1] + long[at : at + 1] + tail[1:],
    )
    return short != long and short in (head + tail, wrong, swapped)


def meant_instead(now: Situation, typed: str) -> Meant | None:
    on_lines = [(s.layout, p) for s in now.sections for line in s.lines for p in line.passages]
    if now.standing(typed) or any(each.is_named(typed) for _, each in on_lines):
        return None
    around = [
        Meant(each.train, f"идёт к нам по перегону {layout.name}", True)
        for layout, each in on_lines
        if each.holds and not each.is_in and now.code in _may_end_at(each)
    ]
    # A set that has come in goes back under the next number, and that is no slip.
    around += [
        Meant(each.train, "стоит на станции", False)
        for each in reversed(now.station.standing)
        if is_odd(each.train) == is_odd(typed)
    ]
    meant = next((each for each in around if is_alike(each.train, typed)), None)
    return None if meant is None or now.expected(typed) else meant


def _may_end_at(passage: Passage) -> tuple[str, ...]:
    comes_back = passage.departed and (passage.works_to or passage.run.to_km is not None)
    return (passage.destination, passage.origin) if comes_back else (passage.destination,)


def ask_about_number(step: Step, typed: str, meant: Meant) -> None:
    question = step.confirm or f"Записать именно № {typed}?"
    step.confirm = f"Поезд № {typed} не значится, а № {meant.train} {meant.where}. {question}"
    step.doubt = True


def _as_planned(now: Situation, layout: Layout, passage: Passage) -> Layout:
    """An express may be planned to take a fraction of the section's usual running time."""
    known = now.awaited(passage.train) if passage.destination == now.code else None
    if not (known and known.running):
        return layout
    minutes = known.running // timedelta(minutes=1)
    return replace(layout, run_minutes=min(layout.run_minutes, minutes))


def asked_if_early(now: Situation, site: Site, passage: Passage, step: Step) -> Step:
    """The step after a departure is the arrival, so one Enter too many would free the line."""
    body = step.call.body if step.call else {}
    question = _REALLY.get(body.get("event") or body.get("kind", ""))
    if not (question and passage.departed_at):
        return step
    layout = _as_planned(now, site.layout, passage)
    if is_too_soon(layout, passage, now.ctx.at):
        step.doubt = True
        step.confirm = (
            f"Поезд № {passage.train} отправлен в {clock(passage.departed_at)}, а время хода — "
            f"{layout.run_minutes} мин. {question}"
        )
    return step
