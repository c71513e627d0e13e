"""Two states are the same if they differ only in ids, counters, wording and times long past."""

from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from functools import cache

from tests.safety.plan import START, Trip

IGNORED = {
    *("layout", "numbers", "number", "text", "notice_text", "address", "signed_by"),
    *("last_entry_at", "last_arrival", "last_departure", "prior_arrival", "prior_departure"),
    *("visit", "visit_has_arrival"),
}
UNORDERED = {
    "passages": lambda each: "" if isinstance(each, str) or each.departed else each.train,
    "calls": lambda each: (each.kind, each.sender, each.receiver),
    "papers": lambda each: (each.trip.train, each.trip.section, each.form, each.for_banker),
    "telephonograms": lambda each: (each.telephonogram.kind, each.telephonogram.train),
    "orders": lambda each: (each.order.kind, each.order.train),
}


@cache
def _compared(kind):
    if not is_dataclass(kind) or kind is Trip:
        return None
    return [(f.name, UNORDERED.get(f.name)) for f in fields(kind) if f.name not in IGNORED]


class Flat:
    """Values in a row, with each id replaced by the order in which it was first met."""

    def __init__(self, now):
        self.now, self.ids, self.values = now, {}, []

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
        elif kind is datetime:
            put((value < START, name == "departed_at" and value == self.now))
        elif compared := _compared(kind):
            for field, order in compared:
                if part := getattr(value, field):
                    self.add(tuple(sorted(part, key=order)) if order else part, field)
                else:
                    put(None)
        else:
            put(value)


def canonical(scenario, state):
    flat, words = Flat(state.now), scenario.alphabet
    for section in state.world.sections(scenario.sections):
        orders = tuple(each for each in section.orders if each.order.kind != "free_text")
        flat.add(replace(section, orders=orders))
        for line in section.lines if words & {"outage", "interval"} else ():
            for traces in (line.last_departure, line.prior_departure if "mistake" in words else {}):
                flat.add(frozenset(code for code, each in traces.items() if each.at == state.now))
    flat.add(tuple(state.world.station(code).drafts for code in scenario.places))
    flat.add(state.picture)
    return tuple(flat.values)
