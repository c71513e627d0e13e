"""Spans as HTML, in as few elements as will do: layout time grows with every box."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from django.utils.html import escape
from django.utils.safestring import SafeString

from journals.rules.blanks import Kind, Span

# The length of the line left for a pen, in underscores.
FIELD_LENGTHS = {
    "day": 4,
    "hour": 4,
    "minute": 4,
    "next_hour": 4,
    "next_minute": 4,
    "month": 12,
    "number": 5,
    "station": 22,
    "destination": 22,
    "limit": 22,
    "position": 26,
    "locomotive": 14,
    "section": 36,
    "purpose": 66,
}
USUAL_FIELD_LENGTH = 8
STRUCK_FIELD_LENGTH = 4
# «не» left at the end of a line would let «не имеются» be read as its opposite.
SPACE_THAT_BINDS = re.compile(r"(?<=№) |(?<=\bне) | (?=км\b|ч\b|г\.)|(?<=\b[свуиоак]) ")
NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"


def markup(spans: Sequence[Span]) -> SafeString:
    runs = groupby(_tagged(spans), key=lambda piece: piece[0])
    return SafeString("".join(_element(tag, "".join(text for _, text in run)) for tag, run in runs))


def words(spans: Sequence[Span]) -> str:
    return "".join(map(_text, spans))


def bound(text: str) -> str:
    """Keeps «№», units and short words on one line with what they belong to."""
    return SPACE_THAT_BINDS.sub(NO_BREAK_SPACE, text)


def _tagged(spans: Sequence[Span]) -> Iterator[tuple[str, str]]:
    for index, span in enumerate(spans):
        if span.kind is Kind.FILLED:
            yield "b", span.text.replace("№ ", f"№{NO_BREAK_SPACE}")
        else:
            yield "s" if _looks_struck(spans, index) else "", _text(span)


def _looks_struck(spans: Sequence[Span], index: int) -> bool:
    """A pen strikes an alternative with its brackets, and runs on to the next one it strikes."""
    span = spans[index]
    if span.struck:
        return True
    if span.kind is Kind.SIGN and span.text != "/":
        return spans[index + (1 if span.text == "(" else -1)].struck
    if span.text == " " and 0 < index < len(spans) - 1:
        return _looks_struck(spans, index - 1) and _looks_struck(spans, index + 1)
    return False


def _text(span: Span) -> str:
    if span.kind is not Kind.EMPTY:
        return bound(span.text)
    if span.struck:
        return "_" * STRUCK_FIELD_LENGTH
    if span.text == "year":
        return "20___"
    return "_" * FIELD_LENGTHS.get(span.text, USUAL_FIELD_LENGTH)


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>" if tag else escape(text)
