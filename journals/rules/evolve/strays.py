"""An irregular arrival belongs to no passage, but is still to be notified."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.commands import Move
from journals.rules.lines import Line, Stray, Telephonogram
from journals.rules.passages import Kind


def put(line: Line, station: str, stray: Stray | None) -> Line:
    others = {code: each for code, each in line.strays.items() if code != station}
    return replace(line, strays=others | {station: stray} if stray else others)


def moved(line: Line, event: e.MovementRecorded) -> Line:
    if event.event is not Move.ARRIVAL or event.late:
        return line
    is_stray = event.irregular and event.complete and not event.passage
    stray = Stray(train=event.train, at=event.at, visit=event.visit)
    return put(line, event.place, stray if is_stray else None)


def told(line: Line, sent: Telephonogram) -> Line:
    stray = line.stray(sent.sender, sent.train) if sent.counts_as is Kind.ARRIVED else None
    return put(line, sent.sender, replace(stray, told=True)) if stray else line
