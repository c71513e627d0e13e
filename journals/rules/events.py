"""What has happened. A type name and a payload's meaning never change once released."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, ClassVar

from journals.rules.blank_facts import BlankFacts
from journals.rules.commands import (
    Changes,
    IssuePermit,
    Mark,
    Move,
    Particulars,
    Recorded,
    Requester,
    Restriction,
    Standing,
    WriteTelephonogram,
)
from journals.rules.doubt import Cause, Doubt
from journals.rules.layout import Layout, Place, StationSetup, Working
from journals.rules.lines import (
    Claim,
    Dispute,
    InForce,
    Line,
    LineSummary,
    Notice,
    Obstruction,
    OpenOrder,
    Order,
    Reach,
    Telephonogram,
)
from journals.rules.passages import Errand, Passage, Spot
from journals.rules.people import Person
from journals.rules.trains import Category
from journals.rules.yard import LeftWagons, TrackClosure

EVENT_TYPES: dict[str, type["Event"]] = {}


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """Written but not signed. It is judged again when the duty officer signs."""

    id: str
    at: datetime
    late: bool = False
    heard: Telephonogram | None = None  # a departure that is already in the train journal
    telephonogram: WriteTelephonogram | None = None
    permit: IssuePermit | None = None
    text: str = ""
    answers: tuple[str, ...] = ()  # the passages that it is about, unless it opens them


@dataclass(frozen=True, kw_only=True)
class Event:
    """`station` and `section` say who may see it; a private event stays at its station."""

    TYPE: ClassVar[str]
    VERSION: ClassVar[int] = 1
    PRIVATE: ClassVar[bool] = False

    station: str = ""
    section: str = ""

    def __init_subclass__(cls, name: str = "", *, private: bool = False, **more: Any) -> None:
        super().__init_subclass__(**more)
        if name:
            cls.TYPE, cls.PRIVATE = name, private
            EVENT_TYPES[name] = cls


@dataclass(frozen=True, kw_only=True)
class LineEvent(Event):
    track: int


# Set-up and recovery


@dataclass(frozen=True, kw_only=True)
class StationDefined(Event, name="station.defined"):
    """A station or post was added or changed."""

    place: Place
    setup: StationSetup


@dataclass(frozen=True, kw_only=True)
class StationRemoved(Event, name="station.removed"):
    """A station with no history was deleted."""


@dataclass(frozen=True, kw_only=True)
class SectionDefined(Event, name="section.defined"):
    """A section was added or changed."""

    layout: Layout


@dataclass(frozen=True, kw_only=True)
class SectionRemoved(Event, name="section.removed"):
    """A section with no history was deleted."""


@dataclass(frozen=True, kw_only=True)
class UserDefined(Event, name="user.defined"):
    """A user was added or changed."""

    person: Person
    stations: tuple[str, ...]
    active: bool


@dataclass(frozen=True, kw_only=True)
class CategoriesDefined(Event, name="categories.defined"):
    """The train categories were replaced."""

    categories: tuple[Category, ...]


@dataclass(frozen=True, kw_only=True)
class HistoryCut(Event, name="history.cut"):
    """History went back: events that once followed `last_seq` are gone. Take a snapshot."""

    last_seq: int
    backup_taken_at: datetime
    cause: Cause = Cause.RESTORE


@dataclass(frozen=True, kw_only=True)
class LineDoubted(LineEvent, name="line.doubted"):
    """The line's state is unknown until these stations confirm it."""

    awaiting: tuple[str, ...]
    doubt: Doubt | None = None


@dataclass(frozen=True, kw_only=True)
class LineConfirmed(LineEvent, name="line.confirmed"):
    """An officer checked the line's state against the paper record."""

    listed: str = ""


@dataclass(frozen=True, kw_only=True)
class StationDoubted(Event, name="station.doubted"):
    """The station's warnings, tracks and numbers are unknown until it confirms them."""

    doubt: Doubt


@dataclass(frozen=True, kw_only=True)
class StationConfirmed(Event, name="station.confirmed"):
    """The station's record was checked against paper, by its officer or on an officer's word."""

    on_word_of: str = ""


@dataclass(frozen=True, kw_only=True)
class DistrictDoubted(Event, name="district.doubted"):
    """The dispatcher is asked where the numbers of orders and warnings stand."""

    district: str
    doubt: Doubt


@dataclass(frozen=True, kw_only=True)
class DistrictConfirmed(Event, name="district.confirmed"):
    """The dispatcher has checked those numbers against paper."""

    district: str


class Numbered(StrEnum):
    TELEPHONOGRAMS = "telephonograms"
    STATION = "station"  # blanks, and the station's own orders
    ORDERS = "orders"
    WARNINGS = "warnings"


@dataclass(frozen=True, kw_only=True)
class NumberContinued(Event, name="number.continued"):
    """Paper has used the numbers up to this one. `key` is the day or month, and the series."""

    of: Numbered
    key: str
    number: int
    district: str = ""


# Shifts and notes


@dataclass(frozen=True, kw_only=True)
class ShiftTaken(Event, name="shift.taken"):
    """A duty officer took the station, or an operator joined."""

    id: str
    person: Person
    at: datetime
    irregular: str = ""


@dataclass(frozen=True, kw_only=True)
class HandoverOffered(Event, name="shift.handover_offered"):
    """The outgoing officer recorded counters and inventory, and stays responsible."""

    to: Person
    at: datetime
    counters: dict[str, int] = field(default_factory=dict)
    inventory: str = ""


@dataclass(frozen=True, kw_only=True)
class ShiftEnded(Event, name="shift.ended"):
    """A person's duty at the station ended."""

    person: Person
    at: datetime


@dataclass(frozen=True, kw_only=True)
class NeighbourShiftRecorded(Event, name="shift.neighbour_recorded"):
    """The surnames on duty at a neighbour outside the system."""

    neighbour: str
    duty_officer: str
    operator: str = ""
    late: bool = False  # those of an earlier shift, good only for history


class NoteKind(StrEnum):
    HANDOVER = "handover"
    NEIGHBOUR_SHIFT = "neighbour_shift"
    WORKING = "working"
    NOTICE = "notice"
    INSPECTION = "inspection"
    AUDIT = "audit"
    HELP = "help"
    REMARK = "remark"


@dataclass(frozen=True, kw_only=True)
class JournalNoted(Event, name="train_journal.noted"):
    """An entry across the page of the train journal."""

    kind: NoteKind
    text: str
    irregular: str = ""


@dataclass(frozen=True, kw_only=True)
class BookNoted(Event, name="telephonogram_book.noted"):
    """An entry other than a telephonogram in `station`'s book for `section`."""

    kind: NoteKind
    text: str
    track: int | None = None


# Telephonograms


@dataclass(frozen=True, kw_only=True)
class TelephonogramDrafted(Event, name="telephonogram.drafted", private=True):
    """Written, and awaiting the duty officer's signature."""

    telephonogram: Telephonogram
    draft: Draft


@dataclass(frozen=True, kw_only=True)
class TelephonogramVoided(Event, name="telephonogram.voided", private=True):
    """A draft was crossed out as «Недействительна»."""

    id: str


@dataclass(frozen=True, kw_only=True)
class TelephonogramSent(Event, name="telephonogram.sent"):
    """Signed, numbered and sent. What restricts counts from now."""

    telephonogram: Telephonogram


@dataclass(frozen=True, kw_only=True)
class TelephonogramReadBack(Event, name="telephonogram.read_back"):
    """The receiver repeated the text."""

    id: str
    by: Person


@dataclass(frozen=True, kw_only=True)
class TelephonogramConfirmed(LineEvent, name="telephonogram.confirmed"):
    """«Верно». What permits counts from now."""

    id: str
    at: datetime
    received_by: str = ""
    late: bool = False
    confirmed_by: str = ""  # if not the one who made the entry


@dataclass(frozen=True, kw_only=True)
class TelephonogramCountersigned(Event, name="telephonogram.countersigned"):
    """The duty officer signed a telephonogram that an operator took."""

    id: str


# Passages


@dataclass(frozen=True, kw_only=True)
class PassageOpened(LineEvent, name="passage.opened"):
    """A train's use of a line began; it holds the line only once reserved or departed."""

    passage: Passage


class Ending(StrEnum):
    COMPLETED = "completed"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"
    IMPLIED = "implied"  # a later train's arrival proves it is in
    AGREED = "agreed"  # both ends say that it is not on the line


@dataclass(frozen=True, kw_only=True)
class PassageEnded(LineEvent, name="passage.ended"):
    """The passage no longer concerns the line."""

    passage: str
    train: str
    ending: Ending


@dataclass(frozen=True, kw_only=True)
class PostLeft(LineEvent, name="passage.left_post"):
    """A train held at a block post's signal moved on, clearing the section behind."""

    passage: str
    at: datetime


@dataclass(frozen=True, kw_only=True)
class PostPassedBack(LineEvent, name="passage.back_past_post"):
    """A train that worked beyond a block post has come back past it."""

    passage: str


@dataclass(frozen=True, kw_only=True)
class PassageDoubted(LineEvent, name="passage.doubted"):
    """The train may be anywhere on the line, and nothing may follow it."""

    passage: str


@dataclass(frozen=True, kw_only=True)
class HelpRequested(LineEvent, name="passage.help_requested"):
    """A train, or what it left behind, stands on the line."""

    id: str
    passage: str
    train: str
    spot: Spot
    banker: bool = False
    at: datetime | None = None
    irregular: str = ""
    late: bool = False


# Permits


@dataclass(frozen=True, slots=True, kw_only=True)
class Leg:
    """What a ДУ-61 tells its train about one section, and until when."""

    section: str
    odd: bool
    warnings: tuple[str, ...]
    until: datetime
    onward: str = ""  # the next section of the route


@dataclass(frozen=True, kw_only=True)
class Permit:
    id: str
    facts: BlankFacts
    text: str
    track: int | None = None
    passage: str = ""
    sections: tuple[str, ...] = ()  # the route of a ДУ-61
    legs: tuple[Leg, ...] = ()
    notice: str = ""
    notice_text: str = ""
    right_before: str = ""
    park_order_number: int | None = None
    park_order: str = ""
    late: bool = False
    binds: bool = False  # late, but a driver holds it


@dataclass(frozen=True, kw_only=True)
class PermitDrafted(Event, name="permit.drafted", private=True):
    """A blank was filled in and awaits the duty officer's signature. It grants nothing."""

    permit: Permit
    draft: Draft


@dataclass(frozen=True, kw_only=True)
class PermitDraftAnnulled(Event, name="permit.draft_annulled", private=True):
    """An unsigned blank was discarded."""

    id: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class PermitIssued(Event, name="permit.issued"):
    """A blank was signed and numbered."""

    permit: Permit


@dataclass(frozen=True, kw_only=True)
class PermitAnnulled(Event, name="permit.annulled"):
    """An unused blank lost its force."""

    id: str
    reason: str
    sections: tuple[str, ...] = ()  # of a ДУ-61


@dataclass(frozen=True, kw_only=True)
class PermitUsed(Event, name="permit.used"):
    """The train left on this blank, or the notice was delivered."""

    id: str


@dataclass(frozen=True, kw_only=True)
class PermitRevived(Event, name="permit.revived"):
    """The departure was taken back, so the blank is live again."""

    id: str


@dataclass(frozen=True, kw_only=True)
class PermitPrinted(Event, name="permit.printed"):
    """The blank's PDF was produced."""

    id: str


# Movements


@dataclass(frozen=True, kw_only=True)
class MovementRecorded(LineEvent, name="movement.recorded"):
    """A departure, arrival or return at `place`. A pass is an arrival and a departure."""

    id: str
    place: str
    event: Move
    train: str
    odd: bool
    at: datetime
    visit: str
    passage: str = ""
    station_track: str = ""
    passing: bool = False
    complete: bool = True
    held_at_post: bool = False
    brought_in_by: str = ""
    errand: Errand | None = None
    visit_has_arrival: bool = False
    staff_number: str = ""
    staff_note: str = ""
    mark: Mark | None = None
    notes: tuple[str, ...] = ()
    particulars: Particulars = Particulars()
    irregular: str = ""
    late: bool = False
    to_siding: bool = False
    with_banker: bool = False
    stands: bool = False  # a train that returned stays on record at the station
    warnings: tuple[str, ...] = ()  # those of `notes` that call for precautions

    @property
    def is_reported(self) -> bool:
        return self.place != self.station


@dataclass(frozen=True, kw_only=True)
class MovementCorrected(Event, name="movement.corrected"):
    """New values for a movement; the old ones stay readable."""

    id: str
    movement: Recorded
    changes: Changes
    reason: str
    replayed: bool = False  # `line.replayed` follows for each line that this changes
    text_only: bool = False  # it changes no line
    passage: str | None = None  # the one that the movement now belongs to


@dataclass(frozen=True, kw_only=True)
class TakeBackAsked(Event, name="movement.take_back_asked"):
    """A departure without a permit is said to be an error; the other end must confirm."""

    movement: Recorded
    reason: str


@dataclass(frozen=True, kw_only=True)
class MovementTakenBack(Event, name="movement.taken_back"):
    """The movement was recorded in error."""

    movement: Recorded
    reason: str = ""
    confirmed_by: str = ""
    replayed: bool = False
    text_only: bool = False


@dataclass(frozen=True, kw_only=True)
class LineReplayed(LineEvent, name="line.replayed"):
    """The line as its recent facts give it, now that one is corrected or taken back."""

    line: Line


@dataclass(frozen=True, kw_only=True)
class TrainRenumbered(Event, name="train.renumbered"):
    """A train standing at the station goes on under another number."""

    id: str
    visit: str
    train: str
    new_train: str


@dataclass(frozen=True, kw_only=True)
class PassageRenumbered(LineEvent, name="passage.renumbered"):
    """A train held at a block post's signal will go on under another number."""

    passage: str
    new_train: str


@dataclass(frozen=True, kw_only=True)
class DelayExplained(Event, name="train.delay_explained"):
    """It takes the place of an earlier reason on the same row of the train journal."""

    visit: str
    train: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class TrainExpected(Event, name="train.expected"):
    """A planned call, from the dispatcher's system, in place of those under `key` and `replaces`.

    With no `key`, it replaces the call of that day that has the same digits.
    """

    train: str
    arrives_at: datetime | None = None
    departs_at: datetime | None = None
    index: str = ""
    wagons: int | None = None
    mass: int | None = None
    from_section: str = ""
    to_section: str = ""
    withdrawn: bool = False
    run: str = ""
    station_track: str = ""
    key: str = ""
    replaces: str = ""


# Station tracks


@dataclass(frozen=True, kw_only=True)
class TrainPlaced(Event, name="train.placed"):
    """A train was formed on a station track, or moved to it from another."""

    standing: Standing


@dataclass(frozen=True, kw_only=True)
class TrainEnded(Event, name="train.ended"):
    """A train that stood at the station was broken up, or ended its run and was taken away."""

    visit: str
    train: str


@dataclass(frozen=True, kw_only=True)
class WagonsLeft(Event, name="station_track.wagons_left"):
    """These are now the wagons on the track that belong to no train."""

    wagons: LeftWagons


@dataclass(frozen=True, kw_only=True)
class WagonsRemoved(Event, name="station_track.wagons_removed"):
    """The wagons were taken off the track, or formed into a train."""

    station_track: str


@dataclass(frozen=True, kw_only=True)
class TrackClosed(Event, name="station_track.closed"):
    """The station track takes no train."""

    closure: TrackClosure


@dataclass(frozen=True, kw_only=True)
class TrackOpened(Event, name="station_track.opened"):
    """The station track takes trains again."""

    station_track: str


# Orders and the lines they change


@dataclass(frozen=True, kw_only=True)
class OrderIssued(Event, name="order.issued"):
    """The dispatcher's order was registered."""

    order: Order
    from_notebook: bool = False  # the dispatcher's own book goes on after its number


@dataclass(frozen=True, kw_only=True)
class OrderAcknowledged(Event, name="order.acknowledged"):
    """One station acknowledged the order, or was told «Выполняйте» by `confirmed_by`."""

    id: str
    at: datetime
    received_by: str = ""
    confirmed_by: str = ""


@dataclass(frozen=True, kw_only=True)
class OrderAddressed(Event, name="order.addressed"):
    """An order that belongs to no section awaits this station."""

    order: Order


@dataclass(frozen=True, kw_only=True)
class OrderReadBack(Event, name="order.read_back"):
    """The station repeated the order, and awaits «Выполняйте»."""

    id: str
    by: str


@dataclass(frozen=True, kw_only=True)
class OrderDictated(Event, name="order.dictated"):
    """A station that keeps its book on paper repeated the order, and was told «Выполняйте»."""

    id: str
    received_by: str
    confirmed_by: str


@dataclass(frozen=True, kw_only=True)
class OrderToldToDriver(Event, name="order.told_to_driver"):
    """A driver was given the order, by the dispatcher or `through` a station."""

    id: str
    driver: str
    by: str
    through: str = ""


@dataclass(frozen=True, kw_only=True)
class OrderTookEffect(LineEvent, name="order.took_effect"):
    """The order now stands on the line, or has ended others that did."""

    order: InForce


@dataclass(frozen=True, kw_only=True)
class DistrictTaken(Event, name="dispatcher_shift.taken"):
    """A dispatcher took duty. It tells of the whole district, so it belongs to no station."""

    id: str
    district: str
    by: str
    at: datetime
    in_force: tuple[str, ...]
    relieves: str = ""  # the shift that this ends


@dataclass(frozen=True, kw_only=True)
class DistrictShiftChanged(Event, name="dispatcher_shift.changed"):
    """A dispatcher took duty or signed the handover: read `GET /dispatcher-shifts`."""

    district: str


@dataclass(frozen=True, kw_only=True)
class DistrictHandedOver(Event, name="dispatcher_shift.handed_over"):
    """The dispatcher signed the handover, and stays responsible until another takes duty."""

    id: str
    district: str
    at: datetime
    in_force: tuple[str, ...]
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class OrderCancelled(Event, name="order.cancelled"):
    """The order was cancelled or overtaken before it had its effect."""

    id: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class OrderServed(Event, name="order.served"):
    """The train for which the order was given has left."""

    id: str


@dataclass(frozen=True, kw_only=True)
class OrderRevived(Event, name="order.revived"):
    """The departure was taken back, so the order awaits its train again."""

    order: OpenOrder


@dataclass(frozen=True, kw_only=True)
class ControlChanged(Event, name="station.control_changed"):
    """A centrally controlled station went to reserve control, or back."""

    on_reserve: bool


@dataclass(frozen=True, kw_only=True)
class LineClosed(LineEvent, name="line.closed"):
    """The line takes only trains on ДУ-64."""

    late_at: datetime | None = None  # the closure's time, if it was entered late


@dataclass(frozen=True, kw_only=True)
class LineOpened(LineEvent, name="line.opened"):
    """The line is open again."""

    at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class LineReached(LineEvent, name="line.reached"):
    """These trains of another section are authorised into the line, past a block post."""

    by: tuple[Reach, ...]


@dataclass(frozen=True, kw_only=True)
class LineStateClaimed(LineEvent, name="line.state_claimed"):
    """One end says what is really on the line, and awaits the other end's word."""

    claim: Claim


@dataclass(frozen=True, kw_only=True)
class LineStateAgreed(LineEvent, name="line.state_agreed"):
    """Both ends have said what is really on the line."""


@dataclass(frozen=True, kw_only=True)
class WorkingChanged(LineEvent, name="line.working_changed"):
    """The line is now worked this way; a total failure is over."""

    working: Working
    single_line_rules: bool = False


@dataclass(frozen=True, kw_only=True)
class LineChanged(Event, name="line.changed"):
    """The line's new state, in full. These events alone keep a mirror of the lines current."""

    line: LineSummary


# Work on paper


class RowOutcome(StrEnum):
    ENTERED = "entered"
    MERGED = "merged"
    DISPUTED = "disputed"


@dataclass(frozen=True, kw_only=True)
class PaperRowEntered(Event, name="paper.row_entered", private=True):
    """A row of the station's notebook is in the journal, as `entry`."""

    row: str
    fingerprint: str
    outcome: RowOutcome
    entry: str
    text: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class TelephonogramMatched(Event, name="telephonogram.matched"):
    """The other station's copy agrees, and gives that station's own signature."""

    id: str
    signed_by: str = ""
    received_by: str = ""


@dataclass(frozen=True, kw_only=True)
class MovementMatched(LineEvent, name="movement.matched"):
    """A station's own entry takes the place of what its neighbour had written down for it."""

    movement: MovementRecorded
    reported_visit: str


@dataclass(frozen=True, kw_only=True)
class ArrivalJoined(LineEvent, name="movement.arrival_joined"):
    """An arrival that was entered before its departure belongs to this passage."""

    id: str
    passage: str
    train: str
    at: datetime


@dataclass(frozen=True, kw_only=True)
class LineDisputed(LineEvent, name="line.disputed"):
    """Two stations' books disagree, and the line is unknown until both have answered."""

    dispute: Dispute


@dataclass(frozen=True, kw_only=True)
class TelephonogramDisputed(Event, name="telephonogram.disputed"):
    """Each book keeps its own version, and `sender` numbers on from its own book."""

    books: dict[str, str]  # the station of each version
    text: str
    sender: str
    at: datetime
    heard_number: int  # in the receiver's version
    last_number: int


@dataclass(frozen=True, kw_only=True)
class PaperMarkChanged(Event, name="station.paper_mark_changed"):
    """The station was marked «работает на бумаге», or is back in the system."""

    on_paper: bool
    at: datetime
    by: str


# Total failure


@dataclass(frozen=True, kw_only=True)
class OutageDeclared(Event, name="outage.declared"):
    """Communications have failed on the section, and unless `block_works` signalling too."""

    block_works: bool = False
    first_at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class LineInspected(LineEvent, name="outage.line_inspected"):
    """The whole line was seen to be clear."""


@dataclass(frozen=True, kw_only=True)
class RightPassed(LineEvent, name="outage.right_passed"):
    """`to` may send the next train, once it has received `notice_on_its_way`."""

    to: str
    given_by: str = ""
    notice_on_its_way: str = ""
    next_train: str = ""
    next_at: datetime | None = None
    noticed_at: datetime | None = None  # if a new notice has spoken


@dataclass(frozen=True, kw_only=True)
class NoticeEntered(LineEvent, name="outage.notice_entered"):
    """A notice was handed over earlier, and the journal knows of no later one."""

    notice: Notice


@dataclass(frozen=True, kw_only=True)
class NoticeAwaited(LineEvent, name="outage.notice_awaited"):
    """A train came from outside the system, and its notice is still to be entered."""

    train: str
    passage: str = ""  # if nobody has recorded its departure


# The inspection journal


@dataclass(frozen=True, kw_only=True)
class FaultRecorded(Event, name="fault.recorded"):
    """A row in ДУ-46: what was found, and who was notified."""

    id: str
    number: int
    at: datetime
    text: str
    track: int | None
    block_failed: bool
    seal_removed: bool
    counters: dict[str, int]
    reported_by: str
    notified: str
    notified_at: datetime
    notified_via: str
    dispatcher_told: bool
    signed_by: str
    late: bool = False


@dataclass(frozen=True, kw_only=True)
class FaultAttended(Event, name="fault.attended"):
    """The maintainer has come."""

    id: str
    at: datetime
    attended_by: str


@dataclass(frozen=True, kw_only=True)
class FaultRepaired(Event, name="fault.repaired"):
    """The maintainer and the officer have signed the repair."""

    id: str
    text: str
    cause: str
    counters: dict[str, int]
    repaired_by: str
    signed_by: str


# Warnings


@dataclass(frozen=True, kw_only=True)
class WarningIssued(Event, name="warning.issued"):
    """A row in the warning book."""

    id: str
    number: int
    district: str
    at: datetime
    restriction: Restriction
    signed_by: str
    requester: Requester | None = None
    requested_by: str = ""
    extends: str = ""
    late: bool = False
    reason: str = ""
    may_cancel: str = ""


@dataclass(frozen=True, kw_only=True)
class WarningCancelled(Event, name="warning.cancelled"):
    """The warning no longer applies."""

    id: str
    signed_by: str
    reason: str = ""
    requested_by: str = ""
    superior: bool = False


@dataclass(frozen=True, kw_only=True)
class WarningsCarried(Event, name="warning.carried"):
    """A train left an issuing station with these ДУ-61, which serve no other on the section."""

    movement: str
    permits: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class LineObstructed(LineEvent, name="line.obstructed"):
    """A station holds the line for an obstruction, or another has acknowledged that."""

    obstruction: Obstruction


@dataclass(frozen=True, kw_only=True)
class ObstructionLifted(LineEvent, name="line.obstruction_lifted"):
    """The station that held the line for an obstruction no longer does."""
