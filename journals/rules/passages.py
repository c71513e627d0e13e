"""A passage: one train's use of one line, from the first word about it until it is reported in."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from journals.rules.blank_facts import Form
from journals.rules.inputs import Km, Picket
from journals.rules.kinds import CHANGE_KINDS as CHANGE_KINDS
from journals.rules.kinds import Kind as Kind
from journals.rules.layout import Layout
from journals.rules.trains import same_train


class LineState(StrEnum):
    FREE = "free"
    RESERVED = "reserved"
    OCCUPIED = "occupied"
    UNKNOWN = "unknown"


STATE_NAMES = {
    LineState.FREE: "свободен",
    LineState.RESERVED: "закреплён",
    LineState.OCCUPIED: "занят",
    LineState.UNKNOWN: "не подтверждён",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """How the train uses the line; the default is straight through, with no banker."""

    to_km: float | None = None
    banker_through: bool = False
    banker_km: float | None = None

    @property
    def comes_back(self) -> bool:
        return self.to_km is not None or self.banker_km is not None

    def including(self, other: "Run") -> "Run":
        """Whatever either of the two sends onto the line."""
        return Run(
            to_km=self.to_km if other.to_km is None else other.to_km,
            banker_through=self.banker_through or other.banker_through,
            banker_km=self.banker_km if other.banker_km is None else other.banker_km,
        )


@dataclass(frozen=True, slots=True)
class Spot:
    km: Km
    picket: Picket

    @property
    def position(self) -> float:
        return self.km + self.picket / 10


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    """A telephonogram's trace in its passage. «Проследовал» counts as arrived or departed."""

    telephonogram: str
    kind: Kind
    sender: str
    receiver: str
    confirmed: bool = False
    late: bool = False
    binds: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class HeldPermit:
    id: str
    form: Form
    at: datetime
    station_track: str = ""
    for_banker: bool = False
    item: int | None = None
    notice: str = ""  # the ДУ-55 that travels with a ДУ-56
    notice_text: str = ""
    right_before: str = ""  # who had the right to send before that notice
    late: bool = False
    binds: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Approach:
    """Only in entries of data format 1: the passage that brought a train to a block post."""

    section: str
    track: int
    passage: str
    departed_at: datetime
    arrived_at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Errand:
    """What set a passage apart from a plain run, as its arrival records it."""

    to_km: float | None = None
    banker_km: float | None = None
    shunting: bool = False
    works_to: Spot | None = None
    helps: str = ""
    stopped_at: Spot | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Passage:
    id: str
    train: str
    origin: str
    destination: str
    odd: bool
    opened_at: datetime
    witness: str = ""  # the third party to a run to or from a siding
    run: Run = Run()
    wrong_line: bool = False
    alone: bool = False  # opened under a working that takes one train at a time
    by_telephone: bool = False
    calls: tuple[Call, ...] = ()
    permits: tuple[HeldPermit, ...] = ()
    line_clear: str = ""  # the order that reserves the line
    announced_by: str = ""  # the entry in which the station behind heard it pass a paper post
    pair: str = ""  # shared by two trains that follow by time interval
    second: bool = False
    interval_minutes: int = 0
    works_to: Spot | None = None  # a ДУ-64 train's stop
    helps: str = ""
    shunting: bool = False
    visit: str = ""  # the origin's train-journal row
    visit_has_arrival: bool = False
    staff_number: str = ""
    staff_note: str = ""
    staff_part: str = ""  # what it carries as one of a pair under the staff system
    departed_at: datetime | None = None
    passed_origin: bool = False
    approach: Approach | None = None
    stopped_at: Spot | None = None
    arrived_at: datetime | None = None
    passed_destination_at: datetime | None = None
    held_at_post: bool = False
    returned: bool = False
    complete: bool = True
    banker_returned_at: datetime | None = None
    brought_in: bool = False
    take_back_asked: bool = False
    in_doubt: bool = False  # it may be anywhere on the line, in any turn
    found: bool = False  # nobody saw it leave: `departed_at` is when it was known to be out
    irregular: bool = False
    late: bool = False
    namesake: bool = False  # said to be another train than the one out under its number
    renumbered: str = ""  # its new number, given at the block post that holds it
    is_back_past_post: bool = False
    banker_stopped_at: Spot | None = None
    stop_reported_at: datetime | None = None
    banker_stop_reported_at: datetime | None = None
    ahead_of_closure: bool = False  # it got ДУ-64 while the line was still open
    # As it left. A passage stored by release 0.1 lacks it, and must still equal its replay.
    wagons: int | None = field(default=None, compare=False)

    @property
    def departed(self) -> bool:
        return self.departed_at is not None

    @property
    def errand(self) -> Errand | None:
        errand = Errand(
            to_km=self.run.to_km,
            banker_km=self.run.banker_km,
            shunting=self.shunting,
            works_to=self.works_to,
            helps=self.helps,
            stopped_at=self.stopped_at,
        )
        return None if errand == Errand() else errand

    @property
    def train_is_in(self) -> bool:
        return self.arrived_at is not None and self.complete and not self.held_at_post

    @property
    def banker_is_out(self) -> bool:
        return self.run.banker_km is not None and self.banker_returned_at is None

    @property
    def is_in(self) -> bool:
        """Nothing of this passage is physically left on the line."""
        return self.train_is_in and not self.banker_is_out

    @property
    def live_permits(self) -> tuple[HeldPermit, ...]:
        return () if self.departed else tuple(each for each in self.permits if not each.late)

    @property
    def unused_permits(self) -> tuple[HeldPermit, ...]:
        """The live ones, and those that a driver was handed on paper."""
        return () if self.departed else tuple(p for p in self.permits if p.binds or not p.late)

    @property
    def blanks(self) -> tuple[str, ...]:
        """Its permits, and the notices that travel with them."""
        return tuple(blank for each in self.permits for blank in (each.id, each.notice) if blank)

    @property
    def notices(self) -> tuple[HeldPermit, ...]:
        """The permits with which it carries a ДУ-55."""
        return tuple(each for each in self.permits if each.notice)

    @property
    def stops(self) -> tuple[Spot, ...]:
        """Where its parts that are still out are known to stand."""
        train = None if self.train_is_in else self.stopped_at
        banker = self.banker_stopped_at if self.banker_is_out else None
        return tuple(filter(None, (train, banker)))

    @property
    def was_working(self) -> bool:
        """It left on ДУ-64, and the line has been opened since."""
        return self.works_to is None and any(each.form is Form.DU_64 for each in self.permits)

    @property
    def state(self) -> LineState:
        """Consent, a permit or a line-clear order reserves; a departure occupies (5/10).

        History entered late grants nothing, and reserves only if a notebook says that it stands.
        A train on or behind ДУ-64 holds the line only until it is in: the line stays closed until
        an order opens it.
        """
        if self.departed:
            under_closure = self.works_to is not None or self.brought_in
            return LineState.FREE if under_closure and self.is_in else LineState.OCCUPIED
        if self.announced_by:
            return LineState.OCCUPIED
        consented = any(c.kind is Kind.CONSENT and (c.binds or not c.late) for c in self.calls)
        if consented or self.unused_permits or self.line_clear or self.staff_part:
            return LineState.RESERVED
        return LineState.FREE

    @property
    def holds(self) -> bool:
        return self.state is not LineState.FREE

    @property
    def exclusive(self) -> bool:
        """The database refuses two of these on one line."""
        excepted = self.second or self.irregular or self.late or self.in_doubt
        return self.holds and self.alone and not (excepted or self.is_bound_on_paper)

    @property
    def is_bound_on_paper(self) -> bool:
        return any(call.binds for call in self.calls) or any(each.binds for each in self.permits)

    @property
    def can_be_followed(self) -> bool:
        """False for anything that stands on the line or will come back along it."""
        standing = self.stopped_at or self.works_to or not self.complete or self.in_doubt
        comes_back = self.run.to_km is not None or self.banker_is_out or self.shunting
        return not (standing or comes_back or self.returned)

    def is_named(self, train: str) -> bool:
        return any(name and same_train(name, train) for name in (self.train, self.renumbered))

    def turns_beyond(self, layout: Layout) -> bool:
        """It works beyond the block post that ends this section, and will come back past it."""
        return self.run.to_km is not None and not layout.covers(self.run.to_km)

    def call(self, kind: Kind, sender: str, receiver: str) -> Call | None:
        wanted = (kind, sender, receiver)
        found = (c for c in reversed(self.calls) if (c.kind, c.sender, c.receiver) == wanted)
        return next(found, None)

    def has_call(self, kind: Kind) -> bool:
        return any(call.kind is kind for call in self.calls)
