"""The train journal, ДУ-2/3: odd trains on the left page, even on the right."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from forms_du.extracts import Book, Cell, Column, Entry, stamped
from journals.exports.contents.base import Contents, irregular_mark, late_mark
from journals.movements import journal, queries
from journals.movements.journal import StruckValue, TrainRow
from journals.movements.models import JournalNote, Movement
from journals.rules.clock import FURTHEST_BACK

SIDES = ("Нечётные поезда", "Чётные поезда")
TIMES = (
    Column("Отпр. с соседн. станции", ("departed_neighbour_at",), 10, centred=True),
    Column("Приб.", ("arrived_at",), 10, centred=True),
    Column("Путь", ("station_track",), 7, centred=True),
    Column("Отпр.", ("departed_at",), 10, centred=True),
    Column("Приб. на соседн. станцию", ("arrived_neighbour_at",), 10, centred=True),
)
TRAIN = Column("Номер поезда", ("train",), 13, centred=True)
INDEX = Column("Индекс", ("index",), 22, centred=True)
NOTES = Column("Примечания", ("notes",))
USUAL_COLUMNS = (
    TRAIN,
    INDEX,
    *TIMES,
    Column("Ваг.", ("wagons",), 6, centred=True),
    Column("Масса брутто, т", ("mass",), 10, centred=True),
    NOTES,
)
LARGE_STATION_COLUMNS = (
    replace(INDEX, title="Номер и индекс поезда", keys=("train", "index")),
    Column("По графику", ("scheduled_at",), 10, centred=True),
    *TIMES,
    Column("Вагонов; масса, т", ("wagons", "mass"), 10, centred=True),
    Column("Локомотив, машинист", ("locomotive", "driver"), 21),
    NOTES,
)
_TEXTS = ("train", "index", "station_track", "locomotive", "driver", "notes")
_NUMBERS = ("wagons", "mass")
_MOMENTS = (
    "scheduled_at",
    "departed_neighbour_at",
    "arrived_at",
    "departed_at",
    "arrived_neighbour_at",
)


class Trains(Contents):
    title = "Журнал движения поездов (ДУ-2/3)"
    short_title = "Журнал движения"
    fields = {
        "train": "Номер поезда",
        "index": "Индекс",
        "from_section": "С перегона",
        "departed_neighbour_at": "Отправление с соседней станции",
        "arrived_at": "Прибытие",
        "station_track": "Путь",
        "departed_at": "Отправление",
        "arrived_neighbour_at": "Прибытие на соседнюю станцию",
        "to_section": "На перегон",
        "wagons": "Вагонов",
        "mass": "Масса брутто, т",
        "locomotive": "Локомотив",
        "driver": "Машинист",
        "scheduled_at": "По графику",
        "notes": "Примечания",
    }

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        columns = LARGE_STATION_COLUMNS if self.station.setup.extra_columns else USUAL_COLUMNS
        return [(Book(sides=SIDES, columns=columns), self._entries())]

    def size(self) -> int:
        code, start, end = self.station.code, self.start, self.end
        movements = Movement.objects.filter(place=code, at__gte=start, at__lt=end)
        visits = movements.values("visit").distinct()
        return visits.count() + queries.notes_during(code, start, end).count()

    def _entries(self) -> Iterator[Entry]:
        """A train that stands over midnight has one row, on the day that it came."""
        earlier = deque[set[str]](maxlen=FURTHEST_BACK.days + 1)
        for start, end in self.days():
            rows = journal.rows(self.station.code, start, end)
            fresh = [row for row in rows if not any(row.id in day for day in earlier)]
            earlier.append({row.id for row in rows})
            notes = queries.notes_during(self.station.code, start, end)
            entries = [*map(_note, notes), *map(self._row, fresh)]
            yield from sorted(entries, key=lambda entry: entry.at)

    def _row(self, row: TrainRow) -> Entry:
        cells = {key: Cell(getattr(row, key)) for key in _TEXTS}
        cells |= {key: Cell(number=getattr(row, key)) for key in _NUMBERS}
        cells |= {key: Cell(moment=getattr(row, key)) for key in _MOMENTS}
        for key in ("from_section", "to_section"):
            cells[key] = Cell(self.section_names.get(getattr(row, key), ""))
        for old in row.struck:
            cells[old.column].struck += (old.old,)
        marks = (
            *(["Запись отменена"] if row.void else []),
            *(["С НАРУШЕНИЕМ"] if row.irregular else []),
            *late_mark(row),
            *map(self._correction, row.struck),
        )
        return Entry(at=row.at, side=0 if row.odd else 1, cells=cells, marks=marks, void=row.void)

    def _correction(self, old: StruckValue) -> str:
        column = self.fields[old.column].lower()
        what = f"Зачёркнуто: {column} {old.old}" if old.old else f"Дописано: {column}"
        return f"{what} ({old.reason}). {old.actor}, {stamped(old.at)}"


def _note(note: JournalNote) -> Entry:
    return Entry(at=note.at, note=note.text, marks=irregular_mark(note.irregular) + late_mark(note))
