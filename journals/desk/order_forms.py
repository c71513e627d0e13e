"""The fields of orders and warnings, for the dispatcher and for a station on the telephone."""

from journals.desk.forms import Field
from journals.rules.commands import Requester
from journals.rules.layout import ROMAN, Layout
from journals.rules.lines import CONTROL_ORDERS, OrderKind

ORDER_NAMES = {
    OrderKind.TELEPHONE_WORKING: "Перейти на телефонную связь",
    OrderKind.RESTORE_WORKING: "Восстановить основные средства",
    OrderKind.CLOSE: "Закрыть перегон или путь",
    OrderKind.OPEN: "Открыть перегон или путь",
    OrderKind.WRONG_LINE: "Отправить по неправильному пути",
    OrderKind.LINE_CLEAR: "Путь свободен от встречных поездов",
    OrderKind.TIME_INTERVAL: "Отправить с разграничением временем",
    OrderKind.CHANGE_DIRECTION: "Сменить направление вспомогательным режимом",
    OrderKind.FREE_TEXT: "Другой приказ",
    OrderKind.RESERVE_CONTROL: "Передать станцию на резервное управление",
    OrderKind.CENTRAL_CONTROL: "Вернуть станцию на диспетчерское управление",
}
REQUESTER_NAMES = {
    Requester.FOREMAN: "мастер или электромеханик (до 12 часов)",
    Requester.UNIT_CHIEF: "начальник подразделения (до 5 суток)",
    Requester.OWNER_REPRESENTATIVE: "представитель владельца (до 10 суток)",
    Requester.OWNER: "владелец инфраструктуры",
}


def track_field(layout: Layout, unnamed: str) -> list[Field]:
    """Nothing on a single line. `unnamed` says what leaving the track out means."""
    if layout.tracks == 1:
        return []
    choices = [("", unnamed), *((track, ROMAN[track]) for track in layout.track_numbers)]
    return [Field("track", "Путь перегона", "choice", choices=choices)]


def order_fields(layout: Layout, leaving: str = "") -> list[Field]:
    """Every order about a section in one form: the kind chosen shows the fields it needs."""
    kinds = [
        (kind.value, name)
        for kind, name in ORDER_NAMES.items()
        if kind not in CONTROL_ORDERS and (layout.tracks > 1 or kind is not OrderKind.WRONG_LINE)
    ]
    ends = [(place.code, place.name) for place in layout.places]
    for_train, from_station = "kind=wrong_line|line_clear", "|change_direction"
    return [
        Field("kind", "Приказ", "choice", choices=kinds),
        *track_field(layout, "весь перегон или по смыслу"),
        Field("train", "Поезд №", "train", when=f"{for_train}|time_interval"),
        Field(
            "station", "Со станции", "choice", leaving, choices=ends, when=for_train + from_station
        ),
        Field("signal", "Светофор", size=5, when="kind=line_clear"),
        Field("minutes", "Интервал, минут", "int", when="kind=time_interval"),
        Field(
            "single_line_rules",
            "по правилам однопутного движения",
            "flag",
            when="kind=telephone_working",
        ),
        Field("behind_work_trains", "вслед за хозяйственными поездами", "flag", when="kind=open"),
        Field("text", "Текст приказа", size=64, required=True, when="kind=free_text"),
        Field("reason", "Причина", size=36, when="kind=telephone_working|close|wrong_line"),
    ]


def warning_fields(layout: Layout, starts: str = "") -> list[Field]:
    """`starts` prefills the start, as a person would type it."""
    requesters = [("", "не указано"), *((who.value, n) for who, n in REQUESTER_NAMES.items())]
    return [
        *track_field(layout, "все пути"),
        Field("km_from", "От, км", "km", required=True),
        Field("picket_from", "пикет", "int"),
        Field("km_to", "До, км", "km", required=True),
        Field("picket_to", "пикет", "int"),
        Field("speed", "Скорость, км/ч", "int"),
        Field("stop_speed", "У красного сигнала, км/ч", "int"),
        Field("starts_at", "Начало", "moment", starts, required=True, size=14, hint="20.12 08:00"),
        Field("ends_at", "Конец", "moment", size=14, hint="до отмены"),
        Field("train", "Только для поезда №", "train"),
        Field("conditions", "Особые условия", size=44),
        Field("requester", "По заявке", "choice", choices=requesters),
        Field("requested_by", "Фамилия заявителя", size=18),
    ]
