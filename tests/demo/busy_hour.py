"""The newcomer's station at its most crowded: two work trains out and three orders waiting."""

import time

from journals.demo.line import EAST, HOME, LESSON, PASSWORD, WEST
from tests.support.api import Api, Failed
from tests.support.waiting import wait_for

WORK_TRAINS = {"8201": 136, "8205": 131}
ORDERS = (
    (WEST, "Поезд № 2204 пропустить по станции Кленовая без остановки, по главному пути"),
    (LESSON, "Поезду № 3201 дать остановку на станции Кленовая для посадки бригады пути"),
    (
        EAST,
        "На время работ на I пути перегона Кленовая — Липовая нечётные грузовые поезда "
        "задерживать на станции Кленовая до особого указания, а пассажирские и пригородные "
        "отправлять по II пути, каждый по отдельному приказу",
    ),
)
LONG_FAULT = (
    "Стрелка № 14 не переводится в минусовое положение с пульта, контроль положения пропадает "
    "после прохода поезда; при осмотре обнаружен напрессованный снег между остряком и рамным "
    "рельсом, повреждена изоляция рабочей тяги. "
) * 3


def _once_allowed(api, path, **body):
    """A simulated neighbour has first to take its train in, or to acknowledge the order."""

    def attempt():
        try:
            return api.post(path, **body)
        except Failed as refusal:
            if refusal.status != 409:
                raise
            time.sleep(1)  # each refusal is logged
            return None

    return wait_for(attempt, f"{path} to be accepted", seconds=120)


def crowd(demo):
    officer, dispatcher = (Api(demo).signed_in(name, PASSWORD) for name in ("dsp", "dnc"))
    home, line = f"/stations/{HOME}", {"section": EAST, "track": 1}
    works = {
        "kind": "смены рельсов",
        "manager": "дорожный мастер Ковалёв",
        "trains": [*WORK_TRAINS],
    }
    closure = _once_allowed(dispatcher, "/orders", kind="close", works=works, **line)
    officer.post(f"{home}/orders/{closure['id']}/acknowledge")
    for number, km in WORK_TRAINS.items():
        train = {"train": number, "station_track": "5", "track": 1}
        blank = {"form": "DU-64", "locomotive": "ЧМЭ3-1204", "purpose": "смены рельсов"}
        _once_allowed(officer, f"{home}/permits", to_km=km, picket=4, **blank, **train | line)
        officer.post(f"{home}/movements", event="departure", to_section=EAST, **train)
    officer.post(f"{home}/faults", text=LONG_FAULT, notified="ШН Лосев")
    for section, text in ORDERS:
        dispatcher.post("/orders", kind="free_text", section=section, text=text)
