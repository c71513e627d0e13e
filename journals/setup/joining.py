"""Joins a stretch of the guide to the network so that one real line keeps one occupancy."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from journals.network.changes import station_names
from journals.network.files.guide import Point, PointKind, Stretch
from journals.network.files.guide_distances import ROUNDING_KM
from journals.network.files.guide_line import LineChoices, build_line, chosen_places
from journals.network.files.problems import FileRefused, Problem, quoted
from journals.network.files.rows import Row, Tables
from journals.network.models import Station
from journals.network.overlaps import Network, length_of
from journals.rules.layout import Layout, PlaceKind, km_text

_AS_STATION = "сделайте его станцией: в «Пунктах участка» или ключом --station {}"
_IF_SEPARATE = (
    "У одной линии не может быть двух занятостей. Если пути у линий свои, отметьте «Отдельная "
    "линия» (--separate). Иначе возьмите часть участка без этого места либо удалите прежний "
    "перегон и заведите оба участка с одними и теми же станциями, в том числе у развилки."
)


def known_kinds(stretch: Stretch) -> dict[str, PointKind]:
    known = Station.objects.filter(code__in=[point.code for point in stretch.points])
    return {each.code: PointKind[each.place.kind.name] for each in known}


def guide_tables(stretch: Stretch, choices: LineChoices, guide: Sequence[Stretch] = ()) -> Tables:
    """What is already set up stays as it is. `guide` tells which points its sections run by."""
    stretch = stretch.taking(known_kinds(stretch) | dict(choices.kinds))
    network = Network()
    tables = build_line(stretch, choices, linked=set(network.around))
    places = chosen_places(stretch, choices)
    new, kept = [], []
    for row in tables.sections:
        if known := network.between(row.values["odd_from"], row.values["odd_to"]):
            kept.append(row.problem(_kept(known, row)))
        else:
            new.append(row)
    if not choices.separate:
        found = [*_same_ends(network, places)] or [*_same_points(network, stretch, places, guide)]
        if found:
            raise FileRefused(
                [Problem(f"{text} {_IF_SEPARATE}", stretch.sheet, row) for row, text in found]
            )
    junctions = _junctions(network, tables.stations, new, agreed=choices.junctions_as_stations)
    names, stations = station_names(), []
    for row in tables.stations:
        code = row.values["code"]
        values = row.values | {"name": names.get(code, row.values["name"])}
        if code in junctions:
            values["kind"] = PlaceKind.STATION.value
        stations.append(replace(row, values=values))
    return Tables(stations, new, notes=[*junctions.values(), *kept, *tables.notes])


def _kept(known: Layout, row: Row) -> str:
    length = abs(row.values["km_to"] - row.values["km_from"])
    return (
        f"Перегон {known.name} уже есть и остаётся как был: путей {known.tracks}, километры "
        f"{km_text(known.km_from)} – {km_text(known.km_to)} (по руководству {km_text(length)} км)."
    )


def _same_ends(network: Network, places: list[Point]) -> Iterator[tuple[int, str]]:
    """The network already links two of the places by as long a way, only divided otherwise."""
    linked = [(index, place) for index, place in enumerate(places) if network.around[place.code]]
    for (start, one), (end, other) in pairwise(linked):
        if end == start + 1 and network.between(one.code, other.code):
            continue
        if way := network.way(one.code, other.code, abs(other.km - one.km)):
            ours = " — ".join(place.name for place in places[start : end + 1])
            yield other.row, f"Линия {ours} той же длины, что и заведённая {way.name}."


def _same_points(
    network: Network, stretch: Stretch, places: list[Point], guide: Sequence[Stretch]
) -> Iterator[tuple[int, str]]:
    """A known section runs by the same halts: the two lines part between stations."""
    taken: dict[frozenset[str], Layout] = {}
    for each in guide:
        linked = [point for point in each.points if network.around[point.code]]
        for one, other in pairwise(linked):
            known = network.between(one.code, other.code)
            if known and abs(length_of(known) - abs(other.km - one.km)) <= ROUNDING_KM:
                taken |= dict.fromkeys(_legs(each, one, other), known)
    for one, other in pairwise(places):
        legs = {} if network.between(one.code, other.code) else _legs(stretch, one, other)
        if shared := next((leg for leg in legs if leg in taken), None):
            theirs = f"заведённому перегону {taken[shared].name}"
            ours = f"Перегон {one.name} — {other.name}"
            yield other.row, f"{ours} между {legs[shared]} идёт по {theirs}."


def _legs(stretch: Stretch, one: Point, other: Point) -> dict[frozenset[str], str]:
    """Each pair of neighbouring points from one place to the other, with their names."""
    top, bottom = sorted((one.row, other.row))
    return {
        frozenset((a.code, b.code)): f"{quoted(a.label)} и {quoted(b.label)}"
        for a, b in pairwise(stretch.within(top, bottom))
        if a.km != b.km
    }


def _sides(network: Network, new: list[Row]) -> defaultdict[str, list[tuple[int, bool]]]:
    """For each section at a place, its track count and whether odd trains enter it there."""
    sides = defaultdict[str, list[tuple[int, bool]]](list)
    for code, layouts in network.around.items():
        sides[code] = [(each.tracks, each.odd_from.code == code) for each in layouts]
    for row in new:
        for end in ("odd_from", "odd_to"):
            sides[row.values[end]].append((row.values["tracks"], end == "odd_from"))
    return sides


def _junctions(
    network: Network, stations: list[Row], new: list[Row], *, agreed: bool
) -> dict[str, Problem]:
    """The posts that become stations. A post can only divide one line in two."""
    sides, found, faults = _sides(network, new), {}, []
    for row in (each for each in stations if each.values["kind"] == PlaceKind.BLOCK_POST):
        code, name = row.values["code"], quoted(row.values["name"])
        match sides[code]:
            case [(tracks, odd), (other_tracks, other_odd)]:
                if tracks != other_tracks or odd == other_odd:
                    faults.append(
                        row.problem(
                            f"По обе стороны поста {name} должны совпадать число путей и нечётное "
                            f"направление. Исправьте их или {_AS_STATION.format(code)}."
                        )
                    )
            case [_, _, _, *_]:
                junction = f"У поста {name} линия разветвляется, а путевой пост делит одну линию"
                found[code] = row.problem(f"{junction}. Поэтому он будет записан станцией.")
                if not agreed:
                    faults.append(row.problem(f"{junction}. Поэтому {_AS_STATION.format(code)}."))
    if faults:
        raise FileRefused(faults)
    return found
