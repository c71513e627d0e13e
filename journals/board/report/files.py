"""The report as PDF/A and as a workbook."""

from dataclasses import replace
from typing import IO

from forms_du.binder import Binder
from forms_du.engine import tight_html
from forms_du.extracts import TRAINING, Imprint
from journals.board.report.shown import shown
from journals.board.report.tables import Table
from journals.exports.spreadsheets import write_sheets

ROWS_A_PIECE = 100  # a blank that is being printed waits for one piece at most


def write_pdf(heading: str, tables: list[Table], imprint: Imprint, target: IO[bytes]) -> None:
    binder, waiting, rows = Binder("report"), [shown(table) for table in tables], ROWS_A_PIECE
    while waiting:
        piece, room = [], rows
        for each in waiting:
            if room > 0:
                piece.append(replace(each, lines=each.lines[:room]))
            room -= len(each.lines)
        continues = room < 0 or len(piece) < len(waiting)
        context = {"heading": heading, "imprint": imprint, "tables": piece}
        context |= {"page": binder.next_page, "continues": continues}
        binder.add(tight_html("printed/report.html", context), continues=False)
        last = waiting[len(piece) - 1]
        rest = last.lines[len(piece[-1].lines) :]
        waiting = [replace(last, lines=rest)] * bool(rest) + waiting[len(piece) :]
    binder.write(target)


def write_xlsx(heading: str, tables: list[Table], imprint: Imprint, target: IO[bytes]) -> None:
    sheets = {
        # A sheet's name has no colon.
        table.title.replace(":", ","): (
            table.headings,
            [*table.rows, *[table.total] * bool(table.total)],
        )
        for table in tables
    }
    notes = [f"{table.title}. {table.note}" for table in tables if table.note]
    about = [*[TRAINING] * imprint.training, heading, *notes, imprint.head, imprint.origin]
    write_sheets(sheets, about, imprint, target)
