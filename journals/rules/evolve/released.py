"""Corrections and take-backs of data format 1, which patched a line in place.

They are read here so that an old ledger replays as it was written. No new event comes this way.
"""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.commands import LEAVING, Move, Recorded
from journals.rules.evolve import strays
from journals.rules.evolve.traces import retraced
from journals.rules.lines import Line, Stray, Trace
from journals.rules.passages import Kind, Passage


def amended(line: Line, event: e.MovementCorrected | e.MovementTakenBack) -> Line:
    movement, new = event.movement, None
    if isinstance(event, e.MovementCorrected):
        new = Trace(event.changes.train or movement.train, event.changes.time or movement.at)
    line = retraced(line, movement.event, movement.place, Trace(movement.train, movement.at), new)
    if stray := _stray_of(line, movement):
        restated = replace(stray, train=new.train, at=new.at) if new else None
        line = strays.put(line, movement.place, restated)

    def change(passage: Passage) -> Passage:
        if isinstance(event, e.MovementCorrected):
            return _corrected(passage, event)
        return _unmoved(passage, movement.event)

    passages = (change(each) if each.id == movement.passage else each for each in line.passages)
    return replace(line, passages=tuple(passages))


def _stray_of(line: Line, movement: Recorded) -> Stray | None:
    stray = line.strays.get(movement.place)
    is_it = stray and movement.event is Move.ARRIVAL and stray.visit == movement.visit
    return stray if is_it else None


def _corrected(passage: Passage, event: e.MovementCorrected) -> Passage:
    kind, time = event.movement.event, event.changes.time
    passage = replace(passage, train=event.changes.train or passage.train)
    if time is None:
        return passage
    if kind in LEAVING:
        return replace(passage, departed_at=time)
    if kind is Move.BANKER_RETURN:
        return replace(passage, banker_returned_at=time)
    passed = passage.passed_destination_at
    return replace(
        passage,
        arrived_at=time,
        passed_destination_at=time if passed == passage.arrived_at else passed,
    )


def _untold(passage: Passage, *kinds: Kind) -> Passage:
    return replace(passage, calls=tuple(call for call in passage.calls if call.kind not in kinds))


def _unmoved(passage: Passage, kind: Move) -> Passage:
    if kind in LEAVING:
        passage = _untold(passage, Kind.DEPARTED)
        return replace(passage, departed_at=None, stopped_at=None, take_back_asked=False)
    if kind is Move.BANKER_RETURN:
        passage = _untold(passage, Kind.BANKER_RETURNED)
        return replace(passage, banker_returned_at=None, in_doubt=True)
    return replace(
        _untold(passage, Kind.ARRIVED, Kind.RETURNED),
        arrived_at=None,
        passed_destination_at=None,
        returned=False,
        complete=True,
        held_at_post=False,
        brought_in=False,
        in_doubt=True,
    )
