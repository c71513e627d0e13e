"""Train numbers as people type them, their letters (G/48) and their categories."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

_LOOK_ALIKES = str.maketrans("ABCEHKMOPTXY", "АВСЕНКМОРТХУ")
_SEPARATORS = re.compile(r"[\s,\-‐‑‒–—―−]+")
_DIGITS = r"0*([1-9][0-9]{0,3})(?![0-9])"
_NUMBER = re.compile(rf"(?:№|N[O°º]?)?\s*{_DIGITS}(?:\s*/\s*{_DIGITS})?(.*)", re.DOTALL)
_PARSED = re.compile(r"([0-9]+)(?:/([0-9]+))?")
_LETTERS = re.compile(r"Н-?[0-9]{4}|СПК|ВМ|ПМ|ПД|СП|[А-ЯЁ]")  # the longest first
_MOST_LETTERS = 6


def parse_train(typed: str) -> str:
    """Turn «№ 2783 bm» into «2783ВМ». A work train has a number for each way: «8202/8201»."""
    match = _NUMBER.fullmatch(typed.strip().upper())
    if match and match[2] and is_odd(match[1]) == is_odd(match[2]):
        raise ValueError("В двойном номере один номер чётный, другой нечётный: 8202/8201.")
    if match:
        suffix = _SEPARATORS.sub("", match[3].translate(_LOOK_ALIKES))
        marks = _LETTERS.findall(suffix)
        if "".join(marks) == suffix and len(marks) <= _MOST_LETTERS:
            written = (f"Н-{mark[1:]}" if mark[-1].isdigit() else mark for mark in marks)
            return "/".join(filter(None, match.group(1, 2))) + _side_by_side(written)
    raise ValueError(
        "Номер поезда — от 1 до 4 цифр, затем при необходимости буквы: 2001, 2783ВМ, 2102Н-0430."
    )


def _side_by_side(marks: Iterable[str]) -> str:
    """Each once, in an order that reads back the same: «К» after «СП» would make «СПК»."""
    kept: tuple[str, ...] = ()
    for mark in dict.fromkeys(marks):
        orders = [(*kept[:n], mark, *kept[n:]) for n in range(len(kept), -1, -1)]
        kept = next((each for each in orders if letters("".join(each)) == each), orders[0])
    return "".join(kept)


@lru_cache(maxsize=20_000)
def digits(train: str) -> int:
    match = re.match(r"[0-9]+", train)
    return int(match[0]) if match else 0


def numbers(train: str) -> tuple[int, ...]:
    match = _PARSED.match(train)
    return tuple(int(each) for each in match.groups() if each) if match else (0,)


def letters(train: str) -> tuple[str, ...]:
    return tuple(_LETTERS.findall(train))


def same_train(one: str, other: str) -> bool:
    """Either of two numbers names the train."""
    if "/" in one or "/" in other:
        return not {*numbers(one)}.isdisjoint(numbers(other))
    return digits(one) == digits(other)


def is_odd(train: str) -> bool:
    return digits(train) % 2 == 1


def runs_that_way(train: str, *, odd: bool) -> bool:
    return any(number % 2 == odd for number in numbers(train))


def is_oversize(train: str) -> bool:
    return any(mark.startswith("Н") for mark in letters(train))


def with_letters(known: str, typed: str) -> str:
    """Letters and a second number stay with a passage once given."""
    gains = "/" in typed and "/" not in known and same_train(known, typed)
    number = "/".join(map(str, numbers(typed if gains else known)))
    return number + _side_by_side(letters(known) + letters(typed))


@dataclass(frozen=True, slots=True)
class Category:
    first: int
    last: int
    key: str
    name: str
    carries_people: bool = False


DEFAULT_CATEGORIES = (
    Category(1, 998, "passenger", "пассажирский", carries_people=True),
    Category(1001, 3998, "freight", "грузовой"),
    Category(4001, 4198, "banker", "толкач"),
    Category(4201, 4998, "light_engine", "одиночный локомотив"),
    Category(5001, 5998, "empty_stock", "порожний состав"),
    Category(6001, 7628, "suburban", "пригородный", carries_people=True),
    Category(7631, 7998, "empty_stock", "порожний состав"),
    Category(8001, 8048, "recovery", "восстановительный"),
    Category(8051, 8098, "fire", "пожарный"),
    Category(8101, 8998, "work", "хозяйственный"),
    Category(9001, 9798, "freight", "грузовой"),
)


def category_of(train: str, categories: tuple[Category, ...]) -> Category | None:
    return next((each for each in categories if each.first <= digits(train) <= each.last), None)
