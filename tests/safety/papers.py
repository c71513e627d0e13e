"""The facts that can be read off what was printed, said or ordered."""

import re
from functools import singledispatch

from journals.rules import events as e
from tests.safety import facts
from tests.safety.facts import Fact
from tests.safety.findings import Formality
from tests.safety.numbers import number
from tests.safety.picture import CONSENT, ORDER, Paper, reach
from tests.safety.railway import NAMES

PLACES = {name: code for code, name in NAMES.items()}


def _trips(state, train, section, track):
    joined = state.picture.past_posts
    return [
        trip
        for trip in state.trips
        if number(trip.train) == number(train) and trip.track == track
        if trip.section == section or joined
    ]


def _given(state, trips, what, **more):
    if not trips:
        raise Formality(f"a {what} says what nobody asked for")
    low, high = reach(trips[0], past_posts=state.picture.past_posts)
    return Fact(facts.is_given, trips[0], Paper(trips[0], what, low, high, **more))


def _still_needed(state, given):
    """A train that has run past a paper post needs no leave to do so any more."""

    def is_past(trip):
        body = state.railway.post and trip.origin == "B" and state.picture.body(trip)
        return body and not body.at_post

    return [fact for fact in given if not is_past(fact.trip)]


@singledispatch
def read(event, state):
    return ()


@read.register
def _(event: e.PermitIssued, state):
    """History gives nobody anything, unless a notebook says that it was handed over."""
    permit, printed, railway = event.permit, event.permit.facts, state.railway
    if (permit.late and not permit.binds) or printed.form == "DU-61":
        return ()
    if printed.form == "DU-55":
        courier = ((event.section, permit.track), PLACES[printed.destination], permit.id)
        return () if printed.train else [Fact(facts.notice_is_sent, how=courier)]
    km = float(printed.to_km.replace(",", ".")) if printed.to_km else None

    def says(trip):
        if printed.form == "DU-64":
            return trip.stop and railway.spot(trip.stop).position == km + printed.picket / 10
        if trip.shunting:
            return any("Маневры" in mark for mark in printed.marks)
        limit = railway.km(trip.banker if printed.for_banker else trip.turn)
        return not trip.stop and (limit == km or printed.form in ("DU-54", "DU-56"))

    trips = _trips(state, printed.train, event.section, permit.track)
    given = _given(
        state,
        [trip for trip in trips if trip.origin == event.station and says(trip)],
        str(printed.form),
        id=permit.id,
        for_banker=printed.for_banker,
        paired=any("Вслед" in mark for mark in printed.marks),
        notice=permit.notice_text.partition("«")[2][:1],
        station_track=printed.station_track,
    )
    return [given]


@read.register
def _(event: e.TelephonogramSent, state):
    """Nor does what was merely heard, against the rules."""
    said = event.telephonogram
    is_void = said.irregular or (said.late and not said.binds)
    if is_void or said.kind not in ("consent", "cancelled"):
        return ()
    named = [_trips(state, n, said.section, said.track) for n in re.findall(r"№ (\d+)", said.text)]
    if said.kind == "cancelled":
        return [Fact(facts.will_not_run, trips[0], (CONSENT,)) for trips in named if trips]
    turn = re.search(r"до (\d+) км", said.text)
    # Only a far station's word on a siding leaves the kilometre out.
    fits = lambda trip: not trip.stop and (not turn or state.railway.km(trip.turn) == int(turn[1]))  # noqa: E731
    in_turn = [sorted(filter(fits, trips), key=lambda trip: bool(trip.turn)) for trips in named]
    given = [_given(state, trips, CONSENT, paired=len(named) > 1) for trips in in_turn]
    return _still_needed(state, given)


@read.register
def _(event: e.OrderIssued, state):
    order = event.order
    if order.kind != "line_clear" or order.late:
        return ()
    trips = _trips(state, order.train, order.section, *order.tracks)
    given = _given(state, [t for t in trips if t.origin == order.station], ORDER, id=order.id)
    return _still_needed(state, [given])


@read.register
def _(event: e.PermitAnnulled | e.OrderCancelled, state):
    return [Fact(facts.is_withdrawn, how=event.id)]


@read.register
def _(event: e.WorkingChanged, state):
    return [Fact(facts.working_changes, how=(event.section, event.track))]


@read.register
def _(event: e.OutageDeclared, state):
    drops_out = state.railway.post and state.railway.tracks == 1 and not state.picture.past_posts
    return [Fact(facts.post_drops_out)] if drops_out else ()


@read.register
def _(event: e.LineStateAgreed, state):
    """Whoever had been promised the line must ask again."""
    return [
        Fact(facts.will_not_run, paper.trip, (CONSENT,))
        for paper in state.picture.papers
        if paper.trip.track == event.track
        if paper.trip.section == event.section or state.picture.past_posts
    ]


def of_orders(events, desk):
    """An opening counts when it is fully acknowledged; `desk` is as it was before.

    One entered late counts if the journal takes it, and no closure is later.
    """
    taken = any(isinstance(event, e.LineOpened) for event in events)
    known = {each.order.id: each for each in desk.orders}
    for event in events:
        if isinstance(event, e.OrderIssued):
            order, awaiting = event.order, event.order.addressees
        elif isinstance(event, e.OrderAcknowledged) and event.id in known:
            order, awaiting = known[event.id]
            awaiting = tuple(code for code in awaiting if code != event.station)
        else:
            continue
        known[order.id] = order, awaiting
        for track in order.tracks if order.kind == "open" and not awaiting else ():
            closed_at = dict(desk.ordered).get(("close", order.section, track), order.at)
            if not order.late or (taken and closed_at <= order.at):
                yield Fact(facts.is_opened, how=(order.section, track))
