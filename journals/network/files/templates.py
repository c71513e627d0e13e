"""Files to download and fill in. Their example rows make one small line."""

import csv
import io

from journals.network.files.columns import STATIONS, TABLES, Table

_EXAMPLES = {
    "stations": (
        "010002|Сосновка||электронный|станция|Северный|нет|I, II, 3|Н, Ч, Н1, Ч2|ПС Н, ПС Ч||",
        "010843|Озёрная||бумажный|станция|Северный|нет|I, II|Н, Ч|||",
    ),
    "sections": ("010002-010843|010002|010843|1|ПАБ|нет|12|100|112,45|да|да",),
    "staff": ("dsp1||Иванова|А. П.|ДСП|010002", "dnc1||Петров|С. Н.|ДНЦ|010002, 010843"),
    "tracks": (
        "010002|I|Сосновка|71|да|нет|да|нет|нет",
        "010002|II|Сосновка|71|да|нет|да|нет|нет",
        "010002|3|Сосновка|57|нет|да|нет|нет|нет",
    ),
}
# Only in the workbook: a file of stations alone goes in before the post's section exists.
_POST = "КАРЬЕР|Карьерный||электронный|вспомогательный пост|Северный|||||010002-010843|104,25"


def _rows(table: Table, *more: str) -> list[list[str]]:
    examples = [example.split("|") for example in (*_EXAMPLES[table.name], *more)]
    return [[column.heading for column in table.columns], *examples]


def csv_template(table: Table) -> bytes:
    """Russian Excel needs semicolons, and a byte-order mark to see UTF-8."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(_rows(table))
    return text.getvalue().encode("utf-8-sig")


def xlsx_template() -> bytes:
    """Every table. Columns are text, so that Excel keeps zeros and makes no dates."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for table in TABLES:
        sheet = book.create_sheet(table.title)
        sheet.freeze_panes = "A2"
        rows = _rows(table, _POST) if table is STATIONS else _rows(table)
        for index, texts in enumerate(zip(*rows, strict=True), 1):
            column = sheet.column_dimensions[get_column_letter(index)]
            column.width = max(map(len, texts)) + 4
            column.number_format = "@"
            for number, text in enumerate(texts, 1):
                sheet.cell(number, index, text or None).number_format = "@"
            sheet.cell(1, index).font = Font(bold=True)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
