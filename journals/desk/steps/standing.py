"""What is done on the station's own tracks."""

from journals.api.views import tracks as views
from journals.desk.asking import ask
from journals.desk.forms import Field, Step
from journals.desk.situation import Situation
from journals.desk.steps import fields
from journals.desk.steps.judging import call, judged
from journals.rules.commands import Standing
from journals.rules.station_tracks import TrackState

_FORMED, _LEFT = views.Formations.body, views.WagonsLeft.body


def about_train(now: Situation, standing: Standing) -> list[Step]:
    if now.station.place.is_post:
        return []
    train, track = standing.train, standing.station_track
    free = now.free_track(train, wagons=standing.particulars.wagons)
    which = {"train": train, "from_track": track}
    steps = [
        Step(
            key=f"move {standing.visit} {track}",
            label="Переставлен",
            call=call(now, "track-changes", **which),
            fields=[ask(views.TrackChanges.body, "station_track", "на путь", free, size=2)],
            more=[fields.TIME],
            is_fact=True,
            train=train,
        ),
        Step(
            key=f"break up {standing.visit}",
            label="Расформирован, вагоны на пути",
            call=call(now, "train-endings", broken_up=True, **which),
            more=[fields.TIME],
            train=train,
        ),
        Step(
            key=f"end {standing.visit}",
            label="Окончил следование, убран с пути",
            call=call(now, "train-endings", **which),
            more=[fields.TIME],
            confirm=f"Поезд № {train} убран с пути {track} целиком, с вагонами и локомотивом?",
            train=train,
        ),
    ]
    # With no track to suggest, a move can be judged only once one is typed.
    return [judged(now, step) if free or not step.fields else step for step in steps]


def formed(now: Situation, train: str) -> list[Step]:
    if now.station.place.is_post:
        return []
    track = ask(_FORMED, "station_track", "на пути", now.free_track(train), size=2)
    return [_formed(now, track, train=train)]


def _formed(now: Situation, asked: Field, train: str = "", station_track: str = "") -> Step:
    of_others = [ask(_FORMED, "wagons_stay", "не из тех вагонов, что стоят на пути")]
    return Step(
        key=f"form {train} {station_track}",
        label="Поезд сформирован",
        call=call(now, "formations", train=train, station_track=station_track),
        fields=[asked, ask(_FORMED, "wagons", "вагонов")],
        more=[fields.TIME, *(of_others if now.station.yard.wagons else [])],
        is_fact=True,
        train=train,
    )


def form_on(now: Situation, state: TrackState) -> Step:
    return _formed(now, ask(_FORMED, "train", "№"), station_track=state.name)


def wagons(now: Situation, state: TrackState) -> list[Step]:
    left = state.wagons
    explosives = [("", "нет"), ("true", "есть")]
    stated = Step(
        key=f"wagons {state.name}",
        label="Изменить запись" if left else "Записать вагоны",
        call=call(now, "wagons-left", station_track=state.name),
        fields=[
            ask(_LEFT, "wagons", "всего на пути", (left and left.wagons) or ""),
            ask(
                _LEFT,
                "explosives",
                "ВМ",
                "true" * bool(left and left.explosives),
                choices=explosives,
            ),
            ask(_LEFT, "note", "примечание", left.note if left else ""),
        ],
        more=[fields.TIME],
    )
    removed = Step(
        key=f"no wagons {state.name}",
        label="Вагоны убраны",
        call=call(now, "wagons-removed", station_track=state.name),
        more=[fields.TIME],
        confirm=f"С пути {state.name} убраны все вагоны?",
    )
    return [removed, stated] if left else [stated]


def closing(now: Situation, state: TrackState) -> list[Step]:
    if state.closure is None:
        close = Step(
            key=f"close {state.name}",
            label="Закрыть путь",
            call=call(now, "track-closures", station_track=state.name),
            fields=[fields.REASON],
            more=[fields.TIME],
        )
        return [close]
    reopen = Step(
        key=f"open {state.name}",
        label="Открыть путь",
        call=call(now, "track-openings", station_track=state.name),
        more=[fields.TIME],
        confirm=f"Путь {state.name} был закрыт: {state.closure.reason}. По нему можно ехать?",
    )
    return [reopen] if now.may_sign else []
