"""XLSX workbooks."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.cell.cell import ERROR_CODES
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape

from journals.network.files.cells import (
    MAX_COLUMNS,
    MAX_SHEETS,
    MEGABYTE,
    USUAL_LIMITS,
    Cell,
    Limits,
    Sheet,
    Unreadable,
    filled_lines,
    too_many_rows,
)
from journals.network.files.problems import FileRefused, refused

_LAST_EXCEL_ROW = 1_048_576
_DATE = "Excel превратил значение в дату или время. Задайте текстовый формат и введите его заново."
_NO_RESULT = Unreadable("У формулы нет результата. Откройте книгу в Excel и сохраните её.")


def read_workbook(data: bytes, limits: Limits = USUAL_LIMITS) -> list[Sheet]:
    try:
        with ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we skip
            _check_archive(archive, limits)
            return _sheets(data, archive, limits)
    except FileRefused:
        raise
    except Exception as error:  # a damaged workbook fails in openpyxl with any type of error
        raise refused("Книга XLSX повреждена. Откройте её в Excel и сохраните заново.") from error


def _check_archive(archive: ZipFile, limits: Limits) -> None:
    # ZipFile never unpacks more than an entry declares, so the declared sizes are enough.
    if sum(entry.file_size for entry in archive.infolist()) > limits.unpacked_bytes:
        limit = limits.unpacked_bytes // MEGABYTE
        raise refused(f"После распаковки книга больше {limit} МБ. Оставьте только нужные листы.")
    if "xl/workbook.xml" not in archive.namelist():
        raise refused("Это архив или документ другого формата. Сохраните таблицу как XLSX или CSV.")


def _sheets(data: bytes, archive: ZipFile, limits: Limits) -> list[Sheet]:
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    with closing(book):
        if len(book.worksheets) > MAX_SHEETS:
            raise refused(f"Листов больше {MAX_SHEETS}. Оставьте только нужные.")
        return [_sheet(worksheet, archive, limits) for worksheet in book.worksheets]


def _sheet(worksheet: Any, archive: ZipFile, limits: Limits) -> Sheet:
    if worksheet.sheet_state != "visible":
        return Sheet(worksheet.title, (), hidden=True)
    survey = _Survey(worksheet.title, limits)
    survey.read(archive.read(worksheet._worksheet_path))
    return Sheet(worksheet.title, filled_lines(_rows(worksheet, survey), worksheet.title, limits))


@dataclass
class _Survey:
    """What openpyxl's streaming reader hides: merged cells and formulas never calculated."""

    sheet: str
    limits: Limits
    merged: dict[tuple[int, int], int] = field(default_factory=dict)  # top cell -> last row
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    _cell: dict[str, str] = field(default_factory=dict)
    _cells: int = 0
    _rows_with_values: int = 0
    _row_counted: bool = False

    def read(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._element
        parser.Parse(xml, True)

    def _element(self, name: str, attributes: dict[str, str]) -> None:
        match name.rpartition(":")[2]:
            case "row":
                self._row_counted = False
            case "c":
                self._cell = attributes
                self._count_cell()
            case "v" | "is" if not self._row_counted:
                self._count_row()
            case "f" if "r" in self._cell and self._cell.get("t") != "str":
                # It matters only if the cell reads as empty. A text result may well be empty.
                self.uncalculated.add(coordinate_to_tuple(self._cell["r"]))
            case "sheetData" | "extLst":
                self._cell = {}
            case "mergeCell":
                first, _, last = attributes["ref"].partition(":")
                self.merged[coordinate_to_tuple(first)] = coordinate_to_tuple(last or first)[0]

    def _count_cell(self) -> None:
        self._cells += 1
        if self._cells > self.limits.stored_cells:
            message = f"Ячеек больше {self.limits.stored_cells}, считая пустые с оформлением."
            raise refused(f"{message} Скопируйте таблицу в новую книгу.", self.sheet)

    def _count_row(self) -> None:
        self._row_counted = True
        self._rows_with_values += 1
        if self._rows_with_values > self.limits.rows:
            raise too_many_rows(self.limits, self.sheet)


def _rows(worksheet: Any, survey: _Survey) -> Iterator[tuple[int, list[Cell]]]:
    """A value merged down a column belongs to every row that it spans."""
    worksheet.reset_dimensions()  # some programs declare a wrong size
    rows = worksheet.iter_rows(max_row=_LAST_EXCEL_ROW, max_col=MAX_COLUMNS + 1, values_only=True)
    formula_rows = {row for row, _ in survey.uncalculated}
    spans: dict[int, tuple[int, Cell]] = {}
    for number, values in enumerate(rows, 1):
        if values.count(None) == len(values) and number not in formula_rows:
            continue
        cells = [_cell(value) for value in values]
        for column, value in enumerate(values, 1):
            if value is None and (number, column) in survey.uncalculated:
                cells[column - 1] = _NO_RESULT
            if (number, column) in survey.merged:
                spans[column] = (survey.merged[number, column], cells[column - 1])
            elif column in spans and number <= spans[column][0]:
                cells[column - 1] = spans[column][1]
        yield number, cells


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return float(value)
    if value in ERROR_CODES:
        return Unreadable(f"Формула дала ошибку {value}.")
    return unescape(value) if isinstance(value, str) else Unreadable(_DATE, value)
