"""Fields that several steps share."""

from collections.abc import Iterable
from dataclasses import replace

from journals.api.bodies.fields import Body, WithRun
from journals.api.bodies.movements import MovementBodies
from journals.api.bodies.permits import ReasonBody
from journals.api.bodies.station import SpotBody
from journals.api.bodies.telephonograms import TelephonogramBodies
from journals.desk.asking import AnyBody, ask
from journals.desk.forms import Field
from journals.desk.situation import Situation
from journals.desk.steps import marks
from journals.rules.guards import train_order
from journals.rules.layout import Journal
from journals.rules.lines import OrderKind
from journals.rules.permits.interval import HAZARDS
from journals.rules.site import Site

TIME = ask(Body, "at", "Время", hint="сейчас", size=6)
REASON = ask(ReasonBody, "reason", "Причина")
ANOTHER_TRAIN = ask(MovementBodies, "another_train", "другой поезд под тем же номером")
RUN = (
    ask(WithRun, "to_km", "До км и обратно"),
    ask(WithRun, "banker_km", "Толкач вернётся с км"),
    ask(WithRun, "banker", "толкач на весь перегон", '"through"', kind="flag"),
)
SPOT = (
    ask(SpotBody, "km", "Километр"),
    ask(SpotBody, "picket", "Пикет"),
)


def station_track(now: Situation, value: str) -> list[Field]:
    if now.station.place.is_post:
        return []
    return [ask(MovementBodies, "station_track", "путь", value, required=True, size=2)]


def surname(now: Situation, body: AnyBody, name: str, label: str, neighbour: str) -> Field:
    known = now.station.neighbour_surnames.get(neighbour, ())
    field = ask(body, name, label, known[0] if known else "", required=True, size=9)
    places = (place for section in now.sections for place in section.layout.places)
    if any(place.code == neighbour and place.keeper is Journal.PAPER for place in places):
        return replace(field, surname_at=neighbour, is_first_surname=not known)
    return field


def counters(now: Situation, names: Iterable[str], *, required: bool) -> list[Field]:
    return [
        Field(
            f"counters.{name}",
            name,
            "int",
            required=required,
            size=7,
            last_reading=now.memory.readings.get(name),
        )
        for name in names
    ]


def incoming(now: Situation, section: str, sender: str) -> list[Field]:
    number = now.next_number_from(section, sender)
    return [
        ask(TelephonogramBodies, "incoming.number", "№", number, size=2),
        surname(now, TelephonogramBodies, "incoming.signed_by", "подпись", sender),
    ]


def mark(now: Situation, name: str, label: str, radio_words: str) -> list[Field]:
    return marks.with_words(now, name, label, "Приказ", radio_words)


def departure_mark(now: Situation, site: Site, train: str, *, odd: bool) -> list[Field]:
    return marks.leaving(now, site, train)


def arrival_mark(now: Situation, train: str, name: str = "mark") -> list[Field]:
    return marks.entering(now, None, train, name)


def particulars(now: Situation, train: str) -> list[Field]:
    """Prefilled from the dispatcher system's plan, if it has this train."""
    plan = now.expected(train)
    columns = [
        ask(MovementBodies, "index", "Индекс", plan.index if plan else "", size=13),
        ask(MovementBodies, "wagons", "Вагонов", plan.wagons or "" if plan else ""),
        ask(MovementBodies, "mass", "Масса, т", plan.mass or "" if plan else "", size=5),
    ]
    if now.station.setup.extra_columns:
        columns += [
            ask(MovementBodies, "locomotive", "Локомотив", size=12),
            ask(MovementBodies, "driver", "Машинист", size=12),
        ]
    return [*columns, ask(MovementBodies, "note", "Примечание")]


def follower(body: AnyBody, site: Site, origin: str, train: str) -> tuple[list[Field], list[Field]]:
    """Under an order for time-interval following: those shown, and those behind «Ещё»."""
    found = train_order(site, OrderKind.TIME_INTERVAL, train, origin)
    if found is None:
        return [], []
    given = "follower.train=*"
    shown = [
        ask(body, "follower.train", "вслед №", required=False),
        ask(
            body,
            "follower.minutes",
            "через минут",
            found.order.minutes or "",
            when=given,
        ),
    ]
    more = [
        ask(body, "follower.to_km", "Второй — до км и обратно", when=given),
        ask(
            body,
            "follower.hazards",
            "Есть ли запрет",
            choices=list(HAZARDS.items()),
            when=given,
        ),
    ]
    return shown, more
