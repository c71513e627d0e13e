"""The warning book, ДУ-60. It opens with the earlier warnings that were still in force."""

from collections.abc import Iterator

from django.db.models import QuerySet

from forms_du.extracts import Book, Cell, Column, Entry, stamped
from journals.exports.contents.base import Contents, late_mark, listed
from journals.warnings import queries
from journals.warnings.models import TrackWarning
from journals.warnings.queries import WarningEntry

COLUMNS = (
    Column("№", ("number",), 10, centred=True),
    Column("Записано", ("at",), 19, centred=True),
    Column("Место действия", ("place",), 54),
    Column("Время действия", ("term",), 33),
    Column("Скорость не более, км/ч", ("speed",), 16, centred=True),
    Column("Без красного сигнала не более, км/ч", ("stop_speed",), 20, centred=True),
    Column("Другие особые условия; отмена", ("conditions",)),
    Column("По заявке", ("requested_by",), 30),
    Column("Подписал", ("signed_by",), 32),
)


class Warnings(Contents):
    title = "Книга для записи предупреждений на поезда (ДУ-60)"
    short_title = "Предупреждения"
    fields = {
        "number": "Номер",
        "place": "Место действия",
        "starts_at": "Начало",
        "ends_at": "Окончание",
        "train": "Для поезда",
        "speed": "Скорость не более, км/ч",
        "stop_speed": "Без красного сигнала не более, км/ч",
        "conditions": "Другие особые условия",
        "requested_by": "По заявке",
        "signed_by": "Подписал",
        "cancelled_at": "Отменено",
    }

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        return [(Book(columns=COLUMNS, by_day=False), self._entries())]

    def size(self) -> int:
        return self._all().count()

    def _all(self) -> QuerySet[TrackWarning]:
        return queries.during(self.station.setup.sections, self.start, self.end)

    def _entries(self) -> Iterator[Entry]:
        yield from _entries(self._all().filter(at__lt=self.start))
        for start, end in self.days():
            yield from _entries(self._all().filter(at__gte=start, at__lt=end))


def _entries(found: QuerySet[TrackWarning]) -> Iterator[Entry]:
    warnings = queries.entries(list(found))
    extended = TrackWarning.objects.filter(id__in=[w.extends for w in warnings if w.extends])
    numbers = dict(extended.values_list("id", "number"))
    return (_entry(warning, numbers.get(warning.extends)) for warning in warnings)


def _entry(warning: WarningEntry, extends: int | None) -> Entry:
    texts = ("place", "term", "train", "conditions", "requested_by", "signed_by")
    moments = ("at", "starts_at", "ends_at", "cancelled_at")
    cells = {key: Cell(getattr(warning, key)) for key in texts}
    cells |= {key: Cell(number=getattr(warning, key)) for key in ("number", "speed", "stop_speed")}
    cells |= {key: Cell(moment=getattr(warning, key)) for key in moments}
    marks = [f"Продлевает № {extends}"] if extends else []
    if warning.cancelled_at:
        when = f"ОТМЕНЕНО {stamped(warning.cancelled_at)}"
        marks.append(listed(when, warning.cancel_reason, warning.cancelled_by))
    return Entry(at=warning.at, side=0, cells=cells, marks=(*marks, *late_mark(warning)))
