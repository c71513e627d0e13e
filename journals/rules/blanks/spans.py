"""Turn a line of wording into spans.

`{name}` is a field that must be filled; `{name?}` is written in only when known.
`[name:words]` stands when `name` is chosen and is struck out otherwise; `[!name:words]` is the
opposite. Round brackets and slashes only set alternatives apart.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

TOKEN = re.compile(
    r"\[(?P<choice>!?\w+):|(?P<end>\])|\{(?P<field>\w+\??)\}|(?P<sign>[()]|(?<!км)/)"
    r"|(?P<words>(?:км/ч|[^][{}()/])+)"
)


class MissingValueError(ValueError):
    """A blank with a gap in it is no authority, so none is composed."""

    def __init__(self, name: str) -> None:
        super().__init__(f"The blank cannot be filled in: '{name}' is missing")
        self.name = name


class Kind(StrEnum):
    PLAIN = "plain"
    FILLED = "filled"
    EMPTY = "empty"  # a field with nothing in it; the span's text is the field's name
    SIGN = "sign"  # a bracket or slash between alternatives


@dataclass(frozen=True, slots=True)
class Span:
    kind: Kind
    text: str
    struck: bool = False


@dataclass(frozen=True, slots=True)
class Filling:
    """What the officer's pen does to a blank: the values written and the alternatives kept."""

    values: Mapping[str, str]
    choices: Mapping[str, bool]

    def keeps(self, choice: str) -> bool:
        return self.choices[choice.removeprefix("!")] != choice.startswith("!")


def spans(wording: str, filling: Filling | None) -> tuple[Span, ...]:
    """Without a filling, nothing is written in and nothing is struck out."""
    return tuple(_spans(wording, filling))


def _spans(wording: str, filling: Filling | None) -> Iterator[Span]:
    kept: list[bool] = []
    for token in TOKEN.finditer(wording):
        struck = not all(kept)
        if token["choice"]:
            kept.append(filling is None or filling.keeps(token["choice"]))
        elif token["end"]:
            kept.pop()
        elif token["field"]:
            yield from _field(token["field"], filling, struck)
        else:
            yield Span(Kind.SIGN if token["sign"] else Kind.PLAIN, token[0], struck)


def _field(field: str, filling: Filling | None, struck: bool) -> Iterator[Span]:
    name, optional = field.removesuffix("?"), field.endswith("?")
    if filling is None or struck:
        if not optional:
            yield Span(Kind.EMPTY, name, struck)
    elif value := " ".join(filling.values[name].split()):
        yield Span(Kind.FILLED, f" {value}" if optional else value)
    elif not optional:
        raise MissingValueError(name)
