"""Long random histories in worlds too large to exhaust, each wound down to a free line."""

from collections import Counter
from random import Random
from typing import NamedTuple

from tests.safety import steps
from tests.safety.explorer import NO_WAY_OUT
from tests.safety.findings import Finding, Formality
from tests.safety.steps import agreements, calls, troubles
from tests.safety.take import beginning, is_at_rest, require_replayable, take, tally

LENGTH = 80  # steps taken in one history, before it is wound down
TROUBLE = 0.12  # the chance that a step goes wrong, where it can
LEAST_CHANCE = 0.04  # of trying a step of a kind that is always refused at such a point
MOST_PICKS = 1000  # in one state, before the history is given up
MOST_ROUNDS = 12  # of winding down


class Told(NamedTuple):
    """A step, in a form that finds it again in another history."""

    source: object
    trip: object
    name: str
    plain_name: str


def find(state, told):
    waits = told.source is not steps.compulsory and steps.compulsory(state)
    if waits or (told.trip and told.trip not in state.trips):
        return None
    for step in steps.steps_from(state, told.source, told.trip):
        if step.name == told.plain_name:
            options = (step, *troubles.variants(state, step))
            return next((each for each in options if each.name == told.name), None)
    return None


def _settled(state, source, trip, story):
    """The state after those of one source's settling steps that the rules take."""
    for name in [step.name for step in steps.steps_from(state, source, trip) if step.settles]:
        story.append(Told(source, trip, name, name))
        step = find(state, story[-1])
        reached = step and not step.trouble and take(state, step)
        if not reached:
            story.pop()
            continue
        state = reached
        while state.desk.calls and source is not calls.answering:
            answered = _settled(state, calls.answering, None, story)
            if answered is state:
                break
            state = answered
    return state


def wind_down(state, story):
    """Settle whatever can be settled, round after round. A finding's steps stay in the story."""
    told = len(story)
    require_replayable(state)
    for _ in range(MOST_ROUNDS):
        before = state
        for source in (steps.compulsory, *steps.SETTLING):
            for trip in state.trips if source in steps.OF_A_TRIP else (None,):
                state = _settled(state, source, trip, story)
        if is_at_rest(state):
            return
        if state is before:
            state = _settled(state, agreements.last_resort, None, story)
        if state is before:
            break
    del story[told:]
    held = sorted({"closed" if s.closed else s.state for s in state.screen.values()} - {"free"})
    raise Formality(f"{NO_WAY_OUT}: it stays {' and '.join(held) or 'barred'}", _left(state))


def _left(state):
    lines = (f"{n[0]}/{n[1]} {s.working}: {' '.join(s.trains)}" for n, s in state.screen.items())
    return "; ".join([*lines, *(f"{b.what} {b.trip.name}" for b in state.picture.bodies)])


class Walker:
    """Picks steps at random, but seldom those that have been refused at such a point before."""

    def __init__(self, seed):
        self.chance = Random(seed)
        self.records = {}  # a step at a point → how often it was tried and taken there

    def _picks(self, state, sources, last):
        """Steps to try in this state, until one is taken."""
        chance, known = self.chance, {}
        compulsory, prompt = steps.compulsory(state), steps.prompt(state)
        for _ in range(MOST_PICKS):
            if compulsory:
                source, trip, offered = steps.compulsory, None, compulsory
            elif prompt and chance.random() < 0.9:
                source, trip, offered = calls.answering, None, prompt
            else:
                source, trip = pair = sources[int(chance.random() * len(sources))]
                if chance.random() > steps.RARITY.get(source, 1):
                    continue
                offered = known[pair] if pair in known else steps.steps_from(state, source, trip)
                known[pair] = offered
            if not offered:
                continue
            plain = step = chance.choice(offered)
            point = trip and (state.screen[trip.line].state, last.get(trip.train))
            record = self.records.setdefault((point, step.name), [1, 1])
            if chance.random() > max(record[1] / record[0], LEAST_CHANCE):
                continue
            if chance.random() < TROUBLE and (options := troubles.variants(state, step)):
                step, record = chance.choice(options), [1, 1]
            yield Told(source, trip, step.name, plain.name), step, record

    def history(self, state, story, length=LENGTH, perform=take):
        """The state after a random history, whose steps are added to the story."""
        sources, last = steps.sources(state), {}
        for _ in range(length):
            for told, step, record in self._picks(state, sources, last):
                story.append(told)
                record[0] += 1
                if reached := perform(state, step):
                    break
                story.pop()
            else:
                break
            record[1] += 1
            if told.trip:
                last[told.trip.train] = told.plain_name
            if reached.trips is not state.trips:
                sources = steps.sources(reached)
            state = reached
        return state


def retold(scenario, story, *, wound_down):
    """The finding that this story leads to, if any, and the steps of it that were taken."""
    state, taken = beginning(scenario), []
    try:
        for told in story:
            if step := find(state, told):
                taken.append(told)
                reached = take(state, step)
                state = reached or state
                taken = taken if reached else taken[:-1]
        require_replayable(state)
        if wound_down:
            wind_down(state, [])
    except Finding as finding:
        return finding, taken
    return None, taken


def shrunk(scenario, story, finding):
    """The story without every run of steps that the finding does not need."""
    size, wound_down = max(len(story) // 2, 1), NO_WAY_OUT in finding.kind
    while size:
        before = len(story)
        for start in range(len(story) - size, -1, -max(size // 2, 1)):
            shorter = story[:start] + story[start + size :]
            found, taken = retold(scenario, shorter, wound_down=wound_down)
            if found and found.kind == finding.kind and len(taken) < len(story):
                story, finding = taken, found
        if len(story) == before or size > 4:
            size = size // 2 if size > 4 else size - 1
    return finding, story


def walk(make_scenario, seed, count, wanted=lambda finding: True):
    """Histories until `count` commands have been put to the rules.

    Gives the tally, and for each kind of finding its number and a shortened story.
    """
    walker, spent, found = Walker(seed), Counter(), {}
    while spent["taken"] + spent["refused"] < count:
        scenario, story = make_scenario(walker.chance), []
        state, finding = beginning(scenario), None
        before = tally.copy()
        try:
            wind_down(walker.history(state, story), story)
        except Finding as error:
            finding = error
        spent += tally - before + Counter(histories=1)
        if finding and wanted(finding):
            times, told = found.get(finding.kind, (0, None))
            if not told:
                shown, story = shrunk(scenario, story, finding)
                told = str(shown), str(scenario.railway), [each.name for each in story]
            found[finding.kind] = times + 1, told
    return spent, found
