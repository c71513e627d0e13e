"""The district as a strip of stations and lines."""

from dataclasses import dataclass
from datetime import datetime

from journals.desk.overdue import is_overdue
from journals.network.authors import Author
from journals.network.chains import Chain, Link, chains
from journals.rules.clock import clock
from journals.rules.layout import ROMAN, WORKING_NAMES, Journal, Place
from journals.rules.lines import Line, Section
from journals.rules.passages import Passage
from journals.rules.world import World


@dataclass(frozen=True, slots=True)
class Train:
    label: str
    title: str
    departed: bool
    overdue: bool


@dataclass(frozen=True, slots=True)
class Track:
    number: str
    line: Line
    trains: list[Train]


@dataclass(frozen=True, slots=True)
class Span:
    code: str
    name: str
    tracks: list[Track]
    workings: dict[str, bool]  # whether each is other than the usual one
    posts: list[Place]


@dataclass(frozen=True, slots=True)
class Stop:
    """A station, and the section that follows it."""

    place: Place
    is_own: bool
    keeper: str
    keeper_look: str
    span: Span | None


def strip(world: World, sections: list[Section], author: Author, now: datetime) -> list[list[Stop]]:
    by_code = {section.code: section for section in sections}

    def stops(chain: Chain) -> list[Stop]:
        spans = [_span(by_code[link.layout.code], link, author, now) for link in chain]
        places = [*(link.first for link in chain), chain[-1].last]
        return [
            Stop(place, author.sees(place.code), *_keeper(world, place), span)
            for place, span in zip(places, [*spans, None], strict=True)
        ]

    return [stops(chain) for chain in chains(section.layout for section in sections)]


def _keeper(world: World, place: Place) -> tuple[str, str]:
    if place.keeper is Journal.PAPER:
        return ("работает на бумаге", "bad") if place.on_paper else ("журнал на бумаге", "special")
    if place.keeper is Journal.UNSTAFFED:
        return "управляет диспетчер" if place.centralised else "без дежурного", "special"
    officer = world.station(place.code).officer
    if officer is None:
        return "дежурство не принято", "bad"
    return (f"резерв: {officer.name}", "special") if place.on_reserve else (officer.signature, "")


def _span(section: Section, link: Link, author: Author, now: datetime) -> Span:
    layout = section.layout
    tracks = [
        Track(
            ROMAN[line.track] if layout.tracks > 1 else "",
            line,
            [_train(link, passage, now) for passage in line.holders],
        )
        for line in section.lines
    ]
    workings = {track: section.working(track) for track in layout.track_numbers}
    mixed = len({*workings.values()}) > 1
    named = {
        f"{ROMAN[track]}: " * mixed + WORKING_NAMES[working]: working is not layout.signalling
        for track, working in workings.items()
    }
    if any(line.failure for line in section.lines):
        named["связи нет"] = True
    posts = [post for post in layout.posts if author.sees(post.code)]
    return Span(layout.code, layout.name, tracks, named, posts)


def _train(link: Link, passage: Passage, now: datetime) -> Train:
    label = f"{passage.train} ▸" if passage.odd == link.forward else f"◂ {passage.train}"
    since = f"отправлен в {clock(passage.departed_at)}" if passage.departed_at else "не отправлен"
    overdue = is_overdue(link.layout, passage, now)
    return Train(label, f"Поезд № {passage.train} {since}", passage.departed, overdue)
