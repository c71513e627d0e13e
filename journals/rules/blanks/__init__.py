"""The wording of the seven blanks, filled in and struck out from the facts of a permit."""

from journals.rules.blanks.compose import (
    Blank,
    Half,
    Paragraph,
    filled_blank,
    reserve_blank,
)
from journals.rules.blanks.prose import standing_text
from journals.rules.blanks.spans import Kind, MissingValueError, Span

__all__ = [
    "Blank",
    "Half",
    "Kind",
    "MissingValueError",
    "Paragraph",
    "Span",
    "filled_blank",
    "reserve_blank",
    "standing_text",
]
