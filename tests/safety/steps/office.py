"""What goes on beside the trains: shifts, changes of set-up, a restore from backup, the clock."""

from datetime import timedelta

from journals.rules import commands as c
from tests.safety import facts, judge
from tests.safety.facts import Fact
from tests.safety.picture import Picture
from tests.safety.railway import OFFICERS, OPERATOR, RELIEF, legs
from tests.safety.state import DAY, REASON, WAIT, Step

MOST_DAYS = 2


def staffing(state):
    """Each station needs an officer, who knows the paper neighbours' surnames."""
    railway, desk = state.railway, state.desk
    for code in railway.staffed:
        if not desk.officer(code):
            yield Step(f"{code} is staffed", c.TakeDuty(station=code), actor=OFFICERS[code])
        for other in railway.paper:
            apart = (
                "C" in (code, other) and "B" not in (code, other) and not state.picture.past_posts
            )
            if not (apart or (code, other) in desk.neighbours):
                known = {"neighbour": other, "duty_officer": railway.surname(other)}
                command = c.RecordNeighbourShift(station=code, **known)
                yield Step(f"{code} notes who is on duty at {other}", command)


def shifts(state):
    """At A, where two officers take turns and an operator may join either."""
    officer = state.desk.officer("A")
    if "shifts" not in state.scenario.words or "A" not in state.railway.staffed or not officer:
        return
    other, take = OFFICERS["A"] if officer == RELIEF else RELIEF, c.TakeDuty(station="A")
    yield Step("A hands over", c.HandOver(station="A", to=other))
    yield Step("the other officer takes A", take, actor=other)
    yield Step(
        "the other officer takes A, with a reason",
        c.TakeDuty(station="A", irregular=REASON),
        actor=other,
    )
    if ("A", OPERATOR) in state.desk.on_duty:
        yield Step("the operator leaves", c.LeaveDuty(station="A"), actor=OPERATOR)
    else:
        yield Step("the operator joins", take, actor=OPERATOR)
    outage, absurd = c.DeclareOutage(station="A", section="AB"), "someone off duty makes an entry"
    yield Step("the officer off duty declares a failure", outage, actor=other, absurd=absurd)


def _rebuilt(railway):
    def then(state, events):
        picture = state.picture
        kept = Picture(picture.bodies, picture.papers, picture.closed)
        trips = legs(railway, state.scenario.trips)
        return state._replace(railway=railway, trips=trips, picture=kept, past=())

    return then


def set_up(state):
    if not state.scenario.set_ups:
        return
    for railway in (state.scenario.railway, *state.scenario.set_ups):
        if railway != state.railway and not state.unwritten:
            yield Step(
                f"set up as {railway}", railway.definition(), then=_rebuilt(railway), trouble=True
            )


def _on_paper(state, line):
    """What the paper record has on a line: all that is out, and what is not yet reported in."""
    picture = state.picture
    out = [b.trip.train for b in picture.bodies if line in judge.lines_under(state, b)[0]]
    listed = state.screen[line].trains
    return (*listed, *dict.fromkeys(train for train in out if not state.lists(line, train)))


def recovery(state):
    """What the backup lacks is what is still unwritten."""
    if "backup" not in state.scenario.words:
        return
    cut = c.CutHistory(sections=state.railway.sections, last_seq=1, backup_taken_at=state.now)
    yield Step("a backup is restored", cut, trouble=True)
    for line, shown in state.screen.items():
        for station in line[0] if shown.state == "unknown" else ():
            if station not in state.railway.paper:
                where = {"station": station, "section": line[0], "track": line[1]}
                command = c.ConfirmLineState(**where, trains=_on_paper(state, line))
                yield Step(f"{station} confirms {line[0]}/{line[1]}", command, settles=True)


def _later(by):
    return lambda state, events: state._replace(now=state.now + by)


def clock(state):
    words = state.scenario.words
    if words & {"outage", "interval", "minutes"}:
        yield Step("wait", then=_later(WAIT))
    if "minutes" in words:
        yield Step("a minute passes", then=_later(timedelta(minutes=1)))
    if "day" in words and state.now < state.scenario.start + MOST_DAYS * DAY:
        yield Step("a day passes", None, (Fact(facts.a_day_passes),), _later(DAY), trouble=True)
