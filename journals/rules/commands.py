"""Everything that can be asked of the journals."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Annotated, ClassVar

from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.doubt import Cause, Doubt
from journals.rules.inputs import (
    CHOICE,
    GROUP,
    Code,
    DistrictName,
    Flag,
    Input,
    Km,
    Label,
    Locomotive,
    Mass,
    Minutes,
    Moment,
    Picket,
    Reading,
    RunName,
    Speed,
    Surname,
    Time,
    Track,
    Train,
    TrainIndex,
    Trains,
    Wagons,
    Words,
    up_to,
    whole,
)
from journals.rules.kinds import Move as Move
from journals.rules.layout import Layout, Place, StationSetup
from journals.rules.lines import OrderKind
from journals.rules.order_kinds import Help, Recovery, Works
from journals.rules.passages import Errand, Kind, Run, Spot
from journals.rules.people import (
    ADMINS,
    DISPATCHERS,
    OFFICERS,
    SIGNERS,
    STATION_STAFF,
    WRITERS,
    Person,
    Role,
)
from journals.rules.plan import Call
from journals.rules.trains import Category


@dataclass(frozen=True, slots=True, kw_only=True)
class Context:
    """Who asks, and when. `token` is unique to the command and seeds the ids of its entries."""

    actor: Person
    stations: frozenset[str]
    at: datetime
    token: str
    late: bool = False
    warning_horizon: timedelta = timedelta(hours=12)

    def new_id(self, letter: str) -> str:
        return self.token + letter


@dataclass(frozen=True, slots=True, kw_only=True)
class Command:
    """One that states no `roles` is open to nobody. See `inputs` for the types of its fields."""

    roles: ClassVar[frozenset[Role]] = frozenset()


@dataclass(frozen=True, slots=True, kw_only=True)
class StationCommand(Command):
    station: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Incoming:
    number: int
    signed_by: str


# Shifts


@dataclass(frozen=True, slots=True, kw_only=True)
class TakeDuty(StationCommand):
    roles = STATION_STAFF

    irregular: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class HandOver(StationCommand):
    roles = OFFICERS

    to: Person
    counters: dict[str, int] = field(default_factory=dict)
    inventory: Annotated[str, up_to(1000)] = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class LeaveDuty(StationCommand):
    roles = STATION_STAFF


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordNeighbourShift(StationCommand):
    roles = WRITERS

    neighbour: str
    duty_officer: Surname
    operator: Surname = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteNote(StationCommand):
    """A line across the train journal: the officer's remark or an inspector's entry."""

    roles = WRITERS | {Role.INSPECTOR}

    text: Annotated[str, up_to(1000)]


# Telephonograms


@dataclass(frozen=True, slots=True, kw_only=True)
class Follower:
    """The second train of a pair that follows by time interval."""

    train: Train
    minutes: Minutes
    to_km: Km | None = None
    hazards: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteTelephonogram(StationCommand):
    roles = WRITERS

    section: Code
    kind: Kind
    train: Train = ""
    track: Track | None = None
    draft: Flag = False
    run: Run = Run()
    keep_number: Flag = False
    then_request: Train = ""
    follower: Follower | None = None
    to_post: Code = ""
    towards: Code = ""
    party: Code = ""  # the other party, where three take part
    staffs: Annotated[int, whole(0, 999)] | None = None
    incoming: Incoming | None = None
    time: Time | None = None
    irregular: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TelephonogramCommand(StationCommand):
    telephonogram: str
    section: str


@dataclass(frozen=True, slots=True, kw_only=True)
class SignTelephonogram(TelephonogramCommand):
    roles = SIGNERS


@dataclass(frozen=True, slots=True, kw_only=True)
class VoidTelephonogram(TelephonogramCommand):
    roles = WRITERS

    was_sent: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadBack(TelephonogramCommand):
    roles = WRITERS


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmTelephonogram(TelephonogramCommand):
    roles = WRITERS

    received_by: Surname = ""


# Permits


@dataclass(frozen=True, slots=True, kw_only=True)
class IssuePermit(StationCommand):
    roles = WRITERS

    form: Form
    section: Code = ""
    train: Train = ""
    station_track: Label = ""
    track: Track | None = None
    draft: Flag = False
    keep_number: Flag = False
    for_banker: Flag = False
    shunting: Flag = False
    run: Run = Run()
    to_post: Code = ""
    post_signal_faulty: Flag = False
    park_officer: Surname = ""
    item: Annotated[int, whole(1, 2)] | None = None
    signal: Label = ""
    route_signal: Flag = False
    group_signal: Flag = False
    first_block_unknown: Flag = False
    then: NoticeKind | None = None
    next_train: Train = ""
    next_at: Moment | None = None
    locomotive: Locomotive = ""
    works_to: Spot | None = None
    purpose: Words = ""
    helps: Train = ""
    another_train: Flag = False
    sections: Annotated[tuple[Code, ...], Input("list", 1, 100)] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class SignPermit(StationCommand):
    roles = SIGNERS

    permit: str
    section: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class AnnulPermit(StationCommand):
    roles = WRITERS

    permit: str
    form: Form
    status: str
    section: str = ""
    sections: tuple[str, ...] = ()  # of a ДУ-61
    reason: Words


@dataclass(frozen=True, slots=True, kw_only=True)
class LogPrint(StationCommand):
    roles = frozenset(Role)

    permit: str
    signed: bool = True


# Movements


LEAVING = (Move.DEPARTURE, Move.SHUNTING)


class MarkKind(StrEnum):
    RADIO_ORDER = "RS"
    CALLING_ON = "PS"
    WRITTEN = "PR"


@dataclass(frozen=True, slots=True, kw_only=True)
class Mark:
    """How a signal at danger was passed (G/45)."""

    kind: Annotated[MarkKind, CHOICE]
    order_number: Annotated[int, whole(1, 9999)] | None = None
    time: Time | None = None
    signal: Label = ""
    signal_open: Flag = False  # it is open, but the driver cannot tell (2/4, 3/11)


@dataclass(frozen=True, slots=True, kw_only=True)
class Particulars:
    """The train journal's columns that no rule depends on."""

    index: TrainIndex = ""
    wagons: Wagons | None = None
    mass: Mass | None = None
    locomotive: Locomotive = ""
    driver: Surname = ""
    scheduled_at: Moment | None = None
    note: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordMovement(StationCommand):
    roles = WRITERS

    event: Move
    train: Train
    station_track: Label = ""
    from_section: Code = ""
    to_section: Code = ""
    track: Track | None = None
    to_track: Track | None = None  # on a pass, where the line ahead differs from the one behind
    complete: Flag = True  # with `clears`, said of the train that is brought in
    with_banker: Flag = False  # the banker that was to come back has failed to detach
    keep_number: Flag = False
    another_train: Flag = False  # not the one that is out under this number
    staff_number: Label = ""
    to_staff_number: Label = ""  # on a pass, the staff for the section ahead
    staff_from_train: Train = ""
    arrival_counter: Reading | None = None
    follower: Follower | None = None  # under the staff system, where no request names it
    run: Run = Run()
    works_to: Spot | None = None  # a neighbour's train on ДУ-64, as reported
    helps: Train = ""
    to_post: Code = ""
    towards: Code = ""
    to_siding: Flag = False
    agreed_with: Surname = ""
    irregular: Words = ""
    clears: Train = ""
    mark: Mark | None = None
    arrival_mark: Mark | None = None
    reported_from: Code = ""
    particulars: Particulars = Particulars()


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    """A train that has arrived and not left; its departure goes on the same journal row."""

    train: str
    visit: str
    since: datetime
    station_track: str
    from_section: str
    particulars: Particulars = Particulars()
    returned: bool = False  # its row is full, or it was formed here: its departure begins one
    moved_at: datetime | None = None  # from the track that it came onto

    @property
    def on_track_since(self) -> datetime:
        return self.moved_at or self.since


@dataclass(frozen=True, slots=True, kw_only=True)
class Recorded:
    """A past movement, as the train journal has it now."""

    id: str
    station: str  # whose journal has it
    place: str  # where it happened
    event: Move
    train: str
    section: str
    track: int
    passage: str
    visit: str
    odd: bool
    at: datetime
    errand: Errand | None = None
    taken_back: bool = False
    not_before: datetime | None = None
    not_after: datetime | None = None
    arrived_as: Standing | None = None  # for a departure, the arrival on the same row
    went_on_at: datetime | None = None  # for an arrival, the departure on the same row


@dataclass(frozen=True, slots=True, kw_only=True)
class Changes:
    """Corrected values; None leaves a value alone."""

    train: str | None = None
    time: Time | None = None
    station_track: Label | None = None
    index: TrainIndex | None = None
    wagons: Wagons | None = None
    mass: Mass | None = None
    locomotive: Locomotive | None = None
    driver: Surname | None = None
    note: Words | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CorrectMovement(StationCommand):
    roles = WRITERS

    movement: Recorded
    other_half: Recorded | None = None  # a pass is an arrival and a departure
    changes: Changes
    reason: Words
    irregular: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TakeBackMovement(StationCommand):
    roles = SIGNERS

    movement: Recorded
    brought_in: Recorded | None = None
    reason: Words


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmTakeBack(StationCommand):
    roles = SIGNERS

    movement: Recorded
    confirmed_by: Surname = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RenumberTrain(StationCommand):
    roles = WRITERS

    train: Train
    new_train: Train


@dataclass(frozen=True, slots=True, kw_only=True)
class NoteDelay(StationCommand):
    """A train for which a staff was drawn or a signal cleared does not leave."""

    roles = WRITERS

    section: Code
    train: Train


@dataclass(frozen=True, slots=True, kw_only=True)
class ExplainDelay(StationCommand):
    """Why the train of this movement is late. The dispatcher may say so at any station (19/4)."""

    roles = WRITERS

    movement: Recorded
    reason: Words


@dataclass(frozen=True, slots=True, kw_only=True)
class ExpectTrain(StationCommand):
    roles = DISPATCHERS

    train: Train
    arrives_at: Moment | None = None
    departs_at: Moment | None = None
    index: TrainIndex = ""
    wagons: Wagons | None = None
    mass: Mass | None = None
    from_section: Code = ""
    to_section: Code = ""
    withdrawn: Flag = False
    run: RunName = ""
    station_track: Label = ""
    known: tuple[Call, ...] | None = None  # the train's calls in the plan, if they were looked up


# Station tracks


@dataclass(frozen=True, slots=True, kw_only=True)
class FormTrain(StationCommand):
    """Of the wagons left on the track, if there are any, unless `wagons_stay`."""

    roles = WRITERS

    train: Train
    station_track: Label
    wagons: Wagons | None = None
    wagons_stay: Flag = False
    irregular: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class StandingCommand(StationCommand):
    train: Train
    from_track: Label = ""  # where two stand under one number


@dataclass(frozen=True, slots=True, kw_only=True)
class MoveTrain(StandingCommand):
    roles = WRITERS

    station_track: Label
    irregular: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class EndTrain(StandingCommand):
    roles = WRITERS

    broken_up: Flag = False  # its wagons stay on the track


@dataclass(frozen=True, slots=True, kw_only=True)
class TrackCommand(StationCommand):
    station_track: Label


@dataclass(frozen=True, slots=True, kw_only=True)
class LeaveWagons(TrackCommand):
    roles = WRITERS

    wagons: Wagons | None = None
    explosives: Flag = False
    note: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RemoveWagons(TrackCommand):
    roles = WRITERS


@dataclass(frozen=True, slots=True, kw_only=True)
class CloseTrack(TrackCommand):
    roles = WRITERS

    reason: Words


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenTrack(TrackCommand):
    roles = SIGNERS


# Orders and warnings


@dataclass(frozen=True, slots=True, kw_only=True)
class IssueOrder(Command):
    roles = DISPATCHERS

    kind: OrderKind
    section: Code = ""
    track: Track | None = None
    train: Train = ""
    station: Code = ""
    reason: Words = ""
    text: Annotated[str, up_to(2000)] = ""
    signal: Label = ""
    minutes: Minutes | None = None
    single_line_rules: Flag = False
    behind_work_trains: Flag = False
    keep_number: Flag = False
    signed_by: Surname = ""
    works: Annotated[Works, GROUP] | None = None
    help: Annotated[Help, GROUP] | None = None
    recovery: Annotated[Recovery, GROUP] | None = None
    other_train: Train = ""
    to: Code = ""
    station_track: Label = ""
    km: Km | None = None
    picket: Picket | None = None
    person: Annotated[str, up_to(120)] = ""  # post and surname
    driver: Surname = ""
    district: DistrictName = ""
    stations: Annotated[tuple[Code, ...], Input("list", most=500)] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class CancelOrder(Command):
    roles = DISPATCHERS

    order: str
    section: str
    reason: str = ""
    signed_by: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceiveOrder(StationCommand):
    """An order, or an order's cancellation, taken by telephone."""

    roles = WRITERS

    order: IssueOrder | None = None
    cancels: CancelOrder | None = None
    incoming: Incoming


@dataclass(frozen=True, slots=True, kw_only=True)
class AcknowledgeOrder(StationCommand):
    roles = WRITERS

    order: str
    section: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOrderBack(StationCommand):
    roles = WRITERS

    order: str
    section: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Registered:
    """An order as ДУ-58 has it now."""

    id: str
    number: int
    at: datetime
    section: str
    stations: tuple[str, ...]
    cancelled: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmOrder(Command):
    """«Выполняйте»: to all that have read the order back, or to `station` alone."""

    roles = DISPATCHERS

    order: Registered
    station: Code = ""
    received_by: Surname = ""  # who repeated it at a station that keeps its book on paper
    signed_by: Surname = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TellDriver(Command):
    roles = DISPATCHERS

    order: Registered
    driver: Surname
    signed_by: Surname = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class PassOrderToDriver(StationCommand):
    roles = WRITERS

    order: Registered
    driver: Surname


@dataclass(frozen=True, slots=True, kw_only=True)
class TakeDistrict(Command):
    roles = DISPATCHERS

    district: DistrictName = ""
    signed_by: Surname = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class HandDistrictOver(Command):
    roles = DISPATCHERS

    district: DistrictName = ""
    note: Annotated[str, up_to(1000)] = ""
    signed_by: Surname = ""


class Requester(StrEnum):
    """Who asks for a warning, which limits its term."""

    FOREMAN = "foreman"
    UNIT_CHIEF = "unit_chief"
    OWNER_REPRESENTATIVE = "owner_representative"
    OWNER = "owner"


@dataclass(frozen=True, slots=True, kw_only=True)
class Restriction:
    """What a warning tells the driver."""

    section: Code
    track: Track | None = None
    km_from: Km
    km_to: Km
    picket_from: Picket | None = None
    picket_to: Picket | None = None
    speed: Speed | None = None
    stop_speed: Speed | None = None
    conditions: Annotated[str, up_to(300)] = ""
    starts_at: Moment
    ends_at: Moment | None = None
    train: Train = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class IssueWarning(Command):
    roles = DISPATCHERS | OFFICERS

    restriction: Restriction
    requester: Annotated[Requester, CHOICE] | None = None
    requested_by: Surname = ""
    reason: Words = ""
    may_cancel: Surname = ""  # whom the request entrusts with cancelling it
    extends: Annotated[str, up_to(32)] = ""
    signed_by: Surname = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class CancelWarning(Command):
    roles = DISPATCHERS | OFFICERS

    warning: str
    section: str
    set_by: str = ""  # who asked for the warning, as the book has it
    entrusted_to: str = ""
    reason: Words = ""
    requested_by: Surname = ""
    superior: Flag = False  # to the one who asked for the warning
    signed_by: Surname = ""


# The inspection journal


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordFault(StationCommand):
    roles = WRITERS

    text: Annotated[str, up_to(1000)]
    notified: Words
    notified_at: Time | None = None
    notified_via: Annotated[str, up_to(80)] = ""
    dispatcher_told: Flag = False
    reported_by: Surname = ""
    section: Code = ""
    track: Track | None = None
    block_failed: Flag = False  # the section's block or staff system is out of use
    seal_removed: Flag = False
    counters: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class FaultCommand(StationCommand):
    fault: str


@dataclass(frozen=True, slots=True, kw_only=True)
class AttendFault(FaultCommand):
    roles = WRITERS

    attended_by: Words


@dataclass(frozen=True, slots=True, kw_only=True)
class RepairFault(FaultCommand):
    roles = SIGNERS

    text: Annotated[str, up_to(1000)]
    repaired_by: Words
    cause: Annotated[str, up_to(500)] = ""
    counters: dict[str, int] = field(default_factory=dict)


# Total failure and help


@dataclass(frozen=True, slots=True, kw_only=True)
class DeclareOutage(StationCommand):
    roles = SIGNERS

    section: Code
    block_works: Flag = False
    block_set_even: Flag = False


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordInspection(StationCommand):
    roles = WRITERS

    section: Code
    track: Track | None = None
    method: Words
    inspected_by: Surname


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceiveNotice(StationCommand):
    """A written notice; no `kind` means «Поезд № … отправлен не будет»."""

    roles = WRITERS

    section: Code
    track: Track | None = None
    kind: NoticeKind | None
    train: Train = ""
    time: Time | None = None
    next_train: Train = ""
    next_at: Moment | None = None
    incoming: Incoming | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class RequestHelp(StationCommand):
    roles = WRITERS

    section: Code
    track: Track | None = None
    train: Train
    spot: Spot
    banker: Flag = False
    irregular: Words = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class AgreeLineState(StationCommand):
    """The trains that are really on a line, by their direction."""

    roles = SIGNERS

    section: Code
    track: Track
    odd_trains: Trains = ()
    even_trains: Trains = ()
    reason: Words
    agreed_with: Surname = ""  # the surname at an end that is outside the system


@dataclass(frozen=True, slots=True, kw_only=True)
class ObstructionCommand(StationCommand):
    section: Code
    track: Track | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportObstruction(ObstructionCommand):
    roles = WRITERS

    reason: Words


@dataclass(frozen=True, slots=True, kw_only=True)
class AcknowledgeObstruction(ObstructionCommand):
    roles = WRITERS


@dataclass(frozen=True, slots=True, kw_only=True)
class LiftObstruction(ObstructionCommand):
    roles = SIGNERS

    reason: Words


# Work on paper


@dataclass(frozen=True, slots=True, kw_only=True)
class Copy:
    """An entry that the journal has already, and that a paper row may repeat."""

    id: str
    at: datetime
    kind: str
    number: int = 0
    section: str = ""
    track: int = 1
    train: str = ""
    text: str = ""
    signed_by: str = ""
    place: str = ""  # a telephonogram's sender, or where a movement happened
    is_ours: bool = False  # this station entered it, or has matched a row to it
    only_for: str = ""  # the one book that has this version of a telephonogram
    passage: str = ""
    visit: str = ""
    complete: bool = True
    notes: tuple[str, ...] = ()
    run: Run = Run()


PaperEntry = (
    WriteTelephonogram | IssuePermit | RecordMovement | ReceiveOrder | IssueWarning | WriteNote
)


@dataclass(frozen=True, slots=True, kw_only=True)
class EnterPaperRow(StationCommand):
    """One row of a station's notebook, with the number and the surnames that it has on paper."""

    roles = SIGNERS

    row: str
    fingerprint: str = ""
    entry: PaperEntry
    number: Annotated[int, whole(1, 99999)] | None = None
    notice_number: Annotated[int, whole(1, 99999)] | None = None
    signed_by: Surname = ""
    received_by: Surname = ""
    annulled: Flag = False
    irregular: Words = ""
    copies: tuple[Copy, ...] = ()  # from the same book, of about that time
    movements: tuple[Copy, ...] = ()  # of the row's train


@dataclass(frozen=True, slots=True, kw_only=True)
class EndPaperRows(StationCommand):
    """Unless there are `more`, the station has entered all that it wrote on paper."""

    roles = SIGNERS

    more: Flag = False


@dataclass(frozen=True, slots=True, kw_only=True)
class MarkPaperNeighbour(StationCommand):
    """`neighbour` has lost its link, and `duty_officer` keeps its books on paper."""

    roles = SIGNERS

    neighbour: str
    duty_officer: Surname = ""


# Set-up and recovery


@dataclass(frozen=True, slots=True, kw_only=True)
class DefineNetwork(Command):
    roles = ADMINS

    stations: tuple[tuple[Place, StationSetup], ...] = ()
    sections: tuple[Layout, ...] = ()
    removed_stations: tuple[str, ...] = ()
    removed_sections: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class DefineUser(Command):
    roles = ADMINS

    person: Person
    stations: tuple[str, ...]
    active: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class DefineCategories(Command):
    roles = ADMINS

    categories: tuple[Category, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class CutHistory(Command):
    """The database has gone back to an earlier state, so whatever followed that is lost."""

    roles = ADMINS

    sections: tuple[str, ...]
    last_seq: int
    backup_taken_at: datetime
    cause: Cause = Cause.RESTORE
    noticed_at: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class DoubtRecord(Command):
    """Nothing is lost, but trains may have run while the server could record none."""

    roles = ADMINS

    sections: tuple[str, ...]
    doubt: Doubt


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmStation(StationCommand):
    roles = SIGNERS

    digest: Annotated[str, up_to(64)]
    on_word_of: Surname = ""
    numbers: dict[str, int] = field(default_factory=dict)
    officers: tuple[str, ...] = ()  # the surnames of all who may take duty here


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmDistrict(Command):
    roles = DISPATCHERS

    district: DistrictName = ""
    numbers: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmLineState(StationCommand):
    roles = SIGNERS

    section: Code
    track: Track
    trains: Trains = ()
