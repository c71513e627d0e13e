"""What a book declares, and how its entries reach a file."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from django.db.models import QuerySet

from forms_du import extracts
from forms_du.extracts import Book, Cell, Entry, stamped
from journals.desk.situation import Situation
from journals.network.models import Section, Station
from journals.rules import world
from journals.rules.clock import FURTHEST_BACK, day_bounds, day_of
from journals.rules.people import Person, Role
from journals.rules.refusals import Forbidden

Values = Mapping[str, object]
E = TypeVar("E")  # an entry: it has `id`, `at`, `recorded_at` and `entered_late`


class Tab(NamedTuple):
    place: int
    title: str
    letter: str  # the key that opens it, in the Russian layout
    key: str  # and as a key code
    changed_by: str  # the beginnings of the event types that refresh it


class Paper(NamedTuple):
    width: int = 0  # mm; the column with none takes the rest of the page, and the marks
    title: str = ""
    centred: bool = False
    under: tuple[str, ...] = ()  # other columns' values, printed under its own


class Screen(NamedTuple):
    title: str | Callable[[str], str] = ""  # or made from the page's heading
    style: str = ""  # classes of journals.css; one that starts with `c-` sets the width


class Column(NamedTuple):
    """`title` heads it in a spreadsheet, and where `paper` or `screen` gives no shorter one."""

    key: str
    title: str
    paper: Paper | None = None
    screen: Screen | None = None
    in_sheet: bool = True


def centred(width: int, title: str = "", *under: str) -> Paper:
    return Paper(width, title, True, under)


class Note(NamedTuple):
    """An entry written across the columns of one page, or with no `side` of both."""

    at: datetime
    recorded_at: datetime
    entered_late: bool
    text: str
    side: int | None = None
    irregular: str = ""
    timed: bool = False  # the screen puts its time before it


@dataclass(frozen=True)
class Journal(Generic[E]):
    """One book of one station, from `start` up to but not including `end`."""

    name: ClassVar[str]  # in addresses
    title: ClassVar[str]  # with its form number
    tab: ClassVar[Tab]
    columns: ClassVar[Sequence[Column]]
    nothing: ClassVar[str] = "За это время записей нет."
    readers: ClassVar[Collection[Role]] = frozenset(Role)  # among those who see the station
    listed_as: ClassVar[type | None] = None  # E, unless journals.api has a list of its own
    ruling: ClassVar[str] = ""  # the class of a table that the screen rules as a spread
    by_day: ClassVar[bool] = True  # whether the paper has a heading for each day

    station: Station | world.Station
    start: datetime
    end: datetime
    key: str = ""  # these three tell apart the volumes of a book that has several
    subtitle: str = ""
    pages: tuple[str, ...] = ("",)

    def found(self) -> QuerySet[Any]:
        """The period's rows, in order."""
        raise NotImplementedError

    def entries(self) -> Sequence[E | Note]:
        raise NotImplementedError

    def size(self) -> int:
        """About how many entries there are, without reading them."""
        return self.found().count()

    def volumes(self) -> list[Self]:
        return [self]

    def lying_open(self, now: Situation) -> str:
        """The key of the volume that the desk shows unless another is chosen."""
        return self.key

    def side(self, entry: E) -> int:
        return 0

    def is_void(self, entry: E) -> bool:
        return False

    def values(self, entry: E) -> Values:
        """By column, whatever is not simply the entry's field of that name."""
        return {}

    def marks(self, entry: E) -> Iterator[str]:
        """What the files say beside the entry."""
        return usual_marks(entry)

    def shown(self, entry: E, now: Situation) -> Values:
        """The same for the screen, where a value may be markup."""
        return self.values(entry)

    @classmethod
    def require_reader(cls, person: Person) -> None:
        if person.role not in cls.readers:
            raise Forbidden("Этот журнал — не для вашей должности.")

    @cached_property
    def section_names(self) -> dict[str, str]:
        return dict(Section.objects.values_list("code", "name"))

    @property
    def fields(self) -> dict[str, str]:
        return {column.key: column.title for column in self.columns if column.in_sheet}

    @property
    def printed(self) -> Sequence[Column]:
        return self.columns

    @property
    def ruled(self) -> Book:
        """This volume's pages and columns, as they are printed."""
        columns = [
            extracts.Column(paper.title or title, (key, *paper.under), paper.width, paper.centred)
            for key, title, paper, *_ in self.printed
            if paper
        ]
        return Book(columns=columns, title=self.subtitle, sides=self.pages, by_day=self.by_day)

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        return [(volume.ruled, volume._read()) for volume in self.volumes()]

    def _read(self) -> Iterator[Entry]:
        """A day at a time, to keep memory flat. An entry of several days stands on its first."""
        start, earlier = self.start, deque[set[str]](maxlen=FURTHEST_BACK.days + 1)
        while start < self.end:
            day = replace(self, start=start, end=min(day_bounds(day_of(start))[1], self.end))
            entries: Sequence[Any] = day.entries()
            seen = set().union(*earlier)
            earlier.append({each.id for each in entries if not isinstance(each, Note)})
            yield from self.filed([e for e in entries if isinstance(e, Note) or e.id not in seen])
            start = day.end

    def filed(self, entries: list[Any]) -> Iterator[Entry]:
        keys = [column.key for column in self.columns if column.paper or column.in_sheet]
        for each in entries:
            if isinstance(each, Note):
                yield Entry(at=each.at, side=each.side, note=each.text, marks=(*usual_marks(each),))
                continue
            own = self.values(each)
            cells = {key: cell(own[key] if key in own else getattr(each, key)) for key in keys}
            marks, void = (*self.marks(each),), self.is_void(each)
            yield Entry(at=each.at, side=self.side(each), cells=cells, marks=marks, void=void)


def cell(value: object) -> Cell:
    match value:
        case Cell():
            return value
        case datetime():
            return Cell(moment=value)
        case int():
            return Cell(number=value)
    return Cell(str(value or ""))


def usual_marks(entry: Any) -> Iterator[str]:
    if irregular := getattr(entry, "irregular", ""):
        yield "С НАРУШЕНИЕМ" if irregular is True else f"С НАРУШЕНИЕМ: {irregular}"
    if entry.entered_late:
        yield f"Внесено позже: {stamped(entry.recorded_at)}"
