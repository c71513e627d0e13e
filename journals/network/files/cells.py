"""A sheet of cells, whichever format it came from, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from journals.network.files.problems import FileRefused, refused

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 9 * MEGABYTE  # with its form, it must fit a request
MAX_UNPACKED_BYTES = 96 * MEGABYTE
MAX_SHEETS = 20
MAX_ROWS = 50_000
MAX_COLUMNS = 64
MAX_STORED_CELLS = 1_500_000  # an XLSX sheet also stores empty cells that have a format
MAX_CELL_LENGTH = 1000

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_LOOK_ALIKES = str.maketrans("abcehkmoptxyё", "авсенкмортхуе")


@dataclass(frozen=True, slots=True)
class Limits:
    file_bytes: int = MAX_FILE_BYTES
    unpacked_bytes: int = MAX_UNPACKED_BYTES
    rows: int = MAX_ROWS
    stored_cells: int = MAX_STORED_CELLS


USUAL_LIMITS = Limits()


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A cell that is an error only if its column is read."""

    reason: str
    moment: object = None  # Excel's date, time or duration, for the columns that hold such


Cell = str | float | bool | Unreadable


@dataclass(frozen=True, slots=True)
class Line:
    number: int
    cells: tuple[Cell, ...]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    lines: tuple[Line, ...]  # without the empty ones
    hidden: bool = False


def tidy(cell: Cell) -> str:
    """The cell as one line of text with single plain spaces."""
    if isinstance(cell, Unreadable):
        return ""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(cell))).split())


def spelling(text: str) -> str:
    """Equal for words that differ in case, punctuation or Latin look-alike letters."""
    return re.sub(r"[\W_]", "", text.casefold()).translate(_LOOK_ALIKES)


def is_blank(cell: Cell) -> bool:
    return cell == "" or (isinstance(cell, str) and not tidy(cell))


def column_letter(number: int) -> str:
    from openpyxl.utils import get_column_letter  # only a process that reads files pays for it

    return str(get_column_letter(number))


def too_many_rows(limits: Limits, sheet: str) -> FileRefused:
    return refused(f"Строк больше {limits.rows}. Разделите таблицу на части.", sheet)


def filled_lines(
    rows: Iterable[tuple[int, Sequence[Cell]]], sheet: str = "", limits: Limits = USUAL_LIMITS
) -> tuple[Line, ...]:
    """Drops empty rows, and stops at the first row past a limit."""
    lines: list[Line] = []
    for number, cells in rows:
        width = next((i for i in range(len(cells), 0, -1) if not is_blank(cells[i - 1])), 0)
        if not width:
            continue
        if len(lines) == limits.rows:
            raise too_many_rows(limits, sheet)
        if width > MAX_COLUMNS:
            raise refused(f"Столбцов больше {MAX_COLUMNS}. Удалите лишние.", sheet, number)
        for index, cell in enumerate(cells[:width], 1):
            if isinstance(cell, str) and len(cell) > MAX_CELL_LENGTH:
                message = f"В ячейке больше {MAX_CELL_LENGTH} знаков."
                raise refused(message, sheet, number, column_letter(index))
        lines.append(Line(number, tuple(cells[:width])))
    return tuple(lines)
