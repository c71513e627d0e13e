"""JSON in and out."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from journals.rules.refusals import Invalid

_encoder = msgspec.json.Encoder()


class JsonRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self,
        data: Any,
        accepted_media_type: str | None = None,
        renderer_context: Mapping[str, Any] | None = None,
    ) -> bytes:
        return _encoder.encode(data)


class AlwaysJson(BaseContentNegotiation):
    """Each route has one kind of answer, whatever the client says it accepts."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser | None:
        return next(iter(parsers), None)

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def parse(raw: bytes) -> dict[str, Any]:
    """An empty body is an empty object."""
    try:
        body = msgspec.json.decode(raw.removeprefix(b"\xef\xbb\xbf")) if raw.strip() else {}
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Invalid("body", f"Тело запроса — не JSON в UTF-8: {error}") from error
    if not isinstance(body, dict):
        raise Invalid("body", "Тело запроса должно быть объектом JSON.")
    return body


def canonical(value: object) -> str:
    """The same text for the same JSON, whatever the order of its fields."""
    try:
        return json.dumps(value, sort_keys=True)
    except RecursionError as error:
        raise Invalid("body", "В теле запроса слишком глубокая вложенность.") from error
