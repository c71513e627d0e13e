"""Holding a line for an obstruction, hearing of one, and lifting it."""

from journals.api.bodies.permits import ReasonBody
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps.judging import call
from journals.desk.steps.telephoning import key
from journals.rules.clock import clock
from journals.rules.site import Site

USUAL_REASON = "Угроза безопасности движения"


def stop_trains(now: Situation) -> list[Step]:
    """One for each section, numbered for its key. Nothing has to be typed."""
    sections = [each for each in now.sections if each.layout.has(now.code)]
    return [
        Step(
            key=f"obstruct {section.code}",
            label=f"{number} — остановить движение: {section.layout.name}",
            call=call(now, "obstructions", section=section.code),
            fields=[ask(ReasonBody, "reason", "Что случилось", USUAL_REASON, size=34)],
        )
        for number, section in enumerate(sections, 1)
    ]


def notes(site: Site) -> list[str]:
    return [
        f"Препятствие с {clock(each.at)}: {each.reason} ({each.signed_by})"
        for each in site.line.obstructions
    ]


def due_now(now: Situation, site: Site) -> list[Step]:
    section, steps = site.section.code, []
    unheard = [
        line.track
        for line in site.section.lines
        if any(now.code in each.unheard_by for each in line.obstructions)
    ]
    if unheard[:1] == [site.track]:
        step = Step(
            key=key(site, "", "obstruction-heard"),
            label="Препятствие! Принято",
            call=call(now, "obstructions/acknowledge", section=section),
            waiting="Остановите поезда, идущие к препятствию, и сообщите диспетчеру.",
            incoming=True,
        )
        steps.append(step)
    if site.line.obstruction(now.code) and now.may_sign:
        step = Step(
            key=key(site, "", "obstruction-lifted"),
            label="Препятствие устранено",
            call=call(now, "obstructions/lift", section=section, track=site.track),
            fields=[ask(ReasonBody, "reason", "кто доложил")],
            confirm=f"{site.name}: препятствия больше нет?",
            doubt=True,
        )
        steps.append(step)
    return steps
