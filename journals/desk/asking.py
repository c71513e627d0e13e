"""A form's field, made from the body that the form posts, so that the two cannot differ."""

from collections.abc import Hashable
from functools import cache
from typing import Any, cast

from rest_framework import serializers as s

from journals.api.bodies import fields as api
from journals.desk.forms import Field, FieldKind

AnyBody = type[api.Strict] | type[api.Variants]
_KINDS: tuple[tuple[type, FieldKind], ...] = (
    (api.Train, "train"),
    (api.Km, "km"),
    (api.Whole, "int"),
    (api.Flag, "flag"),
    (api.RecentMoment, "time"),
    (api.Moment, "moment"),
    (api.Choice, "choice"),
    (s.ListField, "list"),
    (api.Text, "text"),
)


def ask(body: AnyBody, name: str, label: str, value: Any = "", **shown: Any) -> Field:
    """The body gives the kind and whether it is required; `shown` gives the rest of `Field`."""
    kind, required = _declared(cast(Hashable, body), name)
    if "choices" in shown:
        kind = "many" if kind == "list" else "choice"
    declared: dict[str, Any] = {"kind": kind, "required": required}
    return Field(name, label, value=value, **declared | shown)


@cache
def _declared(body: Any, name: str) -> tuple[FieldKind, bool]:
    """Of several variants, a field is required if each one that has it requires it."""
    outer, _, inner = name.partition(".")
    variants = body.bodies.values() if issubclass(body, api.Variants) else [body]
    found = [fields[outer] for each in variants if outer in (fields := each().fields)]
    if not found:
        raise LookupError(f"{body.__name__} has no field {outer}")
    if isinstance(found[0], api.Strict):
        return _declared(type(found[0]), inner)
    kind = next(kind for declared, kind in _KINDS if isinstance(found[0], declared))
    # A form with no choice made, or nothing listed, posts the first choice or an empty list.
    return kind, all(each.required for each in found) and kind not in ("choice", "list")
