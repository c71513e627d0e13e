"""Finds one real line that is set up twice, divided differently, and so has two occupancies."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any

from journals.network.files.guide_distances import ROUNDING_KM
from journals.network.models import Section
from journals.rules.layout import Layout, Place

LONGEST_WAY = 30  # sections, for each of two ways that have no station in common
SHORT_WAY_SHARE = 0.2  # a kilometre's leeway would take a turning triangle for one line


@dataclass(frozen=True, slots=True)
class Way:
    places: tuple[Place, ...]
    sections: tuple[str, ...] = ()
    length: float = 0

    @property
    def name(self) -> str:
        return " — ".join(place.name for place in self.places)

    def along(self, layout: Layout) -> "Way":
        far = layout.across_from(self.places[-1].code)
        length = self.length + length_of(layout)
        return Way((*self.places, far), (*self.sections, layout.code), length)


@dataclass(frozen=True, slots=True)
class Overlap:
    one: Way
    other: Way

    @property
    def sections(self) -> frozenset[str]:
        return frozenset((*self.one.sections, *self.other.sections))

    def __str__(self) -> str:
        return (
            f"{self.one.name} и {self.other.name} одной длины: похоже, это одна линия, "
            "а у одной линии не может быть двух занятостей."
        )


class Network:
    """The sections as they are set up now."""

    def __init__(self) -> None:
        self.layouts = [section.layout for section in Section.objects.order_by("code")]
        self.around = defaultdict[str, list[Layout]](list)
        for layout in self.layouts:
            for end in (layout.odd_from, layout.odd_to):
                self.around[end.code].append(layout)

    def between(self, one: str, other: str) -> Layout | None:
        return next((x for x in self.around[one] if x.across_from(one).code == other), None)

    def way(self, start: str, end: str, length: float, without: str = "") -> Way | None:
        """The shortest way, if it is that long. It keeps off the section `without`."""
        leeway = min(ROUNDING_KM, length * SHORT_WAY_SHARE) if without else ROUNDING_KM
        first = Way((self.around[start][0].place(start),))
        waiting, reached = [(0.0, first.sections, first)], set[str]()
        while waiting:
            way = heapq.heappop(waiting)[-1]
            if (code := way.places[-1].code) == end:
                return way if way.length >= length - leeway else None
            if code in reached:
                continue
            reached.add(code)
            for further in (way.along(x) for x in self.around[code] if x.code != without):
                if further.length <= length + leeway:
                    heapq.heappush(waiting, (further.length, further.sections, further))
        return None

    def overlaps(self, among: Collection[str] | None = None) -> list[Overlap]:
        """All, or those that have one of these sections."""
        found: dict[frozenset[str], Overlap] = {}
        for each in (*self._laid_over(), *self._divided_otherwise()):
            if among is None or not each.sections.isdisjoint(among):
                found.setdefault(each.sections, each)
        return list(found.values())

    def _laid_over(self) -> Iterator[Overlap]:
        """A–B and A–P–B of one length, however their kilometres are counted."""
        for layout in self.layouts:
            start, end, length = layout.odd_from.code, layout.odd_to.code, length_of(layout)
            if len(self.around[start]) > 1 and len(self.around[end]) > 1:
                way = self.way(start, end, length, without=layout.code)
                if way and len(way.sections) > 1:  # a plain twin is judged by its code
                    yield Overlap(Way((layout.odd_from,)).along(layout), way)

    def _divided_otherwise(self) -> Iterator[Overlap]:
        """A–P–B and A–Q–B on the same kilometres. Length alone would match halves of any ring."""
        for code, layouts in self.around.items():
            rising = [each for each in layouts if _rises_from(each, code)]
            for one, other in islice(combinations(rising, 2), LONGEST_WAY):
                if abs(_km_at(one, code) - _km_at(other, code)) < ROUNDING_KM:
                    yield from self._meeting(one.place(code), one, other)

    def _meeting(self, start: Place, one: Layout, other: Layout) -> Iterator[Overlap]:
        ours, theirs = self._up_the_line(start, one), self._up_the_line(start, other)
        if met := next((code for code in ours if code in theirs), None):
            ways = ours[met], theirs[met]
            divided = all(len(way.sections) > 1 for way in ways)
            if divided and abs(ways[0].length - ways[1].length) < ROUNDING_KM:
                yield Overlap(*ways)

    def _up_the_line(self, start: Place, first: Layout) -> dict[str, Way]:
        """The places that are reached while the kilometres run on."""
        reached: dict[str, Way] = {}
        waiting = [(Way((start,)).along(first), first)]
        for way, last in islice(waiting, LONGEST_WAY):
            code = way.places[-1].code
            reached.setdefault(code, way)
            waiting += [
                (way.along(each), each)
                for each in self.around[code]
                if _rises_from(each, code)
                if abs(_km_at(each, code) - _km_at(last, code)) < ROUNDING_KM
            ]
        return reached


def length_of(layout: Layout) -> float:
    return abs(layout.km_to - layout.km_from)


def _km_at(layout: Layout, end: str) -> float:
    return layout.km_from if layout.odd_from.code == end else layout.km_to


def _rises_from(layout: Layout, end: str) -> bool:
    return _km_at(layout, end) == min(layout.km_from, layout.km_to)


def laid_anew(stated: Sequence[Mapping[str, Any]]) -> set[str]:
    """Of these rows, the sections that are new or lie otherwise. Ask before they are written."""
    known = Section.objects.in_bulk([row["code"] for row in stated])

    def is_as_before(row: Mapping[str, Any]) -> bool:
        was = known[row["code"]].layout
        ends = {was.odd_from.code: was.km_from, was.odd_to.code: was.km_to}
        return ends == {row["odd_from"]: row["km_from"], row["odd_to"]: row["km_to"]}

    return {row["code"] for row in stated if row["code"] not in known or not is_as_before(row)}


def overlaps_of(codes: Iterable[str]) -> list[Overlap]:
    among = set(codes)
    return Network().overlaps(among) if among else []
