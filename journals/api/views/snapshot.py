"""The state of a reader's part of the network at one `seq`."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import connection, transaction
from django.utils import timezone
from msgspec import Struct

from journals.api.bodies.fields import Data
from journals.api.bodies.queries import DistrictQuery
from journals.api.views.base import EntryView
from journals.ledger import feed, lines, state
from journals.rules.clock import FURTHEST_AHEAD, moscow
from journals.rules.people import Person
from journals.rules.refusals import Invalid
from journals.rules.world import Station
from journals.warnings import queries as warnings


class Duty(Struct, kw_only=True):
    """Who is on duty at a station."""

    code: str
    name: str
    officer: Person | None
    operators: tuple[Person, ...]


class SnapshotEntry(Struct, kw_only=True):
    """Every event up to `seq` is in it, and none after. `warnings` are those still to end."""

    seq: int
    epoch: str
    taken_at: datetime
    stations: list[Duty]
    sections: list[lines.SectionEntry]
    warnings: list[warnings.WarningEntry]


@contextmanager
def one_moment() -> Iterator[None]:
    """All queries inside see the same commits."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if is_outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


def _duty(station: Station) -> Duty:
    place = station.place
    return Duty(
        code=place.code, name=place.name, officer=station.officer, operators=station.operators
    )


def _duties(codes: list[str]) -> list[Duty]:
    keys = [f"station:{code}" for code in codes]
    return state.read(lambda world: [_duty(world.station(code)) for code in codes], keys)


class Snapshot(EntryView):
    """The user's stations, lines and warnings, with the `seq` from which to read events."""

    route = "snapshot"
    filters, shows = DistrictQuery, SnapshotEntry

    def show(self, query: Data) -> object:
        with one_moment():
            position, now = feed.position(), moscow(timezone.now())
            stations, sections = self.places(query)
            # Far enough ahead for a warning whose `at` came from a clock that runs fast.
            standing = warnings.during(sections, now, now + FURTHEST_AHEAD + timedelta(days=1))
            return SnapshotEntry(
                seq=position.seq,
                epoch=position.epoch,
                taken_at=now,
                stations=_duties(stations),
                sections=lines.current(sections),
                warnings=warnings.entries(list(standing.filter(cancelled_at=None))),
            )

    def places(self, query: Data) -> tuple[list[str], list[str]]:
        stations, sections = (
            list(places.filter(**query).order_by("code").values_list("code", flat=True))
            for places in (self.author.visible_stations(), self.author.visible_sections())
        )
        if query and not (stations or sections):
            raise Invalid("district", "Среди ваших станций такого участка нет.")
        return stations, sections
