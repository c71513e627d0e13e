"""The kinds of file, and how many entries each may hold."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from forms_du.extracts import Advance, Extract
from forms_du.journal import write_journal
from journals.exports.spreadsheets import write_csv, write_xlsx

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True, slots=True)
class Format:
    label: str
    content_type: str
    write: Callable[[Extract, IO[bytes], Advance], None]
    at_once: int  # more entries than this go to the worker
    most: int


FORMATS = {
    "pdf": Format("PDF для печати и архива", "application/pdf", write_journal, 150, 30_000),
    "xlsx": Format("Таблица Excel", XLSX, write_xlsx, 1_500, 500_000),
    "csv": Format("Таблица CSV", "text/csv; charset=utf-8", write_csv, 1_500, 500_000),
}
