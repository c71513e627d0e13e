"""A notebook's rows. Each is the body of the usual command, with what only paper has besides."""

import hashlib
from dataclasses import replace

from rest_framework.serializers import ListField, ValidationError

from journals.api.bodies.declared import CommandBody, Declared
from journals.api.bodies.fields import (
    AnyObject,
    Choice,
    Code,
    Data,
    Flag,
    RecentMoment,
    Strict,
    Text,
    Variants,
    forbid,
    require,
)
from journals.api.bodies.movements import MovementBodies, NoteBody
from journals.api.bodies.orders import OrderBodies, WarningBody
from journals.api.bodies.permits import PermitBodies
from journals.api.bodies.telephonograms import TelephonogramBodies
from journals.api.media import canonical
from journals.paper.sending import Row
from journals.rules import commands as c
from journals.rules.clock import FURTHEST_AHEAD
from journals.rules.kinds import KINDS

MOST_ROWS = 2000
# By `type`: the usual body, and which of the paper's fields go with it.
_TYPES: dict[str, tuple[type[Strict] | type[Variants], str]] = {
    "telephonogram": (TelephonogramBodies, "number received_by time"),
    "permit": (PermitBodies, "number notice_number annulled"),
    "movement": (MovementBodies, ""),
    "order": (OrderBodies, ""),
    "warning": (WarningBody, "number"),
    "note": (NoteBody, ""),
}
_OF_SOME = {name for _, names in _TYPES.values() for name in names.split()}
_NOT_HERE = "В такой строке этого не пишут."


class NotebookBody(Strict):
    """Each row is the body of a telephonogram, permit, movement, order, warning or note.

    It adds its own `id`, that `type`, `at`, and from the paper `number`, `notice_number`,
    `signed_by`, `received_by`, `annulled` and `irregular`. `more` says that rows are still to come.
    """

    example = {
        "rows": [
            {"id": "1", "type": "note", "at": "2026-03-01T14:20:00+03:00", "text": "Связи нет"}
        ]
    }

    rows = ListField(child=AnyObject(), max_length=MOST_ROWS, required=False)
    more = Flag()

    def validate_rows(self, rows: list[Data]) -> list[Data]:
        name = Text(64)
        for number, row in enumerate(rows, 1):
            try:
                is_kept_as_given = name.run_validation(row.get("id")) == row["id"]
            except ValidationError:
                is_kept_as_given = False
            if not is_kept_as_given:
                raise ValidationError(f"У строки {number} нет поля id: текста до 64 знаков.")
        if len({row["id"] for row in rows}) < len(rows):
            raise ValidationError("У двух строк одно и то же поле id.")
        return rows


class PaperFields(Declared):
    of = c.EnterPaperRow
    id = Text(64)
    type = Choice(*_TYPES)
    at = RecentMoment()
    time = RecentMoment(required=False)


_PAPER_NAMES = frozenset(PaperFields().fields)


class PaperNeighbourBody(CommandBody):
    """`station` is the neighbour. `duty_officer` is by default the one who took duty there."""

    of = c.MarkPaperNeighbour
    station = Code()


def fingerprint(row: Data) -> str:
    given = {name: value for name, value in row.items() if value not in (None, "")}
    return hashlib.sha256(canonical(given).encode()).hexdigest()


def read_row(station: str, row: Data) -> Row:
    paper = PaperFields.read({name: row[name] for name in row if name in _PAPER_NAMES})
    body, own = _TYPES[kind := paper.pop("type")]
    forbid(paper, _NOT_HERE, *sorted(_OF_SOME - {*own.split()}))
    values = body.read({name: row[name] for name in row if name not in _PAPER_NAMES})
    forbid(values, _NOT_HERE, "late", "draft")
    values.pop("late", None)
    at, time, entry = paper.pop("at"), paper.pop("time", None), _entry(kind, station, values)
    if isinstance(entry, c.IssuePermit):
        require(paper, "number")
    if isinstance(entry, c.WriteTelephonogram):
        _require_numbers(entry, paper | {"time": time})
        if time and time - at > FURTHEST_AHEAD:
            raise ValidationError({"time": ["Время в тексте позже самой телефонограммы."]})
        entry = replace(entry, time=time)
    marks = {"row": paper.pop("id"), "fingerprint": fingerprint(row)}
    return Row(at, c.EnterPaperRow(station=station, entry=entry, **marks, **paper))


def _require_numbers(said: c.WriteTelephonogram, paper: Data) -> None:
    if said.incoming is None:
        require(paper, "number")
        return
    forbid(paper, "Это пишут только для исходящей телефонограммы.", "number", "received_by")
    if KINDS[said.kind].move:
        require(paper, "time")


def _entry(kind: str, station: str, values: Data) -> c.PaperEntry:
    if kind == "warning":
        return c.IssueWarning(**values)
    if kind == "order":
        require(values, "incoming")
        incoming = values.pop("incoming")
        return c.ReceiveOrder(station=station, incoming=incoming, order=c.IssueOrder(**values))
    if kind == "telephonogram":
        return c.WriteTelephonogram(station=station, **values)
    if kind == "permit":
        return c.IssuePermit(station=station, **values)
    if kind == "movement":
        return c.RecordMovement(station=station, **values)
    return c.WriteNote(station=station, **values)
