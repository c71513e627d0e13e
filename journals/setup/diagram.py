"""The network as strips of stations and sections, in whole SVG units.

A line too long for one strip carries on in the next, and each branch has strips of its own.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from journals.network import words
from journals.network.chains import chains
from journals.rules.layout import Journal, Layout, Place, PlaceKind, km_text

SECTIONS_A_STRIP = 6
MARGIN, PITCH, RAIL_Y, RAIL_GAP, LEADING = 92, 186, 70, 6, 15
WIDTH = 2 * MARGIN + SECTIONS_A_STRIP * PITCH
_NAME_WIDTH, _NAME_LINES, _NAME_BOTTOM, _NOTES_TOP = 18, 3, 41, 114


@dataclass(frozen=True, slots=True)
class Text:
    y: int
    words: str


@dataclass(frozen=True, slots=True)
class Stop:
    place: Place
    x: int
    is_junction: bool
    name: list[Text]
    notes: list[Text]


@dataclass(frozen=True, slots=True)
class Span:
    layout: Layout
    x: int  # of its left end
    rails: list[int]
    caption: str
    left_km: str
    right_km: str
    posts: list[tuple[Place, Text]]


@dataclass(frozen=True, slots=True)
class Strip:
    title: str
    stops: list[Stop]
    spans: list[Span]

    @property
    def height(self) -> int:
        texts = [text for stop in self.stops for text in stop.notes]
        texts += [text for span in self.spans for _, text in span.posts]
        return max((text.y for text in texts), default=_NOTES_TOP - LEADING) + 12


Adjoining = dict[str, list[Layout]]


def draw(places: Sequence[Place], layouts: Sequence[Layout]) -> list[Strip]:
    adjoining: Adjoining = defaultdict(list)
    for layout in sorted(layouts, key=lambda each: each.code):
        adjoining[layout.odd_from.code].append(layout)
        adjoining[layout.odd_to.code].append(layout)
    strips = []
    for stops, sections in _lines(layouts):
        title = f"{stops[0].name} — {stops[-1].name}"
        for first in range(0, len(sections), SECTIONS_A_STRIP):
            last = first + SECTIONS_A_STRIP
            part = stops[first : last + 1]
            spans = [_span(la, part[i], i) for i, la in enumerate(sections[first:last])]
            drawn = [_stop(place, i, adjoining, sections) for i, place in enumerate(part)]
            strips.append(Strip(f"{title}, продолжение" if first else title, drawn, spans))
    alone = [p for p in places if not adjoining[p.code] and p.kind is not PlaceKind.AUXILIARY_POST]
    for first in range(0, len(alone), SECTIONS_A_STRIP + 1):
        part = alone[first : first + SECTIONS_A_STRIP + 1]
        drawn = [_stop(place, i, adjoining, []) for i, place in enumerate(part)]
        strips.append(Strip("Пока без перегонов", drawn, []))
    return strips


def _lines(layouts: Sequence[Layout]) -> Iterator[tuple[list[Place], list[Layout]]]:
    """A branch is turned so that it starts at its junction."""
    drawn: set[str] = set()
    for chain in chains(layouts):
        stops = [chain[0].first, *(link.last for link in chain)]
        way = -1 if stops[-1].code in drawn and stops[0].code not in drawn else 1
        drawn.update(place.code for place in stops)
        yield stops[::way], [link.layout for link in chain[::way]]


def _short(text: str, width: int = 24) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def _stop(place: Place, index: int, adjoining: Adjoining, line: Sequence[Layout]) -> Stop:
    lines = textwrap.wrap(place.name, _NAME_WIDTH, max_lines=_NAME_LINES, placeholder="…")
    top = _NAME_BOTTOM - LEADING * (len(lines) - 1)
    notes = [words.KINDS[place.kind]] * place.is_post + ["ДЦ"] * place.centralised
    if place.journal is not Journal.ELECTRONIC:
        notes.append(words.JOURNALS[place.journal])
    own = {layout.code for layout in line}
    branches = [layout for layout in adjoining[place.code] if layout.code not in own]
    notes += [_short(f"к ст. {layout.across_from(place.code).name}") for layout in branches]
    return Stop(
        place,
        MARGIN + index * PITCH,
        bool(branches),
        [Text(top + i * LEADING, text) for i, text in enumerate(lines)],
        [Text(_NOTES_TOP + i * LEADING, text) for i, text in enumerate(notes)],
    )


def _span(layout: Layout, left: Place, index: int) -> Span:
    odd_rightwards = layout.odd_from.code == left.code
    ends = [km_text(layout.km_from), km_text(layout.km_to)]
    left_km, right_km = ends if odd_rightwards else ends[::-1]
    top = RAIL_Y - RAIL_GAP * (layout.tracks - 1) // 2
    caption = f"{words.SHORT_SIGNALLING[layout.signalling]}, {layout.run_minutes} мин"
    return Span(
        layout,
        MARGIN + index * PITCH,
        [top + i * RAIL_GAP for i in range(layout.tracks)],
        f"{caption} →" if odd_rightwards else f"← {caption}",
        left_km,
        right_km,
        [
            (post, Text(_NOTES_TOP + i * LEADING, f"▲ {_short(post.name, 12)}"))
            for i, post in enumerate(layout.posts)
        ],
    )
