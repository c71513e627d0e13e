"""Rows that stand inside a table and hold no data: totals, units, the columns' numbers."""

import re

from journals.network.files.cells import Line, spelling, tidy

KILOMETRES = ("км", "km", "километры", "километров")
MINUTES = ("мин", "min", "минуты", "минут", "minutes")
WAGONS = ("усл. ваг.", "ваг.", "вагонов", "усл. вагонов", "шт")
_OTHER_UNITS = ("м", "m", "метры", "ч", "h", "час", "часы", "с", "s", "сек", "шт", "ед", "град")
_UNITS = {
    spelling(unit) for unit in (*KILOMETRES, *MINUTES, *WAGONS, *_OTHER_UNITS, "км/ч", "да/нет")
}
_UNITS_LABEL = re.compile(r"ед(\.|иниц[аы]) ?изм\w*\.?:?|units?:?", re.IGNORECASE)
_TOTAL = re.compile(r"(итого?|всего|сумма|общий итог|(grand |sub)?totals?|sum)\b", re.IGNORECASE)
_CODE = re.compile(r"[0-9]{5,6}")
_AMOUNT = re.compile(r"[\d\W]*(\d ?(км|мин|шт|станци|перегон|чел)\w*\.?)?", re.IGNORECASE)


def is_unit(text: str) -> bool:
    return spelling(text) in _UNITS


def _is_units(line: Line) -> bool:
    texts = [text for text in _texts(line) if spelling(text) and not _UNITS_LABEL.fullmatch(text)]
    return bool(_texts(line)) and all(map(is_unit, texts))


def note_on(line: Line) -> str:
    """Why the line is passed over, or nothing if it is not."""
    texts = _texts(line)
    # With a name beside it, «TOTAL» is somebody's code or login.
    worded = [text for text in texts if not _AMOUNT.fullmatch(text)]
    if worded and all(map(_TOTAL.match, worded)) and not _CODE.fullmatch(texts[0]):
        return "Строка итогов пропущена."
    if _is_units(line):
        return "Строка единиц измерения или прочерков пропущена."
    if len(texts) > 1 and texts == [str(number) for number in range(1, len(texts) + 1)]:
        return "Строка с номерами столбцов пропущена."
    return ""


def _texts(line: Line) -> list[str]:
    return [text for cell in line.cells if (text := tidy(cell))]
