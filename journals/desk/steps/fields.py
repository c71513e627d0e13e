"""Fields that several steps share."""

from journals.desk.forms import Field
from journals.desk.situation import Situation
from journals.rules.evolve.stations import RADIO_ORDERS
from journals.rules.numbering import daily, next_number
from journals.rules.site import Site
from journals.rules.texts import orders as words

TIME = Field("at", "Время", "time", hint="сейчас", size=6)
REASON = Field("reason", "Причина", required=True)
ANOTHER_TRAIN = Field("another_train", "другой поезд под тем же номером", "flag")
RUN = (
    Field("to_km", "До км и обратно", "km"),
    Field("banker_km", "Толкач вернётся с км", "km"),
    Field("banker", "толкач на весь перегон", "flag", '"through"'),
)
SPOT = (
    Field("km", "Километр", "km", required=True),
    Field("picket", "Пикет", "int", required=True),
)
_MARKS = (
    ("", "нет"),
    ("RS", "РС — по радиосвязи"),
    ("PS", "ПС — по пригласительному"),
    ("PR", "ПР — по разрешению"),
)


def station_track(now: Situation, value: str) -> list[Field]:
    if now.station.place.is_post:
        return []
    return [Field("station_track", "путь", value=value, required=True, size=2)]


def surname(now: Situation, name: str, label: str, neighbour: str) -> Field:
    known = now.station.neighbour_surnames.get(neighbour, ())
    return Field(name, label, value=known[0] if known else "", required=True, size=9)


def incoming(now: Situation, section: str, sender: str) -> list[Field]:
    number = now.next_number_from(section, sender)
    return [
        Field("incoming.number", "№", "int", number, required=True, size=2),
        surname(now, "incoming.signed_by", "подпись", sender),
    ]


def mark(now: Situation, name: str, label: str, radio_words: str) -> list[Field]:
    """With РС the desk offers the next order number and the words to read out."""
    number = next_number(now.station.numbers, daily(now.ctx.at, RADIO_ORDERS))
    radio, signals = f"{name}.kind=RS", now.station.setup.signals
    signal = Field(
        f"{name}.signal",
        "Светофор",
        required=True,
        size=4,
        when=radio,
        hint=next(iter(signals), ""),
    )
    heading = f"Приказ № {{{name}.order_number}}, время {{{name}.time}}"
    order = f"{heading}. {radio_words}. {now.ctx.actor.signature}"
    return [
        Field(f"{name}.kind", label, "choice", choices=_MARKS),
        Field(f"{name}.order_number", "Приказ №", "int", number, required=True, when=radio),
        Field(f"{name}.time", "Время приказа", "time_now", hint="сейчас", size=6, when=radio),
        signal,
        Field(f"{name}.words", order, "say", when=radio),
    ]


def departure_mark(now: Situation, site: Site, train: str, *, odd: bool) -> list[Field]:
    spoken = words.radio_departure(
        site.layout, site.track, train, "{station_track}", "{mark.signal}", odd=odd
    )
    return mark(now, "mark", "Выходной закрыт", spoken)


def arrival_mark(now: Situation, train: str, name: str = "mark") -> list[Field]:
    spoken = words.radio_arrival(
        now.station.place.name, train, "{station_track}", f"{{{name}.signal}}"
    )
    return mark(now, name, "Входной закрыт", spoken)


def particulars(now: Situation, train: str) -> list[Field]:
    """Prefilled from the dispatcher system's plan, if it has this train."""
    plan = now.expected(train)
    columns = [
        Field("index", "Индекс", value=plan.index if plan else "", size=13),
        Field("wagons", "Вагонов", "int", plan.wagons or "" if plan else ""),
        Field("mass", "Масса, т", "int", plan.mass or "" if plan else "", size=5),
    ]
    if now.station.setup.extra_columns:
        columns += [
            Field("locomotive", "Локомотив", size=12),
            Field("driver", "Машинист", size=12),
        ]
    return [*columns, Field("note", "Примечание")]
