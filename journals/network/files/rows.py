"""Rows ready to be written, each with the place it came from."""

from dataclasses import dataclass, field
from typing import Any

from journals.network.files.problems import Problem


@dataclass(frozen=True, slots=True)
class Row:
    values: dict[str, Any] = field(repr=False)  # as the API takes them; may hold a password
    number: int
    sheet: str = ""
    headings: dict[str, str] = field(default_factory=dict)  # the file's own, by key
    padded: dict[str, str] = field(default_factory=dict)  # codes given a leading zero: their keys

    def problem(self, message: str, key: str = "") -> Problem:
        """Places a fault found later, such as an unknown station, in the file."""
        return Problem(message, self.sheet, self.number, self.headings.get(key, ""))


@dataclass(frozen=True, slots=True)
class Tables:
    stations: list[Row] = field(default_factory=list)
    sections: list[Row] = field(default_factory=list)
    staff: list[Row] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)  # what was left out; show in the preview
    tracks: list[Row] = field(default_factory=list)


def default_section_code(odd_from: str, odd_to: str) -> str:
    return f"{odd_from}-{odd_to}"
