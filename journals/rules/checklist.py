"""What a station compares with its paper books while the record is in doubt."""

from dataclasses import dataclass, replace
from datetime import datetime
from hashlib import sha256

from journals.rules import events as e
from journals.rules.blank_facts import Form
from journals.rules.doubt import why
from journals.rules.evolve.shared import ORDERS, WARNINGS
from journals.rules.evolve.stations import PARK_ORDERS, RADIO_ORDERS
from journals.rules.failure.priority import first_to_go
from journals.rules.layout import WORKING_NAMES, Journal, Layout, Working
from journals.rules.lines import Line, Section
from journals.rules.numbering import daily, monthly
from journals.rules.passages import LineState
from journals.rules.station_tracks import wagons_text
from journals.rules.warnings import km_span_text, term_text
from journals.rules.world import Station, World

_ASKED_AGAIN = "Запись о пути изменилась, и сосед подтвердил её уже в новом виде."


@dataclass(frozen=True, slots=True, kw_only=True)
class ListedLine:
    """`words` says all that the record has on it; `other_end`, what else was confirmed there."""

    section: str
    track: int
    name: str
    closed: bool
    trains: tuple[str, ...]
    words: str
    other_end: str


@dataclass(frozen=True, slots=True, kw_only=True)
class LastNumber:
    series: str
    name: str
    last: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Checklist:
    """Confirm it by its `digest`, which changes whenever anything but a number does."""

    station: str
    name: str
    awaited: bool
    why: str
    digest: str
    lines: tuple[ListedLine, ...]
    warnings: tuple[str, ...]
    tracks: tuple[str, ...]
    numbers: tuple[LastNumber, ...]


@dataclass(frozen=True, slots=True)
class Counter:
    """`stands` is the event that would leave the counter where it is."""

    name: str
    stands: e.NumberContinued


def keepers(layout: Layout) -> tuple[str, ...]:
    """Who vouches for a line: its officers, or else the dispatcher."""
    ends = (layout.odd_from, layout.odd_to)
    officers = [place for place in ends if place.is_electronic]
    unstaffed = [place for place in ends if place.keeper is Journal.UNSTAFFED]
    cut_off = [place for place in ends if place.journal is Journal.ELECTRONIC]
    return tuple(place.code for place in officers or unstaffed or cut_off)


def asked_of(layout: Layout, line: Line) -> tuple[str, ...]:
    """What falls to a station that no longer keeps its journal here goes to those that do."""
    able = keepers(layout)
    return line.unconfirmed_by if {*line.unconfirmed_by} <= {*able} else able


def lines_of(world: World, station: Station) -> list[tuple[Section, Line]]:
    world.need(*(f"section:{code}" for code in station.setup.sections))
    sections = map(world.section, station.setup.sections)
    return [(section, line) for section in sections for line in section.lines]


def is_awaited(world: World, station: Station) -> bool:
    lines = lines_of(world, station)
    return bool(station.doubt) or any(station.code in asked_of(s.layout, ln) for s, ln in lines)


def line_words(section: Section, line: Line) -> str:
    trains, working = ", ".join(section.summary(line.track).trains), section.working(line.track)
    reserved = replace(line, unconfirmed_by=()).state is LineState.RESERVED
    held = f"закреплён за № {trains}" if reserved else f"значится № {trains}"
    parts = (
        "закрыт" if line.closed else "открыт",
        held if trains else "поездов не значится",
        *(f"препятствие: {each.reason}" for each in line.obstructions),
        "книги станций расходятся" if any(each.grave for each in line.disputes) else "",
        "манёвры с выездом за границу станции" if line.shunted_by else "",
        WORKING_NAMES[working] if working is not section.layout.signalling else "",
        _right_words(section, line) if working is Working.WRITTEN_NOTICES else "",
    )
    return ", ".join(filter(None, parts))


def _right_words(section: Section, line: Line) -> str:
    holder = (line.failure and line.failure.right) or first_to_go(section.layout, line.track).code
    return "" if line.closed else f"право отправления: {section.layout.place(holder).name}"


def warning_words(world: World, section: str, at: datetime) -> list[str]:
    """Those still to end, on the section and on any that total failure has joined to it."""
    found = []
    for piece in world.sections(world.joined_with(section)):
        for warning in world.warnings(piece.code):
            terms = warning.restriction
            if terms.ends_at is None or terms.ends_at > at:
                parts = (
                    f"№ {warning.number}",
                    piece.layout.name,
                    km_span_text(piece.layout, terms),
                    f"{terms.speed} км/ч" if terms.speed else "",
                    f"после остановки {terms.stop_speed} км/ч" if terms.stop_speed else "",
                    terms.conditions,
                    term_text(terms),
                )
                found.append(", ".join(filter(None, parts)))
    return found


def vouched_for(world: World, section: Section, line: Line, at: datetime) -> str:
    """What both ends must have confirmed alike."""
    warnings = "; ".join(warning_words(world, section.code, at)) or "нет"
    return f"{line_words(section, line)}; предупреждения: {warnings}"


def _track_words(station: Station) -> tuple[str, ...]:
    def where(track: str) -> str:
        return f" на пути {track}" if track else ""

    return (
        *(f"№ {each.train}{where(each.station_track)}" for each in station.standing),
        *(wagons_text(each) + where(each.station_track) for each in station.yard.wagons),
        *(f"путь {each.station_track} закрыт ({each.reason})" for each in station.yard.closures),
    )


def district_counters(
    world: World, district: str, at: datetime, where: str = ""
) -> dict[str, Counter]:
    book = world.district(district)
    series = (
        (e.Numbered.ORDERS, "приказы диспетчера", book.order_numbers, daily(at, ORDERS)),
        (e.Numbered.WARNINGS, "предупреждения", book.warning_numbers, monthly(at, WARNINGS)),
    )
    return {
        f"{kind}:{district}": Counter(
            name + where,
            e.NumberContinued(district=district, of=kind, key=key, number=numbers.get(key, 0)),
        )
        for kind, name, numbers, key in series
    }


def counters(world: World, station: Station, at: datetime) -> dict[str, Counter]:
    """Every series in which the station gives numbers or hears them, by its name in the API."""
    found, sections = {}, world.sections(station.setup.sections)
    for section in sections:
        key, kind = daily(at, station.code), e.Numbered.TELEPHONOGRAMS
        stands = e.NumberContinued(
            section=section.code, of=kind, key=key, number=section.numbers.get(key, 0)
        )
        found[f"{kind}:{section.code}"] = Counter(f"телефонограммы ({section.layout.name})", stands)
    own = {form.value: form.russian for form in Form} | {RADIO_ORDERS: "приказы «РС»"}
    own |= {PARK_ORDERS: "приказы дежурному по парку"} if station.setup.park_signing else {}
    for series, name in own.items():
        key = daily(at, series)
        stands = e.NumberContinued(
            of=e.Numbered.STATION, key=key, number=station.numbers.get(key, 0)
        )
        found[series] = Counter(name, stands)
    districts = {each.layout.district: each.layout.name for each in sections}
    for district, name in districts.items():
        where = f" на участке с перегоном {name}" if len(districts) > 1 else ""
        found |= district_counters(world, district, at, where)
    return found


def last_numbers(found: dict[str, Counter]) -> tuple[LastNumber, ...]:
    return tuple(
        LastNumber(series=series, name=counter.name, last=counter.stands.number)
        for series, counter in found.items()
    )


def checklist(world: World, station: Station, at: datetime) -> Checklist:
    world.need(*(f"warnings:{code}" for code in station.setup.sections))
    lines = lines_of(world, station)
    listed = tuple(_listed(world, station, section, line, at) for section, line in lines)
    warnings = (w for code in station.setup.sections for w in warning_words(world, code, at))
    warned, tracks = tuple(dict.fromkeys(warnings)), _track_words(station)
    asking = [line for section, line in lines if station.code in asked_of(section.layout, line)]
    doubt = station.doubt or next((line.doubt for line in asking), None)
    awaited = bool(station.doubt or asking)
    is_again = not station.doubt and any(line.confirmed_as for line in asking)
    again = f" {_ASKED_AGAIN}" if is_again else ""
    noticed = doubt and doubt.noticed_at.timestamp()
    seen = repr((noticed, [(each.name, each.words) for each in listed], warned, tracks))
    return Checklist(
        station=station.code,
        name=station.place.name,
        awaited=awaited,
        why=why(doubt) + again if awaited else "",
        digest=sha256(seen.encode()).hexdigest()[:16],
        lines=listed,
        warnings=warned,
        tracks=tracks,
        numbers=last_numbers(counters(world, station, at)),
    )


def _listed(
    world: World, station: Station, section: Section, line: Line, at: datetime
) -> ListedLine:
    differs = line.confirmed_as != vouched_for(world, section, line, at)
    return ListedLine(
        section=section.code,
        track=line.track,
        name=section.layout.line_name(line.track),
        closed=line.closed,
        trains=section.summary(line.track).trains,
        words=line_words(section, line),
        other_end=line.confirmed_as if differs and station.code in line.unconfirmed_by else "",
    )


def checklists(world: World, codes: list[str], at: datetime) -> list[Checklist]:
    """With all their parts asked for at once."""
    world.need(*(f"station:{code}" for code in codes))
    stations = [world.station(code) for code in codes]
    sections = [code for station in stations for code in station.setup.sections]
    world.need(*(f"{part}:{code}" for code in sections for part in ("section", "warnings")))
    return [checklist(world, station, at) for station in stations]
