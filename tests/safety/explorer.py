"""Try every step in every state of the real rules, until no new state appears."""

from collections import defaultdict, deque
from typing import NamedTuple

from tests.safety import steps
from tests.safety.canonical import canonical
from tests.safety.findings import Finding, Formality
from tests.safety.take import beginning, is_at_rest, take

NO_WAY_OUT = "no truthful way leads to a free, open line"


class Explored(NamedTuple):
    states: int
    names: frozenset  # of the steps that were taken
    findings: dict  # kind → the finding, and one of the shortest stories that show it


def outcomes(state):
    """Each step that leads somewhere, with the state or the finding that it leads to."""

    def tried(offered):
        for step in offered:
            try:
                if reached := take(state, step):
                    yield step, reached
            except Finding as finding:
                yield step, finding

    if compulsory := steps.compulsory(state):
        return tried(compulsory)
    prompt = steps.prompt(state)
    varied = [each for step in prompt for each in steps.troubles.variants(state, step)]
    return list(tried(prompt + varied)) or tried(steps.every_step(state))


def _story(trail, number):
    names = []
    while number:
        number, name = trail[number]
        names.insert(0, name)
    return names


def _dead_ends(count, at_rest, sources):
    """Walk backwards from the states at rest; whatever is not reached is a dead end."""
    reached, queue = set(at_rest), list(at_rest)
    while queue:
        for source in sources[queue.pop()] - reached:
            reached.add(source)
            queue.append(source)
    return [number for number in range(count) if number not in reached]


def explore(scenario, until=lambda finding: False):
    """Breadth first. A history ends at a finding, and the search at one that `until` accepts."""
    start = beginning(scenario)
    numbers, trail, queue = {canonical(start): 0}, [None], deque([(0, start)])
    sources, ends, names, findings = defaultdict(set), [], set(), {}
    while queue:
        number, state = queue.popleft()
        if is_at_rest(state):
            ends.append(number)
        for step, reached in outcomes(state):
            if isinstance(reached, Finding):
                findings.setdefault(reached.kind, (reached, [*_story(trail, number), step.name]))
                if until(reached):
                    return Explored(len(trail), frozenset(names), findings)
                ends.append(number)  # whether there is a way out past a finding is not known
                continue
            names.add(step.name)
            target = numbers.setdefault(canonical(reached), len(trail))
            if target == len(trail):
                trail.append((number, step.name))
                queue.append((target, reached))
            if not step.trouble:
                sources[target].add(number)
    for number in _dead_ends(len(trail), ends, sources)[:1]:
        finding = Formality(NO_WAY_OUT)
        findings[finding.kind] = finding, _story(trail, number)
    return Explored(len(trail), frozenset(names), findings)
