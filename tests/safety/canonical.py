"""Two states are the same if they differ only in ids, counters, wording and times long past.

It looks into the rules' own state, by field names alone.
"""

from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache

from tests.safety.kept import latest_movements, replayable
from tests.safety.railway import Trip
from tests.safety.state import DAY

IGNORED = {
    *("layout", "place", "setup", "numbers", "number", "text", "notice_text", "address"),
    *("last_entry_at", "last_arrival", "last_departure", "prior_arrival", "prior_departure"),
    *("signed_by", "visit", "visit_has_arrival", "standing", "since"),
    *("actor", "token", "facts", "notes", "holders", "in_force", "doubt"),
}
# Rows whose order is only that of writing.
UNORDERED = {
    "passages": lambda each: "" if isinstance(each, str) or each.departed else each.train,
    "calls": lambda each: (each.kind, each.sender, each.receiver),
    "papers": lambda each: (each.trip.name, each.what, each.for_banker),
    "telephonograms": lambda each: (each.telephonogram.kind, each.telephonogram.train),
    "orders": lambda each: (each.order.kind, each.order.train),
}


@cache
def _compared(kind):
    if kind is Trip or not (is_dataclass(kind) or hasattr(kind, "_fields")):
        return None
    names = [each.name for each in fields(kind)] if is_dataclass(kind) else kind._fields
    return [(name, UNORDERED.get(name)) for name in names if name not in IGNORED]


class Flat:
    """Values in a row, with each id replaced by the order in which it was first met."""

    def __init__(self, state):
        self.ids, self.values, self.now = {}, [], state.now
        start = state.scenario.start
        self.marks = [start, state.now - DAY / 2, *(each.at for each in state.unwritten)]
        self.timed = bool(state.scenario.words & {"outage", "interval"})

    def add(self, value, name=""):
        kind, put = type(value), self.values.append
        if kind is str:
            put(self.ids.setdefault(value, len(self.ids)) if value[:1] == "#" else value)
        elif kind is tuple:
            put(len(value))
            for each in value:
                self.add(each)
        elif kind is dict:
            self.add(tuple(sorted(value.items())))
        elif kind is frozenset:
            put(
                frozenset(
                    tuple(p for p in each if str(p)[:1] != "#") if type(each) is tuple else each
                    for each in value
                )
            )
        elif kind is datetime:
            just_now = self.timed and name == "left_at" and value == self.now
            put((just_now, value > self.now, *(value < mark for mark in self.marks)))
        elif compared := _compared(kind):
            for field, order in compared:
                if part := getattr(value, field):
                    self.add(tuple(sorted(part, key=order)) if order else part, field)
                else:
                    put(None)
        else:
            put(value)


def _still_matters(state, picture):
    """How a trip ended matters only while a line lists its train, or may come to."""
    ended = (
        (trip, how)
        for trip, how in picture.ended
        if state.is_unwritten(trip.train)
        or (trip.line in state.screen and state.lists(trip.line, trip.train))
    )
    return picture._replace(ended=frozenset(ended))


def canonical(state):
    flat, scenario = Flat(state), state.scenario
    for section in state.world.sections(state.railway.sections):
        flat.add(section.lines)
        flat.add(tuple(each for each in section.orders if each.order.kind != "free_text"))
        flat.add(section.telephonograms)
    flat.add(tuple(state.world.station(code) for code in state.railway.places))
    flat.add(_still_matters(state, state.picture))
    flat.add(tuple(draft.outlived for draft in state.desk.drafts))
    flat.add(tuple(each.step.name for each in state.unwritten))
    if flat.timed:
        moves = state.desk.movements
        flat.add(
            frozenset(
                (m.place, m.track) for m in moves if m.at == state.now and m.event == "departure"
            )
        )
    may_amend = state.troubles < scenario.troubles or state.desk.asked_back
    if may_amend and scenario.words & {"back", "correct"}:
        for _, facts in sorted(state.world.recent.items()):
            window = replayable(state, facts)
            flat.add(tuple((piece.lines, piece.orders) for f in window[:1] for piece in f.before))
            flat.add(tuple(tuple((type(each), each) for each in f.events) for f in window))
        lately = latest_movements(state)
        known = [n for n, moment in enumerate(state.past) if moment.fact.entry in lately]
        for moment in state.past[known[0] :] if known else ():
            flat.add(moment.fact)
        flat.add(state.past[known[0]].before._replace(ended=frozenset()) if known else None)
    return (
        state.railway,
        state.slip,
        state.renumbered,
        state.obstructions,
        state.vouched,
        state.troubles,
        *flat.values,
    )
