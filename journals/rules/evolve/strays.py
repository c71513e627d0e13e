"""An irregular arrival belongs to no passage, but is still to be notified."""

from dataclasses import replace
from datetime import datetime

from journals.rules import events as e
from journals.rules.commands import Move, Recorded
from journals.rules.lines import Line, Stray, Telephonogram
from journals.rules.passages import Kind


def _with(line: Line, station: str, stray: Stray | None) -> Line:
    others = {code: each for code, each in line.strays.items() if code != station}
    return replace(line, strays=others | {station: stray} if stray else others)


def _of(line: Line, movement: Recorded) -> Stray | None:
    stray = line.strays.get(movement.place)
    is_it = stray and movement.event is Move.ARRIVAL and stray.visit == movement.visit
    return stray if is_it else None


def moved(line: Line, event: e.MovementRecorded) -> Line:
    if event.event is not Move.ARRIVAL or event.late:
        return line
    is_stray = event.irregular and event.complete and not event.passage
    stray = Stray(train=event.train, at=event.at, visit=event.visit)
    return _with(line, event.place, stray if is_stray else None)


def told(line: Line, sent: Telephonogram) -> Line:
    stray = line.stray(sent.sender, sent.train) if sent.counts_as is Kind.ARRIVED else None
    return _with(line, sent.sender, replace(stray, told=True)) if stray else line


def corrected(line: Line, movement: Recorded, train: str, at: datetime) -> Line:
    stray = _of(line, movement)
    return _with(line, movement.place, replace(stray, train=train, at=at)) if stray else line


def unmoved(line: Line, movement: Recorded) -> Line:
    return _with(line, movement.place, None) if _of(line, movement) else line
