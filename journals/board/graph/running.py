"""The recorded movements that a sheet needs, read with no model instance: there are thousands."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Count, OuterRef, Subquery

from journals.board.graph.grid import Grid, Window
from journals.ledger.rows import array
from journals.movements.models import Movement
from journals.network.chains import Traffic
from journals.network.prepared import fetch
from journals.rules.clock import day_bounds, day_of
from journals.rules.commands import LEAVING, Move
from journals.rules.layout import Layout

MARGIN = timedelta(minutes=30)
LONGEST_WORK = timedelta(hours=24)
LEAVES_WITHIN = timedelta(days=7)  # of the window's end, for a train that stood through it


class Step(NamedTuple):
    at: datetime
    position: int
    place: str
    section: str
    event: str
    train: str
    odd: bool
    visit: str
    passage: str
    notes: list[str]
    ended_at: datetime | None


_VALID = f"""
    SELECT {", ".join(Step._fields)} FROM movements_movement step
    WHERE section = ANY(%s::text[]) AND taken_back_at IS NULL
"""  # noqa: S608 - a constant
_HERE = f"{_VALID} AND place = ANY(%s::text[])"
# A train that left earlier may still be at work on the line, if its notes say where it went.
_WITHIN = f"""{_HERE} AND at BETWEEN %s AND %s
    AND (at >= %s OR (notes <> '{{}}' AND event = ANY(%s::text[])))
"""
_STOOD_UNTIL_ENDED = f"{_HERE} AND ended_at > %s AND at < %s"
_STOOD_THROUGH = f"""{_HERE} AND at BETWEEN %s AND %s AND event = 'departure' AND NOT passing
    AND EXISTS (
        SELECT FROM movements_movement came WHERE came.visit = step.visit AND came.at < %s
            AND came.section = ANY(%s::text[]) AND came.taken_back_at IS NULL
    )
"""
_OTHER_ENDS = f"""{_VALID} AND NOT (place = ANY(%s::text[]) AND at BETWEEN %s AND %s)
    AND (passage = ANY(%s::text[]) OR visit = ANY(%s::text[]))
"""


def steps(grid: Grid, live: Collection[str], now: datetime) -> list[Step]:
    """Those in the window, and the other ends of their passages and stops, in time order."""
    start, end = grid.window.start - MARGIN, grid.window.end + MARGIN
    sections, places = array(grid.lanes), array(grid.places)

    def read(sql: str, *values: object) -> list[Step]:
        return list(map(Step._make, fetch(sql, sections, places, *values)))

    found = read(_WITHIN, start - LONGEST_WORK, end, start, array(LEAVING))
    found += read(_STOOD_UNTIL_ENDED, start, start)
    if end < now:
        found += read(_STOOD_THROUGH, end, end + LEAVES_WITHIN, start, sections)
    passages = {*live, *(each.passage for each in found)} - {""}
    stops = _unpaired(each.visit for each in found)
    found += read(_OTHER_ENDS, start, end, array(passages), array(stops))
    if further := {each.passage for each in found} - passages - {""}:
        found += read(_OTHER_ENDS, start, end, array(further), array(()))
    return sorted({each.position: each for each in found}.values())


def _unpaired(keys: Iterable[str]) -> set[str]:
    return {key for key, count in Counter(keys).items() if key and count == 1}


def through_junctions(layouts: Sequence[Layout], window: Window, now: datetime) -> Traffic:
    """Of the window's day and the one before, so that the sheet keeps its order as it moves."""
    ends = Counter(place.code for each in layouts for place in (each.odd_from, each.odd_to))
    junctions = [code for code, count in ends.items() if count > 2]
    if not junctions:
        return {}
    start, end = day_bounds(day_of(min(window.end, now)))
    valid = Movement.objects.filter(taken_back_at=None)
    came = valid.filter(visit=OuterRef("visit"), event=Move.ARRIVAL).values("section")[:1]
    left = valid.filter(
        place__in=junctions,
        at__range=(start - timedelta(days=1), end),
        event=Move.DEPARTURE,
    )
    ways = left.annotate(came=Subquery(came)).values_list("came", "section").annotate(Count("pk"))
    traffic = Counter[frozenset[str]]()
    for behind, ahead, trains in ways:
        traffic[frozenset((behind, ahead))] += trains
    return traffic
