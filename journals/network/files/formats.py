"""Tells a file's format by its content, never by its name."""

from journals.network.files.cells import MEGABYTE, USUAL_LIMITS, Limits, Sheet
from journals.network.files.delimited import HeadingCount, read_delimited
from journals.network.files.problems import refused

_OTHER_FORMATS = {
    (b"\xd0\xcf\x11\xe0",): "Это старый формат XLS, документ Word или книга под паролем.",
    (b"%PDF",): "Это документ PDF.",
    (b"{\\rtf",): "Это документ RTF.",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): "Это изображение.",
    (b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf"): "Это архив.",
    (b"<?xml", b"<html", b"<HTML", b"<!DOCTYPE", b"<!doctype"): "Это страница HTML или XML.",
}


def read_sheets(data: bytes, headings: HeadingCount, limits: Limits = USUAL_LIMITS) -> list[Sheet]:
    """`headings` counts the known headings in a line; it picks a CSV file's delimiter."""
    if len(data) > limits.file_bytes:
        raise refused(f"Файл больше {limits.file_bytes // MEGABYTE} МБ. Разделите его на части.")
    for signatures, what in _OTHER_FORMATS.items():
        if data.startswith(signatures):
            raise refused(f"{what} Нужна таблица XLSX без пароля или CSV.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from journals.network.files.workbook import read_workbook  # openpyxl takes 6 MB

        sheets = read_workbook(data, limits)
    else:
        sheets = [read_delimited(data, headings, limits)]
    if not any(sheet.lines or sheet.hidden for sheet in sheets):
        raise refused("Файл пуст.")
    return sheets
