"""Changes of working: telephonograms between two stations, and the entries in their books."""

from datetime import datetime

from journals.rules.clock import spoken_moment, spoken_time
from journals.rules.layout import Layout, Working
from journals.rules.lines import Line, Trace
from journals.rules.passages import Kind
from journals.rules.workings import SIGNALLINGS, WORKINGS

BY_WORKING = {working: WORKINGS[working].worked_by for working in SIGNALLINGS}
WITHDRAWN = "Предложение о смене средств связи отзываю"


def _number(trace: Trace | None) -> str:
    return trace.train if trace else "—"


def _last_trains(line: Line, station: str, sent: str = "Последним отправлен") -> str:
    return (
        f"Последним прибыл от Вас поезд № {_number(line.last_arrival.get(station))}. "
        f"{sent} к Вам поезд № {_number(line.last_departure.get(station))}"
    )


def on_single_line(layout: Layout, line: Line, kind: Kind, sender: str) -> str:
    """1/33 and 1/34."""
    name, of_it, by_it = WORKINGS[layout.signalling].cases
    last, between = _last_trains(line, sender), f"между станциями {layout.name}"
    return {
        Kind.SWITCH: f"{name} {between} не действует. {last}. Прошу перейти на телефонную связь",
        Kind.SWITCH_AGREED: f"{last}. Перегон свободен. Устанавливаю телефонную связь",
        Kind.RESTORE: f"Неисправность {of_it} {between} устранена. {last}. "
        f"Прошу восстановить движение поездов по {by_it}",
        Kind.RESTORE_AGREED: f"{last}. Перегон свободен. "
        f"Движение поездов восстанавливаю по {by_it}",
    }[kind]


def on_double_line(layout: Layout, track: int, kind: Kind) -> str:
    name, of_it, by_it = WORKINGS[layout.signalling].cases
    where = f"на перегоне {layout.name} по {layout.track_word(track)} пути"
    if kind is Kind.SWITCH:
        return (
            f"{name} {where} не действует. "
            "Движение поездов по этому пути устанавливаю по телефонной связи"
        )
    return f"Неисправность {of_it} {where} устранена. Движение поездов восстанавливаю по {by_it}"


def with_staffs(line: Line, kind: Kind, sender: str, staffs: int | None, at: datetime) -> str:
    """4/28 and 4/29."""
    last, count = _last_trains(line, sender), f"Жезлов имею {staffs} штук"
    return {
        Kind.SWITCH: f"Жезловая система неисправна. {last}. {count}. "
        "Прошу перейти на телефонную связь",
        Kind.SWITCH_AGREED: f"{last}. {count}. Перегон свободен. Перехожу на телефонную связь",
        Kind.RESTORE: f"Действие электрожезловой системы восстановлено в {spoken_time(at)}. "
        f"{last}. Прошу перейти на движение по жезлам",
        Kind.RESTORE_AGREED: f"{last}. Перегон свободен. Перехожу на движение по жезлам",
    }[kind]


def after_total_failure(layout: Layout, line: Line, kind: Kind, sender: str) -> str:
    """App. 7, cl. 16."""
    last = _last_trains(line, sender, sent="Отправлен")
    if kind is Kind.RESTORE_AGREED:
        return f"{last}, перегон свободен"
    return (
        f"На перегоне между станциями {layout.name} движение поездов устанавливается по "
        f"{BY_WORKING[layout.signalling]}. {last}"
    )


def book_entry(
    layout: Layout, track: int, working: Working, at: datetime, authority: str, on_duty: str
) -> str:
    """App. 5, cl. 16. `authority` is «Диспетчерским приказом № …» or its like."""
    start = (
        f"{spoken_moment(at)}. {authority} на перегоне {layout.name} по "
        f"{layout.track_word(track)} пути"
    )
    if working is Working.TELEPHONE:
        return (
            f"{start} установлено движение поездов по телефонной связи. "
            f"Дежурство по телефонной связи принял: {on_duty}"
        )
    return (
        f"{start} восстановлено движение поездов по {BY_WORKING[working]}. "
        f"Дежурство по телефонной связи сдал: {on_duty}"
    )


def outage_entry(layout: Layout, at: datetime, *, single: bool, signature: str) -> str:
    """App. 7, cl. 11."""
    how = "при посредстве письменных извещений" if single else "с разграничением временем"
    return (
        f"{spoken_moment(at)}. В связи с перерывом действия систем интервального регулирования "
        f"движения поездов и связи на перегоне {layout.name} движение поездов установлено {how}. "
        f"{signature}"
    )


def block_works_entry(layout: Layout, at: datetime, signature: str, *, single: bool) -> str:
    """1/28 prescribes no words."""
    how = (
        "по сигналам автоблокировки, только по правильному пути"
        if layout.tracks > 1 and not single
        else "по письменным извещениям"
    )
    return (
        f"{spoken_moment(at)}. На перегоне {layout.name} прервано действие всех видов связи, "
        f"автоблокировка исправна. Движение поездов {how}. {signature}"
    )
