"""A network laid out as straight runs of stations: the main line first, then each branch."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, islice

from journals.rules.layout import Layout, Place


@dataclass(frozen=True, slots=True)
class Link:
    """A section as it is drawn: with `forward`, odd trains run from `first` to `last`."""

    layout: Layout
    forward: bool

    @property
    def first(self) -> Place:
        return self.layout.start(odd=self.forward)

    @property
    def last(self) -> Place:
        return self.layout.end(odd=self.forward)

    @property
    def length(self) -> float:
        return abs(self.layout.km_to - self.layout.km_from)

    def km_at(self, end: Place) -> float:
        return self.layout.km_from if end == self.layout.odd_from else self.layout.km_to

    def share(self, km: float) -> float:
        """How far along the link a kilometre lies, from 0 to 1."""
        layout = self.layout
        along = (km - layout.km_from) / ((layout.km_to - layout.km_from) or 1)
        return min(max(along if self.forward else 1 - along, 0), 1)


Chain = list[Link]
Traffic = Mapping[frozenset[str], int]  # trains that ran from one section of a pair onto the other
_Leaving = Mapping[str, list[Link]]  # by station
FURTHEST_LOOK = 200  # stations, when asking which way from a junction is the longer


def chains(layouts: Iterable[Layout], traffic: Traffic | None = None) -> list[Chain]:
    """Every section is in exactly one chain; a junction stands in each chain that meets it."""
    leaving = defaultdict[str, list[Link]](list)
    for layout in sorted(layouts, key=lambda each: each.code):
        for link in (Link(layout, True), Link(layout, False)):
            leaving[link.first.code].append(link)
    onward: dict[tuple[str, str], Link] = {}  # by station, and the section that leads to it
    for code, ways in leaving.items():
        for one, other in _through_ways(ways, leaving, traffic or {}):
            onward[code, one.layout.code], onward[code, other.layout.code] = other, one
    starts = (link for ways in leaving.values() for link in ways)
    found, drawn = [], set[str]()
    # From the ends of lines first; what is left after that is rings.
    for link in sorted(starts, key=lambda each: (each.first.code, each.layout.code) in onward):
        if link.layout.code not in drawn:
            found.append(_odd_trains_first(_followed(link, onward, drawn)))

    def rank(chain: Chain) -> tuple[bool, int]:
        return any(len(leaving[link.first.code]) > 2 for link in chain[1:]), len(chain)

    return sorted(found, key=rank, reverse=True)


def _through_ways(ways: list[Link], leaving: _Leaving, traffic: Traffic) -> list[tuple[Link, Link]]:
    """Which of a station's sections continue each other. Length is the last thing to decide."""
    beyond = {way.layout.code: _beyond(way, leaving) for way in ways} if len(ways) > 2 else {}

    def merit(pair: tuple[Link, Link]) -> tuple[int, int, int]:
        codes = frozenset(way.layout.code for way in pair)
        return _likeness(*pair), traffic.get(codes, 0), sum(beyond.get(code, 0) for code in codes)

    paired, taken = [], set[str]()
    for one, other in sorted(combinations(ways, 2), key=merit, reverse=True):
        if one.last != other.last and taken.isdisjoint(
            codes := {one.layout.code, other.layout.code}
        ):
            paired.append((one, other))
            taken |= codes
    return paired


def _likeness(one: Link, other: Link) -> int:
    """On one line trains keep their direction, the kilometres run on, and the track is alike."""
    km = one.km_at(one.first)
    away = (one.km_at(one.last) - km) * (other.km_at(other.last) - km) < 0
    return (
        2 * (one.forward != other.forward)
        + 2 * (away and km == other.km_at(other.first))
        + 2 * (one.layout.tracks == other.layout.tracks)
        + (one.layout.signalling is other.layout.signalling)
    )


def _beyond(way: Link, leaving: _Leaving) -> int:
    """How many stations lie that way."""
    reached, seen = [way.last.code], {way.first.code, way.last.code}
    for code in islice(reached, FURTHEST_LOOK):
        fresh = sorted({link.last.code for link in leaving[code]} - seen)
        reached += fresh
        seen.update(fresh)
    return len(reached)


def _followed(first: Link, onward: Mapping[tuple[str, str], Link], drawn: set[str]) -> Chain:
    """To the end of the line, or until it would come to one of its stations again."""
    chain, met = [], {first.first.code}
    link: Link | None = first
    while link and link.layout.code not in drawn and link.last.code not in met:
        chain.append(link)
        drawn.add(link.layout.code)
        met.add(link.last.code)
        link = onward.get((link.last.code, link.layout.code))
    return chain


def _odd_trains_first(chain: Chain) -> Chain:
    if sum(1 if link.forward else -1 for link in chain) >= 0:
        return chain
    return [Link(link.layout, not link.forward) for link in reversed(chain)]
