"""The last two trains to leave and reach each station by a line."""

from collections.abc import Callable
from dataclasses import replace

from journals.rules.commands import Move
from journals.rules.lines import Line, Trace

Traces = dict[str, Trace]
Change = Callable[[list[Trace]], list[Trace]]


def _changed(prior: Traces, last: Traces, place: str, change: Change) -> tuple[Traces, Traces]:
    known = [traces[place] for traces in (prior, last) if place in traces]
    in_turn = sorted(change(known), key=lambda trace: trace.at)
    prior, last = ({p: t for p, t in traces.items() if p != place} for traces in (prior, last))
    for traces, trace in zip((last, prior), reversed(in_turn), strict=False):
        traces[place] = trace
    return prior, last


def retraced(line: Line, move: Move, place: str, old: Trace | None, new: Trace | None) -> Line:
    """Add a movement, correct it, or with no `new` forget it."""

    def change(known: list[Trace]) -> list[Trace]:
        if old is None:
            return [*known, new] if new else known
        if old not in known:
            return known
        index = known.index(old)
        return known[:index] + ([new] if new else []) + known[index + 1 :]

    if move is Move.DEPARTURE:
        prior, last = _changed(line.prior_departure, line.last_departure, place, change)
        return replace(line, prior_departure=prior, last_departure=last)
    if move is Move.ARRIVAL:
        prior, last = _changed(line.prior_arrival, line.last_arrival, place, change)
        return replace(line, prior_arrival=prior, last_arrival=last)
    return line
