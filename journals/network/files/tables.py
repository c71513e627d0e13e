"""Reads stations, sections and staff from CSV or XLSX."""

import re
from collections.abc import Iterator

from journals.network.files import asides, values
from journals.network.files.cells import Cell, Line, Sheet, Unreadable, is_blank, spelling, tidy
from journals.network.files.columns import HALT, SECTIONS, STATIONS, TABLES, Column, Table
from journals.network.files.formats import read_sheets
from journals.network.files.header import Header, find_header, heading_count
from journals.network.files.part import Part, read_part
from journals.network.files.point_names import WHY_LEFT_OUT, PointKind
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


def read_tables(data: bytes, only: str = "") -> Tables:
    """Every row of the file, or FileRefused with every problem. For `only`, see `read_part`."""
    reading = _Reading(read_part(only))
    for sheet in read_sheets(data, heading_count):
        reading.add_sheet(sheet)
    return reading.result()


class _Reading:
    def __init__(self, part: Part | None) -> None:
        self.part = part
        self.rows: dict[str, list[Row]] = {table.name: [] for table in TABLES}
        self.first_use: dict[tuple[str, ...], Row] = {}
        self.outside: list[str] = []  # codes of the stations that the part leaves out
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []
        self.has_header = False

    def result(self) -> Tables:
        if self.problems:
            raise FileRefused(self.problems)
        if not self.has_header:
            raise refused(_NO_HEADER)
        if self.part:
            self._close_part()
        if not any(self.rows.values()):
            raise FileRefused([Problem("Под заголовками нет ни одной строки."), *self.notes])
        return Tables(**self.rows, notes=self.notes)

    def _close_part(self) -> None:
        """A section, a track or a person goes with the stations that it names."""
        if not (taken := {row.values["code"] for row in self.rows["stations"]}):
            raise refused("Под отбор не подходит ни одна станция файла.")
        outside, count = set(self.outside) - taken, len(self.outside)
        for name in ("sections", "staff", "tracks"):
            kept = [row for row in self.rows[name] if outside.isdisjoint(_stations_of(row))]
            count += len(self.rows[name]) - len(kept)
            self.rows[name] = kept
        self.notes.insert(0, Problem(f"Отобрано станций: {len(taken)}. Строк вне отбора: {count}."))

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
        lines = list(self._data_lines(sheet, header))
        headings = {column.key: header.label(index) for index, column in header.columns.items()}
        marks = _decimal_marks(lines, header)
        for line in lines:
            row = Row({}, line.number, sheet.name, headings)
            faults_in_row = list(_fill(row, line, header, marks))
            if header.table is STATIONS and self._leaves_out(row, line, header):
                continue
            self.problems += faults_in_row or _contradictions(row, header.table)
            self._keep(row, header.table)

    def _data_lines(self, sheet: Sheet, header: Header) -> Iterator[Line]:
        for line in sheet.lines:
            if line.number <= header.line.number or line.cells == header.line.cells:
                continue
            if note := asides.note_on(line):
                self.notes.append(Problem(note, sheet.name, line.number))
                self.problems += _foreign_units(line, header, sheet.name)
            elif _is_data(line, header):
                yield line

    def _leaves_out(self, row: Row, line: Line, header: Header) -> bool:
        code = row.values.get("code") or tidy(line.cell(header.position("code")))
        if self.part and not self.part.takes(code, line):
            self.outside.append(code)
            return True
        if is_halt := row.values.get("kind") == HALT:
            name = quoted(row.values.get("name", code))
            self.notes.append(row.problem(f"{name} пропущен: {WHY_LEFT_OUT[PointKind.HALT]}."))
        return is_halt

    def _keep(self, row: Row, table: Table) -> None:
        found, keys = row.values, [column.key for column in table.columns[: table.keys]]
        if table is SECTIONS and {"odd_from", "odd_to"} <= found.keys():
            found.setdefault("code", default_section_code(found["odd_from"], found["odd_to"]))
        if not {*keys} <= found.keys():
            return
        first = self.first_use.setdefault((table.name, *(found[k].casefold() for k in keys)), row)
        if first is row:
            self.rows[table.name].append(row)
            return
        sheet = f" листа «{first.sheet}»" if first.sheet != row.sheet else ""
        repeated = f"{quoted(found[keys[-1]])} уже есть в строке {first.number}{sheet}"
        if other := next((x for x in found if x not in keys and _disagree(first, row, x)), None):
            self.problems.append(row.problem(f"{repeated}, и там это значение другое.", other))
        else:
            first.values.update(found | first.values)
            self.notes.append(row.problem(f"{repeated}: строки объединены."))


def _disagree(first: Row, second: Row, key: str) -> bool:
    one, other = first.values.get(key, second.values[key]), second.values[key]
    return spelling(one) != spelling(other) if key == "name" else bool(one != other)


def _stations_of(row: Row) -> list[str]:
    ends = [row.values[end] for end in ("odd_from", "odd_to", "station") if end in row.values]
    return [*ends, *row.values.get("stations", ())]


def _foreign_units(line: Line, header: Header, sheet: str) -> Iterator[Problem]:
    """Passing over «м» or «ч» would read the column in the wrong unit."""
    wanted: dict[object, tuple[str, ...]] = {
        values.kilometre: asides.KILOMETRES,
        values.minutes: asides.MINUTES,
        values.wagons: asides.WAGONS,
    }
    for index, column in header.columns.items():
        unit, units = tidy(line.cell(index)), wanted.get(column.read)
        if units and asides.is_unit(unit) and spelling(unit) not in map(spelling, units):
            message = f"Значения даны в {quoted(unit)}, а нужны в «{units[0]}». Пересчитайте их."
            yield Problem(message, sheet, line.number, header.label(index))


def _is_data(line: Line, header: Header) -> bool:
    """Not a row with only a serial number or remark."""
    in_use = (i for i in range(len(line.cells)) if i in header.columns or _is_stray(i, header))
    return any(not is_blank(line.cell(i)) for i in in_use)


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
            row.padded.update(dict.fromkeys(values.padded_codes(cell, column.read), column.key))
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
