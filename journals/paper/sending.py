"""A notebook goes in whole or not at all, and each row is told what became of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Literal

from django.db import transaction
from django.utils import timezone
from msgspec import Struct

from journals.ledger import state
from journals.ledger.write import Writing, context
from journals.paper.copies import with_copies
from journals.paper.models import SentRow
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import require_access
from journals.rules.clock import minute_of
from journals.rules.refusals import Code, Forbidden, Invalid, Refusal
from journals.rules.world import Station, World

MOST_TURNS = 6  # a train has no more entries in one minute that wait for one another
_REPEATED = "Эта строка уже отправлена: второй записи не будет."
_CHANGED = (
    "Эта строка уже отправлена с другим содержанием. Внесённое исправляют в журнале, а новую "
    "запись делают новой строкой."
)


class RowResult(Struct, kw_only=True):
    id: str
    outcome: Literal["entered", "merged", "disputed", "repeated", "refused"]
    detail: str
    text: str = ""
    entry: str = ""
    code: str = ""
    field: str = ""
    may_give_reason: bool = False


@dataclass(frozen=True, slots=True)
class Row:
    at: datetime
    command: c.EnterPaperRow


def refused(row: str, detail: str, field: str = "", code: str = "invalid") -> RowResult:
    return RowResult(id=row, outcome="refused", detail=detail, field=field, code=code)


def begin(write: Writing, code: str) -> Station:
    """Takes the locks at once, in their order, so that two notebooks never wait for each other."""

    def reach(world: World) -> Station:
        ctx = context(write.author, timezone.now())
        require_access(world, c.EndPaperRows(station=code), ctx)
        station = world.station(code)
        for layout in (each.layout for each in world.sections(station.setup.sections)):
            parts = (f"section:{piece}" for piece in layout.stretch)
            world.need(*parts, f"warnings:{layout.code}", f"district:{layout.district}")
        return station

    return state.with_locks(reach, [f"station:{code}"])


def sent_before(station: str, fingerprints: dict[str, str]) -> dict[str, RowResult]:
    found = SentRow.objects.filter(station=station, row__in=fingerprints)
    return {
        each.row: RowResult(
            id=each.row, outcome="repeated", detail=_REPEATED, text=each.text, entry=each.entry
        )
        if each.fingerprint == fingerprints[each.row]
        else refused(each.row, _CHANGED, code=Code.ROW_CHANGED)
        for each in found
    }


def enter(write: Writing, rows: Iterable[Row], results: dict[str, RowResult]) -> bool:
    """Adds to `results`. If any of them is a refusal, nothing is written."""
    with transaction.atomic():
        left: list[Row] = []
        by_time = sorted(rows, key=lambda row: minute_of(row.at))
        for _, of_a_minute in groupby(by_time, lambda row: minute_of(row.at)):
            left += _in_turn(write, list(of_a_minute), results)
        # A train may be in before the neighbour telephones that it has left.
        _in_turn(write, left, results)
        if any(each.outcome == "refused" for each in results.values()):
            transaction.set_rollback(True)
            write.appends.clear()
            return False
    return True


def _in_turn(write: Writing, rows: list[Row], results: dict[str, RowResult]) -> list[Row]:
    """Separate books do not say which of a minute's entries came first. Gives those refused."""
    for _ in range(MOST_TURNS):
        tried = {row.command.row: _attempt(write, row) for row in rows}
        results.update(tried)
        rows = [row for row in rows if tried[row.command.row].outcome == "refused"]
        if len(rows) == len(tried):
            break
    return rows


def _attempt(write: Writing, row: Row) -> RowResult:
    name = row.command.row
    try:
        result = write.run(with_copies(row.command, row.at), row.at, late=True)
    except Invalid as error:
        return refused(name, error.message, error.field)
    except Forbidden as error:
        return refused(name, str(error), code="forbidden")
    except Refusal as refusal:
        answer = refused(name, refusal.detail, code=refusal.code)
        is_fact = not isinstance(row.command.entry, c.ReceiveOrder | c.IssueWarning)
        has_way = is_fact or refusal.code is Code.NUMBER_TAKEN
        answer.may_give_reason = has_way and not (row.command.irregular or row.command.annulled)
        return answer
    done = result.first(e.PaperRowEntered)
    return RowResult(
        id=name, outcome=done.outcome.value, detail=done.detail, text=done.text, entry=done.entry
    )
