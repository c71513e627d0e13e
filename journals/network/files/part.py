"""The part of a long station list that the admin takes."""

import re
from dataclasses import dataclass

from journals.network.files.cells import Line, spelling, tidy
from journals.network.files.problems import quoted, refused

MOST_TERMS = 500
_CODES = re.compile(r"([0-9]{1,6})(?: ?[-–—] ?([0-9]{1,6}))?")


@dataclass(frozen=True, slots=True)
class Part:
    spans: tuple[tuple[str, str], ...]  # of ЕСР codes, both ends included
    texts: frozenset[str]

    def takes(self, code: str, line: Line) -> bool:
        return any(low <= code <= high for low, high in self.spans) or bool(
            self.texts and any(spelling(tidy(cell)) in self.texts for cell in line.cells)
        )


def read_part(text: str) -> Part | None:
    """Codes, their first digits, ranges of either, or whole cells' texts, between commas."""
    terms = [term for each in re.split(r"[,;\n]", text) if spelling(term := tidy(each))]
    if len(terms) > MOST_TERMS:
        raise refused(f"В отборе больше {MOST_TERMS} значений. Задайте коды диапазоном.")
    spans, texts = [], set()
    for term in terms:
        if codes := _CODES.fullmatch(term):
            low, high = codes[1].ljust(6, "0"), (codes[2] or codes[1]).ljust(6, "9")
            if low > high:
                raise refused(f"В диапазоне {quoted(term)} первый код больше последнего.")
            spans.append((low, high))
        else:
            texts.add(spelling(term))
    return Part(tuple(spans), frozenset(texts)) if terms else None
