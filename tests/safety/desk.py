"""The unfinished paperwork that people have before them, kept from the events alone."""

from dataclasses import asdict, replace
from functools import singledispatch
from typing import NamedTuple

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import day_of
from journals.rules.lines import Order, Telephonogram

MOST_MOVEMENTS = 24
FOR_ONE_TRAIN = ("wrong_line", "line_clear", "time_interval", "work_trains_ahead", "shunting")


class Call(NamedTuple):
    sent: Telephonogram
    read_back: bool = False


class Draft(NamedTuple):
    id: str
    station: str
    section: str
    kind: str  # of telephonogram, or the blank's form
    train: str
    text: str
    outlived: bool = False  # the train's request has been given back since


class OpenOrder(NamedTuple):
    order: Order
    awaiting: tuple[str, ...]


class Desk(NamedTuple):
    calls: tuple[Call, ...] = ()  # awaiting «Верно»
    drafts: tuple[Draft, ...] = ()
    to_countersign: tuple[tuple[str, str, str], ...] = ()  # station, section, telephonogram
    orders: tuple[OpenOrder, ...] = ()
    last_order: tuple = (None, 0)  # its day and number
    ordered: tuple = ()  # (("open" or "close", section, track), when it was last so ordered)
    movements: tuple[e.MovementRecorded, ...] = ()  # as corrected, but for those taken back
    asked_back: frozenset = frozenset()
    claims: frozenset = frozenset()  # the lines of which one end has said what is on them
    shunting: frozenset = frozenset()  # (line, station): from the consent to the confirmed end
    on_duty: frozenset = frozenset()  # (station, person)
    neighbours: frozenset = frozenset()  # (station, the neighbour whose surnames it has)

    def officer(self, station):
        here = (p for code, p in self.on_duty if code == station and p.role == "duty_officer")
        return next(here, None)

    def next_order_number(self, at):
        return 1 + (self.last_order[1] if self.last_order[0] == day_of(at) else 0)

    def recorded(self, movement):
        """A movement as the train journal hands it back to the rules."""
        others = [each for each in self.movements if each.id != movement.id]
        run = [each for each in others if movement.passage and each.passage == movement.passage]
        row = {each.event: each for each in others[::-1] if each.visit == movement.visit}
        leaves = movement.event in c.LEAVING
        came = row.get("arrival") if leaves else None
        went = row.get("departure") if movement.event == "arrival" else None
        left = [each.at for each in run if each.event in c.LEAVING and not leaves]
        names = ("id", "station", "place", "event", "train", "section", "track", "passage")
        return c.Recorded(
            **{name: getattr(movement, name) for name in (*names, "visit", "odd", "at", "errand")},
            not_before=max(left, default=None),
            not_after=min((each.at for each in run if leaves), default=None),
            arrived_as=came and _standing(came),
            went_on_at=went and went.at,
        )

    def made_with(self, movement):
        """The other half of a pass, or the train that this one brought in."""
        same = (m for m in self.movements if m.id[:-1] == movement.id[:-1] and m is not movement)
        return next((self.recorded(m) for m in same if m.passing or m.brought_in_by), None)


def _standing(came):
    return c.Standing(
        train=came.train,
        visit=came.visit,
        since=came.at,
        station_track=came.station_track,
        from_section=came.section,
        particulars=came.particulars,
    )


def _without(row, unwanted):
    return tuple(each for each in row if not unwanted(each))


@singledispatch
def noted(event, desk):
    return desk


@noted.register
def _(event: e.TelephonogramDrafted, desk):
    said = event.telephonogram
    draft = Draft(said.id, event.station, event.section, said.kind, said.train, said.text)
    return desk._replace(drafts=(*desk.drafts, draft))


@noted.register
def _(event: e.PermitDrafted, desk):
    blank, printed = event.permit, event.permit.facts
    draft = Draft(blank.id, event.station, event.section, printed.form, printed.train, blank.text)
    return desk._replace(drafts=(*desk.drafts, draft))


@noted.register
def _(event: e.TelephonogramVoided | e.PermitDraftAnnulled, desk):
    return desk._replace(drafts=_without(desk.drafts, lambda each: each.id == event.id))


@noted.register
def _(event: e.PermitIssued, desk):
    return desk._replace(drafts=_without(desk.drafts, lambda each: each.id == event.permit.id))


@noted.register
def _(event: e.TelephonogramSent, desk):
    said, drafts = event.telephonogram, desk.drafts
    if said.kind == "cancelled" and not (said.late or said.irregular):
        its = (said.train, said.section)
        drafts = [d._replace(outlived=True) if (d.train, d.section) == its else d for d in drafts]
    drafts = _without(drafts, lambda each: each.id == said.id)
    if said.kind == "shunting_consent" and not (said.late or said.irregular):
        desk = desk._replace(shunting=desk.shunting | {((said.section, said.track), said.receiver)})
    return desk._replace(calls=(*desk.calls, Call(said)), drafts=drafts)


@noted.register
def _(event: e.TelephonogramReadBack, desk):
    calls = tuple(
        Call(each.sent, True) if each.sent.id == event.id else each for each in desk.calls
    )
    taken = ((event.station, event.section, event.id),) * (event.by.role == "operator")
    return desk._replace(calls=calls, to_countersign=desk.to_countersign + taken)


@noted.register
def _(event: e.TelephonogramCountersigned, desk):
    return desk._replace(to_countersign=_without(desk.to_countersign, lambda t: t[2] == event.id))


@noted.register
def _(event: e.TelephonogramConfirmed, desk):
    for said, _ in desk.calls:
        if (said.id, said.kind) == (event.id, "shunting_ended") and not said.late:
            over = ((said.section, said.track), said.sender)
            desk = desk._replace(shunting=desk.shunting - {over})
    return desk._replace(calls=_without(desk.calls, lambda each: each.sent.id == event.id))


def _with_orders(desk, orders):
    is_done = lambda o: not o.awaiting and (o.order.late or o.order.kind not in FOR_ONE_TRAIN)  # noqa: E731
    return desk._replace(orders=_without(orders, is_done))


@noted.register
def _(event: e.OrderIssued, desk):
    order = event.order
    if not order.late:
        desk = desk._replace(last_order=(day_of(order.at), order.number))
    if order.kind in ("open", "close"):
        lines = {(order.kind, order.section, track): order.at for track in order.tracks}
        latest = sorted([*desk.ordered, *lines.items()], key=lambda each: each[1])
        desk = desk._replace(ordered=tuple(dict(latest).items()))
    return _with_orders(desk, (*desk.orders, OpenOrder(order, order.addressees)))


@noted.register
def _(event: e.OrderAcknowledged, desk):
    orders = [
        OpenOrder(
            order, _without(awaiting, event.station.__eq__) if order.id == event.id else awaiting
        )
        for order, awaiting in desk.orders
    ]
    return _with_orders(desk, orders)


@noted.register
def _(event: e.OrderCancelled | e.OrderServed, desk):
    return desk._replace(orders=_without(desk.orders, lambda each: each.order.id == event.id))


@noted.register
def _(event: e.OrderRevived, desk):
    return _with_orders(desk, (*desk.orders, OpenOrder(event.order.order, ())))


@noted.register
def _(event: e.LineClosed, desk):
    def is_over(each):
        order = each.order
        here = (order.section, order.tracks) == (event.section, (event.track,))
        return here and order.kind == "work_trains_ahead"

    return desk._replace(orders=_without(desk.orders, is_over))


@noted.register
def _(event: e.MovementRecorded, desk):
    return desk._replace(movements=(*desk.movements[1 - MOST_MOVEMENTS :], event))


@noted.register
def _(event: e.MovementCorrected, desk):
    given = asdict(event.changes) | {"at": event.changes.time}
    new = {name: given[name] for name in ("train", "at", "station_track") if given[name]}
    row = (replace(m, **new) if m.id == event.movement.id else m for m in desk.movements)
    return desk._replace(movements=tuple(row))


@noted.register
def _(event: e.TakeBackAsked, desk):
    return desk._replace(asked_back=desk.asked_back | {event.movement.id})


@noted.register
def _(event: e.MovementTakenBack, desk):
    gone = event.movement.id
    movements = _without(desk.movements, lambda each: each.id == gone)
    return desk._replace(movements=movements, asked_back=desk.asked_back - {gone})


@noted.register
def _(event: e.ShiftTaken, desk):
    return desk._replace(on_duty=desk.on_duty | {(event.station, event.person)})


@noted.register
def _(event: e.NeighbourShiftRecorded, desk):
    return desk._replace(neighbours=desk.neighbours | {(event.station, event.neighbour)})


@noted.register
def _(event: e.ShiftEnded, desk):
    return desk._replace(on_duty=desk.on_duty - {(event.station, event.person)})


@noted.register
def _(event: e.LineStateClaimed, desk):
    return desk._replace(claims=desk.claims | {(event.section, event.track)})


@noted.register
def _(event: e.LineStateAgreed, desk):
    line = (event.section, event.track)
    shunting = frozenset(each for each in desk.shunting if each[0] != line)
    return desk._replace(claims=desk.claims - {line}, shunting=shunting)
