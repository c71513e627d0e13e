"""Dispatcher's orders, and the duty officer's own registered orders."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime

from journals.rules.clock import day_of, spoken_moment, spoken_time
from journals.rules.commands import IssueOrder
from journals.rules.layout import ROMAN, Layout, km_text
from journals.rules.lines import InForce, Line, OrderKind, Section
from journals.rules.order_kinds import ORDERS
from journals.rules.sentences import joined, with_single_stops
from journals.rules.texts import spoken
from journals.rules.workings import BLOCK_WORKINGS, WORKINGS

Values = dict[str, str]
_OPTIONAL, _FIELD = re.compile(r"(\[.*?\])"), re.compile(r"\{(\w+)\}")
_TRAINS = {True: "нечетных", False: "четных"}
_TURNS = {True: "с четного на нечетное", False: "с нечетного на четное"}


def about_section(
    command: IssueOrder, section: Section, tracks: tuple[int, ...], at: datetime
) -> str:
    layout, lines = section.layout, [section.line(track) for track in tracks]
    values = (
        _of_place(layout, tracks)
        | _of_stations(command, layout)
        | _of_lines(command, section, lines)
        | _of_ended(command.kind, section, lines)
        | _of_closure(command, layout, at)
    )
    return _worded(command, values, at)


def section_order(
    command: IssueOrder, layout: Layout, tracks: tuple[int, ...], at: datetime
) -> str:
    """On a section where nothing is in force."""
    lines = tuple(Line(track=n, working=layout.signalling) for n in layout.track_numbers)
    return about_section(command, Section(layout=layout, lines=lines), tracks, at)


def control_order(command: IssueOrder, station: str, at: datetime) -> str:
    """Any order that belongs to no section."""
    return _worded(command, {"station": station}, at)


def _worded(command: IssueOrder, values: Values, at: datetime) -> str:
    if command.kind is OrderKind.FREE_TEXT:
        return command.text or command.reason
    typed = ("train", "other_train", "signal", "station_track", "minutes", "picket", "person")
    values = values | {name: str(getattr(command, name) or "") for name in typed}
    values["text"] = command.text.rstrip(".")
    values["km"] = "" if command.km is None else km_text(command.km)
    values |= {"time": spoken_time(at), "since": f"с {spoken_time(at)}"}
    wordings = (_filled(each, values) for each in ORDERS[command.kind].words)
    text = with_single_stops(_capital(next(filter(None, wordings))))
    return joined(text, command.reason and f"Причина: {command.reason.rstrip('.')}")


def _filled(wording: str, values: Mapping[str, str]) -> str:
    """Empty if a value outside the brackets is. `{Name}` begins with a capital."""

    def value(field: re.Match[str]) -> str:
        found = values.get(field[1].lower(), "")
        return _capital(found) if field[1][0].isupper() else found

    text = ""
    for part in _OPTIONAL.split(wording):
        if all(map(value, _FIELD.finditer(part))):
            text += _FIELD.sub(value, part.strip("[]"))
        elif not part.startswith("["):
            return ""
    return text


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _listed(tracks: Iterable[int]) -> str:
    *others, last = (ROMAN[track] for track in tracks)
    return f"{', '.join(others)} и {last}" if others else last


def _of_place(layout: Layout, tracks: tuple[int, ...]) -> Values:
    """The prescribed «… путь перегона …» in each case; a single line's track is «главный»."""
    name, named, single = layout.name, _listed(tracks), layout.tracks == 1
    several, whole = len(tracks) > 1, len(tracks) == layout.tracks
    line = f"{'главный' if single else named} {'пути' if several else 'путь'} перегона {name}"
    track, main = "главному" if single else named, "главные пути" if several else "главный путь"
    by_line = f"по {track} {'путям' if several else 'пути'} перегона {name}"
    return {
        "section": name,
        "track": track,
        "main_track": "главному" if single else f"{named} главному",
        "line": line,
        "closes": "закрываются" if several else "закрывается",
        "by_line": by_line,
        "place": f"на перегоне {name}" if whole else by_line,
        "of_line": f"перегона {name}" if whole else f"{named} пути перегона {name}",
        "closed_line": "закрытый перегон" + ("" if whole else f" ({line})"),
        "section_or_line": f"перегон {name}" if whole else f"{named} {main} перегона {name}",
        "it_closes": "закрываются" if several and not whole else "закрывается",
        "on_section": f"на перегоне {name}" + ("" if whole else f" по {named} главному пути"),
        "right_trains": _TRAINS[layout.is_right(tracks[0], odd=True)],
    }


def _of_stations(command: IssueOrder, layout: Layout) -> Values:
    if not command.station:
        return {}
    to = command.to or command.station
    return {
        "station": layout.place(command.station).name,
        "other_station": layout.across_from(command.station).name,
        "turn": _TURNS[command.station == layout.odd_from.code],
        "to": layout.place(to).name,
        "arriving": "возвращением" if to == command.station else "прибытием",
    }


def _of_lines(command: IssueOrder, section: Section, lines: list[Line]) -> Values:
    layout, tracks = section.layout, tuple(line.track for line in lines)
    place, usual = _of_place(layout, tracks), WORKINGS[layout.signalling]
    in_use = [line.track for line in lines if not line.closed] or tracks
    single = command.single_line_rules or all(map(section.serves_both_ways, in_use))
    has_block, two_way = layout.signalling in BLOCK_WORKINGS, layout.is_signalled_both_ways
    remains = single and has_block and len(tracks) == 1 and not two_way(tracks[0])
    by_signals = two_way(tracks[0]) and lines[0].working in BLOCK_WORKINGS
    workings = {line.track: WORKINGS[line.working].worked_by for line in lines}
    is_free = not any(each.departed for line in lines for each in line.holders)
    return {
        "of_system": usual.cases[1] if has_block else "",
        "by_system": usual.worked_by,
        "by_working": workings[tracks[0]]
        if len({*workings.values()}) == 1
        else ", по ".join(f"{by} ({ROMAN[track]} путь)" for track, by in workings.items()),
        "rules": "однопутного" if single else "двухпутного",
        "by_remaining_line": place["by_line"] if remains else "",
        "by_telephone": ""
        if by_signals
        else "по телефонной связи по правилам однопутного движения",
        "behind": "вслед за хозяйственными поездами" if command.behind_work_trains else "",
        "free_line": layout.line_name(tracks[0]) if is_free else "",
    }


def _of_ended(kind: OrderKind, section: Section, lines: list[Line]) -> Values:
    """The orders that this one ends. Those of data format 1 are not known to their lines."""
    found = (each for line in lines for each in line.in_force)
    ended: dict[str, InForce] = {o.id: o for o in found if kind in ORDERS[o.kind].ended_by}
    left = [
        line.track
        for line in section.lines
        if line not in lines and any(each.id in ended for each in line.in_force)
    ]
    dated = (f"{each.number} от {day_of(each.at).day} числа" for each in ended.values())
    return {
        "ended": ", № ".join(str(each.number) for each in ended.values()),
        "ended_dated": ", № ".join(dated),
        "still_closed": f"{_listed(left)} {'пути' if left[1:] else 'путь'}" if left else "",
    }


def _of_closure(command: IssueOrder, layout: Layout, at: datetime) -> Values:
    if works := command.works:
        end = works.ends_at
        spoken = spoken_time if end and day_of(end) == day_of(at) else spoken_moment
        return {
            "works": works.kind.rstrip("."),
            "work_trains": ", № ".join(works.trains),
            "manager": works.manager,
            "works_end": spoken(end) if end else "",
        }
    if wanted := command.help:
        return {
            "helped": wanted.train,
            "help_km": km_text(wanted.km),
            "help_from": layout.place(wanted.station).name,
            "help_to": "" if wanted.pushes else layout.place(wanted.to or wanted.station).name,
        }
    return {"recovery_km": km_text(command.recovery.km)} if command.recovery else {}


def cancellation(number: int, reason: str) -> str:
    return f"Приказ № {number} отменяется" + (f". Причина: {reason.rstrip('.')}" if reason else "")


def park_order(number: int, park_officer: str, warrant: str, signature: str) -> str:
    """App. 5, cl. 5."""
    return (
        f"Приказ № {number}. Дежурному по парку {park_officer}: подпишите и вручите машинисту "
        f"путевую записку: «{warrant}». {signature}"
    )


def radio_departure(
    layout: Layout, track: int, train: str, station_track: str, signal: str, *, odd: bool
) -> str:
    at = spoken.AtSignal(train=train, station_track=station_track, signal=signal)
    return spoken.past_exit_signal(at, layout, track, layout.signalling)


def radio_arrival(station: str, train: str, station_track: str, signal: str) -> str:
    at = spoken.AtSignal(train=train, station=station, station_track=station_track, signal=signal)
    return spoken.past_entry_signal(at)
