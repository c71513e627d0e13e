"""Reads the official distance guide (Тарифное руководство № 4, book 1) into its stretches."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

from journals.network.files import values
from journals.network.files.cells import Line, spelling, tidy
from journals.network.files.formats import read_sheets
from journals.network.files.problems import Problem, quoted, refused

_TITLE = re.compile(
    r'(?:\d+\) ?)?участок (\d+[-–]\d+) ["«“„](.{1,300})["»”“](?: ?\((.{1,100})\))?', re.IGNORECASE
)
_HEADINGS = {spelling("Коды"): "code", spelling("от станции"): "name"}
_DISTANCE_HEADING = spelling("до ст")
_HALT = re.compile(r"(ОП|О\. ?п\.) ", re.IGNORECASE)
_TARIFF_NOTE = re.compile(r"\((эксп|перев|паром)", re.IGNORECASE)
# «Заневский Пост» is a station: a post is named by its kilometre or carries a note.
_POST = re.compile(r"^(блок-? ?пост|пут(\.|евой) ?пост|пост \d+ км)|\((бп|пп|п)\.?\)", re.I)
_KIND_NOTE = re.compile(r" ?\((рзд|бп|пп|п)\.?\)", re.IGNORECASE)


class PointKind(Enum):
    STATION = auto()
    BLOCK_POST = auto()
    HALT = auto()
    TARIFF = auto()  # a second code for export or transfer, or the state border


@dataclass(frozen=True, slots=True)
class Point:
    code: str
    label: str  # as the guide prints it
    km: float  # in the stretch's first distance column
    row: int

    @property
    def name(self) -> str:
        return _KIND_NOTE.sub("", self.label)

    @property
    def kind(self) -> PointKind:
        if _HALT.match(self.label):
            return PointKind.HALT
        if _TARIFF_NOTE.search(self.label):
            return PointKind.TARIFF
        return PointKind.BLOCK_POST if _POST.search(self.label) else PointKind.STATION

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

    @property
    def stations(self) -> list[Point]:
        """Stations and block posts, in the guide's order."""
        return [point for point in self.points if point.ends_sections]


def read_guide(data: bytes) -> list[Stretch]:
    stretches = []
    for sheet in read_sheets(data, lambda line: len(_positions(line))):
        reader = None
        for line in sheet.lines:
            if title := _title(line):
                number = title[1].replace("–", "-")
                stretches.append(Stretch(number, title[2], title[3] or "", line.number, sheet.name))
                reader = _StretchReader(stretches[-1])
            elif reader:
                reader.add(line)
    if not stretches:
        raise refused(
            "В файле нет участков Тарифного руководства № 4. "
            'Участок начинается строкой вида: 1) участок 17-002 "КУСКОВО - ОРЕХОВО-ЗУЕВО".'
        )
    return stretches


def _title(line: Line) -> re.Match[str] | None:
    texts = (*map(tidy, line.cells), _joined(line))
    return next(filter(None, map(_TITLE.fullmatch, texts)), None)


def _joined(line: Line) -> str:
    return " ".join(text for cell in line.cells if (text := tidy(cell)))


def _positions(line: Line) -> dict[str, int]:
    """Where the code, the name and the first distance stand, if this line is a header."""
    positions: dict[str, int] = {}
    for index, cell in enumerate(line.cells):
        key = spelling(tidy(cell))
        if role := ("km" if key.startswith(_DISTANCE_HEADING) else _HEADINGS.get(key)):
            positions.setdefault(role, index)
    return positions


class _StretchReader:
    def __init__(self, stretch: Stretch) -> None:
        self.stretch = stretch
        self.positions: dict[str, int] = {}
        self.header = ""
        self.closed = False

    def add(self, line: Line) -> None:
        text = _joined(line)
        if len(positions := _positions(line)) == 3:
            if self.stretch.points and text != self.header:
                self._fault(line, "Начата новая таблица, но перед ней нет названия участка.")
            self.positions, self.header = positions, text
        elif not text.strip("_-= "):
            self.closed = True  # the rule under the last stretch
        elif self._is_remark(line):
            return
        elif not self.positions:
            self._fault(line, "Перед строкой нет заголовков «Коды», «от станции», «до ст.».")
        elif not self._continues_name(line):
            self._add_point(line)

    def _is_remark(self, line: Line) -> bool:
        """Text with no code in it that stands above, below or beside the table."""
        inside = not self.closed and any(tidy(line.cell(i)) for i in self.positions.values())
        wraps = self._has_open_name() and not self.closed
        return not (inside or wraps or re.search(r"\d{5}", _joined(line)))

    def _has_open_name(self) -> bool:
        label = self.stretch.points[-1].label if self.stretch.points else ""
        return label.count("(") > label.count(")")

    def _continues_name(self, line: Line) -> bool:
        """A long name is wrapped onto a line of its own."""
        points = self.stretch.points
        if not self._has_open_name() or sum(bool(tidy(cell)) for cell in line.cells) > 1:
            return False
        last = points[-1]
        points[-1] = Point(last.code, f"{last.label} {_joined(line)}", last.km, last.row)
        return True

    def _add_point(self, line: Line) -> None:
        code, name, km = (tidy(line.cell(self.positions[key])) for key in ("code", "name", "km"))
        try:
            if not (code and name and km):
                raise ValueError(f"В строке {quoted(_joined(line))} нет кода, названия или км.")
            point = Point(
                values.code(code.rstrip(" .")), values.text(name), values.kilometre(km), line.number
            )
        except ValueError as error:
            self._fault(line, str(error))
        else:
            self.stretch.points.append(point)

    def _fault(self, line: Line, message: str) -> None:
        self.stretch.problems.append(Problem(message, self.stretch.sheet, line.number))
