"""Dispatcher's orders, and the duty officer's own registered orders."""

from datetime import datetime

from journals.rules.clock import spoken_time
from journals.rules.commands import IssueOrder
from journals.rules.layout import ROMAN, Layout
from journals.rules.lines import OrderKind
from journals.rules.texts import spoken
from journals.rules.texts.changes import BY_WORKING


def _where(layout: Layout, tracks: tuple[int, ...]) -> tuple[str, str]:
    """The line as a subject, and as a place."""
    if len(tracks) == layout.tracks:
        return f"Перегон {layout.name}", f"на перегоне {layout.name}"
    *others, last = (ROMAN[track] for track in tracks)
    if others:
        named = f"{', '.join(others)} и {last}"
        subject, place = f"{named} главные пути", f"{named} главным путям"
    else:
        subject, place = f"{last} главный путь", f"{last} главному пути"
    return f"{subject} перегона {layout.name}", f"на перегоне {layout.name} по {place}"


def _with_reason(text: str, command: IssueOrder) -> str:
    return f"{text}. Причина: {command.reason.rstrip('.')}" if command.reason else text


def section_order(
    command: IssueOrder, layout: Layout, tracks: tuple[int, ...], at: datetime
) -> str:
    if command.kind is OrderKind.FREE_TEXT:
        return command.text or command.reason
    line, place = _where(layout, tracks)
    since = f"с {spoken_time(at)}"
    origin = layout.place(command.station).name if command.station else ""
    by_track = "главному пути" if layout.tracks == 1 else f"{ROMAN[tracks[0]]} главному пути"
    single = " по правилам однопутного движения" if command.single_line_rules else ""
    signal = f" литер {command.signal}" if command.signal else ""
    first = f" вслед за поездом № {command.train}" if command.train else ""
    minutes = f" не ранее чем через {command.minutes} минут" if command.minutes else ""
    behind = " вслед за хозяйственными поездами" if command.behind_work_trains else ""
    ending = "ются" if 1 < len(tracks) < layout.tracks else "ется"
    text = {
        OrderKind.CLOSE: f"{line} {since} закрыва{ending} для движения поездов",
        OrderKind.OPEN: f"{line} {since} открыва{ending} для движения поездов{behind}",
        OrderKind.TELEPHONE_WORKING: f"{since.capitalize()} {place} устанавливается движение "
        f"поездов по телефонной связи{single}",
        OrderKind.RESTORE_WORKING: f"{since.capitalize()} {place} восстанавливается движение "
        f"поездов по {BY_WORKING[layout.signalling]}",
        OrderKind.WRONG_LINE: f"Разрешаю отправить поезд № {command.train} со станции {origin} "
        f"на перегон {layout.name} по {ROMAN[tracks[0]]} неправильному пути",
        OrderKind.LINE_CLEAR: f"Разрешаю отправить поезд № {command.train} со станции {origin} "
        f"по {by_track} при запрещающем показании выходного светофора{signal}. "
        f"{line} от встречных поездов свободен",
        OrderKind.TIME_INTERVAL: f"Разрешаю {place} отправить поезд{first} с разграничением "
        f"временем{minutes}",
        OrderKind.CHANGE_DIRECTION: f"Разрешаю {place} сменить направление движения во "
        f"вспомогательном режиме для отправления поездов со станции {origin}",
        OrderKind.SHUNTING: f"Разрешаю станции {origin} маневры с выездом за границу станции "
        f"на перегон {layout.name} по {by_track}",
    }[command.kind]
    return _with_reason(text, command)


def control_order(command: IssueOrder, station: str, at: datetime) -> str:
    control = "резервное" if command.kind is OrderKind.RESERVE_CONTROL else "диспетчерское"
    text = f"Станция {station} с {spoken_time(at)} передаётся на {control} управление"
    return _with_reason(text, command)


def cancellation(number: int, reason: str) -> str:
    return f"Приказ № {number} отменяется" + (f". Причина: {reason.rstrip('.')}" if reason else "")


def park_order(number: int, park_officer: str, warrant: str, signature: str) -> str:
    """App. 5, cl. 5."""
    return (
        f"Приказ № {number}. Дежурному по парку {park_officer}: подпишите и вручите машинисту "
        f"путевую записку: «{warrant}». {signature}"
    )


def radio_departure(
    layout: Layout, track: int, train: str, station_track: str, signal: str, *, odd: bool
) -> str:
    at = spoken.AtSignal(train=train, station_track=station_track, signal=signal)
    return spoken.past_exit_signal(at, layout, track, layout.signalling)


def radio_arrival(station: str, train: str, station_track: str, signal: str) -> str:
    at = spoken.AtSignal(train=train, station=station, station_track=station_track, signal=signal)
    return spoken.past_entry_signal(at)
