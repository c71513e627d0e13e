"""What goes on beside the trains: shifts, changes of set-up, a restore or an outage, the clock."""

from datetime import timedelta

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.checklist import checklist
from journals.rules.doubt import Cause, Doubt
from tests.safety import facts, judge
from tests.safety.facts import Fact
from tests.safety.findings import Formality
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
        return state._replace(
            railway=railway, trips=trips, picture=kept, past=(), vouched=frozenset()
        )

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


def _forgotten(state, events):
    return state._replace(vouched=frozenset())


def _vouching(state, events):
    """No line comes out of doubt on lists that its two ends did not confirm alike."""
    vouched = {(line, station): said for line, station, said in state.vouched}
    for event in events:
        if isinstance(event, e.LineConfirmed):
            line = (event.section, event.track)
            shown = state.screen[line]
            vouched[line, event.station] = (shown.closed, *shown.trains)
    for event in events:
        if isinstance(event, e.LineChanged) and event.line.state != "unknown":
            ends = [key for key in vouched if key[0] == (event.section, event.line.track)]
            said = {vouched.pop(key) for key in ends}
            if len(said) > 1 and not state.picture.past_posts:
                raise Formality("the two ends confirmed different lists")
    return state._replace(vouched=frozenset((*key, said) for key, said in vouched.items()))


def _confirming_lines(state):
    for line, shown in state.screen.items():
        for station in line[0] if shown.state == "unknown" else ():
            if station not in state.railway.paper:
                where = {"station": station, "section": line[0], "track": line[1]}
                command = c.ConfirmLineState(**where, trains=_on_paper(state, line))
                name = f"{station} confirms {line[0]}/{line[1]}"
                yield Step(name, command, then=_vouching, settles=True)


def _confirming_stations(state):
    """An officer confirms a list that agrees with the paper, as the desk shows it."""
    for code in state.railway.places:
        listed = checklist(state.world, state.world.station(code), state.now)
        lines = [(each.section, each.track) for each in listed.lines]
        if listed.awaited and all(_on_paper(state, x) == state.screen[x].trains for x in lines):
            command = c.ConfirmStation(station=code, digest=listed.digest)
            yield Step(f"{code} confirms its list", command, then=_vouching, settles=True)


def recovery(state):
    """What the backup lacks, or the server missed, is what is still unwritten."""
    sections, now = state.railway.sections, state.now
    if "backup" in state.scenario.words:
        cut = c.CutHistory(sections=sections, last_seq=1, backup_taken_at=now)
        yield Step("a backup is restored", cut, then=_forgotten, trouble=True)
    if state.scenario.words & {"backup", "notebook"}:
        yield from _confirming_lines(state)
    if "down" in state.scenario.words:
        doubt = Doubt(cause=Cause.OUTAGE, since=now, noticed_at=now)
        back = c.DoubtRecord(sections=sections, doubt=doubt)
        yield Step("the server is back", back, then=_forgotten, trouble=True)
        if any(shown.state == "unknown" for shown in state.screen.values()):
            yield from _confirming_stations(state)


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
