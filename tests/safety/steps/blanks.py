"""Blanks, and the drafts that await a signature."""

from functools import cache

from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from tests.safety.picture import REST
from tests.safety.railway import BY_SIGNALS
from tests.safety.state import REASON, WAIT, Step


def _forms(railway, trip, working, under_block):
    if trip.stop:
        work = {"works_to": railway.spot(trip.stop), "locomotive": "1", "purpose": "работа"}
        yield "DU-64", Form.DU_64, work | {"helps": trip.helps}
        return
    run = {"run": railway.run(trip)} | ({"to_post": "P"} if trip.destination == "P" else {})
    if working == "telephone" or (working == "cab_signalling" and under_block):
        yield "DU-50", Form.DU_50, run
        if trip.banker:
            yield "DU-50 for the banker of", Form.DU_50, run | {"for_banker": True}
    if working == "semi_automatic_block" and under_block:
        yield "DU-52", Form.DU_52, run | {"item": 1}
    if working in BY_SIGNALS and under_block and trip.destination != "P":
        yield "DU-54", Form.DU_54, {"item": 1}
    if working == "time_separation":
        yield "DU-56", Form.DU_56, run
    if working == "written_notices":
        yield "DU-56 «А»", Form.DU_56, run | {"then": NoticeKind.EXPECT_TRAIN}


def _issue(trip, name, form, fields):
    where = {"section": trip.section, "track": trip.track, "station_track": "3"}
    command = c.IssuePermit(station=trip.origin, form=form, train=trip.train, **where, **fields)
    return Step(f"{name} {trip.name}", command, trip=trip)


@cache
def blanks(railway, trip, working, under_block):
    return [_issue(trip, *each) for each in _forms(railway, trip, working, under_block)]


def is_needed(state, helper):
    """Wagons that were left behind do not come in by themselves."""
    rests = (b for b in state.picture.bodies if b.part == REST and b.stands)
    return any((b.trip.train, b.low) == (helper.helps, helper.stop) for b in rests)


def issuing(state, trip):
    railway, working = state.railway, state.working(trip.line)
    if trip.origin in railway.paper or trip.shunting:
        return
    for step in blanks(railway, trip, working, "blanks" in state.scenario.words):
        yield step._replace(settles=True) if trip.helps and is_needed(state, trip) else step
    for other in state.trips if working == "written_notices" and trip.is_plain else ():
        if (other.origin, other.line) == (trip.origin, trip.line) and other.is_plain:
            notice = {"then": NoticeKind.ANOTHER_TRAIN, "next_at": state.now + WAIT}
            if other.train != trip.train:
                name = f"DU-56 «Б» naming {other.train} for"
                yield _issue(trip, name, Form.DU_56, notice | {"next_train": other.train})


def annulment(station, section, permit, form):
    return c.AnnulPermit(
        station=station, section=section, permit=permit, form=form, status="issued", reason=REASON
    )


def annulling(state, trip):
    for paper in state.picture.papers if "annul" in state.scenario.words else ():
        if paper.trip is trip and paper.is_blank:
            command = annulment(trip.origin, trip.section, paper.id, Form(paper.what))
            name = f"annul {paper.what}{' for the banker of' * paper.for_banker} {trip.name}"
            yield Step(name, command, settles=True)


def signing(state):
    for draft in state.desk.drafts:
        where = {"station": draft.station, "section": draft.section}
        if isinstance(draft.kind, Form):
            sign = c.SignPermit(**where, permit=draft.id)
            void = annulment(*where.values(), draft.id, draft.kind)
        else:
            sign = c.SignTelephonogram(**where, telephonogram=draft.id)
            void = c.VoidTelephonogram(**where, telephonogram=draft.id)
        yield Step(f"{draft.station} signs {draft.kind} {draft.train}", sign)
        yield Step(f"{draft.station} voids {draft.kind} {draft.train}", void)
    for station, section, taken in state.desk.to_countersign:
        sign = c.SignTelephonogram(station=station, section=section, telephonogram=taken)
        yield Step(f"{station} countersigns", sign)
