"""Most of a desk is the same after an event as before it, and need not be rendered again."""

from collections.abc import Iterable
from functools import lru_cache

import msgspec
from django import template
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from journals.rules.refusals import Refusal

register = template.Library()
FRAGMENTS_KEPT = 2000


def _plain(value: object) -> object:
    if isinstance(value, Refusal):
        return value.code, value.clause, value.detail
    raise NotImplementedError(f"a fragment cannot be remembered by a {type(value).__name__}")


_encoder = msgspec.msgpack.Encoder(enc_hook=_plain)


@lru_cache(maxsize=FRAGMENTS_KEPT)
def _shelf(name: str, values: bytes) -> list[SafeString]:
    return []


@register.simple_tag
def fragment(name: str, /, **values: object) -> SafeString:
    """Like `include … only`. The template must depend on these values alone, not on the clock."""
    shelf = _shelf(name, _encoder.encode(values))
    if not shelf:
        shelf.append(mark_safe(render_to_string(name, values)))  # noqa: S308 - rendered
    return shelf[0]


@register.simple_tag
def fragments(name: str, variable: str, values: Iterable[object]) -> SafeString:
    return mark_safe("".join(fragment(name, **{variable: each}) for each in values))  # noqa: S308
