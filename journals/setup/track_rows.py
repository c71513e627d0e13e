"""A file's rows of tracks, worked into their stations' tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

from journals.network.files.rows import Row
from journals.network.models import Station
from journals.rules.track_table import StationTrack, listed_name

_COLUMNS = [each.name for each in fields(StationTrack)]


def with_tracks(stations: Sequence[Row], tracks: Sequence[Row]) -> list[Row]:
    """A station that only its tracks name gets a row. An unknown one is for the caller to name."""
    by_station = defaultdict[str, list[Row]](list)
    for row in tracks:
        by_station[row.values["station"]].append(row)
    known = {each.code: each for each in Station.objects.filter(code__in=by_station)}
    rows = {row.values["code"]: row for row in stations}
    for code, stated in by_station.items():
        if code not in rows and code in known:
            values = {"code": code, "name": known[code].name}
            rows[code] = Row(values, stated[0].number, stated[0].sheet)
        if code in rows:
            row = rows[code]
            table = _merged(_present(known.get(code), row.values), stated)
            rows[code] = replace(row, values=row.values | {"track_table": table})
    return list(rows.values())


def _present(known: Station | None, stated: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    table = {each.name: asdict(each) for each in known.setup.track_table} if known else {}
    names = stated.get("tracks", known.setup.tracks if known else ())
    return {n: table.get(listed_name([*table], n) or "", {}) | {"name": n} for n in names}


def _merged(table: dict[str, dict[str, Any]], stated: Sequence[Row]) -> list[dict[str, Any]]:
    """A track or a column that the file lacks stays as it is. An empty cell clears its value."""
    named = {row.values["name"] for row in stated}
    others = [name for name in table if name not in named]
    for row in stated:
        name = row.values["name"]
        if name not in table and (alike := listed_name(others, name)):
            others.remove(name := alike)
        values = {key: row.values.get(key) for key in _COLUMNS if key in row.headings}
        table[name] = table.get(name, {}) | values
    return list(table.values())
