"""Dates, periods and days of running as people write them. A reader raises ValueError."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from journals.network.files.cells import Cell, Unreadable, tidy
from journals.network.files.problems import quoted
from journals.rules.clock import MONTHS
from journals.timetable.trips import EVERY_DAY, WEEKEND, WORKING_DAYS

_MONTH = "|".join(month[:3] for month in MONTHS)
_DATE = re.compile(
    r"(?P<year>[0-9]{4})([-./])(?P<month>[0-9]{1,2})\2(?P<day>[0-9]{1,2})"
    r"|(?P<one>[0-9]{1,2})(?P<mark>[-./])(?P<other>[0-9]{1,2})(?P=mark)(?P<of>[0-9]{4}|[0-9]{2})"
    rf"|(?P<nth>[0-9]{{1,2}}) (?P<named>{_MONTH})[а-я]*\.? (?P<in>[0-9]{{4}})"
)
_MIDNIGHT = re.compile(r"[ t]0?0:00(:00)?|(?<=[0-9]) ?г(ода|\.)?")
_SLASHED = re.compile(r"\b([0-9]{1,2})/([0-9]{1,2})/([0-9]{4}|[0-9]{2})\b")
_YEARS = range(2000, 2100)
_EXCEL_EPOCH = date(1899, 12, 30)
_WEEKDAYS = (
    "пн|пнд|пон|понедельник\\w*|mon?|monday",
    "вт|втр|вторник\\w*|tue?|tuesday",
    "ср|срд|сред[аы]м?|wed?|wednesday",
    "чт|чтв|четверг\\w*|thu?|thursday",
    "пт|птн|пят|пятниц\\w+|fri?|friday",
    "сб|сбт|суб|суббот\\w+|sat?|saturday",
    "вс|вск|воскр\\w*|sun?|sunday",
)
_GROUPS = {
    r"еж|ежедн\w*|каждый|все|всегда|daily": EVERY_DAY,
    r"будн\w*|раб|рабоч\w+|weekdays": WORKING_DAYS,
    r"вых|выходн\w+|weekends?": WEEKEND,
}
_PARITY = {r"чет|четн\w*": 0, r"неч|нечет\w*": 1}
_FILLER = re.compile(r"по|и|в|только|дни|дням|дней|день|числ\w+")


def without_slashes(cells: Collection[Cell]) -> dict[Cell, Cell]:
    """01/06/2030 with points, if other dates among these cells show which part is the day."""
    texts = [cell for cell in cells if isinstance(cell, str) and _SLASHED.search(cell)]
    pairs = [(int(x), int(y)) for text in texts for x, y, _ in _SLASHED.findall(text)]
    day_first, month_first = (any(pair[n] > len(MONTHS) for pair in pairs) for n in (0, 1))
    if day_first == month_first:
        return {}
    return {x: _SLASHED.sub(r"\1.\2.\3" if day_first else r"\2.\1.\3", x) for x in texts}


def read_date(cell: Cell) -> date:
    if isinstance(cell, Unreadable):
        if not isinstance(cell.moment, date):
            raise ValueError(cell.reason)
        moment = cell.moment
        return _plausible(moment.date() if isinstance(moment, datetime) else moment)
    text = _MIDNIGHT.sub("", tidy(cell).lower())
    if re.fullmatch(r"[0-9]{5}", text):
        return _plausible(_EXCEL_EPOCH + timedelta(days=int(text)))
    if found := _DATE.fullmatch(re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text)):
        year, month, day = _parts(found)
        with suppress(ValueError):
            return _plausible(date(year, month, day))
    raise ValueError(f"Нужна дата, например 31.12.2030, а в ячейке {quoted(tidy(cell))}.")


def _parts(found: re.Match[str]) -> tuple[int, int, int]:
    if found["year"]:
        return int(found["year"]), int(found["month"]), int(found["day"])
    if found["named"]:
        return int(found["in"]), _MONTH.split("|").index(found["named"]) + 1, int(found["nth"])
    day, month = int(found["one"]), int(found["other"])
    if found["mark"] == "/" and day != month:
        raise ValueError(f"Неясно, где в «{found[0]}» день, а где месяц. Пишите дату через точки.")
    return int(found["of"]) + 2000 * (len(found["of"]) == 2), month, day


def _plausible(day: date) -> date:
    if day.year not in _YEARS:
        raise ValueError(f"Год должен быть от {_YEARS[0]} до {_YEARS[-1]}.")
    return day


def read_period(cell: Cell) -> tuple[date | None, date | None]:
    """«01.06.2030 – 31.08.2030», «с 01.06.2030», «по 31.08.2030», or one day."""
    text = _MIDNIGHT.sub("", tidy(cell).lower())
    days = [read_date(found[0]) for found in _DATE.finditer(text)]
    words = re.findall(r"\w+", _DATE.sub(" ", text))
    if words in (["постоянно"], ["круглогодично"], ["весь", "год"]) and not days:
        return None, None
    if not days:
        return (read_date(cell),) * 2
    if len(days) > 2 or not {*words} <= {"с", "c", "от", "по", "до"}:
        raise ValueError(f"Нужен период «01.06.2030 – 31.08.2030», а в ячейке {quoted(text)}.")
    if len(days) == 1 and words:
        return (None, days[0]) if words[0] in ("по", "до") else (days[0], None)
    return days[0], days[-1]


class Pattern(NamedTuple):
    weekdays: int = EVERY_DAY
    parity: int | None = None
    added: tuple[date, ...] = ()
    removed: tuple[date, ...] = ()


def read_pattern(cell: Cell) -> Pattern:
    """«пн-пт», «1,3,5», «по чётным», a list of dates; then perhaps «кроме» and more of the kind."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    text = tidy(cell).lower().replace("ё", "е")
    if re.fullmatch(r"[01]{7}", text):
        return Pattern(int(text[::-1], 2))
    on, _, but = re.sub(r"\bкр\.", "кроме", text).partition("кроме")
    (weekdays, parity, added), (barred, barred_parity, removed) = (
        _named(on, text),
        _named(but, text),
    )
    if barred_parity is not None:
        parity = 1 - barred_parity
    if not weekdays and (parity is not None or not added):
        weekdays = EVERY_DAY
    return Pattern(weekdays & ~barred, parity, added, removed)


def _named(part: str, whole: str) -> tuple[int, int | None, tuple[date, ...]]:
    dates = tuple(sorted({read_date(found[0]) for found in _DATE.finditer(part)}))
    if re.search(r"# ?([-–—]|по) ?#", _DATE.sub("#", part)):
        raise ValueError("Период указывают в отдельном столбце «Период».")
    part = re.sub(r"\bс (\w+) по (\w+)", r"\1-\2", _DATE.sub(" ", part))
    weekdays, parity = 0, None
    for word, until in re.findall(r"([^\W\d]+|\d)\.?(?: ?[-–—] ?([^\W\d]+|\d))?", part):
        first, last = _weekday(word), _weekday(until or word)
        group = next((days for x, days in _GROUPS.items() if re.fullmatch(x, word)), 0)
        odd = next((odd for x, odd in _PARITY.items() if re.fullmatch(x, word)), None)
        if first is not None and last is not None:
            weekdays |= sum(1 << (first + n) % 7 for n in range((last - first) % 7 + 1))
        elif until or not (group or odd is not None or _FILLER.fullmatch(word)):
            raise ValueError(
                f"Дни {quoted(whole)} не распознаны. Пишите: ежедневно; пн-пт; 1, 3, 5; "
                "по выходным; по чётным; кроме сб; или даты через запятую."
            )
        weekdays, parity = weekdays | group, parity if odd is None else odd
    return weekdays, parity, dates


def _weekday(word: str) -> int | None:
    named = (n for n, names in enumerate(_WEEKDAYS) if re.fullmatch(f"{n + 1}|{names}", word))
    return next(named, None)
