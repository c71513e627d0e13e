"""The current state of a section and of each of its lines."""

from dataclasses import dataclass, field
from datetime import datetime

from journals.rules.blank_facts import NoticeKind
from journals.rules.clock import precedes
from journals.rules.doubt import Doubt
from journals.rules.layout import Layout, Working
from journals.rules.order_kinds import CONTROL_ORDERS as CONTROL_ORDERS
from journals.rules.order_kinds import TRAIN_ORDERS as TRAIN_ORDERS
from journals.rules.order_kinds import WORKING_ORDERS as WORKING_ORDERS
from journals.rules.order_kinds import Help, Recovery, Works
from journals.rules.order_kinds import OrderKind as OrderKind
from journals.rules.passages import Kind, LineState, Passage
from journals.rules.trains import same_train


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    id: str
    kind: OrderKind
    number: int
    at: datetime
    district: str
    section: str = ""
    tracks: tuple[int, ...] = ()
    train: str = ""
    station: str = ""
    minutes: int | None = None
    single_line_rules: bool = False
    behind_work_trains: bool = False
    text: str
    signed_by: str
    addressees: tuple[str, ...] = ()
    received_at_station: str = ""  # where it was taken by telephone
    late: bool = False
    stations: tuple[str, ...] = ()  # those that an order with no section is for
    works: Works | None = None
    help: Help | None = None
    recovery: Recovery | None = None
    station_track: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class InForce:
    """What a line keeps of an order: enough to cite it, and a closure's terms."""

    id: str
    kind: OrderKind
    number: int
    at: datetime
    works: Works | None = None
    help: Help | None = None
    recovery: Recovery | None = None


@dataclass(frozen=True, slots=True)
class OpenOrder:
    """An order that still awaits an acknowledgement, or its train."""

    order: Order
    awaiting: tuple[str, ...]
    repeated: tuple[tuple[str, str], ...] = ()  # station and signature; they await «Выполняйте»


@dataclass(frozen=True, slots=True, kw_only=True)
class Telephonogram:
    id: str
    section: str
    track: int
    kind: Kind
    counts_as: Kind  # differs from `kind` only for «проследовал»
    train: str = ""
    sender: str
    receiver: str
    address: str
    text: str
    number: int | None = None
    signed_by: str = ""
    at: datetime
    passages: tuple[str, ...] = ()
    then_request: str = ""
    staffs: int | None = None  # as counted in a proposal to leave the staff system
    incoming: bool = False  # written down by the receiver, for a sender outside the system
    irregular: str = ""
    late: bool = False
    binds: bool = False  # from a notebook: its number is spent, and a consent reserves the line


@dataclass(frozen=True, slots=True)
class OpenTelephonogram:
    """Sent, and not yet answered with «Верно»."""

    telephonogram: Telephonogram
    read_back: bool = False


@dataclass(frozen=True, slots=True)
class Trace:
    train: str
    at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Stray:
    """The arrival of a train that the journal did not have on the line."""

    train: str
    at: datetime
    visit: str
    told: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Notice:
    """What a ДУ-55 says of the right to send."""

    id: str
    sender: str
    kind: NoticeKind
    at: datetime
    next_train: str = ""
    next_at: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Failure:
    """Total failure of signalling and communications on one line."""

    declared_by: tuple[str, ...]
    right: str = ""  # the station that may send; empty until a notice has said
    given_by: str = ""  # our latest notice, if the right rests on one
    next_train: str = ""
    next_at: datetime | None = None
    notice_on_its_way: str = ""  # a ДУ-55 «В» that `right` has not yet received
    inspected: bool = False
    block_works: bool = False  # only communication is lost (1/28)
    first_at: datetime | None = None  # then, when an even train could no longer be out
    unread_notice: str = ""  # a train from outside the system whose notice is not yet entered
    unread_passage: str = ""  # that train's, if only the notice can say when it left
    noticed_at: datetime | None = None  # when the latest notice was written or brought


@dataclass(frozen=True, slots=True, kw_only=True)
class Proposal:
    """A change of working that two stations are agreeing without the dispatcher."""

    kind: Kind
    by: str
    telephonogram: str
    confirmed: bool = False
    answered: bool = False
    staffs: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Reach:
    """A train of the next section whose way runs on into this line, past the block post."""

    passage: str
    train: str
    out: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Claim:
    """What one end says is really on a line, until the other end says the same."""

    by: str
    signed_by: str
    odd_trains: tuple[str, ...]
    even_trains: tuple[str, ...]
    reason: str
    holders: tuple[str, ...]  # how the line stood then


@dataclass(frozen=True, slots=True, kw_only=True)
class Dispute:
    """What two stations' books say differently about one entry."""

    text: str
    grave: bool  # about what was on the line, and not only a number, a time or a surname


@dataclass(frozen=True, slots=True, kw_only=True)
class Obstruction:
    """Runaway wagons, a driver's report and the like. A station has one on a line at a time."""

    by: str
    at: datetime
    reason: str
    signed_by: str
    unheard_by: tuple[str, ...] = ()
    late: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Shunting:
    """An agreement by telephonograms that station `by` shunts beyond its limit (10/44)."""

    by: str
    said: Kind  # the latest of the three
    telephonogram: str
    confirmed: bool = False
    holds: bool = False  # from the consent until the «Верно» to its end

    @property
    def permits(self) -> bool:
        return self.said is Kind.SHUNTING_CONSENT and self.confirmed


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    track: int
    working: Working  # in total failure, the one before it; see Section.working
    closed: bool = False
    single_line_rules: bool = False
    passages: tuple[Passage, ...] = ()
    failure: Failure | None = None
    proposal: Proposal | None = None
    unconfirmed_by: tuple[str, ...] = ()
    doubt: Doubt | None = None
    confirmed_as: str = ""  # what one end has vouched for, while the other has yet to
    last_departure: dict[str, Trace] = field(default_factory=dict)  # by station
    last_arrival: dict[str, Trace] = field(default_factory=dict)
    # The ones before those.
    prior_departure: dict[str, Trace] = field(default_factory=dict)
    prior_arrival: dict[str, Trace] = field(default_factory=dict)
    strays: dict[str, Stray] = field(default_factory=dict)  # by station, until its next arrival
    reached: tuple[Reach, ...] = ()
    claim: Claim | None = None
    disputes: tuple[Dispute, ...] = ()
    obstructions: tuple[Obstruction, ...] = ()
    shunting: Shunting | None = None
    opened_at: datetime | None = None
    closed_late_at: datetime | None = None  # set while it is closed by history alone
    in_force: tuple[InForce, ...] = ()
    early_notice: Notice | None = None  # entered from paper before the failure was declared

    @property
    def possession(self) -> InForce | None:
        """The latest order for works replaces the list of trains and the end of an earlier one."""
        return next((each for each in reversed(self.in_force) if each.works), None)

    @property
    def holders(self) -> tuple[Passage, ...]:
        return tuple(passage for passage in self.passages if passage.holds)

    @property
    def state(self) -> LineState:
        if self.unconfirmed_by or any(each.grave for each in self.disputes):
            return LineState.UNKNOWN
        states = {passage.state for passage in self.passages}
        states |= {LineState.OCCUPIED if each.out else LineState.RESERVED for each in self.reached}
        if LineState.OCCUPIED in states or self.obstructions or self.shunted_by:
            return LineState.OCCUPIED
        return LineState.RESERVED if LineState.RESERVED in states else LineState.FREE

    @property
    def shunted_by(self) -> str:
        """The station that has its neighbour's consent to shunt onto this line, if any."""
        return self.shunting.by if self.shunting and self.shunting.holds else ""

    def obstruction(self, station: str) -> Obstruction | None:
        return next((each for each in self.obstructions if each.by == station), None)

    def leads(self, one: Passage, other: Passage) -> bool:
        """Of two trains in one direction, `one` left first."""
        if one.departed_at is None or other.departed_at is None:
            return one.departed
        # A train first heard of at its arrival is not on the line yet, and counts as the last.
        ids = [*(each.id for each in self.passages), other.id]
        return (one.departed_at, ids.index(one.id)) < (other.departed_at, ids.index(other.id))

    def stray(self, station: str, train: str) -> Stray | None:
        stray = self.strays.get(station)
        return stray if stray and same_train(stray.train, train) else None

    def stray_of(self, passage: Passage) -> Stray | None:
        """Its arrival, entered before its departure. A run begun after that is another train."""
        stray = self.stray(passage.destination, passage.train)
        return stray if stray and not precedes(stray.at, passage.opened_at) else None

    def passage(self, passage_id: str) -> Passage | None:
        return next((each for each in self.passages if each.id == passage_id), None)


@dataclass(frozen=True, slots=True, kw_only=True)
class LineSummary:
    """What the journal shows of a line at any moment (app. 5, cl. 10)."""

    track: int
    working: Working
    closed: bool
    state: LineState
    trains: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Section:
    layout: Layout
    lines: tuple[Line, ...]
    orders: tuple[OpenOrder, ...] = ()
    telephonograms: tuple[OpenTelephonogram, ...] = ()
    numbers: dict[str, int] = field(default_factory=dict)
    last_entry_at: datetime | None = None

    @property
    def code(self) -> str:
        return self.layout.code

    def line(self, track: int) -> Line:
        return self.lines[track - 1]

    def closed_tracks(self) -> tuple[int, ...]:
        return tuple(line.track for line in self.lines if line.closed)

    def serves_both_ways(self, track: int) -> bool:
        """True also when a closure leaves the other direction no track of its own (5/35)."""
        opposite = track % 2 == 0
        return self.layout.is_reversible(track) or not any(
            self.layout.is_right(line.track, odd=opposite) for line in self.lines if not line.closed
        )

    def is_single(self, track: int) -> bool:
        return self.serves_both_ways(track) or self.line(track).single_line_rules

    def is_wrong(self, track: int, *, odd: bool) -> bool:
        return not self.is_single(track) and not self.layout.is_right(track, odd=odd)

    def working(self, track: int) -> Working:
        failure = self.line(track).failure
        if failure is None or (failure.block_works and not self.serves_both_ways(track)):
            return self.line(track).working
        return Working.WRITTEN_NOTICES if self.serves_both_ways(track) else Working.TIME_SEPARATION

    def summary(self, track: int) -> LineSummary:
        line = self.line(track)
        return LineSummary(
            track=track,
            working=self.working(track),
            closed=line.closed,
            state=line.state,
            trains=(*(p.train for p in line.holders), *(each.train for each in line.reached)),
        )
