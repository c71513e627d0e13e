"""The words left standing on a blank, as running prose for screens, journals and the API."""

import re

from journals.rules.blank_facts import BlankFacts, Form, WarningRow
from journals.rules.blanks.compose import Paragraph, checked_rows, filled_body
from journals.rules.blanks.spans import Kind
from journals.rules.blanks.wording import NO_WARNINGS

SPACE_BEFORE_FINAL_STOP = re.compile(r" \.$")


def standing_text(facts: BlankFacts) -> str:
    """The body without struck words, title, stub, signature or final full stop."""
    if facts.form is Form.DU_61:
        return ". ".join(map(_warning, checked_rows(facts))) or NO_WARNINGS
    standing = (_prose(paragraph) for paragraph in filled_body(facts) if not paragraph.struck)
    return " ".join(standing).removesuffix(".")


def _prose(paragraph: Paragraph) -> str:
    words = "".join(
        span.text for span in paragraph.spans if not span.struck and span.kind is not Kind.SIGN
    )
    return SPACE_BEFORE_FINAL_STOP.sub(".", " ".join(words.split()))


def _warning(row: WarningRow) -> str:
    parts = [f"{row.place}, {row.term}"]
    if row.speed:
        parts.append(f"скорость {_limit(row.speed)}")
    if row.stop_speed:
        parts.append(
            "остановиться у красного сигнала, а при его отсутствии следовать "
            f"со скоростью {_limit(row.stop_speed)}"
        )
    if row.conditions:
        parts.append(row.conditions)
    return "; ".join(parts).removesuffix(".")


def _limit(speed: str) -> str:
    return f"не более {speed} км/ч" if speed.isdigit() else speed
