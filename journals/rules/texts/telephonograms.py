"""Telephonograms about trains (app. 5, cl. 17 and 20 to 34)."""

from datetime import datetime

from journals.rules.clock import spoken_time
from journals.rules.layout import ROMAN, Journal, Layout, km_text
from journals.rules.passages import Kind, Passage


def address(layout: Layout, sender: str, receiver: str) -> str:
    return f"{layout.place(receiver).name} из {layout.place(sender).as_origin}"


def _wrong_line(passage: Passage, track: int) -> str:
    return f" по {ROMAN[track]} неправильному пути" if passage.wrong_line else ""


def _banker(passage: Passage) -> str:
    if passage.run.banker_km is not None:
        return f" с толкачом, возвращающимся с {km_text(passage.run.banker_km)} км обратно"
    return " с толкачом" if passage.run.banker_through else ""


def _as_far_as(passage: Passage, ending: str) -> str:
    km = passage.run.to_km
    return "" if km is None else f" до {km_text(km)} км {ending}"


def _siding(layout: Layout, passage: Passage) -> str:
    if not passage.witness:
        return ""
    destination = layout.place(passage.destination)
    if destination.km is None:
        return f" на станцию {destination.name}"
    return f" на пост {km_text(destination.km)} км"


def _following(second: Passage | None, verb: str = "") -> str:
    if second is None:
        return ""
    back = _as_far_as(second, "с возвращением обратно")
    words = f"{verb if back else ''}поезд № {second.train}{back}"
    return f" и вслед за ним через {second.interval_minutes} минут {words}"


def request(layout: Layout, track: int, passage: Passage, second: Passage | None = None) -> str:
    return (
        f"Могу ли отправить поезд № {passage.train}{_siding(layout, passage)}"
        f"{_wrong_line(passage, track)}{_as_far_as(passage, 'и обратно')}{_banker(passage)}"
        f"{_following(second)}"
    )


def consent(
    layout: Layout, track: int, passage: Passage, sender: str, second: Passage | None = None
) -> str:
    train = f"поезд № {passage.train}{_wrong_line(passage, track)}"
    if layout.place(sender).keeper is Journal.UNSTAFFED:
        line = "Перегон" if layout.tracks == 1 else f"{ROMAN[track]} главный путь перегона"
        run = _as_far_as(passage, "с возвращением обратно") + _banker(passage)
        return (
            f"{line} {layout.name} от поездов свободен. "
            f"Разрешаю отправить {train}{run}{_following(second)}"
        )
    if sender == passage.witness:
        return f"Можете отправить {train}{_siding(layout, passage)}"
    if passage.run.to_km is not None:
        ending = "и обратно" if passage.wrong_line else "с возвращением обратно к Вам"
        return f"Можете отправить {train}{_as_far_as(passage, ending)}{_banker(passage)}"
    to_you = " к Вам" if passage.run.banker_km is not None else ""
    return f"Ожидаю {train}{_banker(passage)}{to_you}{_following(second, 'можете отправить ')}"


def report(
    layout: Layout, track: int, passage: Passage, kinds: tuple[Kind, Kind], time: datetime
) -> str:
    """`kinds` is the telephonogram's kind and what it counts as."""
    kind, counts_as = kinds
    train, when = passage.train, spoken_time(time)
    if kind is Kind.RETURNED:
        return f"Поезд № {train} возвратился в {when}"
    if kind is Kind.BANKER_RETURNED:
        return f"Толкач поезда № {train} возвратился в {when}"
    verb = {Kind.DEPARTED: "отправился", Kind.ARRIVED: "прибыл", Kind.PASSED: "проследовал"}[kind]
    text = f"Поезд № {train} {verb} в {when}{_wrong_line(passage, track)}"
    if counts_as is Kind.ARRIVED:
        return text + (" с толкачом" if passage.run.banker_through else "")
    # With no request before it, the departure is the first word of where the train goes.
    if not passage.has_call(Kind.REQUEST):
        text += _siding(layout, passage) + _as_far_as(passage, "с возвращением обратно")
    return text + _banker(passage)


def joined_request(arrival: str, train: str) -> str:
    return f"{arrival}. Могу ли отправить поезд № {train}"


def cancelled(*trains: str) -> str:
    return ". ".join(f"Поезд № {train} отправлен не будет" for train in trains)
