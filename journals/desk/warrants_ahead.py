"""Laying a ДУ-50 out while the neighbour is answering, so that printing it only fills in figures.

Any web process may be asked for the PDF, so each reads the latest entries for itself.
Commands know nothing of this, and a wrong guess only costs the time that it would have saved.
"""

import atexit
import logging
import threading
import time
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from operator import attrgetter
from typing import TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from forms_du.printing import prepare_print
from journals.desk.situation import Situation, at_station
from journals.ledger.models import JournalRow, LineChange
from journals.network.authors import SYSTEM
from journals.network.models import Section
from journals.network.prepared import Lookup
from journals.rules.blank_facts import BlankFacts, Form
from journals.rules.commands import IssuePermit
from journals.rules.events import PermitIssued
from journals.rules.kinds import Kind
from journals.rules.layout import StationSetup, Working
from journals.rules.permits.issue import as_written
from journals.rules.refusals import Invalid, Refusal
from journals.telephonograms.models import Telephonogram

Row = TypeVar("Row", bound=JournalRow)
PAUSE_SECONDS = 0.5
BUSY_SHARE = 0.15  # of one core, taken by the rest of the process during a pause
TURN_SECONDS = 0.02  # of processor time; less than one layout, so a turn never makes two
LATEST, FRESH = 100, timedelta(minutes=10)
ANY_TRAIN = "1111"

log = logging.getLogger(__name__)


def _latest(model: type[Row], *columns: str, **wanted: object) -> Lookup[Row]:
    newest = model._default_manager.only("recorded_at", "section", "track", *columns)
    newest = newest.order_by("-position")
    return Lookup(lambda: newest.filter(position__in=newest.values("position")[:LATEST], **wanted))


_REQUESTS = _latest(Telephonogram, "sender", "train", kind=Kind.REQUEST, late=False)
_FREED = _latest(LineChange, working=Working.TELEPHONE, state="free")


@dataclass(frozen=True, slots=True)
class Cue:
    """This station will probably write a warrant soon."""

    station: str
    section: str
    track: int
    train: str


def _cue_of(row: Telephonogram | LineChange) -> Cue | None:
    if isinstance(row, Telephonogram):
        return Cue(row.sender, row.section, row.track, row.train)
    layout = Section.objects.get(code=row.section).layout
    if layout.tracks == 1:
        return None
    # Nobody asks before using the right line of a double one.
    station = layout.start(odd=row.track == layout.right_track(odd=True))
    return Cue(station.code, row.section, row.track, ANY_TRAIN)


def _foreseen(now: Situation, cue: Cue) -> tuple[BlankFacts, StationSetup] | None:
    """The warrant that the officer on duty would sign as the desk fills it in."""
    if now.station.officer is None:
        return None
    odd = cue.station == now.world.section(cue.section).layout.odd_from.code
    command = IssuePermit(
        station=cue.station,
        form=Form.DU_50,
        section=cue.section,
        train=cue.train,
        track=cue.track,
        station_track=now.station_track(cue.train, cue.section, odd=odd) or "1",
    )
    events = as_written(now.world, command, replace(now.ctx, actor=now.station.officer))
    [issued] = (event for event in events if isinstance(event, PermitIssued))
    return issued.permit.facts, now.station.setup


def _prepare(row: Telephonogram | LineChange) -> None:
    try:
        cue = _cue_of(row)
        foreseen = at_station(SYSTEM, cue.station, partial(_foreseen, cue=cue)) if cue else None
    except (Refusal, Invalid, LookupError, ObjectDoesNotExist):
        return  # things have changed since, and there will be no such warrant
    if foreseen:
        prepare_print(*foreseen)


class Preparer:
    def __init__(self) -> None:
        self._done: set[JournalRow] = set()
        self.stopping = threading.Event()

    def take_turn(self) -> None:
        """The newest first. What does not fit waits, until it is no longer among the latest."""
        rows: list[Telephonogram | LineChange] = [*_REQUESTS.all(), *_FREED.all()]
        self._done.intersection_update(rows)
        since, until = timezone.now() - FRESH, time.thread_time() + TURN_SECONDS
        for row in sorted(rows, key=attrgetter("recorded_at"), reverse=True):
            if row.recorded_at > since and row not in self._done:
                self._done.add(row)  # first, so that one which fails is not tried for ever
                _prepare(row)
                if time.thread_time() > until:
                    return

    def run(self) -> None:
        while not self.stopping.is_set():
            if not self._pause_was_quiet():
                continue
            try:
                self.take_turn()
            except (DatabaseError, InterfaceError) as error:  # requests report an outage
                log.info("no warrant is prepared: %s", error)
            except Exception:
                log.exception("a warrant could not be prepared")
            connection.close()  # back to the pool

    def _pause_was_quiet(self) -> bool:
        before = time.process_time()
        stopping = self.stopping.wait(PAUSE_SECONDS)
        return not stopping and time.process_time() - before < PAUSE_SECONDS * BUSY_SHARE


def start() -> None:
    preparer = Preparer()
    thread = threading.Thread(target=preparer.run, name="warrants-ahead", daemon=True)
    thread.start()

    @atexit.register
    def stop() -> None:
        """A layout under way must end before WeasyPrint's fonts are let go of."""
        preparer.stopping.set()
        thread.join(PAUSE_SECONDS)
