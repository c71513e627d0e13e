"""Total failure, help, and confirming or agreeing a line's state."""

from datetime import datetime

from msgspec import Struct

from journals.api.bodies import station as bodies
from journals.api.bodies.fields import Data
from journals.api.views.base import STATION, CommandView
from journals.ledger.lines import SectionEntry, section_entry
from journals.ledger.write import Result
from journals.rules import commands as c
from journals.rules import events as e


class IncidentEntry(Struct, kw_only=True):
    """What went into the book, and the section as it now stands."""

    text: str
    at: datetime
    section: SectionEntry


class Incident(CommandView):
    answers = IncidentEntry

    def build(self, values: Data) -> c.Command:
        self.section: str = values["section"]
        return super().build(values)

    def answer(self, result: Result) -> object:
        return IncidentEntry(
            text=result.either(e.BookNoted, e.JournalNoted).text,
            at=result.at,
            section=section_entry(result.world.stored_section(self.section)),
        )


class Outages(Incident):
    """Declare total failure of signalling and communications on a section."""

    route = f"{STATION}/outages"
    command, body = c.DeclareOutage, bodies.OutageBody


class Inspections(Incident):
    """Record that the whole line was inspected and found clear."""

    route = f"{STATION}/inspections"
    command, body = c.RecordInspection, bodies.InspectionBody


class Notices(Incident):
    """Record a written notice that has reached the station."""

    route = f"{STATION}/notices"
    command, body = c.ReceiveNotice, bodies.ReceivedNoticeBody


class HelpRequests(Incident):
    """Record that a train, or its banker, stands on the line."""

    route = f"{STATION}/help-requests"
    command, body = c.RequestHelp, bodies.HelpBody


class LineConfirmations(Incident):
    """Confirm one line's trains against paper. The station's `confirmation` covers the rest."""

    route = f"{STATION}/line-confirmations"
    command, body = c.ConfirmLineState, bodies.LineConfirmationBody


class LineAgreements(Incident):
    """Say what is really on a line. It takes effect once the other end says the same."""

    route = f"{STATION}/line-agreements"
    example = {"agreed_with": "Петров"}
    command, body = c.AgreeLineState, bodies.LineAgreementBody


class Obstructions(Incident):
    """Hold a line at once, for something that has no train number. With no `track`, all."""

    route, command = f"{STATION}/obstructions", c.ReportObstruction


class AcknowledgeObstruction(Incident):
    """Say that this station has heard of another's obstruction, which ends the alarm here."""

    route, command = f"{STATION}/obstructions/acknowledge", c.AcknowledgeObstruction


class LiftObstruction(Incident):
    """The station that entered an obstruction says how the line was found to be clear."""

    route, command = f"{STATION}/obstructions/lift", c.LiftObstruction
