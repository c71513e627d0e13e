"""The strip of the station's tracks, and each track's menu."""

from dataclasses import dataclass
from datetime import timedelta

from journals.desk.menus import Item
from journals.desk.situation import Situation
from journals.desk.steps import standing
from journals.rules.clock import clock, moscow
from journals.rules.commands import Standing
from journals.rules.station_tracks import TrackState, state_of, states, wagons_text

MOST_CHIPS = 6  # with no table, trains that ended their run are never taken off the list


@dataclass(frozen=True, slots=True)
class Cell:
    name: str
    state: str
    what: str
    since: str
    hint: str


def strip(now: Situation) -> list[Cell]:
    return [
        Cell(each.name, each.state, _what(each), _since(now, each), _hint(each))
        for each in states(now.station)
    ]


def _what(state: TrackState) -> str:
    there = [*(["закрыт"] if state.closure else []), *state.trains]
    return ", ".join([*there, wagons_text(state.wagons)] if state.wagons else there) or state.words


def _since(now: Situation, state: TrackState) -> str:
    if state.since is None:
        return ""
    is_old = now.ctx.at - state.since > timedelta(hours=12)
    return f"{moscow(state.since):%d.%m %H:%M}" if is_old else clock(state.since)


def _hint(state: TrackState) -> str:
    track = state.track
    facts = [
        f"Путь {track.name} {state.words}",
        state.wagons.note if state.wagons else "",
        f"вмещает вагонов: {track.length_wagons}" if track.length_wagons else "",
        "пассажирский" if track.passenger else "",
        "для ВМ" if track.explosives else "",
        "для негабаритных" if track.oversize else "",
    ]
    return "; ".join(filter(None, facts))


def off_the_strip(now: Situation) -> list[Standing]:
    """A train at a block post's signal is in its section, and shows on that card alone."""
    passages = (p for section in now.sections for line in section.lines for p in line.passages)
    held = [each for each in passages if each.held_at_post and each.destination == now.code]
    others = [
        each
        for each in now.station.standing
        if state_of(now.station, each.station_track) is None
        and not any(p.is_named(each.train) or p.renumbered == each.train for p in held)
    ]
    return others if now.station.setup.track_table else others[-MOST_CHIPS:]


def menu(now: Situation, name: str) -> dict[str, object]:
    state = state_of(now.station, name)
    if state is None:
        return {"title": "Записи недоступны", "why_empty": "Такого пути в таблице станции нет."}
    items = [
        *(
            Item(f"Поезд № {each.train}", standing.about_train(now, each))
            for each in state.standing
        ),
        Item("Вагоны на пути", standing.wagons(now, state)),
        Item("Сформировать поезд", [standing.form_on(now, state)]),
        Item("Открыть путь" if state.closure else "Закрыть путь", standing.closing(now, state)),
    ]
    return {"title": _hint(state), "items": [item for item in items if item.steps]}
