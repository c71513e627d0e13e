"""How far the newcomer has got, by the journals and the refusal log."""

from dataclasses import astuple, dataclass
from datetime import datetime

from journals.demo.line import HOME, LESSON, PINE
from journals.ledger.models import RefusedCommand
from journals.movements.models import JournalNote, Movement
from journals.permits.models import Permit
from journals.rules.blank_facts import Form
from journals.rules.commands import IssuePermit, Move
from journals.rules.passages import Kind
from journals.rules.refusals import Code
from journals.telephonograms.models import Telephonogram

# This remark in the train journal ends the prepared history; what follows is the newcomer's.
OPENING_NOTE = "Начато учебное занятие"


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    requested: bool
    consented: bool
    printed: bool
    departed: bool
    refused: bool
    arrived: bool

    @property
    def done(self) -> bool:
        return all(astuple(self))


def opened_at() -> datetime:
    notes = JournalNote.objects.filter(station=HOME, text__startswith=OPENING_NOTE)
    return notes.latest("position").recorded_at


def progress() -> Progress:
    since = opened_at()
    recent = {"section": LESSON, "recorded_at__gt": since}
    calls = Telephonogram.objects.filter(**recent).exclude(confirmed_at=None)
    confirmed = set(calls.values_list("sender", "kind").distinct())
    warrants = Permit.objects.filter(**recent, station=HOME, form=Form.DU_50).exclude(number=None)
    refusals = RefusedCommand.objects.filter(
        station=HOME,
        section=LESSON,
        at__gt=since,
        command=IssuePermit.__name__,
        code__in=(Code.LINE_OCCUPIED, Code.LINE_RESERVED),
    )
    return Progress(
        requested=(HOME, Kind.REQUEST) in confirmed,
        consented=(PINE, Kind.CONSENT) in confirmed,
        printed=warrants.exists(),
        departed=Movement.objects.filter(**recent, place=HOME, event=Move.DEPARTURE).exists(),
        refused=refusals.exists(),
        arrived=(PINE, Kind.ARRIVED) in confirmed,
    )
