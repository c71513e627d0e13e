from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Self

from forms_du.extracts import Entry, stamped
from journals.desk.books.base import (
    Column,
    Journal,
    Note,
    Paper,
    Screen,
    Tab,
    Values,
    cell,
    centred,
)
from journals.desk.books.screen import (
    bold,
    button,
    faint,
    italic,
    struck,
    tag,
    tags,
    text_of,
    void,
    words,
)
from journals.desk.situation import Situation
from journals.movements import journal, queries
from journals.movements.journal import TrainRow
from journals.movements.models import Movement
from journals.rules.clock import clock
from journals.rules.events import NoteKind

TIME, THEIR_TIME = "c-time", "c-time faint"
TIMES = (
    Column(
        "departed_neighbour_at",
        "Отправление с соседней станции",
        centred(10, "Отпр. с соседн. станции"),
        Screen("Отпр. соседа", THEIR_TIME),
    ),
    Column("arrived_at", "Прибытие", centred(10, "Приб."), Screen("Приб.", TIME)),
    Column("station_track", "Путь", centred(7), Screen(style="c-track")),
    Column("departed_at", "Отправление", centred(10, "Отпр."), Screen("Отпр.", TIME)),
    Column(
        "arrived_neighbour_at",
        "Прибытие на соседнюю станцию",
        centred(10, "Приб. на соседн. станцию"),
        Screen("Приб. к соседу", THEIR_TIME),
    ),
)
# A page has no room for more columns, so the way and the lateness head the notes.
NOTES = Column(
    "way", "Откуда, куда; примечания", Paper(under=("notes",)), Screen(style="small"), False
)
PRINTED_AT_LARGE_STATIONS = (
    Column("train", "Номер и индекс поезда", centred(22, "", "index")),
    Column("scheduled_at", "По графику", centred(10)),
    *TIMES,
    Column("wagons", "Вагонов; масса, т", centred(10, "", "mass")),
    Column("locomotive", "Локомотив, машинист", Paper(21, under=("driver",))),
    NOTES,
)


def _way(row: TrainRow) -> str:
    origin, destination = row.from_station_name, row.to_station_name
    if origin and destination:
        return f"{origin} — {destination}"
    return f"со ст. {origin}" if origin else destination and f"на ст. {destination}"


def _lateness(row: TrainRow) -> str:
    minutes = row.delay_minutes or 0
    return f"опозд. {minutes} мин" if minutes > 0 else ""


class Trains(Journal[TrainRow]):
    """Odd trains on the left page, even on the right."""

    name, title = "trains", "Журнал движения поездов (ДУ-2/3)"
    tab = Tab(1, "Журнал движения", "Ж", "Semicolon", "movement. train")
    ruling = "trains"
    columns = (
        Column("train", "Номер поезда", centred(13), Screen(lambda p: p.split()[0], "c-train")),
        Column("index", "Индекс", centred(22), Screen(style="c-index small")),
        Column("from_section", "С перегона"),
        *TIMES,
        Column("to_section", "На перегон"),
        Column("wagons", "Вагонов", centred(6, "Ваг."), Screen("Вагонов / тонн", "c-load small")),
        Column("mass", "Масса брутто, т", centred(10)),
        Column("locomotive", "Локомотив"),
        Column("driver", "Машинист"),
        Column("scheduled_at", "По графику"),
        Column("notes", "Примечания"),
        NOTES,
        Column("from_station_name", "Откуда"),
        Column("to_station_name", "Куда"),
        Column("delay_minutes", "Опоздание, мин"),
    )

    @property
    def printed(self) -> Sequence[Column]:
        return PRINTED_AT_LARGE_STATIONS if self.station.setup.extra_columns else self.columns

    def volumes(self) -> list[Self]:
        return [replace(self, pages=("Нечётные поезда", "Чётные поезда"))]

    def size(self) -> int:
        code, start, end = self.station.code, self.start, self.end
        visits = Movement.objects.filter(place=code, at__gte=start, at__lt=end).values("visit")
        return visits.distinct().count() + queries.notes_during(code, start, end).count()

    def entries(self) -> list[TrainRow | Note]:
        period = (self.station.code, self.start, self.end)
        notes = (
            Note(
                n.at,
                n.recorded_at,
                n.entered_late,
                n.text,
                None,
                n.irregular,
                n.kind != NoteKind.HANDOVER,
            )
            for n in queries.notes_during(*period)
        )
        entries: list[TrainRow | Note] = [*journal.rows(*period), *notes]
        return sorted(entries, key=lambda each: (each.at, each.recorded_at))

    def filed(self, entries: list[Any]) -> Iterator[Entry]:
        """In a file, a note stands before the trains of its minute."""
        return super().filed(sorted(entries, key=lambda e: (e.at, not isinstance(e, Note))))

    def side(self, row: TrainRow) -> int:
        return 0 if row.odd else 1

    def is_void(self, row: TrainRow) -> bool:
        return row.void

    def values(self, row: TrainRow) -> Values:
        ways = ("from_section", "to_section")
        cells = {key: cell(self.section_names.get(getattr(row, key))) for key in ways}
        cells["way"] = cell(", ".join(filter(None, (_way(row), _lateness(row)))))
        cells["scheduled_at"] = cell(row.scheduled_at or row.planned_at)
        for old in row.struck:
            cells.setdefault(old.column, cell(getattr(row, old.column))).struck += (old.old,)
        return cells

    def marks(self, row: TrainRow) -> Iterator[str]:
        if row.void:
            yield "Запись отменена"
        yield from super().marks(row)
        for old in row.struck:
            column = self.fields[old.column].lower()
            what = f"Зачёркнуто: {column} {old.old}" if old.old else f"Дописано: {column}"
            yield f"{what} ({old.reason}). {old.actor}, {stamped(old.at)}"

    def shown(self, row: TrainRow, now: Situation) -> Values:
        def amended(key: str, text: str | None = None) -> str:
            text = text_of(getattr(row, key)) if text is None else text
            if not row.struck:
                return text
            return words(*(struck(each.old) for each in row.struck if each.column == key), text)

        if now.may_write and not row.void:
            train = button(row.train, f"Поезд № {row.train}: исправить", "menu", f"visit={row.id}")
        else:
            train = bold(row.train)
        notes = [faint(_way(row)), tag(_lateness(row)), amended("notes")]
        if self.station.setup.extra_columns:
            due = f"по графику {clock(row.scheduled_at)}" if row.scheduled_at else ""
            notes += [amended("locomotive"), amended("driver"), due]
        notes += dict.fromkeys(italic(f"исправлено: {old.reason}") for old in row.struck)
        mass = amended("mass", f"/\N{NO-BREAK SPACE}{row.mass}" if row.mass else "")
        return {old.column: amended(old.column) for old in row.struck} | {
            "train": void(amended("train", train)) if row.void else amended("train", train),
            "wagons": words(amended("wagons"), mass),
            "way": words(*notes, tags(row)),
        }
