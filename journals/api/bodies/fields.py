"""Fields and base classes that all bodies share."""

import math
import re
import unicodedata
from collections.abc import Mapping
from datetime import date, datetime
from enum import StrEnum
from functools import cache, lru_cache
from typing import Any, ClassVar

from django.utils import timezone
from rest_framework import serializers
from rest_framework.serializers import ValidationError

from journals.rules.clock import FURTHEST_AHEAD, FURTHEST_BACK, moscow
from journals.rules.commands import Incoming
from journals.rules.passages import Run
from journals.rules.trains import parse_train

Data = dict[str, Any]
YEARS = range(2015, 2200)  # Moscow has kept UTC+3 throughout these
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")

# What DRF's Russian catalogue leaves in English.
_TOO_MANY = "Слишком много элементов: не больше {max_length}."
_TOO_FEW = "Слишком мало элементов: не меньше {min_length}."
_UNTRANSLATED: dict[type[serializers.Field[Any, Any, Any, Any]], dict[str, str]] = {
    serializers.CharField: {"invalid": "Здесь нужен текст."},
    serializers.FloatField: {"overflow": "Слишком большое число."},
    serializers.BooleanField: {"invalid": "Здесь нужно true или false."},
    serializers.ListField: {"max_length": _TOO_MANY, "min_length": _TOO_FEW},
    serializers.ListSerializer: {"max_length": _TOO_MANY, "min_length": _TOO_FEW},
    serializers.DictField: {"empty": "Здесь нужно хотя бы одно значение."},
}
for _field, _messages in _UNTRANSLATED.items():
    _field.default_error_messages.update(_messages)


class Text(serializers.CharField):
    """One line of text: breaks become spaces, and control characters are refused."""

    def __init__(self, max_length: int = 200, **options: Any) -> None:
        options.setdefault("allow_blank", not options.get("required", True))
        super().__init__(max_length=max_length, **options)

    def to_internal_value(self, data: Any) -> str:
        text = super().to_internal_value(data)
        if _CONTROL.search(text):
            raise ValidationError("В тексте есть управляющие символы. Уберите их.")
        return " ".join(unicodedata.normalize("NFC", text).split())


class Code(Text):
    """The code of a station or section; case makes no difference."""

    def __init__(self, **options: Any) -> None:
        super().__init__(64, **options)

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).upper()


class Train(Text):
    def __init__(self, **options: Any) -> None:
        super().__init__(40, **options)

    def to_internal_value(self, data: Any) -> str:
        try:
            return parse_train(super().to_internal_value(data))
        except ValueError as error:
            raise ValidationError(str(error)) from error


class Whole(serializers.IntegerField):
    def __init__(self, min_value: int, max_value: int, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)


class Km(serializers.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=20000, **options)

    def to_internal_value(self, data: Any) -> float:
        km = super().to_internal_value(data.replace(",", ".") if isinstance(data, str) else data)
        if isinstance(data, bool) or not math.isfinite(km):
            self.fail("invalid")
        return round(km, 3)


class Flag(serializers.BooleanField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, **options})


class Choice(serializers.ChoiceField):
    def __init__(self, *members: StrEnum | str, **options: Any) -> None:
        self.members = {str(member): member for member in members}
        super().__init__(list(self.members), **options)

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self.members:
            raise ValidationError(f"Допустимые значения: {', '.join(self.members)}.")
        return self.members[data]


class Many(serializers.ListField):
    def __init__(self, child: Any, least: int, most: int, **options: Any) -> None:
        super().__init__(child=child, min_length=least or None, max_length=most, **options)

    def to_internal_value(self, data: Any) -> Any:
        return tuple(super().to_internal_value(data))


class AnyObject(serializers.DictField):
    """Its fields are read later, so that one bad object does not hide the others."""


class Moment(serializers.DateTimeField):
    """ISO 8601 with an offset: a time without one would be a guess."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value)
        except (TypeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None or moment.year not in YEARS:
            raise ValidationError("Нужно время с часовым поясом, например 2026-03-01T14:20+03:00.")
        return moscow(moment)


class RecentMoment(Moment):
    def to_internal_value(self, value: Any) -> datetime:
        moment, now = super().to_internal_value(value), timezone.now()
        if moment - now > FURTHEST_AHEAD:
            raise ValidationError("Это время ещё не наступило. Проверьте время и часы.")
        if now - moment > FURTHEST_BACK:
            raise ValidationError("Запись можно внести не позже чем через 7 суток.")
        return moment


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        try:
            day = date.fromisoformat(value)
        except (TypeError, ValueError):
            day = None
        if day is None or day.year not in YEARS:
            raise ValidationError("Нужна дата в виде 2026-03-01.")
        return day


class Strict(serializers.Serializer[Data]):
    """An unknown field is invalid; null is the same as leaving a field out."""

    example: ClassVar[Data] = {}  # what the OpenAPI example has besides the required fields

    def to_internal_value(self, data: Any) -> Data:
        if isinstance(data, Mapping):
            if unknown := [str(name)[:60] for name in data if name not in self.fields]:
                raise ValidationError({name: ["Такого поля здесь нет."] for name in unknown[:20]})
            data = {name: value for name, value in data.items() if value is not None}
        values: Data = super().to_internal_value(data)
        return values

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Data:
        values: Data = cls._reader(cls._names().intersection(data)).run_validation(data)
        return values

    @classmethod
    @cache
    def _names(cls) -> frozenset[str]:
        return frozenset(cls().fields)

    @classmethod
    @lru_cache(maxsize=1024)
    def _reader(cls, given: frozenset[str]) -> "Strict":
        """Without the fields that would only be skipped. Validation leaves nothing behind in it."""
        reader = cls()
        for name, field in list(reader.fields.items()):
            if not (name in given or field.required or field.default is not serializers.empty):
                del reader.fields[name]
        return reader


class Body(Strict):
    """A command's body. `at` is when it happened; `late` enters it as overtaken history."""

    at = RecentMoment(required=False)
    late = Flag()


class Variants:
    """Bodies that share a route and are told apart by one field."""

    by: ClassVar[str]
    bodies: ClassVar[Mapping[str, type[Strict]]]

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Data:
        chosen = data.get(cls.by)
        if not isinstance(chosen, str) or chosen not in cls.bodies:
            raise ValidationError({cls.by: [f"Допустимые значения: {', '.join(cls.bodies)}."]})
        return cls.bodies[chosen].read(data)


class IncomingBody(Strict):
    """The sender's own number and surname."""

    number = Whole(1, 99999)
    signed_by = Text(80)

    def validate(self, attrs: Data) -> Incoming:
        return Incoming(**attrs)


class WithRun(Strict):
    """Out and back to `to_km`; a banker all the way; or a banker returning from `banker_km`."""

    to_km = Km(required=False)
    banker = Choice("through", required=False)
    banker_km = Km(required=False)

    def to_internal_value(self, data: Any) -> Data:
        values = super().to_internal_value(data)
        through = values.pop("banker", None) is not None
        run = Run(
            to_km=values.pop("to_km", None),
            banker_through=through,
            banker_km=values.pop("banker_km", None),
        )
        if through and run.comes_back:
            raise ValidationError({"banker": ["Толкач на весь перегон с него не возвращается."]})
        return values | {"run": run}


def require(values: Data, *names: str) -> None:
    if missing := [name for name in names if values.get(name) in (None, "")]:
        raise ValidationError({name: ["Обязательное поле."] for name in missing})


def forbid(values: Data, why: str, *names: str) -> None:
    if present := [name for name in names if values.get(name)]:
        raise ValidationError({name: [why] for name in present})
