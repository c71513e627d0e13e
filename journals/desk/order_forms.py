"""The fields of orders and warnings, for the dispatcher and for a station on the telephone."""

from journals.api.bodies.orders import OrderBodies, WarningBody, WarningCancelBody
from journals.desk.asking import ask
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
    OrderKind.SHUNTING: "Разрешить манёвры с выездом за границу станции",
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
    return [ask(OrderBodies, "track", "Путь перегона", choices=choices)]


def order_fields(layout: Layout, leaving: str = "") -> list[Field]:
    """Every order about a section in one form: the kind chosen shows the fields it needs."""
    kinds = [
        (kind.value, name)
        for kind, name in ORDER_NAMES.items()
        if kind not in CONTROL_ORDERS and (layout.tracks > 1 or kind is not OrderKind.WRONG_LINE)
    ]
    ends = [(place.code, place.name) for place in layout.places]
    for_train, from_station = "kind=wrong_line|line_clear", "|change_direction|shunting"
    return [
        ask(OrderBodies, "kind", "Приказ", choices=kinds),
        *track_field(layout, "весь перегон или по смыслу"),
        ask(OrderBodies, "train", "Поезд №", when=f"{for_train}|time_interval"),
        ask(
            OrderBodies,
            "station",
            "Со станции",
            leaving,
            choices=ends,
            when=for_train + from_station,
        ),
        ask(OrderBodies, "signal", "Светофор", size=5, when="kind=line_clear"),
        ask(OrderBodies, "minutes", "Интервал, минут", when="kind=time_interval"),
        ask(
            OrderBodies,
            "single_line_rules",
            "по правилам однопутного движения",
            when="kind=telephone_working",
        ),
        ask(
            OrderBodies, "behind_work_trains", "вслед за хозяйственными поездами", when="kind=open"
        ),
        ask(OrderBodies, "text", "Текст приказа", required=True, size=64, when="kind=free_text"),
        ask(
            OrderBodies,
            "reason",
            "Причина",
            size=36,
            when="kind=telephone_working|close|wrong_line",
        ),
    ]


def warning_fields(layout: Layout, starts: str = "") -> list[Field]:
    """`starts` prefills the start, as a person would type it."""
    requesters = [("", "не указано"), *((who.value, n) for who, n in REQUESTER_NAMES.items())]
    return [
        *track_field(layout, "все пути"),
        ask(WarningBody, "km_from", "От, км"),
        ask(WarningBody, "picket_from", "пикет"),
        ask(WarningBody, "km_to", "До, км"),
        ask(WarningBody, "picket_to", "пикет"),
        ask(WarningBody, "speed", "Скорость, км/ч"),
        ask(WarningBody, "stop_speed", "У красного сигнала, км/ч"),
        ask(WarningBody, "starts_at", "Начало", starts, size=14, hint="20.12 08:00"),
        ask(WarningBody, "ends_at", "Конец", size=14, hint="до отмены"),
        ask(WarningBody, "train", "Только для поезда №"),
        ask(WarningBody, "conditions", "Особые условия", size=44),
        ask(WarningBody, "requester", "По заявке", choices=requesters),
        ask(WarningBody, "requested_by", "Фамилия заявителя", size=18),
        ask(WarningBody, "reason", "Причина", size=30),
        ask(WarningBody, "may_cancel", "Отмена поручена", size=18),
    ]


def cancel_fields(set_by: str) -> list[Field]:
    """Who asks is typed as heard, so that the rule has something to compare."""
    asks = ask(WarningCancelBody, "requested_by", "Кто отменяет", required=bool(set_by), size=18)
    superior = ask(WarningCancelBody, "superior", f"руководитель заявителя ({set_by})")
    return [asks, superior] if set_by else [asks]
