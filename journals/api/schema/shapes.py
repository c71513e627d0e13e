"""JSON Schema for answers and events, from their types."""

import inspect
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec import inspect as types

Schema = dict[str, Any]
_RECORDS = (types.StructType, types.DataclassType)


def ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def own_doc(kind: type) -> str:
    """Its own docstring: not its parent's, nor the signature that a dataclass makes up."""
    text = inspect.cleandoc(vars(kind).get("__doc__") or "")
    return "" if text.startswith(f"{kind.__name__}(") else text


class Shapes:
    """msgspec must see all types at once to name them, so `of` answers are filled in last."""

    def __init__(self) -> None:
        self._asked: dict[Any, Schema] = {}

    def of(self, kind: Any) -> Schema:
        return self._asked.setdefault(kind, {})

    def components(self) -> dict[str, Schema]:
        records: dict[Any, Any] = {}
        for info in types.multi_type_info(list(self._asked)):
            _collect(info, records)
        kinds, template = [*self._asked, *records], ref("{name}")["$ref"]
        schemas, components = msgspec.json.schema_components(kinds, ref_template=template)
        found = dict(zip(kinds, schemas, strict=True))
        for kind, schema in self._asked.items():
            schema.update(found[kind])
        for kind, record in records.items():
            _complete(components[found[kind]["$ref"].rpartition("/")[2]], record)
        return components


def _inner(info: Any) -> Iterator[Any]:
    yield from (field.type for field in getattr(info, "fields", ()))
    yield from (*getattr(info, "types", ()), *getattr(info, "item_types", ()))
    yield from (getattr(info, name) for name in ("item_type", "value_type") if hasattr(info, name))


def _collect(info: Any, records: dict[Any, Any]) -> None:
    if isinstance(info, _RECORDS):
        if info.cls in records:
            return
        records[info.cls] = info
    for inner in _inner(info):
        _collect(inner, records)


def _complete(schema: Schema, record: Any) -> None:
    """Say what msgspec cannot know: every time has an offset, and defaults are sent too."""
    for field in record.fields:
        described = schema["properties"][field.encode_name]
        described.pop("default", None)
        if any(isinstance(each, types.DateTimeType) for each in (field.type, *_inner(field.type))):
            for option in described.get("anyOf", [described]):
                option.update({"format": "date-time"} if option.get("type") == "string" else {})
    config = getattr(record.cls, "__struct_config__", None)
    if not (config and config.omit_defaults):
        schema["required"] = list(schema["properties"])
