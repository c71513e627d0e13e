"""The rules' dataclasses to JSON and back."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")
_encoder = msgspec.json.Encoder()


@cache
def _decoder(kind: type) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind)


def to_json(value: object) -> str:
    """A dataclass is written as it will be read, so 107 in a float field becomes 107.0."""
    text = _encoder.encode(value)
    if is_dataclass(value):
        kind: type = type(value)
        text = _encoder.encode(_decoder(kind).decode(text))
    return text.decode()


def to_column(value: Any) -> str:
    """A field marked `added` is left out at its default, as in the rows of earlier releases."""
    plain = msgspec.json.decode(to_json(value))
    _leave_out_added(value, plain)
    return _encoder.encode(plain).decode()


def _leave_out_added(value: Any, plain: Any) -> None:
    if isinstance(value, tuple):
        for each, its_plain in zip(value, plain, strict=True):
            _leave_out_added(each, its_plain)
    elif is_dataclass(value):
        for each in fields(value):
            if each.metadata.get("added") and getattr(value, each.name) == each.default:
                del plain[each.name]
            else:
                _leave_out_added(getattr(value, each.name), plain[each.name])


def from_json(text: str, kind: type[T]) -> T:
    value: T = _decoder(kind).decode(text)  # type: ignore[arg-type]
    return value


def from_plain(value: object, kind: type[T]) -> T:
    """From decoded JSON, or from any object with attributes of the same names."""
    return msgspec.convert(value, kind, from_attributes=True)
