"""Reads the official distance guide (Тарифное руководство № 4, book 1) into its stretches."""

import re
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter

from journals.network.files import asides, guide_distances, point_names, values
from journals.network.files.cells import Line, spelling, tidy
from journals.network.files.formats import read_sheets
from journals.network.files.point_names import PointKind as PointKind
from journals.network.files.problems import Problem, quoted, refused

_TITLE = re.compile(
    r'(?:\d+\) ?)?участок (\d+[-–]\d+) ["«“„](.{1,300})["»”“](?: ?\((.{1,100})\))?', re.IGNORECASE
)
_DAMAGED_TITLE = re.compile(r"^\d+\)|\d{2}[-–]\d{3}")
_FOOTNOTE = re.compile(r"\*|примечани", re.IGNORECASE)
_CODE_HEADING, _NAME_HEADING, _DISTANCE_HEADING = map(spelling, ("Коды", "от станции", "до ст"))


@dataclass(frozen=True, slots=True)
class Point:
    code: str
    label: str  # as the guide prints it
    km: float  # in the column that measures along the stretch
    row: int
    taken_as: PointKind | None = None  # whatever the label says
    lost_zero: bool = False

    @property
    def name(self) -> str:
        return point_names.plain_name(self.label)

    @property
    def kind(self) -> PointKind:
        return self.taken_as or point_names.kind_of(self.label)

    @property
    def ends_sections(self) -> bool:
        return self.kind in {PointKind.STATION, PointKind.BLOCK_POST}


@dataclass(slots=True)
class Stretch:
    number: str  # «17-002»
    name: str
    category: str
    row: int
    sheet: str = ""
    points: list[Point] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # they refuse this stretch alone
    notes: list[Problem] = field(default_factory=list)

    @property
    def stations(self) -> list[Point]:
        """Stations and block posts, in the guide's order."""
        return [point for point in self.points if point.ends_sections]

    def within(self, top: int, bottom: int) -> list[Point]:
        """The points on these rows of the file and between them."""
        start, end = (bisect_left(self.points, x, key=attrgetter("row")) for x in (top, bottom + 1))
        return self.points[start:end]

    def taking(self, kinds: Mapping[str, PointKind]) -> "Stretch":
        points = [replace(x, taken_as=kinds.get(x.code, x.taken_as)) for x in self.points]
        return replace(self, points=points)


def read_guide(data: bytes) -> list[Stretch]:
    readers = []
    for sheet in read_sheets(data, lambda line: _Header.of(line).known):
        reader = None
        for line in sheet.lines:
            if title := _title(line):
                number = title[1].replace("–", "-")
                stretch = Stretch(number, title[2], title[3] or "", line.number, sheet.name)
                readers.append(reader := _StretchReader(stretch))
            elif reader:
                reader.add(line)
    if not readers:
        raise refused(
            "В файле нет участков Тарифного руководства № 4. "
            'Участок начинается строкой вида: 1) участок 17-002 "КУСКОВО - ОРЕХОВО-ЗУЕВО".'
        )
    return [each.finish() for each in readers]


def _title(line: Line) -> re.Match[str] | None:
    texts = (*map(tidy, line.cells), _joined(line))
    return next(filter(None, map(_TITLE.fullmatch, texts)), None)


def _joined(line: Line) -> str:
    return " ".join(text for cell in line.cells if (text := tidy(cell)))


@dataclass(frozen=True, slots=True)
class _Header:
    """Where the columns stand; -1 if absent."""

    code: int
    name: int
    distances: dict[int, str]

    @classmethod
    def of(cls, line: Line) -> "_Header":
        at = {index: spelling(tidy(cell)) for index, cell in enumerate(line.cells)}
        code, name = (
            next((i for i in at if at[i] == key), -1) for key in (_CODE_HEADING, _NAME_HEADING)
        )
        distances = {i: tidy(line.cell(i)) for i in at if at[i].startswith(_DISTANCE_HEADING)}
        return cls(code, name, distances)

    @property
    def known(self) -> int:
        return (self.code >= 0) + (self.name >= 0) + bool(self.distances)


class _StretchReader:
    def __init__(self, stretch: Stretch) -> None:
        self.stretch = stretch
        self.header: _Header | None = None
        self.lines: list[Line] = []  # one for each point
        self.caption = ""  # text met since the last point
        self.ruled_off = self.ended = False

    def add(self, line: Line) -> None:
        text, header = _joined(line), _Header.of(line)
        if self.ended:
            return
        if self._starts_another_table(line, header):
            self.ended = True
            self._note(line, "Отсюда идёт другая таблица: к участку она не относится и пропущена.")
        elif header.known == 3:
            if self.lines and header != self.header:
                self._fault(line, "Начата новая таблица, но перед ней нет названия участка.")
            self.header = header
        elif not text.strip("_-= "):
            self.ruled_off = True
        elif self._continues_name(line):
            last = self.stretch.points[-1]
            self.stretch.points[-1] = replace(last, label=f"{last.label} {text}")
        elif note := asides.note_on(line):
            self._note(line, note)
        elif self._is_remark(line):
            self.caption = text
        elif self.header is None:
            self._fault(line, "Перед строкой нет заголовков «Коды», «от станции», «до ст.».")
        else:
            self._add_point(line, self.header)

    def finish(self) -> Stretch:
        stretch = self.stretch
        if not (self.header and self.lines):
            return stretch
        columns = [
            guide_distances.Distances(heading, [_distance(line, index) for line in self.lines])
            for index, heading in self.header.distances.items()
        ]
        try:
            column, note = guide_distances.choose(columns)
        except ValueError as error:
            stretch.problems.append(Problem(str(error), stretch.sheet, stretch.row))
            return stretch
        if note:
            stretch.notes.append(Problem(note, stretch.sheet, stretch.row))
        for index, cell in enumerate(column.cells):
            if isinstance(cell, str):
                self._fault(self.lines[index], cell)
            else:
                stretch.points[index] = replace(stretch.points[index], km=cell)
        return stretch

    def _starts_another_table(self, line: Line, header: _Header) -> bool:
        """An appendix has headings of its own, or a caption and rows counted from 1 again."""
        if not self.lines or _DAMAGED_TITLE.search(self.caption):
            return False
        if header.code >= 0:
            return header.known < 3 or (bool(self.caption) and header != self.header)
        return bool(self.caption or self.ruled_off) and tidy(line.cell(0)).rstrip(".") == "1"

    def _is_remark(self, line: Line) -> bool:
        """Text with no code in it that stands above, below or beside the table, or a footnote."""
        text, header = _joined(line), self.header
        used = (header.code, header.name, *header.distances) if header else ()
        inside = not self.ruled_off and any(tidy(line.cell(index)) for index in used)
        is_caption = _is_alone(line) and text.isupper()
        return bool(_FOOTNOTE.match(text)) or not (
            (inside and not is_caption) or re.search(r"\d{5}", text)
        )

    def _continues_name(self, line: Line) -> bool:
        """A long name is wrapped onto a line of its own."""
        label = self.stretch.points[-1].label if self.lines and not self.ruled_off else ""
        return label.count("(") > label.count(")") and _is_alone(line)

    def _add_point(self, line: Line, header: _Header) -> None:
        code, name = (tidy(line.cell(index)).rstrip(" *") for index in (header.code, header.name))
        code = code.rstrip(" .")
        try:
            if not (code and name):
                raise ValueError(f"В строке {quoted(_joined(line))} нет кода или названия.")
            lost_zero = bool(values.short_of_a_digit(code))
            point = Point(values.code(code), values.text(name), 0, line.number, None, lost_zero)
        except ValueError as error:
            self._fault(line, str(error))
            return
        self.caption, self.ruled_off = "", False
        if self.lines and line.cells[header.code :] == self.lines[-1].cells[header.code :]:
            self._note(line, "Строка повторяет предыдущую и пропущена.")
        else:
            self.stretch.points.append(point)
            self.lines.append(line)

    def _note(self, line: Line, message: str) -> None:
        self.stretch.notes.append(Problem(message, self.stretch.sheet, line.number))

    def _fault(self, line: Line, message: str) -> None:
        self.stretch.problems.append(Problem(message, self.stretch.sheet, line.number))


def _is_alone(line: Line) -> bool:
    return sum(bool(tidy(cell)) for cell in line.cells) == 1


def _distance(line: Line, index: int) -> float | str:
    try:
        return values.kilometre(tidy(line.cell(index)))
    except ValueError as error:
        return str(error) if tidy(line.cell(index)) else "В строке нет расстояния."
