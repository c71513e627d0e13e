"""CSV with commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from journals.network.files.cells import (
    MAX_CELL_LENGTH,
    USUAL_LIMITS,
    Limits,
    Line,
    Sheet,
    filled_lines,
)
from journals.network.files.encoding import decode
from journals.network.files.problems import refused

HeadingCount = Callable[[Line], int]

_DELIMITERS = ";,\t|"
_SAMPLE_LINES = 100
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_PROTECTED = re.compile(r'="([^"]*)"')  # how exporters keep Excel from dropping a zero


def read_delimited(data: bytes, headings: HeadingCount, limits: Limits = USUAL_LIMITS) -> Sheet:
    text = decode(data)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    return Sheet("", filled_lines(_records(text, _delimiter(text, headings)), "", limits))


def _delimiter(text: str, headings: HeadingCount) -> str:
    """The one that reveals most headings: counting marks is misled by titles and lists."""
    filled = (line for line in io.StringIO(text, newline=None) if line.strip(_DELIMITERS + " \n"))
    sample = [line[: 4 * MAX_CELL_LENGTH] for line in islice(filled, _SAMPLE_LINES)]

    def revealed(delimiter: str) -> int:
        rows = (next(csv.reader([line], delimiter=delimiter)) for line in sample)
        return max((headings(Line(0, tuple(row))) for row in rows), default=0)

    return max(_DELIMITERS, key=revealed)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Padding after a closing quote is harmless, but the strict reader would stop at it.
    text = re.sub(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|\Z)', "", text)
    source = io.StringIO(text, newline=None)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(cells):
                yield number, [_unprotected(cell) for cell in cells]
    except csv.Error as error:
        message = (
            f"В ячейке больше {MAX_CELL_LENGTH} знаков или не закрыта кавычка."
            if "field limit" in str(error)
            else "Кавычка не закрыта или стоит не на месте."
        )
        raise refused(message, row=number + 1) from error


def _unprotected(cell: str) -> str:
    return protected[1] if (protected := _PROTECTED.fullmatch(cell)) else cell
