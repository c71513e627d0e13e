"""The routes under /api/v1, as the URL configuration has them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.urls import URLPattern, URLResolver, get_resolver

from journals.api.views.base import ApiView

PREFIX = "/api/v1"
_PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")


@dataclass(frozen=True, slots=True)
class Route:
    path: str
    parameters: dict[str, str]  # each name's converter
    view: Any

    @property
    def methods(self) -> list[str]:
        return [method for method in ("get", "post") if hasattr(self.view, method)]

    @property
    def words(self) -> list[str]:
        return re.findall(r"[a-z0-9]+", self.path)

    @property
    def tag(self) -> str:
        nouns = [part for part in self.path.split("/") if part and "{" not in part]
        return nouns[1] if nouns[0] == "stations" and len(nouns) > 1 else nouns[0]


def routes() -> list[Route]:
    return [
        Route(
            _PARAMETER.sub(r"{\2}", pattern.removeprefix(PREFIX)),
            {name: converter for converter, name in _PARAMETER.findall(pattern)},
            view,
        )
        for pattern, view in _walk("/", get_resolver().url_patterns)
        if pattern.startswith(PREFIX) and view and issubclass(view, ApiView)
        if hasattr(view, "get") or hasattr(view, "post")
    ]


def _walk(prefix: str, patterns: Sequence[URLPattern | URLResolver]) -> Iterator[tuple[str, Any]]:
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from _walk(prefix + str(each.pattern), each.url_patterns)
        else:
            yield prefix + str(each.pattern), getattr(each.callback, "view_class", None)
