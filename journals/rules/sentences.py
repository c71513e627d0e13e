"""Full stops around what people type, which may or may not end with one."""

import re

_ENDINGS = (".", "!", "?", "…")
_SECOND_STOP = re.compile(r"(?:(?<=[^.]\.)|(?<=\.\.\.)|(?<=[!?…]))\.(?=\s|$)")


def sentence(text: str) -> str:
    return text if text.endswith(_ENDINGS) else f"{text}."


def joined(*parts: str) -> str:
    """One stop between the parts, and none added after the last. An empty part is left out."""
    said = [part for part in parts if part]
    return " ".join([*map(sentence, said[:-1]), *said[-1:]])


def with_single_stops(text: str) -> str:
    """For a message whose own stop may follow initials, or a name such as «Тула-Сорт.»."""
    return _SECOND_STOP.sub("", text)
