"""The paper neighbour cannot click, so the checklist tells what it says on the telephone."""

from datetime import datetime

from django.db.models import Max

from journals.demo.line import HOME, NAMES, PAPER, PAPER_OFFICER, QUARRY
from journals.rules.clock import day_bounds, day_of
from journals.rules.lines import Section
from journals.rules.passages import Kind, Passage
from journals.rules.texts import telephonograms as words
from journals.telephonograms.models import Telephonogram


def paper_number(now: datetime) -> int:
    """The number of the paper neighbour's next telephonogram."""
    midnight, _ = day_bounds(day_of(now))
    today = Telephonogram.objects.filter(sender=PAPER, section=QUARRY, at__gte=midnight)
    return int(today.aggregate(last=Max("number"))["last"] or 0) + 1


def on_the_telephone(section: Section, now: datetime) -> str:
    """Empty while it has nothing to say."""
    if section.telephonograms:
        return f"{NAMES[PAPER]} повторила текст по телефону. Приняла {PAPER_OFFICER}: «Верно»."
    for passage in section.line(1).passages:
        if passage.origin == HOME and (text := _answer(section, passage, now)):
            return (
                f"{NAMES[PAPER]} диктует по телефону: «№ {paper_number(now)}. {text}. "
                f"ДСП {PAPER_OFFICER}». Запишите."
            )
    return ""


def _answer(section: Section, passage: Passage, now: datetime) -> str:
    if passage.has_call(Kind.REQUEST) and not passage.has_call(Kind.CONSENT):
        return words.consent(section.layout, 1, passage, PAPER)
    due = passage.has_call(Kind.DEPARTED) and passage.run.to_km is None
    if due and not passage.has_call(Kind.ARRIVED):
        return words.report(section.layout, 1, passage, (Kind.ARRIVED, Kind.ARRIVED), now)
    return ""
