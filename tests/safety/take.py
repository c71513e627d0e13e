"""Taking one step: the real rules answer, the picture follows, and the judge looks at both."""

from collections import Counter
from dataclasses import replace
from traceback import extract_tb

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.decide import outcome
from journals.rules.evolve import after
from journals.rules.movements.replay import reproduces
from journals.rules.refusals import Forbidden, Invalid, Refusal
from journals.rules.world import World
from tests.safety import facts, judge, papers, past
from tests.safety.desk import noted
from tests.safety.findings import Formality
from tests.safety.numbers import number, written
from tests.safety.past import Moment, Untrue
from tests.safety.railway import ADMIN, BY_TIME, DISPATCHER, NAMES, legs
from tests.safety.state import DAY, REASON, WAIT, State, Step
from tests.safety.steps.office import staffing

STATIONS = frozenset(NAMES)
TURNED_DOWN = (Refusal, Invalid, Forbidden)
tally = Counter()  # the commands that this process has put to the rules: "taken" and "refused"


def actor_of(state, step):
    if step.actor:
        return step.actor
    if isinstance(step.command, c.StationCommand):
        staffed = step.command.station not in state.railway.unstaffed
        return (staffed and state.desk.officer(step.command.station)) or DISPATCHER
    return (
        ADMIN
        if isinstance(step.command, c.DefineNetwork | c.CutHistory | c.DoubtRecord)
        else DISPATCHER
    )


def by_the_rules(state, step):
    """The events and the rules' state after the command. Raises if it is turned down."""
    ctx = c.Context(
        actor=actor_of(state, step),
        stations=STATIONS,
        at=step.at or state.now,
        token=f"#{state.steps}.",
        late=step.late,
    )
    try:
        events, world = outcome(state.world, step.command, ctx)
    except TURNED_DOWN:
        tally["refused"] += 1
        raise
    except Exception as error:
        where = extract_tb(error.__traceback__)[-1].name
        raise Formality(f"{type(error).__name__} in {where}", str(error)) from error
    tally["taken"] += 1
    if after(state.world, events) != world:
        raise Formality("replaying the events gives another state")
    return events, world


def require_one_exclusive(state):
    """The database would refuse the second."""
    for section in state.world.sections(state.railway.sections):
        for line in section.lines:
            if len(line.passages) > 1 and sum(each.exclusive for each in line.passages) > 1:
                raise Formality("a line has two exclusive passages")


def screen_of(state, before):
    screen = {}
    for line in state.railway.lines:
        section = state.world.stored_section(line[0])
        same = line in before.screen and section is before.world.find_section(line[0])
        screen[line] = before.screen[line] if same else section.summary(line[1])
    return screen


def beginning(scenario, perform=by_the_rules):
    railway = scenario.railway
    trips, long_ago = legs(railway, scenario.trips), scenario.start - 2 * DAY
    state = State(scenario, railway, trips, long_ago, World(whole=True), {})
    state = take(state, Step("", railway.definition()), perform)
    while step := next(staffing(state), None):
        state = take(state, step, perform)
    return state._replace(now=scenario.start)


def _answer(state, step, perform):
    """The step as it was taken, its events and the rules' state; or None if it was not."""
    if step.command is None:
        return step, [], state.world
    try:
        return step, *perform(state, step)
    except TURNED_DOWN as refusal:
        if step.insists and getattr(step.command, "irregular", REASON) != REASON:
            reasoned = step._replace(command=replace(step.command, irregular=REASON))
            return _answer(state, reasoned, perform)
        if step.insists:
            what = getattr(step.command, "event", type(step.command).__name__)
            code = getattr(refusal, "code", type(refusal).__name__)
            raise Formality(f"a true {what} cannot be recorded: {code}", str(refusal)) from None
        if isinstance(refusal, Refusal) and step.facts and step.facts[0].does is facts.leaves:
            judge.require_not_needless(state, step.facts[0].trip, refusal)
        return None


def _with_entries(step, events):
    """The step's facts, each with the movement that records it."""
    made = [event for event in events if isinstance(event, e.MovementRecorded)]
    station = getattr(step.command, "station", "") if events else ""
    for fact in step.facts:
        its = [m for m in made if fact.trip and number(m.train) == number(fact.trip.train)]
        if len(its) > 1:
            its = [m for m in its if (m.event in c.LEAVING) == (fact.does is facts.leaves)]
        on_record = its or fact.does is facts.stops
        yield fact._replace(entry=its[0].id if its else "", by=station if on_record else "")


def _judge_fact(state, picture, step, fact):
    command = step.command
    if fact.does is facts.is_given:
        judge.require_may_be_given(state, picture, fact.how)
    elif fact.does is facts.leaves and command and not command.irregular:
        own = isinstance(command, c.RecordMovement) and not command.reported_from
        judge.require_may_leave(state, picture, fact.trip, command.station_track if own else None)


def _happened(state, step, events):
    """The past and the picture after the step's own facts and those read off its events."""
    picture, moments = state.picture, state.past
    if step.trip:
        state = state._replace(trips=(step.trip, *state.trips))
    read = [fact for event in events for fact in papers.read(event, state)]
    for fact in (*_with_entries(step, events), *read, *papers.of_orders(events, state.desk)):
        _judge_fact(state, picture, step, fact)
        timed = fact._replace(at=state.now)
        before, picture = picture, timed.on(state.railway, picture)
        # These may change nothing now, and yet tell once the past is redrawn.
        if picture != before or fact.does in (facts.is_withdrawn, facts.has_arrived):
            moments += (Moment(before, timed),)
    return moments, picture


def _amended(state, events):
    amended = {}
    for event in events:
        if isinstance(event, e.MovementTakenBack):
            amended[event.movement.id] = None
        elif isinstance(event, e.MovementCorrected) and (event.changes.train or event.changes.time):
            fact = past.fact_of(state.past, event.movement.id)
            amended[event.movement.id] = fact and past.corrected(fact, event.changes, state.trips)
    return amended


def require_replayable(state):
    """The facts that the rules keep for corrections lead to the lines as they are."""
    if state.scenario.set_ups and state.troubles > 1:
        return  # a track that is removed and laid again has forgotten its last trains
    if not all(reproduces(state.world, code) for code in state.railway.sections):
        raise Formality("replaying the facts kept gives other lines")


def _overtakes(state, untrue):
    """A paper post tells of trains in any order, so one passing it proves nothing of another."""
    at_post = state.railway.post and "B" in state.railway.outside
    return at_post and untrue.against.does is facts.leaves and untrue.is_blocked


def _redrawn(state, step, amended):
    """None if the amendment is untrue: the history ends there, as nothing is promised of it."""
    try:
        moments, picture = past.redrawn(state.railway, state.past, amended)
    except Untrue as untrue:
        witness = untrue.against.by if untrue.against else ""
        is_contested = witness not in ("", step.command.station) and not _overtakes(state, untrue)
        if isinstance(step.command, c.TakeBackMovement) and is_contested:
            judge.require_shown_truly(state)
        return None
    redrawn = state._replace(past=moments, picture=picture)
    judge.require_blanks_stopped(redrawn, state)
    return redrawn


def _is_out_of_turn(event):
    """It can be the first news of a train that the blanks in force took no account of."""
    if isinstance(event, e.MovementRecorded | e.HelpRequested):
        return event.late or event.irregular
    return isinstance(event, e.LineConfirmed)


def _require_blanks_heed(state, before, events):
    unseen = lambda each: sum(body.unseen for body in each.picture.bodies)  # noqa: E731
    if not state.slip and (any(map(_is_out_of_turn, events)) or unseen(state) < unseen(before)):
        judge.require_blanks_stopped(state, before)


def _cut_off(state, desk, events):
    """What was not confirmed before the telephone died never will be."""
    for event in events:
        if isinstance(event, e.OutageDeclared):
            dead = state.railway.sections if state.picture.past_posts else (event.section,)
            desk = desk._replace(calls=tuple(c for c in desk.calls if c.sent.section not in dead))
        if isinstance(event, e.WorkingChanged) and state.railway.post:
            near = (c for c in desk.calls if {c.sent.sender, c.sent.receiver} != {"A", "C"})
            desk = desk._replace(calls=tuple(near))
    return desk


def take(state, step, perform=by_the_rules):
    """The judged state after a step, or None if there is none. Raises a Finding."""
    if step.command and (state.renumbered or state.scenario.has_namesakes):
        out = [each.trip.train for each in state.picture.bodies + state.picture.papers]
        step = step._replace(command=written(step.command, state.renumbered, out))
    if step.waits:
        state = state._replace(now=state.now + WAIT)
    answer = _answer(state, step, perform)
    if answer is None:
        return None
    step, events, world = answer
    if step.absurd:
        raise Formality(step.absurd)
    judge.require_signed_as_written(state, actor_of(state, step), events)
    judge.require_ordered_today(state, events)
    judge.require_may_shunt(state, events)
    (moments, picture), desk = _happened(state, step, events), state.desk
    for event in events:
        desk = noted(event, desk)
    new = state._replace(
        world=world,
        picture=picture,
        past=moments[-state.scenario.memory :],
        troubles=state.troubles + step.trouble,
        steps=state.steps + 1,
    )
    new = new._replace(desk=_cut_off(new, desk, events))
    new = step.then(new, events) if step.then else new
    new = new._replace(screen=screen_of(new, state))
    if any(getattr(event, "text_only", False) for event in events):
        require_replayable(state)
    require_one_exclusive(new)
    _require_blanks_heed(new, state, events)
    if not state.slip and (amended := _amended(state, events)):
        new = _redrawn(new, step, amended)
        if new and any(getattr(event, "text_only", False) for event in events):
            # With no replay a blank stays spent, and no train can leave on it.
            spent = set(new.picture.papers) - set(picture.papers)
            new = new._replace(picture=new.picture.without_papers(spent.__contains__))
    if new and not new.slip:
        judge.require_shown_truly(new)
    return new


def is_at_rest(state):
    """Nothing is out or promised, and every line is free, open and ready for the next train."""
    picture = state.picture
    if picture.bodies or picture.papers or state.unwritten or state.slip or state.desk.calls:
        return False
    is_ready = lambda s: s.state == "free" and not s.closed and s.working not in BY_TIME  # noqa: E731
    return all(map(is_ready, state.screen.values())) and not any(
        _is_pending(state, line) for line in state.screen
    )


def _is_pending(state, line):
    """No summary shows a change of working that is half agreed, but any blank is refused for it."""
    section, track = line
    for station in state.railway.keepers(section)[:1]:
        where = {"station": station, "section": section, "track": track, "station_track": "3"}
        try:
            by_the_rules(state, Step("", c.IssuePermit(form=c.Form.DU_55, **where)))
        except TURNED_DOWN as refusal:
            return getattr(refusal, "code", "") == "order_pending"
    return False
