"""Try every step in every state of the real rules, until no new state appears."""

from collections import defaultdict, deque
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from random import Random

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.decide import outcome
from journals.rules.evolve import after
from journals.rules.refusals import Forbidden, Invalid, Refusal
from journals.rules.world import World
from tests.safety import judge, moves, plan, steps
from tests.safety.canonical import canonical
from tests.safety.judge import Unsafe
from tests.safety.picture import Mistake, Picture
from tests.safety.steps import MOST_OPEN, Step

_tokens = count()


@dataclass(frozen=True)
class State:
    world: World
    picture: Picture = Picture()
    now: datetime = plan.START


def _is_listed(section, trip):
    return any(p.train == trip.train and p.departed for p in section.line(trip.track).passages)


def _is_untold(scenario, section, trip):
    """A draft put its last run on record, so «отправился» would now be about that run."""
    line = section.line(trip.track)
    ran = [p for p in line.passages if p.train == trip.train and p.departed and p.by_telephone]
    return trip.origin in scenario.paper and any(not p.has_call("departed") for p in ran)


def _all_steps(scenario, state):
    world, picture, words = state.world, state.picture, scenario.alphabet
    for trip in scenario.trips:
        section = world.stored_section(trip.section)
        working = section.working(trip.track)
        if working == "telephone":
            yield from steps.telephonograms(scenario, trip)
        # A work train's unreported runs would pile up without end.
        if not (trip.stop and _is_listed(section, trip)):
            yield from steps.blanks(scenario, trip, working, state.now)
        elif not picture.is_out(trip.train):
            continue
        moving = moves.of_trip(scenario, picture, trip, working, state.now)
        untold = _is_untold(scenario, section, trip)
        yield from (step for step in moving if not (step.leaves and untold))
    # Whoever ends a total failure first asks the paper neighbour what it has sent (7/15).
    in_touch = not any(body.unseen for body in picture.bodies)
    for section in world.sections(scenario.sections) if in_touch else ():
        yield from steps.orders(scenario, section)
    yield from steps.annulments(scenario, picture)
    yield from steps.drafts(scenario, world)
    yield from moves.take_backs(scenario, picture.mistake) if picture.mistake else ()
    yield from steps.switches(scenario) if "switch" in words and in_touch else ()
    yield from moves.history(scenario, plan.START) if "history" in words else ()
    yield from moves.total_failure(scenario, picture, world) if "outage" in words else ()
    if words & {"outage", "interval"} and picture.just_left:
        yield Step("wait", then=lambda p: replace(p, just_left=frozenset()), waits=True)


def next_steps(scenario, state):
    sections = state.world.sections(scenario.sections)
    answers = [step for section in sections for step in steps.answers(scenario, section)]
    for step in answers:
        if scenario.at_once >= (1 if isinstance(step.command, c.ReadBack) else 2):
            return [step]
    return answers + [
        step
        for step in _all_steps(scenario, state)
        if not (step.trouble and state.picture.troubles >= scenario.troubles)
        and not (len(answers) >= MOST_OPEN and isinstance(step.command, c.WriteTelephonogram))
    ]


def time_of(step, state):
    return plan.START - plan.LONG_AGO if step.yesterday else state.now


def by_the_rules(step, state):
    """The events and the world after the step, or None if it is turned down."""
    station = step.command.station if isinstance(step.command, c.StationCommand) else ""
    actor = plan.OFFICERS.get(station, plan.DISPATCHER)
    ctx = plan.context(actor, time_of(step, state), f"#{next(_tokens)}", late=step.late)
    try:
        events, world = outcome(state.world, step.command, ctx)
    except (Refusal, Invalid, Forbidden):
        return None
    if after(state.world, events) != world:
        raise Unsafe("replaying the events gives another state")
    return events, world


def as_recorded(event):
    names = ("id", "station", "place", "event", "train", "section", "track", "passage", "visit")
    names += ("odd", "at", "errand")
    return c.Recorded(**{name: getattr(event, name) for name in names})


def _mistake(trip, before, now, events):
    recorded = [as_recorded(each) for each in events if isinstance(each, e.MovementRecorded)]
    bodies = tuple(b for b in before.bodies if b.trip.train == trip.train or b not in now.bodies)
    papers = tuple(paper for paper in before.papers if paper not in now.papers)
    return recorded and Mistake(trip, recorded[0], [*recorded, None][1], bodies, papers)


def take(scenario, state, step, perform=by_the_rules):
    """The judged state after a step, or None if the step is turned down."""
    done = perform(step, state) if step.command else ([], state.world)
    if done is None:
        return None
    (events, world), before = done, state.picture
    if step.leaves:
        judge.require_may_leave(scenario, before, state.world, step.leaves)
    picture = step.then(before) if step.then else before
    if step.mistaken:
        picture = replace(picture, mistake=_mistake(step.mistaken, before, picture, events) or None)
    picture = judge.follow_papers(scenario, picture, state.world, events)
    if step.trouble:
        picture = replace(picture, troubles=picture.troubles + 1)
    if not scenario.alphabet & {"outage", "interval"}:
        picture = replace(picture, just_left=frozenset())
    if scenario.paper and isinstance(step.command, c.IssuePermit) and not step.command.train:
        picture = replace(picture, courier=events[0].permit.id)
    judge.require_shown_truly(scenario, picture, world)
    return State(world, picture, state.now + plan.WAIT * step.waits)


@dataclass(frozen=True)
class Explored:
    states: int
    tried: int
    taken: int
    names: frozenset


def _story(trail, number, last=()):
    names = list(last)
    while number:
        number, name = trail[number]
        names.insert(0, name)
    return "; ".join(names)


def _require_way_back(trail, at_rest, sources):
    """Walk backwards from the states at rest; whatever is not reached is a dead end."""
    reached, queue = set(at_rest), list(at_rest)
    while queue:
        for source in sources[queue.pop()] - reached:
            reached.add(source)
            queue.append(source)
    if stuck := [number for number in range(len(trail)) if number not in reached]:
        raise Unsafe(f"no way back to a free, open line after: {_story(trail, stuck[0])}")


def explore(scenario):
    """Breadth first, so that a failure comes with one of the shortest stories that show it."""
    start = State(plan.staffed_world(scenario))
    numbers, trail, queue = {canonical(scenario, start): 0}, [None], deque([(0, start)])
    sources, at_rest, names, tried, taken = defaultdict(set), [], set(), 0, 0
    while queue:
        number, state = queue.popleft()
        if judge.is_at_rest(scenario, state.picture, state.world):
            at_rest.append(number)
        for step in next_steps(scenario, state):
            tried += 1
            try:
                reached = take(scenario, state, step)
            except Exception as error:
                story = _story(trail, number, [step.name])
                raise Unsafe(f"{error!r} after: {story}") from error
            if reached is None:
                continue
            taken += 1
            names.add(step.name)
            target = numbers.setdefault(canonical(scenario, reached), len(trail))
            if target == len(trail):
                trail.append((number, step.name))
                queue.append((target, reached))
            if not step.trouble:
                sources[target].add(number)
    _require_way_back(trail, at_rest, sources)
    return Explored(len(trail), tried, taken, frozenset(names))


def wander(scenario, seed, length):
    """One long history, chosen at random, for an alphabet too large to exhaust."""
    chance, state, story = Random(seed), State(plan.staffed_world(scenario)), []
    for _ in range(length):
        if state.picture.troubles and chance.random() < 0.1:
            state = replace(state, picture=replace(state.picture, troubles=0))
        offered = next_steps(scenario, state)
        for step in chance.sample(offered, len(offered)):
            try:
                reached = take(scenario, state, step)
            except Exception as error:
                raise Unsafe(f"{error!r} after: {'; '.join([*story, step.name])}") from error
            if reached:
                state = reached
                story.append(step.name)
                break
        else:
            raise Unsafe(f"no step is left after: {'; '.join(story)}")
    return story
