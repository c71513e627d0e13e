"""One line as seen from one station: what nearly every rule needs at hand."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypedDict

from journals.rules.clock import precedes
from journals.rules.commands import Context, Standing
from journals.rules.layout import Layout, PlaceKind, Working
from journals.rules.lines import Line, Section
from journals.rules.passages import HeldPermit, Passage, Run
from journals.rules.refusals import Invalid
from journals.rules.trains import is_odd, same_train, with_letters
from journals.rules.workings import WORKINGS, WorkingRules
from journals.rules.world import World


class Where(TypedDict):
    station: str
    section: str
    track: int


@dataclass(frozen=True, slots=True)
class Site:
    world: World
    section: Section
    track: int
    station: str
    ctx: Context

    @property
    def layout(self) -> Layout:
        return self.section.layout

    @property
    def line(self) -> Line:
        return self.section.line(self.track)

    @property
    def working(self) -> Working:
        return self.section.working(self.track)

    @property
    def name(self) -> str:
        return self.layout.line_name(self.track)

    @property
    def at(self) -> datetime:
        return self.ctx.at

    @property
    def history(self) -> bool:
        """An overtaken paper entry is checked against its own passage only."""
        return self.ctx.late

    @property
    def where(self) -> Where:
        return {"station": self.station, "section": self.section.code, "track": self.track}

    @property
    def rules(self) -> WorkingRules:
        return WORKINGS[self.working]

    @property
    def holders(self) -> list[Passage]:
        """The line's own, and trains of the next section whose way runs on into it."""
        reaching = [each.passage for each in self.line.reached]
        pieces = self.world.sections(self.layout.stretch) if reaching else []
        beyond = [
            p for piece in pieces for p in piece.line(self.track).passages if p.id in reaching
        ]
        return [*self.line.holders, *beyond]

    def permits_of(self, passage: Passage) -> tuple[HeldPermit, ...]:
        """A blank entered as history serves only history, unless a driver holds it."""
        return passage.permits if self.history else passage.unused_permits

    def standing(self, train: str, on: str = "") -> Standing | None:
        """The train's arrival at this station, if it has not left since."""
        return self.world.station(self.station).standing_as(train, self.at, on)

    def lettered(self, train: str) -> str:
        """A train leaves with the letters it came with, until it is renumbered without them."""
        standing = self.standing(train) if train else None
        return with_letters(standing.train, train) if standing else train

    def within(self, world: World) -> "Site":
        return Site(world, world.section(self.section.code), self.track, self.station, self.ctx)


def section_at(world: World, station: str, code: str, field: str = "section") -> Section:
    section = world.find_section(code)
    if section is None or not section.layout.has(station):
        raise Invalid(field, "Такого перегона у этой станции нет.")
    section = world.section(code)
    if not section.layout.has(station):
        raise Invalid(field, "При перерыве связи путевые посты в движении поездов не участвуют.")
    return section


def checked_track(layout: Layout, track: int | None) -> int | None:
    if track is not None and track not in layout.track_numbers:
        raise Invalid("track", f"На перегоне {layout.name} нет пути с таким номером.")
    return track


def locate(
    section: Section,
    ctx: Context,
    train: str,
    track: int | None,
    fits: Callable[[Passage], bool],
    *,
    hindmost: bool = False,
) -> tuple[int, Passage] | None:
    """This train's passage, on the track given or on any. Of namesakes, the foremost."""
    checked_track(section.layout, track)
    found = [
        (line.track, passage)
        for line in section.lines
        for passage in line.passages[:: -1 if hindmost else 1]
        if track in (None, line.track)
        and passage.is_named(train)
        and fits(passage)
        and _is_own(passage, ctx)
    ]
    return max(found, key=lambda each: (each[1].holds, not each[1].is_in), default=None)


def _is_own(passage: Passage, ctx: Context) -> bool:
    """A number can run twice: history is not about a later run, nor a live step about history."""
    if ctx.late:
        return not precedes(ctx.at, passage.opened_at)
    return passage.departed or passage.holds or not passage.late


@dataclass(frozen=True, slots=True)
class Route:
    origin: str
    destination: str
    witness: str
    odd: bool


def route_from(
    layout: Layout, origin: str, train: str = "", to_post: str = "", towards: str = ""
) -> Route:
    """Where a train leaving `origin` goes; a siding brings in a third party (5/25)."""
    if layout.place(origin).kind is PlaceKind.AUXILIARY_POST:
        if towards not in ("", layout.odd_from.code, layout.odd_to.code):
            raise Invalid("towards", "Укажите одну из станций, ограничивающих перегон.")
        odd = towards == layout.odd_to.code if towards else is_odd(train)
        return Route(origin, layout.end(odd=odd).code, layout.start(odd=odd).code, odd)
    odd, far = origin == layout.odd_from.code, layout.across_from(origin).code
    if not to_post:
        return Route(origin, far, "", odd)
    if to_post not in [post.code for post in layout.posts]:
        raise Invalid("to_post", "На этом перегоне нет такого вспомогательного поста.")
    return Route(origin, to_post, far, odd)


def new_passage(site: Site, train: str, route: Route, run: Run, letter: str = "G") -> Passage:
    return Passage(
        id=site.ctx.new_id(letter),
        train=site.lettered(train) if route.origin == site.station else train,
        origin=route.origin,
        destination=route.destination,
        witness=route.witness,
        odd=route.odd,
        opened_at=site.at,
        run=_run_from_post(site, train, route, run),
        wrong_line=site.section.is_wrong(site.track, odd=route.odd),
        alone=not site.rules.following,
        by_telephone=site.working is Working.TELEPHONE,
        late=site.history,
    )


def _run_from_post(site: Site, train: str, route: Route, run: Run) -> Run:
    """A train sent beyond a block post and back is sent on by the post as far, and no further."""
    if run.to_km is not None or site.layout.place(route.origin).kind is not PlaceKind.BLOCK_POST:
        return run
    turns = (
        each.run.to_km
        for piece in site.world.sections(site.layout.stretch)
        for line in piece.lines
        for each in line.holders
        if (each.destination, each.odd) == (route.origin, route.odd)
        and same_train(each.train, train)
        and each.turns_beyond(piece.layout)
    )
    return replace(run, to_km=next(turns, None))


def leaving(
    world: World,
    section: Section,
    station: str,
    ctx: Context,
    *,
    train: str,
    track: int | None,
    route: Route,
    another_train: bool = False,
) -> tuple[Site, Passage | None]:
    """The line that a train leaves by, and its passage there if it has one yet."""

    def is_its(passage: Passage) -> bool:
        return passage.origin == route.origin and (passage.holds or not passage.is_in)

    waiting = locate(section, ctx, train, track, lambda p: is_its(p) and not p.departed)
    is_waiting = another_train or (waiting and waiting[1].namesake)
    found = waiting if is_waiting else locate(section, ctx, train, track, is_its)
    chosen = found[0] if found else track or section.layout.right_track(odd=route.odd)
    return Site(world, section, chosen, station, ctx), found[1] if found else None


def passage_from(site: Site, origin: str, train: str, letter: str = "G") -> Passage:
    """The train's passage from `origin` on this line, or a plain new one."""
    route = route_from(site.layout, origin, train)
    _, known = leaving(
        site.world, site.section, origin, site.ctx, train=train, track=site.track, route=route
    )
    return known or new_passage(site, train, route, Run(), letter)


def train_of(passage: Passage | None, typed: str) -> str:
    return with_letters(passage.train, typed) if passage else typed
