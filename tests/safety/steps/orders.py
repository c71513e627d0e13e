"""The dispatcher's orders, given in the system or by telephone."""

from functools import cache

from journals.rules import commands as c
from journals.rules.lines import OrderKind
from tests.safety import facts
from tests.safety.facts import Fact
from tests.safety.picture import REST
from tests.safety.railway import BY_TIME, DISPATCHER
from tests.safety.state import Step
from tests.safety.steps.calls import in_touch

MOST_OPEN = 2  # orders that await an acknowledgement or their train


def _phoned(station, number, command):
    field = "order" if isinstance(command, c.IssueOrder) else "cancels"
    incoming = c.Incoming(number=number, signed_by=DISPATCHER.name)
    return c.ReceiveOrder(station=station, incoming=incoming, **{field: command})


def _given(state, name, command, **how):
    """By telephone either end may hear it first. The dispatcher numbers orders by the day."""
    keepers = state.railway.keepers(command.section)
    if state.picture.past_posts:
        keepers = [code for code in keepers if code != "B"]
    if "phoned" not in state.scenario.words or not keepers:
        return [Step(name, command, **how)]
    number = state.desk.next_order_number(state.now)
    return [Step(f"{name}, phoned to {to}", _phoned(to, number, command), **how) for to in keepers]


@cache
def _order(kind, line, **fields):
    return c.IssueOrder(kind=OrderKind(kind), section=line[0], track=line[1], **fields)


def _may_order(state):
    # The notice of a cancellation is an order of free text, which changes nothing.
    live = [each for each in state.desk.orders if each.order.kind != "free_text"]
    return len(live) < MOST_OPEN and in_touch(state)


def for_a_line(state):
    if not _may_order(state):
        return
    words, used = state.scenario.words, {trip.line for trip in state.trips}
    for line, shown in state.screen.items():
        name = f"{line[0]}/{line[1]}"
        if "close" in words:
            needed = any(b.part == REST and b.trip.line == line for b in state.picture.bodies)
            needed = needed and not shown.closed
            how = {"facts": (Fact(facts.is_closed, how=line),), "settles": needed}
            yield from _given(state, f"order: close {name}", _order("close", line), **how)
        if shown.closed:
            yield from _given(state, f"order: open {name}", _order("open", line), settles=True)
        if shown.closed and "behind" in words:
            order = _order("open", line, behind_work_trains=True)
            yield from _given(state, f"order: open {name} behind work trains", order)
        if "single" in words and line in used:
            order = _order("telephone_working", line, single_line_rules=True)
            yield from _given(state, f"order: single-line rules on {name}", order)
    for section in state.railway.sections:
        if "working" in words:
            order = _order("telephone_working", (section, None))
            yield from _given(state, f"order: telephone on {section}", order)
        if words & {"working", "single", "outage"}:
            failed = any(s.working in BY_TIME for n, s in state.screen.items() if n[0] == section)
            order = _order("restore_working", (section, None))
            yield from _given(state, f"order: restore {section}", order, settles=failed)


def for_a_train(state, trip):
    if trip.stop and not trip.helps and "ahead" in state.scenario.words and _may_order(state):
        order = _order("work_trains_ahead", trip.line, station=trip.origin)
        yield from _given(state, f"order: {trip.name} ahead of the closure", order)
    if trip.shunting and "warrant" in state.scenario.words and _may_order(state):
        order = _order("shunting", trip.line, station=trip.origin)
        yield from _given(state, f"order: shunting at {trip.origin}", order)
    if trip.stop or trip.shunting or not _may_order(state):
        return
    words = state.scenario.words
    wanted = {
        "wrong_line": "wrong" in words and trip.odd != (trip.track % 2 == 1),
        "line_clear": "clear" in words and trip.destination != "P",
        "time_interval": "interval" in words and trip.follower,
    }
    for kind in filter(wanted.get, wanted):
        order = _order(kind, trip.line, train=trip.train, station=trip.origin)
        yield from _given(state, f"order: {kind} for {trip.name}", order, trip=trip)


def answering(state):
    for order, awaiting in state.desk.orders if in_touch(state) else ():
        for code in awaiting:
            command = c.AcknowledgeOrder(station=code, order=order.id, section=order.section)
            yield Step(f"{code} acknowledges {_name(order)}", command, settles=True)


def revoking(state):
    for order, _ in state.desk.orders if "revoke" in state.scenario.words else ():
        if order.kind not in ("close", "free_text") and in_touch(state):
            command = c.CancelOrder(order=order.id, section=order.section)
            yield from _given(state, f"revoke {_name(order)}", command, settles=True)


def _name(order):
    return f"{order.kind} {order.train or order.section}/{order.tracks[0]}"
