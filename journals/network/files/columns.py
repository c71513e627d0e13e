"""The tables: their columns, and the words people use for headings and values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from journals.network.files import values
from journals.network.files.cells import Cell, spelling, tidy
from journals.rules.layout import Journal, PlaceKind, Working
from journals.rules.people import Role
from journals.rules.workings import SIGNALLINGS, WORKINGS

HALT = "halt"  # a kind that station lists have, and the network does not


@dataclass(frozen=True)
class Column:
    key: str
    headings: str  # between bars, the template's first
    read: Callable[[Cell], object]
    required: bool = False

    @property
    def heading(self) -> str:
        return self.headings.split("|")[0]


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: tuple[Column, ...]
    keys: int = 1  # how many of the first columns tell one row from another

    @cached_property
    def _by_spelling(self) -> dict[str, Column]:
        return {
            spelling(heading): column
            for column in self.columns
            for heading in (column.key, *column.headings.split("|"))
        }

    def column(self, heading: Cell) -> Column | None:
        return self._by_spelling.get(spelling(tidy(heading)))


_journal = values.one_of(
    {
        Journal.ELECTRONIC.value: "электронный|электронная|эл|в этой системе",
        Journal.PAPER.value: "бумажный|бумажная|бумага|на бумаге",
        Journal.UNSTAFFED.value: "без дежурного|без ДСП|нет дежурного|нет ДСП",
    }
)
_kind = values.one_of(
    {
        PlaceKind.STATION.value: "станция|ст|разъезд|рзд|обгонный пункт",
        PlaceKind.BLOCK_POST.value: "блок-пост|путевой пост|пут. пост|БП|ПП",
        PlaceKind.AUXILIARY_POST.value: "вспомогательный пост|всп. пост|ВП",
        HALT: "остановочный пункт|ОП|ост. пункт|платформа|пл",
    }
)
_ALSO_SPELT = {
    Working.AUTOMATIC_BLOCK: ("автоматическая блокировка", "АБТЦ"),
    Working.SEMI_AUTOMATIC_BLOCK: ("полуавтоблокировка",),
    Working.CAB_SIGNALLING: ("cab signaling",),
    Working.ELECTRIC_STAFF: ("электрожезловая", "жезловая"),
    Working.TELEPHONE: ("телефонные средства связи", "ТСС"),
}
_signalling = values.one_of(
    {
        each.value: "|".join(
            (WORKINGS[each].short, WORKINGS[each].name, *_ALSO_SPELT.get(each, ()))
        )
        for each in SIGNALLINGS
    }
)
_role = values.one_of(
    {
        Role.DUTY_OFFICER.value: "ДСП|дежурный по станции|дежурная по станции|дежурный|дежурная",
        Role.OPERATOR.value: "оператор|оператор при ДСП|оператор ДСП",
        Role.DISPATCHER.value: "ДНЦ|диспетчер|поездной диспетчер|диспетчер поездной",
        Role.INSPECTOR.value: "ревизор|ревизор движения",
        Role.INTEGRATION.value: "диспетчерская система|интеграция",
        Role.ADMIN.value: "администратор|админ|administrator",
    }
)

STATIONS = Table(
    "stations",
    "Станции",
    (
        Column("code", "Код ЕСР|код|ЕСР|код станции|station code|ESR|ESR code", values.code, True),
        Column(
            "name",
            "Название|наименование|станция|название станции|наименование станции|station name",
            values.text,
            True,
        ),
        Column("genitive", "Родительный падеж|название после «из»", values.text),
        Column("journal", "Журнал|журнал ведётся|вид журнала|ведение журнала", _journal),
        Column("kind", "Тип|вид|тип пункта|раздельный пункт|type", _kind),
        Column("district", "Диспетчерский участок|участок|диспетчерский круг|круг", values.text),
        Column("centralised", "Диспетчерская централизация|ДЦ|centralized", values.flag),
        Column("tracks", "Пути|станционные пути|пути станции|station tracks", values.short_names),
        Column("signals", "Светофоры|сигналы", values.short_names),
        Column("counters", "Счётчики", values.names),
        Column(
            "section", "Перегон поста|перегон|перегон, на котором стоит пост", values.section_code
        ),
        Column("km", "Километр поста|километр|км", values.kilometre),
    ),
)
SECTIONS = Table(
    "sections",
    "Перегоны",
    (
        Column("code", "Код перегона|код|section code", values.section_code),
        Column(
            "odd_from",
            "Нечётные от|нечётное от|нечётные со станции|нечётные поезда идут от станции",
            values.code,
            True,
        ),
        Column(
            "odd_to", "Нечётные до|нечётное до|нечётные на станцию|к станции", values.code, True
        ),
        Column(
            "tracks",
            "Число путей|путей|пути|количество путей|число главных путей",
            values.track_count,
            True,
        ),
        Column(
            "signalling",
            "Средства связи|средства сигнализации и связи|сигнализация|связь|СЦБ|signaling",
            _signalling,
            True,
        ),
        Column("two_way", "Двусторонняя|двухсторонняя|двусторонняя блокировка", values.flag),
        Column("run_minutes", "Время хода, мин|время хода|ход, мин|minutes", values.minutes, True),
        Column(
            "km_from",
            "Км начала|км от|от км|начало, км|километр первой станции",
            values.kilometre,
            True,
        ),
        Column(
            "km_to",
            "Км конца|км до|до км|конец, км|километр второй станции",
            values.kilometre,
            True,
        ),
        Column("arrivals_reported", "Сообщают о прибытии каждого поезда", values.flag),
        Column("full_checks", "Полные проверки", values.flag),
    ),
)
STAFF = Table(
    "staff",
    "Работники",
    (
        Column("username", "Логин|имя пользователя|пользователь|login", values.username, True),
        Column("password", "Пароль", values.password),
        Column("surname", "Фамилия|last name", values.text, True),
        Column("initials", "Инициалы|И. О.", values.text),
        Column("role", "Должность|роль", _role, True),
        Column(
            "stations",
            "Станции|станция|закреплённые станции|коды станций|код станции|station",
            values.codes,
        ),
    ),
)
TRACKS = Table(
    "tracks",
    "Пути",
    (
        Column(
            "station", "Код ЕСР|код станции|код|ЕСР|station code|ESR|ESR code", values.code, True
        ),
        Column("name", "Номер пути|путь|№ пути|станционный путь|track", values.track_name, True),
        Column("station_name", "Станция|название станции|наименование станции", values.text),
        Column(
            "length_wagons",
            "Вместимость, усл. вагонов|вместимость|вместимость в условных вагонах|"
            "вместимость, усл. ваг.|вместимость, вагонов|условных вагонов|вагонов|capacity",
            values.wagons,
        ),
        Column("passenger", "Пассажирский|пассажирские|для поездов с людьми", values.flag),
        Column("explosives", "ВМ|для ВМ|для поездов с ВМ|взрывчатые материалы", values.flag),
        Column("oversize", "Негабарит|негабаритные|для негабаритных грузов", values.flag),
        Column("divided", "Разделён светофором|разделён маршрутным светофором", values.flag),
        Column("non_public", "Необщего пользования", values.flag),
    ),
    keys=2,
)
TABLES = (STATIONS, SECTIONS, STAFF, TRACKS)
