"""What is said to a driver or a neighbour and goes into no book word for word (G/45, G/48)."""

from dataclasses import dataclass

from journals.rules.kinds import Move
from journals.rules.layout import ROMAN, Layout
from journals.rules.workings import FOLLOWING_WORKINGS, WORKINGS, Working

GAP = "…"
ROUTE_IS_READY = "Маршрут приема готов"
_VERBS = {
    Move.DEPARTURE: "отправился",
    Move.PASS: "проследовал",
    Move.ARRIVAL: "прибыл",
    Move.RETURN: "возвратился",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class AtSignal:
    """A train at a signal. On the desk a value may be the name of the field that will give it."""

    train: str
    station: str = ""
    station_track: str
    signal: str


def _leave(at: AtSignal, layout: Layout, track: int, which: str) -> str:
    main = "главному" if layout.tracks == 1 else f"{ROMAN[track]} главному"
    return (
        f"Разрешаю поезду № {at.train} отправиться с {at.station_track} пути по {main} пути "
        f"при запрещающем показании {which} светофора (литер {at.signal})"
    )


def _onwards(working: Working, limit: str) -> str:
    """Only automatic block has signals to run on by; 3/7 prescribes no words of its own."""
    if working not in FOLLOWING_WORKINGS:
        return ""
    return f" и следовать до {limit}, а далее руководствоваться сигналами автоблокировки"


def past_exit_signal(at: AtSignal, layout: Layout, track: int, working: Working) -> str:
    """1/15, 1/16 and 2/4."""
    limit = "первого проходного светофора"
    return _leave(at, layout, track, "выходного") + _onwards(working, limit)


def past_route_signal(at: AtSignal, layout: Layout, track: int, working: Working) -> str:
    """1/15, 1/16 and 3/24."""
    limit = f"выходного (маршрутного) светофора литер {GAP}"
    onwards = _onwards(working, limit) or f" и следовать до {limit}"
    return _leave(at, layout, track, "маршрутного") + onwards


def by_open_group_signal(at: AtSignal) -> str:
    """2/4. Clauses 1/6 and 3/10 ask for the same order and give no words."""
    return (
        f"Машинист поезда № {at.train} на {at.station_track} пути. Групповой светофор "
        f"литер {at.signal} открыт Вам. Разрешаю отправиться"
    )


def from_beyond_open_signal(at: AtSignal) -> str:
    """3/11. Clause 1/7 asks for the same order and gives no words."""
    return (
        f"Машинист поезда № {at.train} на {at.station_track} пути станции {at.station}. "
        f"Выходной (маршрутный) светофор литер {at.signal} Вам открыт. Разрешаю отправиться"
    )


def dispatcher_past_exit_signal(at: AtSignal) -> str:
    """1/25."""
    return (
        f"Разрешаю поезду № {at.train} отправиться со станции {at.station} с {at.station_track} "
        "пути при запрещающем показании выходного светофора"
    )


def over_failed_block(layout: Layout, train: str, station: str) -> str:
    """1/31: the dispatcher's order to a driver at a station with no officer."""
    system = WORKINGS[layout.signalling].cases[0]
    return (
        f"{system} на перегоне {layout.name} не действует. Поезду № {train} разрешаю отправиться "
        f"со станции {layout.place(station).name} и следовать до входного светофора станции "
        f"{layout.across_from(station).name}, а далее руководствоваться его показанием"
    )


def _enter(at: AtSignal, how: str) -> str:
    return (
        f"Машинисту поезда № {at.train}. Я, дежурный по станции {at.station}, разрешаю Вам {how}. "
        f"{ROUTE_IS_READY}"
    )


def from_wrong_line(at: AtSignal, track: int) -> str:
    """9/57."""
    return _enter(at, f"с {ROMAN[track]} неправильного пути следовать на {at.station_track} путь")


def past_entry_signal(at: AtSignal) -> str:
    """9/57 gives words for the wrong line alone, and these follow them."""
    at_danger = f"при запрещающем показании входного светофора {at.signal}"
    return _enter(at, f"следовать на {at.station_track} путь {at_danger}")


def dispatcher_past_entry_signal(at: AtSignal) -> str:
    """9/58."""
    return (
        f"Разрешаю ввести поезд № {at.train} на станцию {at.station} на {at.station_track} путь "
        f"при запрещающем показании входного светофора {at.signal}"
    )


def written_entry(at: AtSignal) -> str:
    """9/59."""
    return (
        f"Машинисту поезда № {at.train} разрешается следовать на {at.station_track} путь станции. "
        f"{ROUTE_IS_READY}"
    )


def movement(event: Move, train: str, *, with_banker: bool) -> str:
    """G/48. The officer reads the time off the entry once it is made."""
    when = f"в {GAP} ч {GAP} минут"
    if event is Move.BANKER_RETURN:
        return f"Толкач поезда № {train} возвратился {when}"
    return f"Поезд № {train} {_VERBS[event]} {when}" + (" с толкачом" if with_banker else "")


def staff_request(train: str) -> str:
    """4/11."""
    return f"Могу ли отправить поезд № {train}"


def staff_consent(train: str) -> str:
    """4/11."""
    return f"Ожидаю поезд № {train}"
