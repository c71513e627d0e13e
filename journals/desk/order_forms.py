"""The fields of orders and warnings, for the dispatcher and for a station on the telephone."""

from dataclasses import replace

from journals.api.bodies.orders import OrderBodies, WarningBody, WarningCancelBody
from journals.desk.asking import ask
from journals.desk.forms import Field
from journals.rules.commands import Requester
from journals.rules.layout import ROMAN, Layout
from journals.rules.order_kinds import ORDERS, About, Effect, OrderKind

Places = list[tuple[str, str]]
_TYPED = {(OrderKind.FREE_TEXT, "text")}  # the API takes `reason` in its place
ORDER_NAMES = {kind: row.name for kind, row in ORDERS.items()}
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
        kind
        for kind, row in ORDERS.items()
        if row.about is not About.STATION
        and layout.signalling in row.workings
        and (layout.tracks > 1 or row.effect not in (Effect.WRONG_LINE, Effect.RIGHT_LINE))
    ]
    kind, *others = _fields(kinds, [(place.code, place.name) for place in layout.places], leaving)
    return [kind, *track_field(layout, "весь перегон или по смыслу"), *others]


def district_order_fields(stations: Places, own: str = "") -> list[Field]:
    """Every order that needs no section."""
    kinds = [kind for kind, row in ORDERS.items() if row.about is About.ANYTHING]
    return _fields(kinds, stations, own)


def _fields(kinds: list[OrderKind], places: Places, usual_place: str) -> list[Field]:
    fields = [
        ask(OrderBodies, "kind", "Приказ", choices=[(k.value, ORDERS[k].name) for k in kinds])
    ]
    for field in _every_field(places, usual_place):
        name = field.name.partition(".")[0]
        having = [kind for kind in kinds if name in ORDERS[kind].fields]
        needing = [k for k in having if name in ORDERS[k].needs.split() or (k, name) in _TYPED]
        for these, needed in ((needing, True), ([k for k in having if k not in needing], False)):
            if these:
                when = "&".join(filter(None, (f"kind={'|'.join(these)}", field.when)))
                required = field.required if field.when else needed
                fields.append(replace(field, when=when, required=required))
    return fields


def _every_field(places: Places, usual_place: str) -> list[Field]:
    """One that says `when` belongs to a group, and shows once the group's first is filled in."""
    works, helps, back = "works.kind=*", "help.train=*", [("", "обратно"), *places]
    body = OrderBodies
    return [
        ask(body, "train", "Поезд №", size=10),
        ask(body, "other_train", "Поезд впереди №"),
        ask(body, "station", "Станция", usual_place, choices=places),
        ask(body, "station_track", "Станционный путь", size=4),
        ask(body, "km", "Километр"),
        ask(body, "picket", "пикет"),
        ask(body, "to", "Затем на станцию", choices=back),
        ask(body, "signal", "Светофор", size=5),
        ask(body, "minutes", "Интервал, минут"),
        ask(body, "single_line_rules", "по правилам однопутного движения"),
        ask(body, "behind_work_trains", "вслед за хозяйственными поездами"),
        ask(body, "works.kind", "Окно: для производства", hint="смены рельсов"),
        ask(body, "works.manager", "Руководитель работ", hint="должность и фамилия", when=works),
        ask(body, "works.trains", "Хозяйственные поезда", hint="8201, 8204/8203", when=works),
        ask(body, "works.ends_at", "Конец окна", size=14, hint="14:20", when=works),
        ask(body, "help.train", "Помощь поезду №"),
        ask(body, "help.km", "Стоит на км", when=helps),
        ask(body, "help.station", "Локомотив со станции", usual_place, choices=places, when=helps),
        ask(body, "help.to", "Вывести на станцию", choices=back, when=helps),
        ask(body, "help.pushes", "подтолкнуть и вернуться", when=helps),
        ask(body, "recovery.km", "Восстановительные работы на км"),
        ask(body, "person", "От кого", hint="должность и фамилия"),
        ask(body, "text", "Текст приказа", size=64),
        ask(body, "driver", "Фамилия машиниста", size=14),
        ask(body, "reason", "Причина", size=36),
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
