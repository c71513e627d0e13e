"""What the notebook's suggestions start from: the last numbers, the surnames and the trains out."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from msgspec import Struct

from journals.exports.situation import SectionRows
from journals.rules.layout import Journal
from journals.rules.passages import Passage
from journals.rules.people import STATION_STAFF, WRITERS, Person
from journals.rules.world import Station, World


class Train(Struct, omit_defaults=True):
    """In the fields of a notebook's row."""

    section: str
    train: str
    track: int
    departure: datetime | None = None
    arrival: datetime | None = None
    to_km: float | None = None
    banker: bool = False
    banker_km: float | None = None


class Start(Struct):
    officer: str
    may_send: bool
    numbers: dict[str, int | None]  # the day's last, by `RowKind.series`
    neighbours: dict[str, str]  # who signs there, by section
    trains: list[Train]


def keeps_notebook(person: Person, station: Station) -> bool:
    is_unstaffed = station.place.keeper is Journal.UNSTAFFED
    return person.role in (WRITERS if is_unstaffed else STATION_STAFF)


def start(person: Person, world: World, station: Station, sheet: Mapping[str, Any]) -> Start:
    sections: list[SectionRows] = sheet["sections"]
    signer = station.officer or person
    return Start(
        officer=signer.name,
        may_send=signer.username == person.username
        and (bool(station.officer) or station.place.keeper is Journal.UNSTAFFED),
        numbers=sheet["numbers"]
        | {f"out {each.section.code}": each.last_out for each in sections}
        | {f"in {each.section.code}": each.last_in for each in sections},
        neighbours={
            each.section.code: _signer(
                world, station, each.section.layout.across_from(station.code).code
            )
            for each in sections
        },
        trains=[
            _train(each.section.code, line.track, passage)
            for each in sections
            for line in each.section.lines
            for passage in line.passages
        ],
    )


def _signer(world: World, station: Station, neighbour: str) -> str:
    if officer := world.station(neighbour).officer:
        return officer.name
    return next(iter(station.neighbour_surnames.get(neighbour, ())), "")


def _train(section: str, track: int, passage: Passage) -> Train:
    run, times = passage.run, (passage.departed_at, passage.arrived_at)
    return Train(
        section, passage.train, track, *times, run.to_km, run.banker_through, run.banker_km
    )
