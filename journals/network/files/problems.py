"""What is wrong with a file, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

MAX_PROBLEMS = 100
_QUOTED_LENGTH = 60


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    sheet: str = ""  # empty for CSV
    row: int | None = None  # as a spreadsheet numbers it
    column: str = ""  # the file's own heading, or the column's letter

    def __str__(self) -> str:
        parts = (
            self.sheet and f"лист «{self.sheet}»",
            self.row and f"строка {self.row}",
            self.column and f"столбец «{self.column}»",
        )
        place = ", ".join(part for part in parts if part)
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


class FileRefused(Exception):
    """Holds the first problems; `omitted` counts the rest."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = tuple(problems[:MAX_PROBLEMS])
        self.omitted = len(problems) - len(self.problems)
        lines = [str(problem) for problem in self.problems]
        if self.omitted:
            lines.append(f"Не показано ошибок: {self.omitted}.")
        super().__init__("\n".join(lines))


def refused(message: str, sheet: str = "", row: int | None = None, column: str = "") -> FileRefused:
    return FileRefused([Problem(message, sheet, row, column)])


def quoted(text: str) -> str:
    return f"«{text}»" if len(text) <= _QUOTED_LENGTH else f"«{text[:_QUOTED_LENGTH]}…»"
