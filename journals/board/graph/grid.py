"""Where a moment and a place lie on the sheet."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from django.utils.timezone import localtime

from journals.network.chains import Chain, Link
from journals.rules.clock import moscow
from journals.rules.layout import Place, km_text

LEFT, RIGHT, TOP, BOTTOM = 164, 18, 24, 10
CLOSEST_ROWS = 16
BETWEEN_CHAINS = 30
LONGEST_NAME = 16
Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Window:
    start: datetime
    hours: int

    @classmethod
    def around(cls, now: datetime, hours: int) -> "Window":
        """Mostly the past, with room ahead for the plan. It moves in steps of ten minutes."""
        start = moscow(now) - timedelta(hours=hours * 0.75)
        return cls(start.replace(minute=start.minute // 10 * 10, second=0, microsecond=0), hours)

    @property
    def end(self) -> datetime:
        return self.start + timedelta(hours=self.hours)


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    km: str
    y: int
    is_post: bool

    @property
    def short_name(self) -> str:
        return self.name if len(self.name) <= LONGEST_NAME else f"{self.name[: LONGEST_NAME - 1]}…"


@dataclass(frozen=True, slots=True)
class Tick:
    x: int
    weight: str
    label: str


@dataclass(frozen=True, slots=True)
class Lane:
    """A section's stripe across the sheet. `places` is shared by all lanes of a chain."""

    link: Link
    top: int
    bottom: int
    places: dict[str, int]

    def at_km(self, km: float) -> float:
        return self.top + (self.bottom - self.top) * self.link.share(km)

    def end(self, *, odd: bool) -> int:
        return self.bottom if odd == self.link.forward else self.top


@dataclass(slots=True)
class Grid:
    window: Window
    width: int
    rows: list[Row] = field(default_factory=list)
    lanes: dict[str, Lane] = field(default_factory=dict)
    chains: list[dict[str, int]] = field(default_factory=list)
    _per_second: float = field(init=False)
    _start: datetime = field(init=False)
    left = LEFT
    top = TOP

    def __post_init__(self) -> None:
        self._per_second = self.inner_width / (self.window.hours * 3600)
        self._start = localtime(self.window.start)  # in the rows' own zone, which is faster

    @classmethod
    def of(cls, chains: list[Chain], window: Window, width: int, height: int) -> "Grid":
        """Spaced by each section's length, so a jump in the kilometres leaves no gap."""
        grid = cls(window, width)
        links = [link for chain in chains for link in chain]
        room = height - TOP - BOTTOM - BETWEEN_CHAINS * (len(chains) - 1)
        room = max(room, len(links) * (CLOSEST_ROWS + 6))
        per_km = (room - CLOSEST_ROWS * len(links)) / (sum(link.length for link in links) or 1)
        even = room / (sum(link.length for link in links) or 1)
        fits = all(link.length * even >= CLOSEST_ROWS for link in links)
        for chain in chains:
            heights = [x.length * even if fits else CLOSEST_ROWS + x.length * per_km for x in chain]
            grid._add_chain(chain, heights)
        return grid

    def _add_chain(self, chain: Chain, heights: list[float]) -> None:
        y = self.bottom + BETWEEN_CHAINS if self.rows else TOP + 6
        places: dict[str, int] = {}
        self.chains.append(places)

        def add(place: Place, km: float, at: int) -> None:
            places[place.code] = at
            self.rows.append(Row(place.name, km_text(round(km, 1)), at, place.is_post))

        opening = chain[0].layout
        add(chain[0].first, opening.km_from if chain[0].forward else opening.km_to, y)
        for link, height in zip(chain, heights, strict=True):
            layout = link.layout
            starts_at = km_text(round(layout.km_from if link.forward else layout.km_to, 1))
            if (last := self.rows[-1]).km != starts_at:  # the kilometres start afresh here
                self.rows[-1] = replace(last, km=f"{last.km}/{starts_at}")
            lane = self.lanes[layout.code] = Lane(link, y, y + round(height), places)
            for post in layout.posts:
                add(post, post.km or 0, round(lane.at_km(post.km or 0)))
            y = lane.bottom
            add(link.last, layout.km_to if link.forward else layout.km_from, y)

    @property
    def right(self) -> int:
        return self.width - RIGHT

    @property
    def bottom(self) -> int:
        return self.rows[-1].y if self.rows else TOP

    @property
    def height(self) -> int:
        return self.bottom + BOTTOM

    @property
    def inner_width(self) -> int:
        return self.right - LEFT

    def x(self, moment: datetime) -> float:
        return LEFT + (moment - self._start).total_seconds() * self._per_second

    def run_width(self, lane: Lane) -> float:
        return lane.link.layout.run_minutes * 60 * self._per_second

    @property
    def places(self) -> list[str]:
        return list({code: None for chain in self.chains for code in chain})

    def ticks(self) -> list[Tick]:
        hours, start = self.window.hours, moscow(self.window.start)
        step, named = (10, 30) if hours <= 4 else (10, 60) if hours <= 8 else (30, 60)
        named = 120 if self.inner_width / hours < 40 else named
        ticks = []
        for minute in range(-start.minute % step, hours * 60 + 1, step):
            moment = start + timedelta(minutes=minute)
            of_day = moment.hour * 60 + moment.minute
            weight = "hour" if moment.minute == 0 else "half" if moment.minute == 30 else "minor"
            label = "" if of_day % named else f"{moment:%H:%M}"
            if of_day == 0:
                weight, label = "midnight", f"{moment:%d.%m}"
            ticks.append(Tick(round(self.x(moment)), weight, label))
        return ticks
