"""Obstructions, shunting on a warrant, and a pair of trains on the two parts of one staff."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules.blank_facts import Form
from journals.rules.kinds import Kind
from journals.rules.passages import Run
from tests.safety import facts
from tests.safety.facts import Fact
from tests.safety.judge import PAIR_MINUTES
from tests.safety.picture import CONSENT, Paper, reach
from tests.safety.state import REASON, WAIT, Step
from tests.safety.steps.calls import MOST_OPEN, said
from tests.safety.steps.entries import usual
from tests.safety.steps.moves import obstacle


def _obstructed(obstructions):
    return lambda later, events: later._replace(obstructions=obstructions)


def obstructing(state):
    """What an officer has said is taken as true, whatever the journal makes of it."""
    if "obstruct" not in state.scenario.words:
        return
    railway = state.railway
    for section, track in railway.lines:
        for station in [s for s in railway.keepers(section) if s != "B" or not railway.post]:
            sections = railway.sections if railway.post else (section,)
            own = frozenset(((code, track), station) for code in sections)
            where = {"station": station, "section": section, "track": track, "reason": REASON}
            name = f"{station} on {section}/{track}"
            if own & state.obstructions:
                then = _obstructed(state.obstructions - own)
                yield Step(f"{name} lifts", c.LiftObstruction(**where), then=then, settles=True)
            elif not state.obstructions:
                then, command = _obstructed(state.obstructions | own), c.ReportObstruction(**where)
                step = Step(f"{name} obstructs", command, then=then, insists=True)
                yield step
                if "late" in state.scenario.words:
                    yield step._replace(name=f"late: {step.name}", at=state.now - WAIT, late=True)


def shunting(state, trip):
    if not (trip.shunting and "warrant" in state.scenario.words):
        return
    railway, here, there = state.railway, trip.origin, trip.destination
    where = {"section": trip.section, "track": trip.track}
    calls = [(Kind.SHUNTING_REQUEST, here, there), (Kind.SHUNTING_CONSENT, there, here)]
    if not (state.picture.body(trip) or state.is_unwritten(trip.train)):
        calls.append((Kind.SHUNTING_ENDED, here, there))
    for kind, sender, receiver in calls if len(state.desk.calls) < MOST_OPEN else ():
        if command := said(railway, kind, sender, receiver, **where):
            yield Step(f"{sender}>{receiver} {kind}", command, settles=kind is Kind.SHUNTING_ENDED)
    if here in railway.staffed:
        run = Run(to_km=railway.km(reach(trip)[trip.odd]))
        stated = {"train": trip.train, "station_track": "3", "run": run, "shunting": True}
        command = c.IssuePermit(station=here, form=Form.DU_50, **where, **stated)
        yield Step(f"DU-50 {trip.name}", command, trip=trip)


def _promised(trip):
    return Fact(facts.is_given, trip, Paper(trip, CONSENT, *reach(trip), paired=True))


def following_by_staff(state, trip):
    by_staff = state.working(trip.line) == "electric_staff" and trip.origin in state.railway.staffed
    if not (by_staff and "interval" in state.scenario.words):
        return
    picture, its = state.picture, (trip.follower, trip.origin, trip.line)
    if any(paper.paired for paper in picture.papers_of(trip)):
        command = c.NoteDelay(station=trip.origin, section=trip.section, train=trip.train)
        held = (Fact(facts.will_not_run, trip, (CONSENT,)),)
        yield Step(f"{trip.name} does not follow", command, held, settles=True)
    for second in (t for t in state.trips if (t.train, t.origin, t.line) == its):
        happening = (_promised(trip), _promised(second), Fact(facts.leaves, trip))
        known = picture.train(second.train) or picture.papers_of(trip) or state.unwritten
        if not (known or obstacle(state, happening)):
            ((_, departure),) = usual(state, trip, "departure")
            follower = c.Follower(train=second.train, minutes=PAIR_MINUTES)
            command = replace(departure, follower=follower)
            yield Step(f"{trip.name} leaves ahead of {second.name}", command, happening)
