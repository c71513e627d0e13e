"""A journal as XLSX and as CSV, for Excel with Russian settings."""

import codecs
import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import IO, Any

from forms_du.extracts import IN_DOUBT, TRAINING, Advance, Book, Entry, Extract, Imprint, stamped
from journals.rules.clock import moscow

Value = str | int | float | datetime
LONG_TEXT_WIDTH, USUAL_WIDTH = 60, 18
WIDE = ("Содержание", "Запись", "Отметки", "Примечания", "Место действия", "Кто ", "Другие ")
_WIDE_IN_TABLES = ("Причина", "Перегон и путь", "Состояние", "Где ")

_FORMULA = re.compile(r"\s*[=+\-@#＝＋－＠]")
_SURVIVES = re.compile(r"0|[1-9][0-9]{0,10}|[0-9]{4,6}-[0-9]{3}-[0-9]{4,6}")
_MONTH = r"(?:янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек)[а-я]*"
_RETYPED = re.compile(rf"(?=.*\d)(?:[\W\de]|[ap]m|р|{_MONTH})+|истина|ложь|true|false", re.I)
_LONGEST_RETYPED = 30
_INSIDE_ESCAPE = re.compile(r"(?<=_)(?=x[0-9a-f]{1,4}_)", re.I)


def _headings(extract: Extract) -> list[str]:
    books = [book for book, _ in extract.books]
    place = ["Книга"] * any(book.title for book in books)
    place += ["Страница"] * any(book.sides[0] for book in books)
    return ["Дата и время", *place, *extract.fields.values(), "Запись", "Отметки"]


def _values(extract: Extract, book: Book, entry: Entry) -> list[Value]:
    place = [book.title] if book.title else []
    if book.sides[0]:
        place.append("" if entry.side is None else book.sides[entry.side])
    cells = (entry.cells[key].value if key in entry.cells else "" for key in extract.fields)
    return [moscow(entry.at), *place, *cells, entry.note, "; ".join(entry.marks)]


def _rows(extract: Extract, advance: Advance) -> Iterator[tuple[list[Value], bool]]:
    for book, entries in extract.books:
        for entry in entries:
            yield _values(extract, book, entry), entry.void
            advance(1)


def _about(extract: Extract) -> list[str]:
    imprint, total = extract.imprint, f"Всего записей: {extract.count}"
    return [*[TRAINING] * imprint.training, extract.heading, total, imprint.head, imprint.origin]


def write_csv(extract: Extract, target: IO[bytes], advance: Advance) -> None:
    """The last row says what the file is, in the column for entries across the page."""
    target.write(codecs.BOM_UTF8)
    writer = csv.writer(codecs.getwriter("utf-8")(target), delimiter=";")
    headings = _headings(extract)
    writer.writerow(headings)
    writer.writerows(map(csv_field, values) for values, _ in _rows(extract, advance))
    writer.writerow([*[""] * (len(headings) - 2), ". ".join(_about(extract)), ""])


def csv_field(value: Value) -> str:
    """CSV has no types, so an apostrophe guards text that would become a formula or a number."""
    if isinstance(value, datetime):
        return stamped(value)
    if isinstance(value, int | float) or _SURVIVES.fullmatch(value):
        return str(value)
    retyped = len(value) <= _LONGEST_RETYPED and _RETYPED.fullmatch(value)
    return f"'{value}" if retyped or _FORMULA.match(value) else value


def write_xlsx(extract: Extract, target: IO[bytes], advance: Advance) -> None:
    from openpyxl import Workbook  # only a process that exports pays for the import
    from openpyxl.styles import Font

    workbook = Workbook(write_only=True)
    mark = IN_DOUBT if extract.imprint.in_doubt else TRAINING * extract.imprint.training
    name = f"Журнал ({mark})" if mark else "Журнал"
    sheet, about = workbook.create_sheet(name), workbook.create_sheet("Сведения")
    struck = Font(name="Calibri", size=11, strike=True)
    try:
        _write_headings(sheet, _headings(extract), extract.count)
        for (*values, marks), void in _rows(extract, advance):
            cells = [_cell(sheet, value, struck if void else None) for value in values]
            sheet.append([*cells, _cell(sheet, marks)])
        for line in _about(extract):
            about.append([_cell(about, line)])
    finally:
        workbook.save(target)  # nothing else removes openpyxl's temporary files


def write_sheets(
    sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[Value]]]],
    about: Sequence[str],
    imprint: Imprint,
    target: IO[bytes],
) -> None:
    """Plain tables by name, each with its headings. A marked record opens on what is said of it."""
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    try:
        for name, (headings, rows) in sheets.items():
            sheet = workbook.create_sheet(name)
            _write_headings(sheet, headings, len(rows))
            for row in rows:
                sheet.append([_cell(sheet, value) for value in row])
        is_marked = imprint.in_doubt or imprint.training
        sheet = workbook.create_sheet("Сведения", 0 if is_marked else None)
        for line in about:
            sheet.append([_cell(sheet, line)])
    finally:
        workbook.save(target)


def _write_headings(sheet: Any, headings: Sequence[str], rows: int) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    cells = [_cell(sheet, text, Font(name="Calibri", size=11, bold=True)) for text in headings]
    for number, cell in enumerate(cells, 1):
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        width = LONG_TEXT_WIDTH if cell.value.startswith(WIDE + _WIDE_IN_TABLES) else USUAL_WIDTH
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{rows + 1}"
    sheet.append(cells)


def _cell(sheet: Any, value: Value, font: Any = None) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if value == "":
        return None
    if isinstance(value, datetime):
        cell = WriteOnlyCell(sheet, value.replace(tzinfo=None))
        cell.number_format = "DD.MM.YYYY HH:MM"
    else:
        cell = WriteOnlyCell(sheet, _literal(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type, cell.quotePrefix = "s", True  # stays text even when edited
    if font:
        cell.font = font
    return cell


def _literal(text: str) -> Any:
    """Excel reads `_x000D_` as one character, unless it is split between two runs of text.

    The standard's own guard, `_x005F_`, would show in readers that decode nothing.
    """
    from openpyxl.cell.rich_text import CellRichText

    runs = _INSIDE_ESCAPE.split(text)
    return CellRichText(runs) if len(runs) > 1 else text
