"""JSON Schema for bodies and query strings, from their serializers."""

from typing import Any

from rest_framework import serializers as s

from journals.api.bodies.fields import AnyObject, Strict, Variants
from journals.api.schema.shapes import Schema, own_doc, ref

Field = s.Field[Any, Any, Any, Any]
_TYPES: list[tuple[type, Schema]] = [
    (s.BooleanField, {"type": "boolean"}),
    (s.IntegerField, {"type": "integer"}),
    (s.FloatField, {"type": "number"}),
    (s.DateTimeField, {"type": "string", "format": "date-time"}),
    (s.DateField, {"type": "string", "format": "date"}),
    (s.ChoiceField, {"type": "string"}),
    (s.CharField, {"type": "string"}),
    (s.ListField, {"type": "array"}),
    (s.DictField, {"type": "object"}),
]
_BOUNDS = {
    "integer": {"min_value": "minimum", "max_value": "maximum"},
    "number": {"min_value": "minimum", "max_value": "maximum"},
    "string": {"max_length": "maxLength"},
    "array": {"min_length": "minItems", "max_length": "maxItems"},
}
MEANINGS = {
    "at": "When it happened: by default now; at most a minute ahead or 7 days back.",
    "late": "Enter it as history that later entries have overtaken.",
    "train": "The train's number, as text.",
    "track": "The line's number within the section.",
    "station_track": "The track at the station.",
    "section": "A section's code.",
    "signed_by": "The surname of the person in whose name it is given.",
    "keep_number": "The number's parity contradicts the direction, and is meant to.",
    "draft": "Keep it unsigned.",
    "irregular": "Why this is recorded although the usual steps were not taken.",
    "date": "A Moscow day.",
    "limit": "Entries on a page.",
    "after": "The last `seq` that you have seen.",
    "epoch": "The epoch in which you saw it. After a restore the answer is 410.",
    "dry_run": "Judge the request and write nothing.",
}


class Requests:
    def __init__(self) -> None:
        self.components: dict[str, Schema] = {}
        self._classes: dict[str, type] = {}

    def body(self, shape: type[Strict] | type[Variants]) -> Schema:
        name = shape.__name__
        if self._classes.setdefault(name, shape) is not shape:
            raise TypeError(f"two bodies are named {name}")
        if name not in self.components:
            schema = self._variants(shape) if issubclass(shape, Variants) else self._object(shape)
            self.components[name] = schema | _described(own_doc(shape))
        return ref(name)

    def parameters(self, shape: type[Strict]) -> list[Schema]:
        return [
            {"name": name, "in": "query", "required": field.required, "schema": self._field(field)}
            | _described(MEANINGS.get(name))
            for name, field in shape().fields.items()
        ]

    def _variants(self, shape: type[Variants]) -> Schema:
        mapping = {str(value): self.body(body)["$ref"] for value, body in shape.bodies.items()}
        return {
            "oneOf": [{"$ref": each} for each in dict.fromkeys(mapping.values())],
            "discriminator": {"propertyName": shape.by, "mapping": mapping},
        }

    def _object(self, shape: type[Strict]) -> Schema:
        fields = shape().fields
        return {
            "type": "object",
            "properties": {
                name: self._field(field) | _described(MEANINGS.get(name))
                for name, field in fields.items()
            },
            "required": [name for name, field in fields.items() if field.required],
            "additionalProperties": False,
        }

    def _field(self, field: Field) -> Schema:
        if isinstance(field, Strict):
            return self.body(type(field))
        schema = next(dict(schema) for kind, schema in _TYPES if isinstance(field, kind))
        for option, keyword in _BOUNDS.get(schema["type"], {}).items():
            if (bound := getattr(field, option, None)) is not None:
                schema[keyword] = bound
        if isinstance(field, s.CharField) and not field.allow_blank:
            schema["minLength"] = 1
        if isinstance(field, s.ChoiceField):
            schema["enum"] = list(field.choices)
        if isinstance(field, s.ListField):
            schema["items"] = self._field(field.child)
        if isinstance(field, s.DictField) and not isinstance(field, AnyObject):
            schema["additionalProperties"] = self._field(field.child)
        return schema


def _described(text: str | None) -> Schema:
    return {"description": text} if text else {}
