"""Every step that people could try next, whether or not the rules will take it.

Officers ask for anything at any time, but do not lie: they record as moving only what can move.
The words that a scenario's `steps` may hold:

    cancel, annul, return    give a consent back; annul a blank; draw a train back
    joined, switch           «прибыл. Могу ли…»; change the working between the stations
    close, working, single   orders: close and open; change the working; single-line rules
    wrong, clear, interval   orders for one train
    behind, revoke           open behind work trains; cancel an order
    blanks, radio            ДУ-50, ДУ-52 or ДУ-54 under a block; leave by radio order
    outage, split            total failure; an incomplete arrival
    silent                   a paper neighbour does not report an arrival
    draft, irregular, mistake    the troubles, counted against the scenario's bound
    slip                     record the arrival of a train that is not on the line
    history, late            yesterday's run of the first train; late papers for today's runs
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.lines import OrderKind
from journals.rules.passages import Kind
from tests.safety.picture import CONSENT, ORDER
from tests.safety.plan import SURNAMES, WAIT, Trip

MOST_OPEN = 2  # telephonograms awaiting «Верно», and orders still open, on one section
REASON = "так было"


@dataclass(frozen=True)
class Step:
    """Without a command, something happens that the journal does not hear of."""

    name: str
    command: c.Command | None = None
    then: Callable | None = None  # what it does to the picture
    leaves: Trip | None = None
    trouble: bool = False
    mistaken: Trip | None = None
    late: bool = False
    yesterday: bool = False
    waits: bool = False


def heard(sender):
    return c.Incoming(number=1, signed_by=SURNAMES[sender])


def said(scenario, kind, sender, receiver, **fields):
    """A telephonogram, written down at whichever end works in the system."""
    if sender in scenario.paper:
        fields |= {"station": receiver, "incoming": heard(sender)}
    else:
        fields |= {"station": sender}
    if scenario.siding:
        fields["party"] = sender if sender in scenario.paper else receiver
    return c.WriteTelephonogram(kind=kind, **fields)


def about(scenario, trip, kind, sender, receiver, **fields):
    where = {"section": trip.section, "track": trip.track, "train": trip.train}
    return said(scenario, kind, sender, receiver, **where, **fields)


def siding_fields(scenario, trip):
    if scenario.siding and trip.destination == "C":
        return {"to_post": "C"}
    return {"towards": trip.destination} if scenario.siding and trip.origin == "C" else {}


def parties(scenario, trip):
    """Whom the origin talks to: the destination, and at a siding the third party too."""
    if scenario.siding and "C" in (trip.origin, trip.destination):
        return [code for code in "ABC" if code != trip.origin]
    return [trip.destination]


def with_variants(scenario, step):
    """The step itself, and as a draft, as a late paper, or heard against the rules."""
    yield step
    command, words = step.command, scenario.alphabet
    grants = isinstance(command, c.IssuePermit) or command.kind is Kind.CONSENT
    if "draft" in words:
        yield replace(
            step, name=f"draft {step.name}", command=replace(command, draft=True), trouble=True
        )
    if "late" in words and grants:
        yield replace(step, name=f"late {step.name}", late=True, trouble=True)
    if "irregular" in words and getattr(command, "incoming", None):
        irregular = replace(command, irregular=REASON)
        yield replace(step, name=f"irregular {step.name}", command=irregular, trouble=True)


def _agreeing(scenario, trip, other):
    origin, end = trip.origin, trip.destination
    yield "request", Kind.REQUEST, origin, other, {"run": trip.run, **siding_fields(scenario, trip)}
    if trip.follower:
        follower = c.Follower(train=trip.follower, minutes=10)
        yield "request pair", Kind.REQUEST, origin, other, {"follower": follower}
    yield "consent", Kind.CONSENT, other, origin, {}
    if other != end:
        yield "consent", Kind.CONSENT, other, end, {}
    if "cancel" in scenario.alphabet:
        yield "cancel", Kind.CANCELLED, origin, other, {}


def _calls(scenario, trip):
    words, origin, end = scenario.alphabet, trip.origin, trip.destination
    for other in parties(scenario, trip):
        yield from () if trip.stop else _agreeing(scenario, trip, other)
        # A paper neighbour's reports are movements too, so moves.py makes those.
        if origin not in scenario.paper:
            yield "departed", Kind.DEPARTED, origin, other, {}
            yield "returned", Kind.RETURNED, origin, other, {}
            if trip.run.banker_km:
                yield "banker returned", Kind.BANKER_RETURNED, origin, other, {}
        if end not in scenario.paper:
            yield "arrived", Kind.ARRIVED, end, origin if other == end else other, {}
    for opposing in scenario.trips if "joined" in words and end not in scenario.paper else ():
        if (opposing.origin, opposing.track) == (end, trip.track) and opposing.is_plain:
            joined = {"then_request": opposing.train}
            yield f"arrived asking {opposing.train}", Kind.ARRIVED, end, origin, joined


@cache
def telephonograms(scenario, trip):
    steps = []
    for name, kind, sender, receiver, fields in () if trip.shunting else _calls(scenario, trip):
        command = about(scenario, trip, kind, sender, receiver, **fields)
        step = Step(f"{sender}>{receiver} {name} {trip.name}", command)
        steps += with_variants(scenario, step)
    return steps


def _forms(scenario, trip, working):
    if trip.stop:
        work = {"works_to": trip.stop, "helps": trip.helps, "locomotive": "1", "purpose": "работа"}
        yield "DU-64", Form.DU_64, work
        return
    run, block = {"run": trip.run}, "blanks" in scenario.alphabet
    if working == "telephone" or (working == "cab_signalling" and block):
        to_post = {"to_post": "C"} if scenario.siding and trip.destination == "C" else {}
        yield "DU-50", Form.DU_50, run | to_post
        if trip.run.banker_km:
            yield "DU-50 banker", Form.DU_50, run | {"for_banker": True}
    if working == "semi_automatic_block" and block:
        yield "DU-52", Form.DU_52, run | {"item": 1}
    if working in ("automatic_block", "cab_signalling") and block:
        yield "DU-54", Form.DU_54, {"item": 1}
    if working == "time_separation":
        yield "DU-56", Form.DU_56, run
    if working == "written_notices":
        yield "DU-56 А", Form.DU_56, run | {"then": NoticeKind.EXPECT_TRAIN}


@cache
def blanks(scenario, trip, working, now):
    if trip.origin in scenario.paper or trip.shunting:
        return []
    forms = list(_forms(scenario, trip, working))
    for other in scenario.trips if working == "written_notices" and not trip.stop else ():
        if other.origin == trip.origin and other.train != trip.train and not other.stop:
            notice = {"then": NoticeKind.ANOTHER_TRAIN, "next_train": other.train, "run": trip.run}
            notice["next_at"] = now + WAIT
            forms.append((f"DU-56 Б then {other.train}", Form.DU_56, notice))
    where = {"section": trip.section, "track": trip.track, "station_track": "3"}
    steps = []
    for name, form, fields in forms:
        command = c.IssuePermit(station=trip.origin, form=form, train=trip.train, **where, **fields)
        steps += with_variants(scenario, Step(f"{name} {trip.name}", command))
    return steps


def annulments(scenario, picture):
    for paper in picture.papers if "annul" in scenario.alphabet else ():
        if paper.form not in (CONSENT, ORDER):
            trip = paper.trip
            command = annulment(trip.origin, trip.section, paper.id, Form(paper.form))
            yield Step(f"annul {paper.form} {trip.name}{' banker' * paper.for_banker}", command)


def annulment(station, section, permit, form):
    return c.AnnulPermit(
        station=station, section=section, permit=permit, form=form, status="issued", reason=REASON
    )


def drafts(scenario, world):
    for code in scenario.places:
        for draft in world.station(code).drafts:
            where = {"station": code, "section": (draft.permit or draft.telephonogram).section}
            if draft.permit:
                yield Step(f"{code} signs", c.SignPermit(**where, permit=draft.id))
                yield Step(f"{code} voids", annulment(*where.values(), draft.id, draft.permit.form))
            else:
                yield Step(f"{code} signs", c.SignTelephonogram(**where, telephonogram=draft.id))
                yield Step(f"{code} voids", c.VoidTelephonogram(**where, telephonogram=draft.id))


def answers(scenario, section):
    """The read-back or the «Верно» that each open telephonogram waits for."""
    for each in section.telephonograms:
        sent = each.telephonogram
        which = {"section": section.code, "telephonogram": sent.id}
        name = f"{sent.kind} {sent.train}".strip()
        if sent.receiver in scenario.paper or each.read_back:
            by = "" if each.read_back else SURNAMES[sent.receiver]
            confirm = c.ConfirmTelephonogram(station=sent.sender, received_by=by, **which)
            yield Step(f"{sent.sender} confirms {name}", confirm)
        else:
            yield Step(f"{sent.receiver} reads {name}", c.ReadBack(station=sent.receiver, **which))


def _orders(scenario, section):
    words = scenario.alphabet
    last = {"track": scenario.tracks}
    if "close" in words:
        yield "close", OrderKind.CLOSE, last
        yield "open", OrderKind.OPEN, last
    if "behind" in words:
        yield "open behind", OrderKind.OPEN, last | {"behind_work_trains": True}
    if "working" in words:
        yield "telephone", OrderKind.TELEPHONE_WORKING, {}
    if "single" in words:
        yield "single", OrderKind.TELEPHONE_WORKING, {"track": 1, "single_line_rules": True}
    if words & {"working", "single", "outage"}:
        yield "restore", OrderKind.RESTORE_WORKING, {}
    yield from _orders_for_trains(scenario, section)


def _orders_for_trains(scenario, section):
    words = scenario.alphabet
    for trip in scenario.trips:
        its = {"track": trip.track, "train": trip.train, "station": trip.origin}
        if trip.section != section or trip.stop or trip.shunting:
            continue
        if "wrong" in words and trip.odd != (trip.track == 1):
            yield f"wrong line {trip.train}", OrderKind.WRONG_LINE, its
        if "clear" in words:
            yield f"line clear {trip.name}", OrderKind.LINE_CLEAR, its
        if "interval" in words and trip.follower:
            yield f"interval {trip.train}", OrderKind.TIME_INTERVAL, its


def _as_given(scenario, command):
    """Beside a paper neighbour there is no dispatcher on the system: orders come by telephone."""
    if not scenario.paper or scenario.post:
        return command
    station = next(code for code in scenario.ends if code not in scenario.paper)
    field = "order" if isinstance(command, c.IssueOrder) else "cancels"
    incoming = c.Incoming(number=1, signed_by="Волков")
    return c.ReceiveOrder(station=station, incoming=incoming, **{field: command})


@cache
def new_orders(scenario, section):
    return [
        Step(
            f"order {name}{' on BC' * (section == 'BC')}",
            _as_given(scenario, c.IssueOrder(kind=kind, section=section, **fields)),
        )
        for name, kind, fields in _orders(scenario, section)
    ]


def orders(scenario, section):
    # The notice of a cancellation is an order of free text, which changes nothing.
    live = [each for each in section.orders if each.order.kind is not OrderKind.FREE_TEXT]
    if len(live) < MOST_OPEN:
        yield from new_orders(scenario, section.code)
    for each in live:
        which, name = {"order": each.order.id, "section": section.code}, each.order.kind
        for code in each.awaiting:
            yield Step(f"{code} acknowledges {name}", c.AcknowledgeOrder(station=code, **which))
        if "revoke" in scenario.alphabet:
            command = _as_given(scenario, c.CancelOrder(**which))
            yield Step(f"revoke {name} {each.order.train}".strip(), command)


@cache
def switches(scenario):
    kinds = (Kind.SWITCH, Kind.SWITCH_AGREED, Kind.RESTORE, Kind.RESTORE_AGREED)
    staffs = 4 if scenario.signalling == "electric_staff" else None
    return [
        Step(
            f"{one}>{other} {kind}",
            said(scenario, kind, one, other, section="AB", track=1, staffs=staffs),
        )
        for kind in (*kinds, Kind.CHANGE_WITHDRAWN)
        for one, other in ("AB", "BA")
    ]
