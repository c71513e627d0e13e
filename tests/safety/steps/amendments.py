"""Take-backs and corrections, of any recent entry and in any order."""

from datetime import timedelta

from journals.rules import commands as c
from tests.safety import past
from tests.safety.kept import latest_movements
from tests.safety.state import REASON, Step

MINUTE = timedelta(minutes=1)
PARTICULARS = c.Changes(
    station_track="5",
    index="0100-001-0117",
    wagons=57,
    mass=4200,
    locomotive="1",
    driver="Зуев",
    note="—",
)


def _recent(state):
    """Each movement that may yet prove wrong, with a name that no later one of its kind has."""
    names, lately = set(), latest_movements(state)
    for movement in state.desk.movements[: -state.scenario.memory - 1 : -1]:
        fact = past.fact_of(state.past, movement.id)
        if (fact or state.scenario.set_ups) and movement.id in lately:
            name = f"{movement.event} of {movement.train} at {movement.place}"
            while name in names:
                name = f"earlier {name}"
            names.add(name)
            yield name, movement, fact


def _take_back(state, movement):
    with_it = state.desk.made_with(movement)
    return c.TakeBackMovement(
        station=movement.station,
        movement=state.desk.recorded(movement),
        brought_in=None if movement.passing else with_it,
        reason=REASON,
    )


def _correction(state, movement, changes):
    return c.CorrectMovement(
        station=movement.station,
        movement=state.desk.recorded(movement),
        other_half=state.desk.made_with(movement) if movement.passing else None,
        changes=changes,
        reason=REASON,
    )


def taking_back(state):
    railway = state.railway
    for name, movement, fact in _recent(state) if "back" in state.scenario.words else ():
        if movement.id not in state.desk.asked_back:
            yield Step(f"take back the {name}", _take_back(state, movement), trouble=True)
        elif fact:
            ends = (fact.trip.origin, fact.trip.destination)
            other = next(code for code in ends[::-1] if code != movement.station)
            witness = {"station": other}
            if other in railway.outside:
                witness = {"station": movement.station, "confirmed_by": railway.surname(other)}
            command = c.ConfirmTakeBack(movement=state.desk.recorded(movement), **witness)
            yield Step(f"{other} confirms taking back the {name}", command)


def _joins_its_last_run(state, movement, time):
    """Only its time says of which run a paper post is speaking."""
    at_the_post = (m for m in state.desk.movements if m.place == "B" != movement.place)
    return (
        state.railway.post
        and "B" in state.railway.outside
        and any(m.train == movement.train and time <= m.at < movement.at for m in at_the_post)
    )


def _changes(state, movement, fact):
    yield "other particulars", PARTICULARS
    if not movement.train.endswith("ВМ") and fact and fact.trip.train == movement.train:
        yield "ВМ", c.Changes(train=f"{movement.train}ВМ")
    if fact and not state.desk.made_with(movement):
        for twin in past.twins(fact.trip, state.trips):
            if not any(paper.paired for paper in state.picture.papers_of(twin)):
                yield twin.train, c.Changes(train=twin.train)
    if movement.at < state.now:
        yield "now", c.Changes(time=state.now)
    earlier = [each.fact.at for each in state.past if each.fact.at < movement.at]
    for name, time in zip(("earlier", "much earlier"), sorted(set(earlier))[::-1], strict=False):
        if not _joins_its_last_run(state, movement, time):
            yield name, c.Changes(time=time if name == "earlier" else time + MINUTE)


def correcting(state):
    for name, movement, fact in _recent(state) if "correct" in state.scenario.words else ():
        for to, changes in _changes(state, movement, fact):
            yield Step(
                f"correct the {name} to {to}", _correction(state, movement, changes), trouble=True
            )


def _mended(state, events):
    return state._replace(slip="")


def mending_a_slip(state):
    movement, how = state.desk.movements[-1], {"then": _mended, "settles": True}
    correction = _correction(state, movement, c.Changes(train=state.slip))
    yield Step(f"correct it to {state.slip}", correction, **how)
    yield Step("take it back", _take_back(state, movement), **how)
