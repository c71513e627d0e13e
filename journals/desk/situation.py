"""One person's view of one station at one moment, from which the desk's steps are worked out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property, lru_cache
from itertools import chain, groupby
from typing import TypeVar

from django.utils import timezone

from journals.desk.forms import Step
from journals.desk.readings import last_readings
from journals.ledger import state
from journals.ledger.write import context
from journals.movements import outlook
from journals.network.authors import Author
from journals.network.codec import from_json
from journals.network.models import Station as StationRow
from journals.network.prepared import fetch
from journals.rules.access import require_access
from journals.rules.clock import day_bounds, day_of
from journals.rules.commands import Command, Context, Standing, WriteNote
from journals.rules.decide import accepted, not_before_the_record
from journals.rules.events import Event
from journals.rules.layout import Layout
from journals.rules.lines import Section
from journals.rules.people import Role
from journals.rules.plan import Call
from journals.rules.receiving import Reception, cautions, is_suitable
from journals.rules.refusals import Forbidden, Refusal
from journals.rules.site import Site
from journals.rules.track_table import listed_name
from journals.rules.trains import digits
from journals.rules.world import CATALOGUE, Station, World
from journals.telephonograms.models import Telephonogram

T = TypeVar("T")
RECENT = 60
_USUAL_PARTS = ("station:", "section:", "warnings:", "faults:", CATALOGUE)
_OF_DISTRICT = "SELECT layout_data::text FROM network_section WHERE district = %s ORDER BY code"
_TRACKS_USED = f"""
    SELECT section, odd, station_track FROM movements_movement
    WHERE place = %s AND taken_back_at IS NULL ORDER BY at DESC LIMIT {RECENT}
"""  # noqa: S608 - a constant


@dataclass(frozen=True)
class Memory:
    """What the station did lately, to prefill with. Each part is read once, if at all."""

    station: str
    now: datetime
    neighbours: set[str] = field(default_factory=set)
    _districts: dict[str, list[Layout]] = field(default_factory=dict)
    _awaited: dict[int | None, list[outlook.Awaited]] = field(default_factory=dict)

    def district(self, name: str) -> list[Layout]:
        if name not in self._districts:
            self._districts[name] = [_layout(text) for (text,) in fetch(_OF_DISTRICT, name)]
        return self._districts[name]

    @cached_property
    def tracks_used(self) -> list[tuple[str, bool, str]]:
        return fetch(_TRACKS_USED, self.station)

    def tracks_taken(self, section: str, *, odd: bool) -> Iterator[str]:
        """By trains going this way, the latest first. Nothing is read until one is asked for."""
        yield from dict.fromkeys(track for *way, track in self.tracks_used if way == [section, odd])

    @cached_property
    def readings(self) -> dict[str, int]:
        return last_readings(self.station)

    @cached_property
    def numbers_heard(self) -> list[tuple[str, str, int | None]]:
        today = day_bounds(day_of(self.now))
        heard = Telephonogram.objects.filter(receiver=self.station, at__range=today)
        return list(
            heard.order_by("-at", "-position").values_list("section", "sender", "number")[:RECENT]
        )

    def awaited(self, number: int | None = None) -> list[outlook.Awaited]:
        """The calls under these digits, or all. Once all have been read, nothing is read again."""
        known = self._awaited
        if number not in known and None not in known:
            numbers = None if number is None else [number]
            known[number] = outlook.awaited(self.station, self.neighbours, self.now, numbers)
            if number is None:
                by_digits = sorted(known[None], key=_digits)
                known.update((key, list(own)) for key, own in groupby(by_digits, _digits))
        return known.get(number, [])


@lru_cache(maxsize=1024)
def _layout(stored: str) -> Layout:
    return from_json(stored, Layout)


def _digits(known: outlook.Awaited) -> int:
    return digits(known.call.train)


@dataclass(frozen=True)
class Situation:
    world: World
    station: Station
    ctx: Context
    memory: Memory
    # By passage: its card and the row of coming trains show the same steps.
    steps_shown: dict[str, list[Step]] = field(default_factory=dict, init=False)
    _accepted: list[tuple[Command, list[Event]]] = field(default_factory=list, init=False)

    @property
    def code(self) -> str:
        return self.station.code

    @cached_property
    def sections(self) -> list[Section]:
        return [self.world.section(code) for code in self.station.setup.sections]

    @cached_property
    def may_write(self) -> bool:
        try:
            require_access(self.world, WriteNote(station=self.code, text=""), self.ctx)
        except (Forbidden, Refusal):
            return False
        return self.ctx.actor.role is not Role.INSPECTOR

    @property
    def may_sign(self) -> bool:
        return self.may_write and self.ctx.actor.role is not Role.OPERATOR

    def events_of(self, command: Command) -> list[Event]:
        """Raises what the rules would. A usual step is often among the rare ones too."""
        for known, events in self._accepted:
            if known == command:
                return events
        events = accepted(self.world, command, self.ctx).events
        self._accepted.append((command, events))
        return events

    def site(self, section: Section, track: int) -> Site:
        return Site(self.world, section, track, self.code, self.ctx)

    def standing(self, train: str) -> Standing | None:
        return self.station.standing_as(train)

    def awaited(self, train: str) -> outlook.Awaited | None:
        return outlook.meant(train, self.memory.awaited(digits(train)), self.ctx.at)

    def expected(self, train: str) -> Call | None:
        awaited = self.awaited(train)
        return awaited.call if awaited else None

    def station_track(self, train: str, section: str, *, odd: bool) -> str:
        """Where the train stands, or else where it would be received."""
        standing = self.standing(train)
        return standing.station_track if standing else self.receiving_track(train, section, odd=odd)

    def receiving_track(
        self, train: str, section: str, *, odd: bool, main: int = 0, wagons: int | None = None
    ) -> str:
        """As planned; else `main`, for a train that runs through; else the last used this way."""
        setup, plan = self.station.setup, self.expected(train)
        if self.station.place.is_post:
            return ""
        first = [
            plan.station_track if plan else "",
            str(main) if main and setup.track_table else "",
        ]
        liked = (
            listed_name(setup.tracks, each) or "" if setup.tracks else each
            for each in chain(first, self.memory.tracks_taken(section, odd=odd))
        )
        if not setup.track_table:
            return next(filter(None, chain(liked, setup.tracks)), "")
        wagons = None if main else wagons or (plan.wagons if plan else None)
        return self.free_track(train, liked, wagons)

    def free_track(self, train: str, liked: Iterable[str] = (), wagons: int | None = None) -> str:
        """Of those that suit the train, one that it fits. Empty if there is none."""
        coming = Reception(
            world=self.world, station=self.station, train=train, at=self.ctx.at, wagons=wagons
        )
        too_short = []
        for name in chain(liked, (each.name for each in self.station.setup.track_table)):
            if is_suitable(coming, name):
                if not cautions(coming, name):
                    return name
                too_short.append(name)
        return next(iter(too_short), "")

    def next_number_from(self, section: str, sender: str) -> int:
        heard = (n for *who, n in self.memory.numbers_heard if who == [section, sender] and n)
        return next(heard, 0) + 1


def at_station(
    author: Author,
    code: str,
    work_out: Callable[[Situation], T],
    at: datetime | None = None,
    *,
    late: bool = False,
) -> T:
    """`at` and `late` are set while entries are being copied from paper."""
    author.require_sees(code)
    memory, usual = Memory(code, at or timezone.now()), state.needed_before("desk", code)

    def build(world: World) -> T:
        ctx = context(author, at or not_before_the_record(world, memory.now), late=late)
        if (station := world.find_station(code)) is None:
            raise StationRow.DoesNotExist
        sections = station.setup.sections
        world.need(*(f"{part}:{each}" for each in sections for part in ("section", "warnings")))
        usual.update(key for key in world.parts if key.startswith(_USUAL_PARTS))
        places = (place for each in sections for place in world.section(each).layout.places)
        memory.neighbours.update(place.code for place in places if place.code != code)
        return work_out(Situation(world, station, ctx, memory))

    return state.read(build, [f"station:{code}", f"faults:{code}", CATALOGUE, *usual])
