"""One filled cell to one value. Each reader raises ValueError with a message for the user."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import TypeVar

from journals.network.files.cells import Cell, spelling, tidy
from journals.network.files.problems import quoted
from journals.rules.layout import ROMAN
from journals.rules.station_codes import check_digit, station_code

T = TypeVar("T")

MAX_KM = 20_000
MAX_RUN_MINUTES = 600
MAX_WAGONS = 999
MAX_TRACK_NAME = 12

_NUMBER = re.compile(r"[+-]?([0-9]+|[0-9]{1,3}( [0-9]{3})+)([.,][0-9]+)?([eE][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[0-9]{1,3}([.,'’])[0-9]{3}(?!\1)[.,][0-9]+")
_DASHES = str.maketrans("‐‑‒–—−", "------")
_LOST_LETTERS = re.compile(r"\?\?|\ufffd|(?:[ÐÑ][^\x00-\x7f]){2}")


def text(cell: Cell) -> str:
    value = tidy(cell)
    if _LOST_LETTERS.search(value):
        raise ValueError(f"В {quoted(value)} буквы потеряны при сохранении. Введите их заново.")
    if re.search(r"[\x00-\x1f\ud800-\udfff]", value):
        raise ValueError("В ячейке есть непечатаемые знаки. Введите значение заново.")
    return value


def password(cell: Cell) -> str:
    """Inner spaces are kept, and no message quotes it."""
    if not isinstance(cell, str):
        raise ValueError("Excel хранит пароль как число и мог его изменить. Введите его текстом.")
    return cell.strip()


def username(cell: Cell) -> str:
    value = text(cell)
    if not re.fullmatch(r"[\w.@+-]+", value):
        raise ValueError(f"В логине {quoted(value)} допустимы буквы, цифры и знаки . @ + - _")
    return value


def _code_text(cell: Cell) -> str:
    return text(cell).lstrip("'").translate(_DASHES)


def _digits(cell: Cell) -> str:
    value = _code_text(cell)
    number = re.fullmatch(r"([0-9]{2,3}) ?([0-9]{3})([.,]0+)?", value)
    return number[1] + number[2] if number else value


def short_of_a_digit(cell: Cell) -> str:
    """The five digits of a code that lacks either its leading zero or its check digit."""
    value = _digits(cell)
    return value if re.fullmatch(r"[0-9]{5}", value) else ""


def with_check_digit(five: str) -> str:
    return f"{five}{check_digit(five)}"


def code(cell: Cell) -> str:
    if not (five := short_of_a_digit(cell)):
        return station_code(_digits(cell))
    try:
        return station_code(f"0{five}")  # Excel drops the leading zero
    except ValueError:
        raise ValueError(
            f"В коде «{five}» пять цифр, а с нулём впереди не сходится контрольная. Укажите все "
            f"шесть цифр кода ЕСР: если опущена контрольная, это {with_check_digit(five)}."
        ) from None


def section_code(cell: Cell) -> str:
    value = _code_text(cell)
    if not re.fullmatch(r"[\w-]+", value):
        raise ValueError(f"В коде перегона {quoted(value)} допустимы буквы, цифры, дефис и «_».")
    return value


def _number(cell: Cell, unit: str) -> float:
    value = re.sub(rf" ?(?:{unit})\.?$", "", _code_text(cell), flags=re.IGNORECASE)
    if grouped := _GROUPED.fullmatch(value):
        value = value.replace(grouped[1], "")
    if not _NUMBER.fullmatch(value):
        raise ValueError(f"Нужно число, а в ячейке {quoted(tidy(cell))}.")
    return float(value.replace(" ", "").replace(",", "."))


def kilometre(cell: Cell) -> float:
    km = _number(cell, "км|km")
    if not 0 <= km <= MAX_KM:
        raise ValueError(f"Километр должен быть от 0 до {MAX_KM}, а указан {quoted(tidy(cell))}.")
    return round(km, 3)


def minutes(cell: Cell) -> int:
    value = _number(cell, "мин|минуты?|минута|min")
    if not (value.is_integer() and 1 <= value <= MAX_RUN_MINUTES):
        raise ValueError(
            f"Нужно целое число минут от 1 до {MAX_RUN_MINUTES}, а указано {quoted(tidy(cell))}."
        )
    return int(value)


def wagons(cell: Cell) -> int:
    value = _number(cell, r"(?:усл\.? ?)?ваг(?:он|она|онов)?")
    if not (value.is_integer() and 1 <= value <= MAX_WAGONS):
        raise ValueError(
            f"Нужно целое число вагонов от 1 до {MAX_WAGONS}, а указано {quoted(tidy(cell))}."
        )
    return int(value)


def track_name(cell: Cell) -> str:
    name = re.sub(r"^№ ?|(?<=[0-9])[.,]0+$", "", _code_text(cell))
    if len(short_names(name)) != 1:
        raise ValueError(f"Каждому пути нужна своя строка, а в ячейке {quoted(tidy(cell))}.")
    if len(name) > MAX_TRACK_NAME:
        raise ValueError(f"Номер пути {quoted(name)} длиннее {MAX_TRACK_NAME} знаков.")
    return name


def track_count(cell: Cell) -> int:
    words = {"однопутный": 1, "двухпутный": 2, "трехпутный": 3, "четырехпутный": 4}
    count = words.get(tidy(cell).lower().replace("ё", "е")) or _number(cell, "пут[ьи]")
    if count not in ROMAN:
        raise ValueError(f"На перегоне от 1 до {len(ROMAN)} путей, а указано {quoted(tidy(cell))}.")
    return int(count)


def one_of(words: Mapping[T, str]) -> Callable[[Cell], T]:
    """`words` gives each value's spellings between bars, the usual one first."""
    known = {
        spelling(word): value
        for value, spellings in words.items()
        for word in (str(value), *spellings.split("|"))
    }
    usual = ", ".join(spellings.split("|")[0] for spellings in words.values())

    def read(cell: Cell) -> T:
        if (key := spelling(tidy(cell))) not in known:
            raise ValueError(f"Значение {quoted(tidy(cell))} не распознано. Допустимо: {usual}.")
        return known[key]

    return read


_yes_or_no = one_of({True: "да|д|есть|истина|yes|y|1", False: "нет|ложь|no|n|0"})


def flag(cell: Cell) -> bool:
    value = re.sub(r"(?<=^[01])[.,]0+$", "", tidy(cell))
    return value == "+" or _yes_or_no(value)


def _items(cell: Cell) -> list[str]:
    if isinstance(cell, float) and not cell.is_integer():
        raise ValueError(
            f"Excel принял список за дробное число {tidy(cell)}. Ставьте после запятой пробел."
        )
    parts = re.split(r"[,;\r\n]", cell) if isinstance(cell, str) else [tidy(cell)]
    return [item for part in parts if (item := text(part))]


def _distinct(items: list[str]) -> list[str]:
    for item, count in Counter(items).items():
        if count > 1:
            raise ValueError(f"{quoted(item)} повторяется в списке.")
    return items


def names(cell: Cell) -> list[str]:
    return _distinct(_items(cell))


def short_names(cell: Cell) -> list[str]:
    """Tracks and signals, where «1-5» or «Н1 Н2» may be one name or several."""
    items = names(cell)
    for item in items:
        is_range = re.fullmatch(r"[0-9]+ ?[-.]+ ?[0-9]+", item.translate(_DASHES))
        if is_range or (" " in item and all(len(word) <= 3 for word in item.split())):
            raise ValueError(
                f"Неясно, {quoted(item)} — одно название или несколько. "
                "Перечислите каждое через запятую, без пробелов внутри."
            )
    return items


def codes(cell: Cell) -> list[str]:
    return _distinct([code(word) for word in _code_words(cell)])


def _code_words(cell: Cell) -> list[str]:
    return [word for item in _items(cell) for word in item.split()]


def padded_codes(cell: Cell, read: Callable[[Cell], object]) -> list[str]:
    """The codes in a cell to which `read` has given a leading zero."""
    typed = _code_words(cell) if read is codes else [cell] if read is code else []
    return [f"0{five}" for each in typed if (five := short_of_a_digit(each))]
