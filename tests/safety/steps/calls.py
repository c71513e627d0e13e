"""Telephonograms."""

from functools import cache

from journals.rules import commands as c
from journals.rules.passages import Kind
from tests.safety.judge import PAIR_MINUTES
from tests.safety.state import Step

MOST_OPEN = 2  # telephonograms awaiting «Верно»


def heard(railway, sender):
    return c.Incoming(number=1, signed_by=railway.surname(sender))


def said(railway, kind, sender, receiver, **fields):
    """A telephonogram, written down at whichever end works in the system, if either does."""
    if sender in railway.outside and receiver in railway.outside:
        return None
    if sender in railway.outside:
        fields |= {"station": receiver, "incoming": heard(railway, sender)}
    else:
        fields |= {"station": sender}
    if railway.siding and fields["section"] == "AB":
        fields["party"] = sender if sender in railway.outside else receiver
    return c.WriteTelephonogram(kind=kind, **fields)


def about(railway, trip, kind, sender, receiver, **fields):
    where = {"section": trip.section, "track": trip.track, "train": trip.train}
    return said(railway, kind, sender, receiver, **where, **fields)


def way_of(railway, trip):
    """What a request or a departure says of where the train goes."""
    fields = {"run": railway.run(trip)}
    if trip.destination == "P":
        return fields | {"to_post": "P"}
    return fields | {"towards": trip.destination} if trip.origin == "P" else fields


def parties(trip, place):
    """Whom this end of a trip talks to: the other end, and at a siding the third party too."""
    ends = (trip.origin, trip.destination)
    return [code for code in dict.fromkeys(ends + ("A", "B") * ("P" in ends)) if code != place]


def _steps(railway, trip, calls, **how):
    commands = (
        (
            f"{sender}>{receiver} {name} {trip.name}",
            about(railway, trip, kind, sender, receiver, **more),
        )
        for name, kind, sender, receiver, more in calls
    )
    return [Step(name, command, trip=trip, **how) for name, command in commands if command]


@cache
def asking(railway, trip, in_pairs=False):
    calls, origin, end = [], trip.origin, trip.destination
    for other in parties(trip, origin):
        calls.append(("request", Kind.REQUEST, origin, other, way_of(railway, trip)))
        calls.append(("consent", Kind.CONSENT, other, origin, {}))
        if other != end:
            calls.append(("consent", Kind.CONSENT, other, end, {}))
    if in_pairs:
        follower = c.Follower(train=trip.follower, minutes=PAIR_MINUTES)
        calls.append(("request pair", Kind.REQUEST, origin, end, {"follower": follower}))
    return _steps(railway, trip, calls)


@cache
def _cancelling(railway, trip):
    calls = [("cancel", Kind.CANCELLED, trip.origin, to, {}) for to in parties(trip, trip.origin)]
    return _steps(railway, trip, calls, settles=True)


def _may_call(state, trip):
    by_telephone = state.working(trip.line) == "telephone"
    return by_telephone and not trip.shunting and len(state.desk.calls) < MOST_OPEN


def agreeing(state, trip):
    if trip.stop or not _may_call(state, trip):
        return
    follower = (trip.follower, trip.origin, trip.line)
    in_pairs = trip.follower and any((t.train, t.origin, t.line) == follower for t in state.trips)
    yield from asking(state.railway, trip, in_pairs)
    has_left = state.picture.body(trip) or state.is_unwritten(trip.train)
    if "cancel" in state.scenario.words and not has_left:
        yield from _cancelling(state.railway, trip)


@cache
def reports(railway, trip, opposing):
    """An officer in the system may try any: the rules know what is on record."""
    calls, origin, end = [], trip.origin, trip.destination
    for other in () if origin in railway.outside else parties(trip, origin):
        calls += [("departed", Kind.DEPARTED, origin, other, {})]
        calls += [("returned", Kind.RETURNED, origin, other, {})]
        calls += [("banker returned", Kind.BANKER_RETURNED, origin, other, {})] * bool(trip.banker)
        if origin == "B" and railway.middle:
            calls += [("passed", Kind.PASSED, origin, other, {})]
    for other in () if end in railway.outside else parties(trip, end):
        calls += [("arrived", Kind.ARRIVED, end, other, {})]
        if end == "B" and railway.middle:
            calls += [("passed", Kind.PASSED, end, other, {})]
        if trip.turn and trip.onward:
            calls += [("returned", Kind.RETURNED, end, other, {})]
    joined = [
        (f"arrived asking {train}", Kind.ARRIVED, end, origin, {"then_request": train})
        for train in (() if end in railway.outside else opposing)
    ]
    return _steps(railway, trip, calls, settles=True) + _steps(railway, trip, joined)


def reporting(state, trip):
    if not (_may_call(state, trip) and state.lists(trip.line, trip.train)):
        return ()
    opposing = tuple(
        each.train
        for each in (state.trips if "joined" in state.scenario.words else ())
        if each.is_plain and (each.origin, each.line) == (trip.destination, trip.line)
    )
    return reports(state.railway, trip, opposing)


def answer(state, call):
    """The read-back or the «Верно» that a telephonogram waits for."""
    sent = call.sent
    which = {"section": sent.section, "telephonogram": sent.id}
    name = f"{sent.kind} {sent.train}".strip()
    if sent.receiver in state.railway.outside or call.read_back:
        by = "" if call.read_back else state.railway.surname(sent.receiver)
        confirm = c.ConfirmTelephonogram(station=sent.sender, received_by=by, **which)
        return Step(f"{sent.sender} confirms {name}", confirm, settles=True)
    read_back = c.ReadBack(station=sent.receiver, **which)
    return Step(f"{sent.receiver} reads {name}", read_back, settles=True)


def answering(state):
    return [answer(state, call) for call in state.desk.calls]


@cache
def _switches(railway, past_posts):
    kinds = (Kind.SWITCH, Kind.SWITCH_AGREED, Kind.RESTORE, Kind.RESTORE_AGREED)
    staffs = 4 if railway.signalling == "electric_staff" else None
    ends = "AC" if past_posts else "AB"
    steps = []
    for kind in (*kinds, Kind.CHANGE_WITHDRAWN):
        for one, other in (ends, ends[::-1]):
            writer = other if one in railway.outside else one
            where = {"section": "BC" if writer == "C" else "AB", "track": 1, "staffs": staffs}
            if command := said(railway, kind, one, other, **where):
                settles = kind not in (Kind.SWITCH, Kind.RESTORE)
                steps.append(Step(f"{one}>{other} {kind}", command, settles=settles))
    return steps


def in_touch(state):
    """Whoever ends a total failure first asks the paper neighbour what it has sent (7/15)."""
    return not any(body.unseen for body in state.picture.bodies)


def switching(state):
    if "switch" in state.scenario.words and in_touch(state) and len(state.desk.calls) < MOST_OPEN:
        return _switches(state.railway, state.picture.past_posts)
    return ()
