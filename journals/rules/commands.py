"""Everything that can be asked of the journals."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum

from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.kinds import Move as Move
from journals.rules.layout import Layout, Place, StationSetup
from journals.rules.lines import OrderKind
from journals.rules.passages import Errand, Kind, Run, Spot
from journals.rules.people import Person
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
    pass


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
    irregular: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class HandOver(StationCommand):
    to: Person
    counters: dict[str, int] = field(default_factory=dict)
    inventory: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class LeaveDuty(StationCommand):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordNeighbourShift(StationCommand):
    neighbour: str
    duty_officer: str
    operator: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteNote(StationCommand):
    """A line across the train journal: the officer's remark or an inspector's entry."""

    text: str


# Telephonograms


@dataclass(frozen=True, slots=True, kw_only=True)
class Follower:
    """The second train of a pair that follows by time interval."""

    train: str
    minutes: int
    to_km: float | None = None
    hazards: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteTelephonogram(StationCommand):
    section: str
    kind: Kind
    train: str = ""
    track: int | None = None
    draft: bool = False
    run: Run = Run()
    keep_number: bool = False
    then_request: str = ""
    follower: Follower | None = None
    to_post: str = ""
    towards: str = ""
    party: str = ""  # the other party, where three take part
    staffs: int | None = None
    incoming: Incoming | None = None
    time: datetime | None = None
    irregular: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TelephonogramCommand(StationCommand):
    telephonogram: str
    section: str


@dataclass(frozen=True, slots=True, kw_only=True)
class SignTelephonogram(TelephonogramCommand):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class VoidTelephonogram(TelephonogramCommand):
    was_sent: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadBack(TelephonogramCommand):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmTelephonogram(TelephonogramCommand):
    received_by: str = ""


# Permits


@dataclass(frozen=True, slots=True, kw_only=True)
class IssuePermit(StationCommand):
    form: Form
    section: str = ""
    train: str = ""
    station_track: str = ""
    track: int | None = None
    draft: bool = False
    keep_number: bool = False
    for_banker: bool = False
    run: Run = Run()
    to_post: str = ""
    post_signal_faulty: bool = False
    park_officer: str = ""
    item: int | None = None
    signal: str = ""
    route_signal: bool = False
    group_signal: bool = False
    first_block_unknown: bool = False
    then: NoticeKind | None = None
    next_train: str = ""
    next_at: datetime | None = None
    locomotive: str = ""
    works_to: Spot | None = None
    purpose: str = ""
    helps: str = ""
    another_train: bool = False
    sections: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class SignPermit(StationCommand):
    permit: str
    section: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class AnnulPermit(StationCommand):
    permit: str
    form: Form
    status: str
    section: str = ""
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class LogPrint(StationCommand):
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
    """How a signal at danger was passed (2012, cl. 10)."""

    kind: MarkKind
    order_number: int | None = None
    time: datetime | None = None
    signal: str = ""
    signal_open: bool = False  # a radio order for an open group signal (app. 2, cl. 4)


@dataclass(frozen=True, slots=True, kw_only=True)
class Particulars:
    """The train journal's columns that no rule depends on."""

    index: str = ""
    wagons: int | None = None
    mass: int | None = None
    locomotive: str = ""
    driver: str = ""
    scheduled_at: datetime | None = None
    note: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordMovement(StationCommand):
    event: Move
    train: str
    station_track: str = ""
    from_section: str = ""
    to_section: str = ""
    track: int | None = None
    to_track: int | None = None  # on a pass, where the line ahead differs from the one behind
    complete: bool = True  # with `clears`, said of the train that is brought in
    with_banker: bool = False  # the banker that was to come back has failed to detach
    keep_number: bool = False
    another_train: bool = False  # not the one that is out under this number
    staff_number: str = ""
    to_staff_number: str = ""  # on a pass, the staff for the section ahead
    staff_from_train: str = ""
    arrival_counter: int | None = None
    run: Run = Run()
    works_to: Spot | None = None  # a neighbour's train on ДУ-64, as reported
    helps: str = ""
    to_post: str = ""
    towards: str = ""
    to_siding: bool = False
    agreed_with: str = ""
    irregular: str = ""
    clears: str = ""
    mark: Mark | None = None
    arrival_mark: Mark | None = None
    reported_from: str = ""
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
    returned: bool = False  # its row is full, so its departure begins another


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
    time: datetime | None = None
    station_track: str | None = None
    index: str | None = None
    wagons: int | None = None
    mass: int | None = None
    locomotive: str | None = None
    driver: str | None = None
    note: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CorrectMovement(StationCommand):
    movement: Recorded
    other_half: Recorded | None = None  # a pass is an arrival and a departure
    changes: Changes
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class TakeBackMovement(StationCommand):
    movement: Recorded
    brought_in: Recorded | None = None
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmTakeBack(StationCommand):
    movement: Recorded
    confirmed_by: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RenumberTrain(StationCommand):
    train: str
    new_train: str


@dataclass(frozen=True, slots=True, kw_only=True)
class NoteDelay(StationCommand):
    """A train for which a staff was drawn or a signal cleared does not leave."""

    section: str
    train: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ExpectTrain(StationCommand):
    train: str
    arrives_at: datetime | None = None
    departs_at: datetime | None = None
    index: str = ""
    wagons: int | None = None
    mass: int | None = None
    from_section: str = ""
    to_section: str = ""
    withdrawn: bool = False


# Orders and warnings


@dataclass(frozen=True, slots=True, kw_only=True)
class IssueOrder(Command):
    kind: OrderKind
    section: str = ""
    track: int | None = None
    train: str = ""
    station: str = ""
    reason: str = ""
    text: str = ""
    signal: str = ""
    minutes: int | None = None
    single_line_rules: bool = False
    behind_work_trains: bool = False
    keep_number: bool = False
    signed_by: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class CancelOrder(Command):
    order: str
    section: str
    reason: str = ""
    signed_by: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceiveOrder(StationCommand):
    """An order, or an order's cancellation, taken by telephone."""

    order: IssueOrder | None = None
    cancels: CancelOrder | None = None
    incoming: Incoming


@dataclass(frozen=True, slots=True, kw_only=True)
class AcknowledgeOrder(StationCommand):
    order: str
    section: str


class Requester(StrEnum):
    """Who asks for a warning, which limits its term."""

    FOREMAN = "foreman"
    UNIT_CHIEF = "unit_chief"
    OWNER_REPRESENTATIVE = "owner_representative"
    OWNER = "owner"


@dataclass(frozen=True, slots=True, kw_only=True)
class Restriction:
    """What a warning tells the driver."""

    section: str
    track: int | None = None
    km_from: float
    km_to: float
    picket_from: int | None = None
    picket_to: int | None = None
    speed: int | None = None
    stop_speed: int | None = None
    conditions: str = ""
    starts_at: datetime
    ends_at: datetime | None = None
    train: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class IssueWarning(Command):
    restriction: Restriction
    requester: Requester | None = None
    requested_by: str = ""
    extends: str = ""
    signed_by: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class CancelWarning(Command):
    warning: str
    section: str
    reason: str = ""
    signed_by: str = ""


# Total failure and help


@dataclass(frozen=True, slots=True, kw_only=True)
class DeclareOutage(StationCommand):
    section: str


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordInspection(StationCommand):
    section: str
    track: int | None = None
    method: str
    inspected_by: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceiveNotice(StationCommand):
    """A written notice; no `kind` means «Поезд № … отправлен не будет»."""

    section: str
    track: int | None = None
    kind: NoticeKind | None
    train: str = ""
    time: datetime | None = None
    next_train: str = ""
    next_at: datetime | None = None
    incoming: Incoming | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class RequestHelp(StationCommand):
    section: str
    track: int | None = None
    train: str
    spot: Spot
    banker: bool = False
    irregular: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class AgreeLineState(StationCommand):
    """The trains that are really on a line, by their direction."""

    section: str
    track: int
    odd_trains: tuple[str, ...] = ()
    even_trains: tuple[str, ...] = ()
    reason: str
    agreed_with: str = ""  # the surname at an end that is outside the system


# Set-up and recovery


@dataclass(frozen=True, slots=True, kw_only=True)
class DefineNetwork(Command):
    stations: tuple[tuple[Place, StationSetup], ...] = ()
    sections: tuple[Layout, ...] = ()
    removed_stations: tuple[str, ...] = ()
    removed_sections: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class DefineUser(Command):
    person: Person
    stations: tuple[str, ...]
    active: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class DefineCategories(Command):
    categories: tuple[Category, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class CutHistory(Command):
    """The database was restored from a backup, so whatever followed it is lost."""

    sections: tuple[str, ...]
    last_seq: int
    backup_taken_at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfirmLineState(StationCommand):
    section: str
    track: int
    trains: tuple[str, ...] = ()
