"""The part of the railway's current state that one command can see."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime

from journals.rules.clock import precedes
from journals.rules.commands import (
    Context,
    Restriction,
    Standing,
)
from journals.rules.doubt import Doubt
from journals.rules.events import Draft as Draft
from journals.rules.events import Event, Leg
from journals.rules.layout import Layout, Place, StationSetup
from journals.rules.lines import OpenOrder, Section
from journals.rules.people import Person
from journals.rules.track_table import same_track
from journals.rules.trains import DEFAULT_CATEGORIES, Category, letters, same_train
from journals.rules.yard import Yard


@dataclass(frozen=True, slots=True, kw_only=True)
class Handover:
    to: Person
    at: datetime
    counters: dict[str, int]
    inventory: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Fact:
    """What one command entered on a stretch, without what followed from it."""

    actor: Person
    at: datetime
    token: str
    late: bool
    before: tuple[Section, ...]
    events: tuple[Event, ...]

    @property
    def ctx(self) -> Context:
        return Context(
            actor=self.actor, stations=frozenset(), at=self.at, token=self.token, late=self.late
        )


def known_before(token: str, passages: Iterable[str]) -> tuple[str, ...]:
    """Those that the command with this token did not open itself."""
    return tuple(each for each in passages if each and not each.startswith(token))


@dataclass(frozen=True, slots=True, kw_only=True)
class PaperMark:
    at: datetime
    by: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Station:
    place: Place
    setup: StationSetup
    officer: Person | None = None
    since: datetime | None = None
    operators: tuple[Person, ...] = ()
    handover: Handover | None = None
    neighbour_surnames: dict[str, tuple[str, ...]] = field(default_factory=dict)
    past_surnames: dict[str, tuple[str, ...]] = field(default_factory=dict)  # entered late
    drafts: tuple[Draft, ...] = ()
    to_countersign: tuple[str, ...] = ()
    standing: tuple[Standing, ...] = ()
    numbers: dict[str, int] = field(default_factory=dict)
    orders: tuple[OpenOrder, ...] = ()  # those with no section that await this station
    yard: Yard = Yard()
    paper_mark: PaperMark | None = None
    doubt: Doubt | None = None

    @property
    def code(self) -> str:
        return self.place.code

    def draft(self, draft_id: str) -> Draft | None:
        return next((each for each in self.drafts if each.id == draft_id), None)

    def standing_as(self, train: str, at: datetime | None = None, on: str = "") -> Standing | None:
        """Of namesakes here by `at`: the one `on` that track, with these letters, or the latest."""

        def likeness(each: Standing) -> tuple[bool, bool, datetime]:
            is_there = bool(on) and same_track(self.setup.tracks, on, each.station_track)
            return is_there, bool(letters(train)) and each.train == train, each.since

        here = (
            each
            for each in reversed(self.standing)
            if same_train(each.train, train) and not (at and precedes(at, each.since))
        )
        return max(here, key=likeness, default=None)


@dataclass(frozen=True, slots=True, kw_only=True)
class DispatcherShift:
    id: str
    by: str
    since: datetime
    handed_over_at: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class District:
    shift: DispatcherShift | None = None
    order_numbers: dict[str, int] = field(default_factory=dict)
    warning_numbers: dict[str, int] = field(default_factory=dict)
    doubt: Doubt | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class LiveWarning:
    id: str
    number: int
    restriction: Restriction
    late: bool = False
    # A book stored by release 0.1 lacks it, and must still equal its replay.
    written_at: datetime | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class HandedBlank:
    """A ДУ-61, as one section of its route knows it."""

    permit: str
    train: str
    at: datetime
    leg: Leg
    carried_by: str = ""  # the departure that it has served


@dataclass(frozen=True, slots=True)
class WarningBook:
    warnings: tuple[LiveWarning, ...] = ()
    blanks: tuple[HandedBlank, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenFault:
    id: str
    number: int
    at: datetime
    text: str
    section: str
    track: int | None
    block_failed: bool
    counters: dict[str, int]
    notified: str
    attended_at: datetime | None = None
    attended_by: str = ""
    late: bool = False


@dataclass(frozen=True, slots=True)
class FaultBook:
    """A fault may stay open for months, so its number never starts again."""

    open: tuple[OpenFault, ...] = ()
    last_number: int = 0


@dataclass(frozen=True, slots=True)
class Catalogue:
    categories: tuple[Category, ...] = DEFAULT_CATEGORIES


Part = Station | Section | District | WarningBook | FaultBook | Catalogue
PART_TYPES: dict[str, type[Part]] = {
    "station": Station,
    "section": Section,
    "district": District,
    "warnings": WarningBook,
    "faults": FaultBook,
    "catalogue": Catalogue,
}
CATALOGUE = "catalogue:trains"
RECENT = "recent:"  # a key with no part: it says that a stretch's facts are loaded


class NotLoadedError(Exception):
    """The command reached beyond what was loaded; the caller adds these parts and asks again."""

    def __init__(self, *keys: str) -> None:
        super().__init__(*keys)
        self.keys = keys


@dataclass(frozen=True, slots=True)
class World:
    """Parts by «kind:code». None is a part known not to exist; `whole` says that of all others."""

    parts: dict[str, Part | None] = field(default_factory=dict)
    whole: bool = False
    # By a stretch's first section. Unless they were asked for, only the facts added since.
    recent: dict[str, tuple[Fact, ...]] = field(default_factory=dict, compare=False)

    def need(self, *keys: str) -> None:
        missing = [key for key in keys if key not in self.parts]
        if missing and not self.whole:
            raise NotLoadedError(*missing)

    def part(self, key: str) -> Part | None:
        self.need(key)
        return self.parts.get(key)

    def put(self, key: str, part: Part | None) -> "World":
        return World(self.parts | {key: part}, self.whole, self.recent)

    def recent_facts(self, first_section: str) -> tuple[Fact, ...]:
        self.need(RECENT + first_section)
        return self.recent.get(first_section, ())

    def find_station(self, code: str) -> Station | None:
        part = self.part(f"station:{code}")
        return part if isinstance(part, Station) else None

    def find_section(self, code: str) -> Section | None:
        part = self.part(f"section:{code}")
        return part if isinstance(part, Section) else None

    def station(self, code: str) -> Station:
        station = self.find_station(code)
        if station is None:
            raise LookupError(f"no station {code}")
        return station

    def stored_section(self, code: str) -> Section:
        section = self.find_section(code)
        if section is None:
            raise LookupError(f"no section {code}")
        return section

    def sections(self, codes: tuple[str, ...]) -> list[Section]:
        self.need(*(f"section:{code}" for code in codes))
        return [self.stored_section(code) for code in codes]

    def joined_with(self, code: str) -> tuple[str, ...]:
        """In total failure a single line's block posts take no part (app. 7, cl. 10).

        The sections from station to station then act as one, and each keeps a copy of the line.
        """
        section = self.stored_section(code)
        if section.layout.tracks == 1 and section.lines[0].failure:
            return section.layout.stretch or (code,)
        return (code,)

    def section(self, code: str) -> Section:
        """The section as trains are worked over it now."""
        section, joined = self.stored_section(code), self.joined_with(code)
        if len(joined) == 1:
            return section
        pieces = self.sections(joined)
        orders = tuple(order for piece in pieces for order in piece.orders)
        return replace(section, layout=spanning(code, pieces), orders=orders)

    def district(self, code: str) -> District:
        part = self.part(f"district:{code}")
        return part if isinstance(part, District) else District()

    def warning_book(self, section: str) -> WarningBook:
        part = self.part(f"warnings:{section}")
        return part if isinstance(part, WarningBook) else WarningBook()

    def warnings(self, section: str) -> tuple[LiveWarning, ...]:
        return self.warning_book(section).warnings

    def faults(self, station: str) -> FaultBook:
        part = self.part(f"faults:{station}")
        return part if isinstance(part, FaultBook) else FaultBook()

    def categories(self) -> tuple[Category, ...]:
        part = self.part(CATALOGUE)
        return part.categories if isinstance(part, Catalogue) else DEFAULT_CATEGORIES


def spanning(code: str, pieces: list[Section]) -> Layout:
    first, last = pieces[0].layout, pieces[-1].layout
    own = next(piece.layout for piece in pieces if piece.code == code)
    return replace(
        own,
        odd_from=first.odd_from,
        odd_to=last.odd_to,
        km_from=first.km_from,
        km_to=last.km_to,
        run_minutes=sum(piece.layout.run_minutes for piece in pieces),
        posts=tuple(post for piece in pieces for post in piece.layout.posts),
    )
