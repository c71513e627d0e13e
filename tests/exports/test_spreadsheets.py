import codecs
import csv
import io
import zipfile
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from journals.audit.models import Entry
from journals.exports.spreadsheets import csv_field
from journals.ledger import chain
from tests.exports.scenes import at, exported, telephone_day


def xlsx_rows(content):
    headings, *rows = load_workbook(io.BytesIO(content)).worksheets[0].rows
    return [{top.value: cell for top, cell in zip(headings, row, strict=True)} for row in rows]


def csv_rows(content):
    assert content.startswith(codecs.BOM_UTF8)
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))


def test_xlsx_keeps_times_as_times_and_text_as_text(railway):
    line = telephone_day(railway)
    content = exported(line.b, "trains", "xlsx")
    _, odd, even, _ = xlsx_rows(content)
    assert odd["Прибытие"].value == at(9, 20).replace(tzinfo=None)
    assert odd["Прибытие"].number_format == "DD.MM.YYYY HH:MM"
    assert [odd[name].value for name in ("Индекс", "Вагонов")] == ["0600-012-1800", 58]
    assert "Зачёркнуто: вагонов 57" in odd["Отметки"].value
    assert even["Примечания"].value.startswith("=1+1")
    assert even["Примечания"].data_type == "s"
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert chain.head()[1] in str(list(load_workbook(io.BytesIO(content))["Сведения"].values))

    calls = xlsx_rows(exported(line.b, "telephonograms", "xlsx"))
    assert [row["Номер поезда"].value for row in calls if row["Содержание"].font.strike] == ["2003"]


def test_xlsx_keeps_text_that_looks_like_its_own_escapes(railway):
    line, text = railway(now=at(8)), "Файл _x000D_ и _x005F_x0041_x0042_ готов"
    line.a.post("notes", text=text)
    content = exported(line.a, "trains", "xlsx")
    assert xlsx_rows(content)[-1]["Запись"].value.startswith(text)

    sheet = ElementTree.XML(zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml"))
    as_excel_reads = "".join(unescape(run.text) for run in sheet.iterfind(".//{*}t"))
    assert text in as_excel_reads


def test_ordering_and_fetching_a_file_reach_the_audit_trail(railway):
    line = railway()
    exported(line.a, "orders", "csv")
    line.a.api.get(f"/stations/{line.a.code}/situation-sheet")
    entries = Entry.objects.filter(action__startswith="export", username=line.username("a"))
    journal = f"Журнал диспетчерских распоряжений (ДУ-58), станция {line.a.code}"
    assert list(entries.order_by("id").values_list("action", "subject")) == [
        ("export.ordered", journal),
        ("export.downloaded", journal),
        ("export.downloaded", f"Лист обстановки, станция {line.a.code}"),
    ]


def test_csv_has_semicolons_russian_dates_and_no_formula(railway):
    line = telephone_day(railway)
    _, odd, even, note, about = csv_rows(exported(line.b, "trains", "csv"))
    assert odd["Прибытие"] == f"{at(0):%d.%m.%Y} 09:20"
    assert (odd["Страница"], odd["Индекс"]) == ("Нечётные поезда", "0600-012-1800")
    assert even["Путь"] == "'3/4"
    assert even["Примечания"].startswith("'=1+1")
    assert note["Запись"].startswith("Проверена работа стрелок")
    assert chain.head()[1] in about["Запись"]


@pytest.mark.parametrize(
    "text",
    [
        *("=1+1", "+7 495", "-А1", "@СУММ(1)", " =1", "＝1", "#Н/Д"),
        *("3/4", "1-2", "12.05", "14:20", "1,5", "5%", "1 мая", "12E45678", "ИСТИНА"),
        *("0600", "060001218000", "1800 012 0600", "180000120600001"),
    ],
)
def test_csv_guards_text_that_a_spreadsheet_would_change(text):
    assert csv_field(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "2001", "2783ВМ", "3а", "II", "0600-012-1800", "ЧМЭ3-1425"])
def test_csv_leaves_other_text_alone(text):
    assert csv_field(text) == text
