"""An example for every body: its required fields, on the line that the import example defines."""

from typing import Any

from rest_framework import serializers as s

from journals.api.bodies.fields import Data, Strict, Variants
from journals.api.schema.requests import Field

STATION, SECTION = "SOF", "SOF-PUS"
VALUES: Data = {
    "station": STATION,
    "section": SECTION,
    "from_section": SECTION,
    "to_section": SECTION,
    "sections": [SECTION],
    "train": "2001",
    "new_train": "2003",
    "trains": ["2001"],
    "km": 105,
    "km_from": 104,
    "km_to": 106,
    "to_km": 105,
    "number": 12,
    "starts_at": "2030-03-01T10:00:00+03:00",
    "username": "ivanova",
    "password": "correct-horse-47",
    "surname": "Иванова",
    "to": "petrova",
    "duty_officer": "Петров",
    "signed_by": "Волков",
    "station_track": "3",
    "driver": "Орлов",
    "other_train": "2003",
    "person": "дорожный мастер Лосев",
    "manager": "дорожный мастер Лосев",
    "inspected_by": "Соколов",
    "method": "Осмотр с дрезины",
    "locomotive": "ЧМЭ3-4512",
    "purpose": "Выгрузка шпал",
    "reason": "Ошибка в записи",
    "name": "Грузовые",
    "key": "freight",
    "url": "https://dispatcher.example/peregon",
}
ANY_TEXT = "Стрелки проверены"


def examples(shape: type[Strict] | type[Variants], extra: Data) -> dict[str, Data]:
    """By name: one for each variant."""
    if not issubclass(shape, Variants):
        return {"example": _body(shape) | extra}
    bodies = shape.bodies.items()
    return {str(value): _body(body) | {shape.by: str(value)} | extra for value, body in bodies}


def _body(shape: type[Strict]) -> Data:
    fields = shape().fields.items()
    return {name: value(name, field) for name, field in fields if field.required} | shape.example


def value(name: str, field: Field) -> Any:
    if isinstance(field, Strict):
        return _body(type(field))
    if isinstance(field, s.ChoiceField):
        return next(iter(field.choices))
    if name in VALUES:
        return VALUES[name]
    if isinstance(field, s.ListField):
        return [value("", field.child)]
    if isinstance(field, s.IntegerField | s.FloatField):
        return field.min_value
    if isinstance(field, s.DateTimeField | s.DateField):
        moment = VALUES["starts_at"]
        return moment if isinstance(field, s.DateTimeField) else moment.partition("T")[0]
    return True if isinstance(field, s.BooleanField) else ANY_TEXT
