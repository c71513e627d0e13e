"""Which station track may take a train (app. 9, cl. 15, 19 to 23 and 30 to 33)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from journals.rules.clock import clock, precedes
from journals.rules.commands import Standing
from journals.rules.guards import TRAIN_ORDER_TERM
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.sentences import sentence
from journals.rules.station_tracks import TrackState, state_of, states, wagons_text
from journals.rules.track_table import same_track, takes_passengers
from journals.rules.trains import category_of, is_oversize, letters, same_train
from journals.rules.world import Station, World
from journals.rules.yard import TrackOrder

# Keys of train categories.
_ONTO_A_FREE_PART = {"recovery", "fire", "light_engine", "banker", "work"}  # 9/22, 9/55
_SHARE_A_DIVIDED_TRACK = {"suburban", "light_engine", "banker"}  # 9/20
_MOST_SUGGESTED = 8


@dataclass(frozen=True, slots=True, kw_only=True)
class Reception:
    """A train that takes a station track at `at`, and keeps it `until` then or for good."""

    world: World
    station: Station
    train: str
    at: datetime
    until: datetime | None = None
    passing: bool = False
    wagons: int | None = None
    engine_alone: bool = False  # a banker or a helper, whatever number it goes under
    own_visits: tuple[str, ...] = ()  # what stands here under these is not in its way

    def kind_of(self, train: str) -> str:
        category = category_of(train, self.world.categories())
        return category.key if category else ""

    def carries_people(self, train: str) -> bool:
        category = category_of(train, self.world.categories())
        return bool(category and category.carries_people)


def objection(coming: Reception, typed: str) -> Refusal | None:
    return next(objections(coming, typed), None)


def objections(coming: Reception, typed: str) -> Iterator[Refusal]:
    """Why this track cannot take the train. One that is not in a table takes any."""
    if state := state_of(coming.station, typed):
        yield from (_with_advice(coming, each) for each in _objections(coming, state))


def _with_advice(coming: Reception, found: Refusal) -> Refusal:
    free = ", ".join(suitable(coming)[:_MOST_SUGGESTED])
    advice = f"Свободны и подходят пути: {free}." if free else "Свободного подходящего пути нет."
    if coming.station.doubt:
        advice = "Пути станции не сверены с бумагой."
    return Refusal(found.code, found.clause, f"{found.detail} {advice}", found.blocked_by)


def suitable(coming: Reception) -> list[str]:
    """The tracks that are wholly free and meant for the train."""
    return [state.name for state in states(coming.station) if _suits(coming, state)]


def is_suitable(coming: Reception, name: str) -> bool:
    state = state_of(coming.station, name)
    return state is not None and _suits(coming, state)


def _suits(coming: Reception, state: TrackState) -> bool:
    return not (state.standing or state.wagons or any(_objections(coming, state)))


def cautions(coming: Reception, typed: str) -> list[str]:
    """9/30–31: a train that does not fit is received with precautions, and never refused."""
    state = state_of(coming.station, typed)
    room = state and state.track.length_wagons
    if state is None or not room or coming.passing:
        return []
    room -= sum(each.particulars.wagons or 0 for each in _in_the_way(coming, state))
    room -= (state.wagons and state.wagons.wagons) or 0
    if coming.wagons and coming.wagons > room:
        sizes = f"вагонов {coming.wagons}, помещается {max(room, 0)}"
        return [f"поезд длиннее пути {state.name}: {sizes}"]
    if not coming.wagons and "Д" in letters(coming.train):
        return [f"длинносоставный поезд: проверить, помещается ли он на пути {state.name}"]
    return []


def grounds(coming: Reception, typed: str) -> list[str]:
    """For the journal's notes: on what exception the track takes the train."""
    state = state_of(coming.station, typed)
    if state is None or any(_objections(coming, state)):
        return []
    shares = _in_the_way(coming, state) or state.wagons
    order = _order(coming, state)
    return [
        *(["на свободный участок занятого пути"] if shares else []),
        *([f"на путь {state.name} по приказу № {order.number}"] if order else []),
    ]


def _objections(coming: Reception, state: TrackState) -> Iterator[Refusal]:
    closure = state.closure
    if closure and _is_there_by_then(coming, closure.since):
        detail = sentence(f"Путь {state.name} закрыт с {clock(closure.since)}: {closure.reason}")
        yield Refusal(Code.TRACK_CLOSED, OURS, detail)
    yield from _occupied(coming, state)
    if not coming.engine_alone:
        yield from _not_meant_for_it(coming, state)


def _is_there_by_then(coming: Reception, since: datetime) -> bool:
    """An entry may be timed earlier than what has come onto the track since."""
    if coming.until is None:
        return True
    return not precedes(coming.until, since) if coming.passing else precedes(since, coming.until)


def _in_the_way(coming: Reception, state: TrackState) -> list[Standing]:
    names = coming.station.setup.tracks
    left_later = (
        each.stood
        for each in coming.station.yard.gone
        if each.stood and precedes(coming.at, each.at)
        if same_track(names, state.name, each.stood.station_track)
    )
    return [
        each
        for each in (*state.standing, *left_later)
        if each.visit not in coming.own_visits and _is_there_by_then(coming, each.on_track_since)
    ]


def _occupied(coming: Reception, state: TrackState) -> Iterator[Refusal]:
    """9/19, 9/20: a train is received on a track that is free of rolling stock."""
    if state.wagons and not _is_there_by_then(coming, state.wagons.since):
        state = replace(state, wagons=None)
    trains = _in_the_way(coming, state)
    if not (trains or state.wagons) or _may_share(coming, state, trains):
        return
    there = [f"поезд № {each.train} с {clock(each.on_track_since)}" for each in trains]
    there += [f"{wagons_text(state.wagons)} с {clock(state.wagons.since)}"] if state.wagons else []
    is_still = state.wagons or any(each in state.standing for each in trains)
    detail = f"Путь {state.name} {'занят' if is_still else 'тогда был занят'}: {', '.join(there)}."
    clause = "9/22" if not coming.passing and _goes_onto_free_parts(coming) else "9/20"
    yield Refusal(Code.TRACK_OCCUPIED, clause, detail, [each.train for each in trains])


def _goes_onto_free_parts(coming: Reception) -> bool:
    return coming.engine_alone or coming.kind_of(coming.train) in _ONTO_A_FREE_PART


def _may_share(coming: Reception, state: TrackState, trains: Sequence[Standing]) -> bool:
    """The instruction's exceptions. Nothing runs through a track that is partly occupied."""
    if coming.passing:
        return False
    if state.track.non_public:  # 9/23, 9/32
        return True
    kinds = {coming.kind_of(train) for train in (coming.train, *(each.train for each in trains))}
    is_second = len(trains) == 1 and not state.wagons
    if state.track.divided and is_second and kinds <= _SHARE_A_DIVIDED_TRACK:  # 9/20
        return True
    guarded = (state.wagons and state.wagons.explosives) or any(
        coming.carries_people(each.train) or "ВМ" in letters(each.train) for each in trains
    )
    return _goes_onto_free_parts(coming) and not guarded  # 9/21, 9/22, 9/55


def _not_meant_for_it(coming: Reception, state: TrackState) -> Iterator[Refusal]:
    track, train = state.track, coming.train
    not_for = f"Путь {track.name} не предназначен для поезда № {train}"
    if "ВМ" in letters(train) and not track.explosives:
        yield Refusal(Code.TRACK_NOT_ALLOWED, "9/33", f"{not_for}: в нём вагоны с ВМ.")
    if is_oversize(train) and not track.oversize:
        yield Refusal(Code.TRACK_NOT_ALLOWED, "9/33", f"{not_for}: в нём негабаритный груз.")
    if takes_passengers(track, coming.station.setup.track_table) or _order(coming, state):
        return
    if coming.carries_people(train):
        detail = f"{not_for}: в нём люди. Нужен подтверждённый приказ поездного диспетчера."
        yield Refusal(Code.TRACK_NOT_ALLOWED, "9/15", detail)


def _order(coming: Reception, state: TrackState) -> TrackOrder | None:
    """9/15, 19/6."""
    found = (
        each
        for each in coming.station.yard.orders
        if not each.awaited and same_train(each.train, coming.train)
        if same_track(coming.station.setup.tracks, state.name, each.station_track)
        if not precedes(coming.at, each.at) and coming.at - each.at <= TRAIN_ORDER_TERM
    )
    return next(found, None)
