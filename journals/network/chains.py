"""A network laid out as straight runs of stations: the longest first, then each branch."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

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


def chains(layouts: Iterable[Layout]) -> list[Chain]:
    """Every section is in exactly one chain; a junction stands in each chain that meets it."""
    left = {layout.code: layout for layout in sorted(layouts, key=lambda each: each.code)}
    found = []
    while left:
        start = next(iter(left.values())).odd_from.code
        far_end = _longest_from(start, left.values())[-1].last.code
        chain = _odd_trains_first(_longest_from(far_end, left.values()))
        found.append(chain)
        for link in chain:
            del left[link.layout.code]
    return sorted(found, key=len, reverse=True)


def _longest_from(start: str, layouts: Iterable[Layout]) -> Chain:
    leaving = defaultdict[str, list[Link]](list)
    for layout in layouts:
        for link in (Link(layout, True), Link(layout, False)):
            leaving[link.first.code].append(link)
    routes: dict[str, Chain] = {start: []}
    reached = [start]
    for code in reached:
        for link in leaving[code]:
            if link.last.code not in routes:
                routes[link.last.code] = [*routes[code], link]
                reached.append(link.last.code)
    # At a junction, prefer the way on which trains keep their direction and kilometres run on.
    return max(routes.values(), key=lambda way: (len(way), abs(_agreement(way)), _run_on(way)))


def _run_on(chain: Chain) -> int:
    return sum(one.km_at(one.last) == other.km_at(other.first) for one, other in pairwise(chain))


def _agreement(chain: Chain) -> int:
    return sum(1 if link.forward else -1 for link in chain)


def _odd_trains_first(chain: Chain) -> Chain:
    if _agreement(chain) >= 0:
        return chain
    return [Link(link.layout, not link.forward) for link in reversed(chain)]
