"""Reads stations, sections and staff from CSV or XLSX."""

import re
from collections.abc import Iterator

from journals.network.files import values
from journals.network.files.cells import Cell, Line, Sheet, Unreadable, is_blank, tidy
from journals.network.files.columns import SECTIONS, STATIONS, TABLES, Column, Table
from journals.network.files.formats import read_sheets
from journals.network.files.header import Header, find_header, heading_count
from journals.network.files.problems import FileRefused, Problem, quoted, refused
from journals.network.files.rows import Row, Tables, default_section_code
from journals.rules.layout import PlaceKind

_NOTHING = {"-", "–", "—"}
_NO_HEADER = "Не найдена строка заголовков. Нужны столбцы: {}.".format(
    "; или ".join(
        ", ".join(f"«{column.heading}»" for column in table.columns if column.required)
        for table in TABLES
    )
)


def read_tables(data: bytes) -> Tables:
    """Every row of the file, or FileRefused with every problem."""
    reading = _Reading()
    for sheet in read_sheets(data, heading_count):
        reading.add_sheet(sheet)
    return reading.result()


class _Reading:
    def __init__(self) -> None:
        self.rows: dict[str, list[Row]] = {table.name: [] for table in TABLES}
        self.first_use: dict[tuple[str, str], Row] = {}
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []
        self.has_header = False

    def result(self) -> Tables:
        if self.problems:
            raise FileRefused(self.problems)
        if not self.has_header:
            raise refused(_NO_HEADER)
        if not any(self.rows.values()):
            raise refused("Под заголовками нет ни одной строки.")
        return Tables(**self.rows, notes=self.notes)

    def add_sheet(self, sheet: Sheet) -> None:
        if header := find_header(sheet):
            self.has_header = True
            self._add_table(sheet, header)
        elif sheet.hidden:
            self.notes.append(Problem("Скрытый лист пропущен.", sheet.name))
        elif sheet.lines:
            self.notes.append(Problem("Лист пропущен: заголовки не распознаны.", sheet.name))

    def _add_table(self, sheet: Sheet, header: Header) -> None:
        top = header.line.number
        if faults := header.faults():
            self.problems += [Problem(fault, sheet.name, top) for fault in faults]
            return
        self.notes += [
            Problem("Столбец пропущен: заголовок не распознан.", sheet.name, top, tidy(cell))
            for index, cell in enumerate(header.line.cells)
            if index not in header.columns and tidy(cell)
        ]
        lines = [line for line in sheet.lines if line.number > top and _is_data(line, header)]
        headings = {column.key: header.label(index) for index, column in header.columns.items()}
        marks = _decimal_marks(lines, header)
        for line in lines:
            row = Row({}, line.number, sheet.name, headings)
            faults_in_row = list(_fill(row, line, header, marks))
            self.problems += faults_in_row or _contradictions(row, header.table)
            self._keep(row, header.table)

    def _keep(self, row: Row, table: Table) -> None:
        found = row.values
        if table is SECTIONS and {"odd_from", "odd_to"} <= found.keys():
            found.setdefault("code", default_section_code(found["odd_from"], found["odd_to"]))
        self.rows[table.name].append(row)
        key = table.columns[0].key
        if key not in found:
            return
        first = self.first_use.setdefault((table.name, found[key].casefold()), row)
        if first is not row:
            sheet = f" листа «{first.sheet}»" if first.sheet != row.sheet else ""
            message = f"{quoted(found[key])} уже есть в строке {first.number}{sheet}."
            self.problems.append(row.problem(message, key))


def _is_data(line: Line, header: Header) -> bool:
    """Not the header repeated for a new page, nor a row with only a serial number or remark."""
    in_use = (i for i in range(len(line.cells)) if i in header.columns or _is_stray(i, header))
    return line.cells != header.line.cells and any(not is_blank(line.cell(i)) for i in in_use)


def _is_stray(index: int, header: Header) -> bool:
    return index > min(header.columns) and is_blank(header.line.cell(index))


def _fill(row: Row, line: Line, header: Header, marks: set[str]) -> Iterator[Problem]:
    for index, column in header.columns.items():
        cell = line.cell(index)
        if is_blank(cell) or tidy(cell) in _NOTHING:
            if column.required:
                yield row.problem("Ячейка не заполнена.", column.key)
            continue
        try:
            row.values[column.key] = _value(cell, column, marks)
        except ValueError as error:
            yield row.problem(str(error), column.key)
    for index, cell in enumerate(line.cells):
        if _is_stray(index, header) and not is_blank(cell):
            message = (
                "Значение стоит в столбце без заголовка. "
                "Если в CSV внутри ячейки есть разделитель, заключите её в кавычки."
            )
            yield Problem(message, row.sheet, row.number, header.label(index))
            break


def _value(cell: Cell, column: Column, marks: set[str]) -> object:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if column.read is values.kilometre and (mark := _doubtful_mark(cell)) and marks - {mark}:
        raise ValueError(
            f"Неясно, отделены в {quoted(tidy(cell))} тысячи или метры: "
            "в таблице есть и точки, и запятые. Оставьте один знак, только для дробной части."
        )
    return column.read(cell)


def _doubtful_mark(cell: Cell) -> str:
    """«1,234» is 1 km 234 m unless the table marks its fractions with a point."""
    doubtful = isinstance(cell, str) and re.fullmatch(r"[1-9]([.,])[0-9]{3}", tidy(cell))
    return doubtful[1] if doubtful else ""


def _decimal_marks(lines: list[Line], header: Header) -> set[str]:
    indexes = [i for i, column in header.columns.items() if column.read is values.kilometre]
    texts = (cell for line in lines for i in indexes if isinstance(cell := line.cell(i), str))
    return {mark for text in texts for mark in re.findall(r"([.,])[0-9]+(?![0-9.,])", text)}


def _contradictions(row: Row, table: Table) -> Iterator[Problem]:
    found = row.values
    if table is SECTIONS:
        if found["odd_from"] == found["odd_to"]:
            yield row.problem("Перегон начинается и кончается на одной станции.", "odd_to")
        if found["km_from"] == found["km_to"]:
            yield row.problem("Километры начала и конца перегона совпадают.", "km_to")
    if table is STATIONS:
        place = found.keys() & {"section", "km"}
        if found.get("kind") == PlaceKind.AUXILIARY_POST:
            if len(place) < 2:
                yield row.problem("Для вспомогательного поста нужны перегон и километр.", "kind")
        elif place:
            message = "Перегон и километр указывают только для вспомогательного поста."
            yield row.problem(message, min(place))
