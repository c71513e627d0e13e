"""What the train journal's rows are made of, read with no model instance: a day has a thousand."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from journals.ledger.rows import array
from journals.network.prepared import fetch
from journals.rules.clock import entered_late


class Written(NamedTuple):
    """A movement at the journal's own station."""

    id: str
    passage: str
    event: str
    place: str
    at: datetime
    taken_back_at: datetime | None
    position: int
    recorded_at: datetime
    late: bool
    visit: str
    section: str
    train: str
    train_number: int
    odd: bool
    passing: bool
    station_track: str
    notes: list[str]
    note: str
    irregular: str
    take_back_reason: str
    train_index: str
    wagons: int | None
    mass: int | None
    locomotive: str
    driver: str
    scheduled_at: datetime | None

    @property
    def entered_late(self) -> bool:
        return self.late or entered_late(self.at, self.recorded_at)


class OtherEnd(NamedTuple):
    """A movement of the same passage at another station."""

    id: str
    passage: str
    event: str
    place: str
    at: datetime
    taken_back_at: datetime | None


_OF_ROWS = f"""
    SELECT {", ".join(Written._fields).replace("train_index", "index")} FROM movements_movement
    WHERE visit IN (SELECT visit FROM movements_movement WHERE place = %s AND at >= %s AND at < %s)
    ORDER BY position
"""  # noqa: S608 - a constant
_OTHER_ENDS = f"""
    SELECT {", ".join(OtherEnd._fields)} FROM movements_movement
    WHERE passage = ANY(%s::text[]) AND place <> %s ORDER BY position
"""  # noqa: S608 - a constant


def of_rows(station: str, start: datetime, end: datetime) -> list[Written]:
    """All the movements of each row that has one in the period, as they were recorded."""
    return list(map(Written._make, fetch(_OF_ROWS, station, start, end)))


def other_ends(station: str, movements: Iterable[Written]) -> list[OtherEnd]:
    passages = {each.passage for each in movements} - {""}
    return list(map(OtherEnd._make, fetch(_OTHER_ENDS, array(passages), station)))


def last(movements: list[Written], *events: str) -> Written | None:
    for each in reversed(movements):
        if each.event in events:
            return each
    return None
