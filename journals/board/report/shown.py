"""A table's cells as text, for the screen and for paper."""

from dataclasses import dataclass
from datetime import datetime

from forms_du.table import Box
from journals.board.report.tables import Table
from journals.desk.forms import Step
from journals.exports.spreadsheets import Value
from journals.rules.clock import moscow


@dataclass(slots=True)
class Line:
    boxes: list[Box]
    kind: str = ""
    step: Step | None = None


@dataclass(frozen=True, slots=True)
class Shown:
    table: Table
    headings: list[Box]
    lines: list[Line]


def shown(table: Table) -> Shown:
    lines = [Line([_box(value) for value in row]) for row in table.rows]
    if table.total:
        lines.append(Line([_box(value) for value in table.total], "total"))
    headings = [
        Box(text, max((line.boxes[n].kind for line in lines), default=""))
        for n, text in enumerate(table.headings)
    ]
    return Shown(table, headings, lines)


def _box(value: Value) -> Box:
    if isinstance(value, datetime):
        return Box(f"{moscow(value):%d.%m %H:%M}", "moment")
    if isinstance(value, str):
        return Box(value)
    return Box(str(value).removesuffix(".0").replace(".", ",").replace("-", "−"), "number")
