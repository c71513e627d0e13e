"""The recorded movements that a sheet needs, read with no model instance: there are thousands."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Subquery

from journals.board.graph.grid import Grid, Window
from journals.ledger.rows import array
from journals.movements.models import Movement
from journals.network.chains import Traffic
from journals.network.prepared import among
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


def _read(found: QuerySet[Movement]) -> list[Step]:
    return list(map(Step._make, found.values_list(*Step._fields)))


def steps(grid: Grid, live: Collection[str], now: datetime) -> list[Step]:
    """Those in the window, and the other ends of their passages and stops, in time order."""
    start, end = grid.window.start - MARGIN, grid.window.end + MARGIN
    valid = Movement.objects.filter(section__in=grid.lanes, taken_back_at=None)
    here = valid.filter(place__in=grid.places)
    working = Q(at__lt=start, event__in=LEAVING) & ~Q(notes=[])
    found = _read(here.filter(Q(at__gte=start) | working, at__range=(start - LONGEST_WORK, end)))
    found += _read(here.filter(ended_at__gt=start, at__lt=start))
    if end < now:
        came = valid.filter(visit=OuterRef("visit"), at__lt=start)
        later = here.filter(at__range=(end, end + LEAVES_WITHIN), event=Move.DEPARTURE)
        found += _read(later.filter(Exists(came), passing=False))
    passages = {*live, *(each.passage for each in found)} - {""}
    unread = valid.exclude(place__in=grid.places, at__range=(start, end))
    stops = _unpaired(each.visit for each in found)
    found += _read(unread.filter(among("passage", array(passages)) | among("visit", array(stops))))
    found += _read(valid.filter(passage__in={each.passage for each in found} - passages - {""}))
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
