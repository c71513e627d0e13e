"""Dates and times as people type them into a page's address or form. All are Moscow time."""

import re
from datetime import date, datetime, time

from django.http import HttpRequest

from journals.api.bodies.fields import YEARS, Data, Strict
from journals.rules.clock import MOSCOW
from journals.rules.refusals import Invalid

_RUSSIAN_DAY = re.compile(r"(\d{1,2})[./](\d{1,2})[./](\d{4})", re.ASCII)
_TIME = re.compile(r"([01]?\d|2[0-3])[\s:.,\-]?([0-5]\d)", re.ASCII)


def given(request: HttpRequest, shape: type[Strict]) -> Data:
    """The query's values that the page knows; an empty field is one left out.

    A district's name may itself be empty.
    """
    known = shape().fields
    return shape.read(
        {
            name: text
            for name, text in request.GET.items()
            if name in known and (text or name == "district")
        }
    )


def day(text: str) -> date:
    parts = _RUSSIAN_DAY.fullmatch(text)
    try:
        found = date(*map(int, parts.groups()[::-1])) if parts else date.fromisoformat(text)
    except ValueError:
        found = None
    if found is None or found.year not in YEARS:
        raise Invalid("date", "Напишите дату так: 20.12.2026.")
    return found


def moment(on: date, text: str) -> datetime:
    parts = _TIME.fullmatch(text)
    if parts is None:
        raise Invalid("time", "Напишите время так: 14:20.")
    return datetime.combine(on, time(int(parts[1]), int(parts[2])), MOSCOW)
