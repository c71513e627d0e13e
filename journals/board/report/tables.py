"""The report as tables, which the page, the PDF and the workbook all show."""

from dataclasses import dataclass, field

from journals.board.report.figures import LineSpell, Punctuality, Report, TrainDelay
from journals.exports.spreadsheets import Value
from journals.inspection.spells import CONDITION_NAMES
from journals.rules.commands import Move

_PUNCTUALITY = ("Есть в расписании", "Вовремя", "Опоздали", "Вовремя, %", "Опоздание, мин")
_EVENTS = {Move.ARRIVAL: "прибытие", Move.DEPARTURE: "отправление", Move.RETURN: "возвращение"}


@dataclass(frozen=True, slots=True)
class Table:
    key: str
    title: str
    headings: tuple[str, ...]
    rows: list[list[Value]]
    note: str
    nothing: str = ""
    total: list[Value] = field(default_factory=list)


def tables(report: Report) -> list[Table]:
    *counts, total = (
        [each.name, each.trains, each.odd, each.even, *_punctuality(each.punctuality)]
        for each in (*report.categories, report.total)
    )
    unexplained = sum(not each.reasons for each in report.delays)
    return [
        Table(
            "trains",
            "Поезда по категориям",
            ("Категория", "Поездов", "Нечётных", "Чётных", *_PUNCTUALITY),
            [[*row] for row in counts],
            f"Вовремя — с опозданием не более {report.tolerance} мин, по последнему за период "
            "времени, которое есть в расписании.",
            total=[*total],
        ),
        Table(
            "stations",
            "Станции",
            ("Станция", "Прибыло", "Отправлено", "Проследовало", *_PUNCTUALITY),
            [
                [x.name, x.arrived, x.departed, x.passed, *_punctuality(x.punctuality)]
                for x in report.stations
            ],
            "Проследовавшие без остановки не входят в прибывшие и отправленные.",
            "Станций нет.",
        ),
        Table(
            "delays",
            "Опоздания и их причины",
            (
                *("Поезд", "Категория", "Где началось", "По расписанию", "Фактически"),
                *("Опоздание, мин", "Наибольшее, мин", "В конце, мин", "Причина"),
            ),
            [_delay(each) for each in report.delays],
            f"Поездов: {len(report.delays)}, из них без причины: {unexplained}."
            * bool(report.delays),
            "Опозданий нет." if report.total.punctuality.planned else "Поездов по расписанию нет.",
        ),
        Table(
            "conditions",
            "Закрытия и связь: итого",
            ("Состояние", "Минут", "Часов и минут"),
            [
                [name, minutes, f"{minutes // 60} ч {minutes % 60:02} мин"]
                for kind, name in CONDITION_NAMES.items()
                for minutes in [report.minutes_under[kind]]
            ],
            "Сумма по перегонам; одно время на двух путях перегона считается один раз. Перегоны, "
            "где телефонная связь — основное средство, в её время не входят.",
        ),
        Table(
            "spells",
            "Закрытия и связь по перегонам",
            ("Перегон и путь", "Состояние", "С", "До", "Минут", "Примечание"),
            [_spell(each) for each in report.spells],
            "",
            "Перегоны не закрывались и работали по основным средствам связи.",
        ),
    ]


def _or_empty(value: Value | None) -> Value:
    return "" if value is None else value


def _punctuality(found: Punctuality) -> list[Value]:
    if found.on_time_percent is None:
        return [0, "", "", "", ""]
    return [found.planned, found.on_time, found.late, found.on_time_percent, found.minutes_late]


def _delay(delay: TrainDelay) -> list[Value]:
    first = delay.first
    reasons = (f"{each.station_name}: {each.reason} ({each.actor})" for each in delay.reasons)
    figures = (first.planned_at, first.at, first.minutes, delay.most_minutes, delay.last_minutes)
    return [
        delay.train,
        delay.category_name,
        f"{first.station_name}, {_EVENTS[first.event]}",
        *map(_or_empty, figures),
        "; ".join(reasons) or "не указана",
    ]


def _spell(spell: LineSpell) -> list[Value]:
    remarks = ["началось раньше"] * spell.began_earlier + ["продолжается"] * spell.goes_on
    name = CONDITION_NAMES[spell.condition]
    return [spell.name, name, spell.start, spell.end, spell.minutes, ", ".join(remarks)]
