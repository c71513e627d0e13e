"""Finding entries by train, blank or surname; refusals; irregular entries."""

import re
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet
from msgspec import Struct

from journals.inspection.facts import Fact, facts
from journals.inspection.scope import Period, Scope, within
from journals.rules.events import NoteKind
from journals.rules.refusals import Invalid
from journals.rules.trains import digits, parse_train, same_train

MOST_FOUND = 200
_SURNAME = re.compile(r"[^\W\d_]{2,}(?:-[^\W\d_]+)*")
_BLANK_NUMBER = re.compile(r"(?:ДУ-?\s*(\d\d)\s+)?№?\s*(\d{1,6})", re.ASCII)
_SHORT_CODE = re.compile(r"[0-9A-Z]{8}")
# The short code's alphabet has no I, L or O, and people type it in either layout.
_LOOK_ALIKES = str.maketrans("АВСЕНКМОРТХУOIL", "ABCEHKM0PTXY011", " -")
_TITLES = {"дсп", "днц", "оператор", "ревизор"}


class Found(Struct):
    """The latest entries, oldest first. With `more` there are earlier ones: narrow the period."""

    results: list[Fact]
    more: bool


def _latest(scope: Scope, sources: Iterable[QuerySet[Any]]) -> Found:
    rows = [row for source in sources for row in source.order_by("-at")[: MOST_FOUND + 1]]
    return Found(facts(rows, scope)[-MOST_FOUND:], len(rows) > MOST_FOUND)


def train_number(typed: str, field: str) -> int:
    try:
        return digits(parse_train(typed))
    except ValueError as error:
        raise Invalid(field, str(error)) from error


def filed_under(scope: Scope, period: Period, number: int) -> set[int]:
    """A train with two numbers is filed under its first, and is found by either."""
    doubles = scope.movements().filter(within(period), train__contains="/")
    trains = doubles.values_list("train", flat=True).distinct()
    return {number, *(digits(train) for train in trains if same_train(train, str(number)))}


def named(*numbers: int) -> Q:
    return Q(train__regex=f"(^|/)({'|'.join(map(str, numbers))})([^0-9]|$)")


def refusals_of(scope: Scope, numbers: Iterable[int]) -> QuerySet[Any]:
    return scope.refusals().filter(named(*numbers))


def by_train(scope: Scope, period: Period, typed: str) -> Found:
    number = train_number(typed, "q")
    filed = filed_under(scope, period, number)
    journals = (scope.movements(), scope.telephonograms(), scope.permits(), scope.orders())
    sources = [
        *(each.filter(named(number), train_number__in=filed) for each in journals),
        refusals_of(scope, [number]),
    ]
    return _latest(scope, (each.filter(within(period)) for each in sources))


def by_blank(scope: Scope, period: Period, typed: str) -> Found:
    """A number is looked for in the period; a short code, at any time."""
    if numbered := _BLANK_NUMBER.fullmatch(typed.upper()):
        permits = scope.permits().filter(within(period), number=int(numbered[2]))
        return _latest(
            scope, [permits.filter(form=f"DU-{numbered[1]}") if numbered[1] else permits]
        )
    code = typed.upper().translate(_LOOK_ALIKES)
    if not _SHORT_CODE.fullmatch(code):
        message = "Напишите номер бланка (12 или ДУ-50 № 12) либо код из восьми знаков с бланка."
        raise Invalid("q", message)
    return _latest(scope, [scope.permits().filter(short_code=code)])


def _any_case(surname: str) -> str:
    """Both cases are spelled out, since a database's locale may not fold Cyrillic."""
    letters = ("её" if letter in "её" else letter for letter in surname.lower())
    return "(^|[ .«-])" + "".join("-" if c == "-" else f"[{c}{c.upper()}]" for c in letters)


def by_surname(scope: Scope, period: Period, typed: str) -> Found:
    """A surname or its beginning. A title and initials are ignored."""
    words = [word for word in _SURNAME.findall(typed) if word.lower() not in _TITLES]
    if not words:
        raise Invalid("q", "Напишите фамилию или её начало: не меньше двух букв.")
    pattern = _any_case(words[0])

    def naming(*fields: str) -> Q:
        return within(period) & reduce(or_, (Q(**{f"{name}__regex": pattern}) for name in fields))

    spoke = ("actor", "signed_by", "written_by", "received_by", "confirmed_by", "countersigned_by")
    return _latest(
        scope,
        [
            scope.movements().filter(naming("actor", "driver")),
            scope.telephonograms().filter(naming(*spoke)),
            scope.permits().filter(naming("actor", "signed_by")),
            scope.orders().filter(naming("actor", "signed_by")),
            scope.warnings().filter(
                naming("signed_by", "requested_by", "cancelled_by", "cancel_requested_by")
            ),
            scope.faults().filter(
                naming("signed_by", "notified", "attended_by", "repaired_by", "repair_signed_by")
            ),
            scope.shifts().filter(naming("name")),
            scope.notes().filter(naming("actor", "text")),
            scope.refusals().filter(naming("actor")),
        ],
    )


SEARCHES = {"train": by_train, "blank": by_blank, "surname": by_surname}


def refusals(scope: Scope, period: Period) -> Found:
    return _latest(scope, [scope.refusals().filter(within(period))])


def irregular(scope: Scope, period: Period) -> Found:
    """Facts recorded against a rule, shifts taken without handover, and movements taken back."""
    flagged = ~Q(irregular="")
    return _latest(
        scope,
        [
            scope.movements().filter(within(period), flagged | ~Q(take_back_reason="")),
            scope.telephonograms().filter(within(period), flagged),
            scope.shifts().filter(within(period), flagged),
            scope.notes().filter(within(period), flagged).exclude(kind=NoteKind.HANDOVER),
        ],
    )
