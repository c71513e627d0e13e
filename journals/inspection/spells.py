"""When lines were closed, or worked otherwise than usually."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

from django.db import connection

from journals.rules.layout import FAILURE_WORKINGS, Layout, Working

# A row of a line's history holds its whole state, so only a row that differs from the one recorded
# before it dates a change. Rows near the period are read too: an entry may be timed back across
# its edge.
_TIMED_BACK = timedelta(hours=3)
_CHANGES = """
    SELECT code, number, at, working, closed
    FROM unnest(%(sections)s::text[], %(tracks)s::smallint[]) line(code, number), LATERAL (
        SELECT *, (working, closed) IS DISTINCT FROM
            (lag(working) OVER recorded, lag(closed) OVER recorded) AS differs
        FROM (
            (SELECT position, at, working, closed FROM ledger_linechange
                WHERE section = code AND track = number AND at < %(start)s
                ORDER BY at DESC, position DESC LIMIT 1)
            UNION ALL
            SELECT position, at, working, closed FROM ledger_linechange
                WHERE section = code AND track = number AND at BETWEEN %(start)s AND %(end)s
        ) near WINDOW recorded AS (ORDER BY position)
    ) found WHERE differs ORDER BY position
"""
# With the block still working, a double line's summary does not change, so the ledger is asked.
_LINKS = """
    SELECT code, number, at, type = 'outage.declared'
    FROM unnest(%(sections)s::text[], %(tracks)s::smallint[]) line(code, number), LATERAL (
        (SELECT seq, at, type FROM ledger_entry WHERE {of_line} AND at < %(start)s
            ORDER BY at DESC, seq DESC LIMIT 1)
        UNION ALL
        SELECT seq, at, type FROM ledger_entry WHERE {of_line} AND at BETWEEN %(start)s AND %(end)s
    ) found ORDER BY seq
""".replace(
    "{of_line}",
    """section = code AND type IN ('line.working_changed', 'outage.declared')
    AND coalesce(substring(payload from '"track":(\\d+)')::int, number) = number""",
)


class Condition(StrEnum):
    CLOSED = "closed"
    TELEPHONE = "telephone"  # in place of the line's usual working
    FAILURE = "failure"
    NO_LINK = "no_link"  # communication is lost, and the block still works


CONDITION_NAMES = {
    Condition.CLOSED: "закрытие",
    Condition.TELEPHONE: "телефонная связь",
    Condition.FAILURE: "перерыв всех средств связи",
    Condition.NO_LINK: "связи нет, блокировка действует",
}


class Spell(NamedTuple):
    """Cut to the period that was asked for."""

    layout: Layout
    track: int
    condition: Condition
    start: datetime
    end: datetime
    began_earlier: bool
    goes_on: bool


_Turn = tuple[datetime, Condition, bool]


def spells(layouts: Sequence[Layout], start: datetime, end: datetime) -> list[Spell]:
    """In time order. A closure may overlap a spell of another kind."""
    by_code = {layout.code: layout for layout in layouts}
    turns = defaultdict[tuple[str, int], list[_Turn]](list)
    lines = [(layout.code, track) for layout in layouts for track in layout.track_numbers]
    values: dict[str, Any] = {
        "sections": [code for code, _ in lines],
        "tracks": [track for _, track in lines],
        "start": start - _TIMED_BACK,
        "end": end + _TIMED_BACK,
    }
    with connection.cursor() as cursor:
        cursor.execute(_CHANGES, values)
        before = dict[tuple[str, int, Condition], bool]()
        for code, track, at, working, closed in cursor.fetchall():
            for condition, holds in _conditions(by_code[code], working, closed=closed).items():
                if before.get((code, track, condition), False) != holds:
                    before[code, track, condition] = holds
                    turns[code, track].append((at, condition, holds))
        cursor.execute(_LINKS, values)
        for code, track, at, lost in cursor.fetchall():
            # The block posts of a single line share one failure, which its summary shows.
            if by_code[code].tracks > 1:
                turns[code, track].append((at, Condition.NO_LINK, lost))
    found = [
        Spell(by_code[code], track, kind, max(since, start), min(until, end), *beyond)
        for (code, track), each in turns.items()
        for kind, since, until in _periods(each, end + _TIMED_BACK)
        if max(since, start) < min(until, end)
        for beyond in [(since < start, until > end)]
    ]
    return sorted(found, key=lambda each: (each.start, each.layout.name, each.track))


def _conditions(layout: Layout, working: str, *, closed: bool) -> dict[Condition, bool]:
    return {
        Condition.CLOSED: closed,
        Condition.FAILURE: working in FAILURE_WORKINGS,
        Condition.TELEPHONE: working == Working.TELEPHONE != layout.signalling,
    }


def _periods(
    turns: Iterable[_Turn], last: datetime
) -> Iterator[tuple[Condition, datetime, datetime]]:
    holding = dict[Condition, bool]()
    began = dict[Condition, datetime]()
    for at, condition, holds in sorted(turns, key=lambda turn: turn[0]):
        holding[condition] = holds
        for each in Condition:
            # A total failure says more than lost communication does.
            hidden = each is Condition.NO_LINK and holding.get(Condition.FAILURE)
            if holding.get(each) and not hidden:
                began.setdefault(each, at)
            elif each in began:
                yield each, began.pop(each), at
    yield from ((condition, since, last) for condition, since in began.items())
