import datetime
import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from journals.network.files.cells import MAX_ROWS, MAX_STORED_CELLS, MAX_UNPACKED_BYTES
from journals.network.files.problems import FileRefused
from journals.network.files.tables import read_tables

HEADER = ["Код", "Название", "Пути"]


def book(*rows):
    workbook = Workbook()
    workbook.active.title = "Линия"
    for row in rows:
        workbook.active.append(row)
    return workbook


def saved(workbook, old=b"", new=b""):
    """`old` is replaced in the XML, to get what Excel writes and openpyxl cannot."""
    plain, edited = io.BytesIO(), io.BytesIO()
    workbook.save(plain)
    with ZipFile(plain) as source, ZipFile(edited, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return edited.getvalue()


def stations(data):
    return [row.values for row in read_tables(data).stations]


def test_numbers_and_booleans_stored_as_such():
    data = saved(book(["Станции"], [], [*HEADER, "ДЦ"], [10002.0, "Лес", 3, False]))
    assert stations(data) == [
        {"code": "010002", "name": "Лес", "tracks": ["3"], "centralised": False}
    ]


def test_a_formula_gives_its_saved_result():
    data = saved(book(HEADER, ["=10000+2", "Лес"]), b"</f><v />", b"</f><v>10002</v>")
    assert stations(data) == [{"code": "010002", "name": "Лес"}]


def test_a_cell_merged_downwards_fills_each_row():
    workbook = book(["Код", "Название", "Участок"], ["A", "Лес", "Юг"], ["B", "Луг"], ["C", "Бор"])
    workbook.active.merge_cells("C2:C3")
    assert [row.get("district") for row in stations(saved(workbook))] == ["Юг", "Юг", None]


def test_hidden_and_unknown_sheets_are_noted():
    workbook = book(HEADER, ["A", "Лес"])
    workbook.copy_worksheet(workbook.active).sheet_state = "hidden"
    workbook.create_sheet("Памятка").append(["Заполнить до пятницы"])
    tables = read_tables(saved(workbook))
    assert len(tables.stations) == 1
    assert [note.sheet for note in tables.notes] == ["Линия Copy", "Памятка"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (1.2, "за дробное число"),
        (datetime.date(2026, 2, 1), "в дату"),
        ("=1+1", "нет результата"),
        ("#REF!", "ошибку #REF!"),
    ],
)
def test_a_cell_that_excel_changed_is_refused(cell, cause):
    with pytest.raises(FileRefused, match=f"Лист «Линия», строка 2, столбец «Пути».*{cause}"):
        read_tables(saved(book(HEADER, ["A", "Лес", cell])))


def test_a_workbook_that_unpacks_too_large_is_refused():
    data = saved(book(HEADER), b"<sheetData>", b"<sheetData>" + b" " * MAX_UNPACKED_BYTES)
    with pytest.raises(FileRefused, match="После распаковки"):
        read_tables(data)


def test_a_workbook_with_too_many_rows_is_refused():
    data = saved(
        book(), b"<sheetData>", b"<sheetData>" + b"<row><c><v>1</v></c></row>" * (MAX_ROWS + 1)
    )
    with pytest.raises(FileRefused, match="Строк больше"):
        read_tables(data)


def test_a_workbook_with_too_many_empty_cells_is_refused():
    data = saved(book(HEADER), b"</row>", b"<c/>" * MAX_STORED_CELLS + b"</row>")
    with pytest.raises(FileRefused, match="Ячеек больше"):
        read_tables(data)
