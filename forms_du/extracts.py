"""An extract from a journal, in one shape for every journal and every kind of file."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from msgspec import Struct

from journals.rules.clock import moscow

Advance = Callable[[int], None]  # told how many more entries have been written
TRAINING = "УЧЕБНЫЙ"
IN_DOUBT = "ЗАПИСИ ПОД СОМНЕНИЕМ"


class Cell(Struct, omit_defaults=True):
    text: str = ""
    number: int | None = None
    moment: datetime | None = None
    struck: tuple[str, ...] = ()  # earlier values

    @property
    def value(self) -> str | int | datetime:
        if self.moment:
            return moscow(self.moment)
        return self.text if self.number is None else self.number


class Entry(Struct, kw_only=True, omit_defaults=True):
    """A row of `cells`, or a `note` written across the columns."""

    at: datetime
    side: int | None = None  # 0 is the left page; None is across all pages
    cells: dict[str, Cell] = {}
    note: str = ""
    marks: tuple[str, ...] = ()
    void: bool = False


@dataclass(frozen=True, slots=True)
class Column:
    """Cells with these keys, one above another. The column with no width takes the marks."""

    title: str
    keys: tuple[str, ...]
    width: int = 0  # mm
    centred: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Book:
    columns: Sequence[Column]
    title: str = ""
    sides: tuple[str, ...] = ("",)  # the headings of its pages
    by_day: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class Imprint:
    """Whose record this is, and the ledger's head when it was read."""

    station: str
    seq: int
    hash: str
    made_at: datetime
    made_by: str
    training: bool
    in_doubt: bool = False

    @property
    def alarm(self) -> str:
        return f"{IN_DOUBT}: проверка целостности нашла расхождение" if self.in_doubt else ""

    @property
    def head(self) -> str:
        head = f"Последняя запись в системе № {self.seq}, контрольная сумма {self.hash}"
        return f"{IN_DOUBT}. {head}" if self.in_doubt else head

    @property
    def origin(self) -> str:
        return f"Составлено {stamped(self.made_at)} (мск), {self.made_by}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Extract:
    title: str
    period: str
    imprint: Imprint
    fields: Mapping[str, str]  # a spreadsheet's headings, by cell key
    books: Sequence[tuple[Book, Iterable[Entry]]]
    count: int

    @property
    def heading(self) -> str:
        return f"{self.title} · {self.imprint.station} · {self.period}"


def stamped(moment: datetime) -> str:
    return f"{moscow(moment):%d.%m.%Y %H:%M}"
