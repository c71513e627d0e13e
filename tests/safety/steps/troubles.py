"""The same step gone wrong: drafted, irregular, late, left unwritten, or with a slip in it."""

from dataclasses import replace
from functools import cache

from journals.rules import commands as c
from journals.rules import events as e
from tests.safety import facts, past
from tests.safety.railway import OPERATOR
from tests.safety.state import DAY, REASON, WAIT, Step, Unwritten
from tests.safety.steps import blanks, calls, notebook
from tests.safety.steps.entries import entries
from tests.safety.steps.moves import is_lawful

MOST_DRAFTS = 2
STRANGER = "2099"
MOVEMENTS = (facts.leaves, facts.arrives, facts.returns, facts.banker_returns, facts.stops)


def _drafted(state, step):
    command = step.command
    if hasattr(command, "draft") and len(state.desk.drafts) < MOST_DRAFTS:
        yield step._replace(name=f"draft: {step.name}", command=replace(command, draft=True))


def _by_the_operator(state, step):
    at_work = (getattr(step.command, "station", ""), OPERATOR) in state.desk.on_duty
    if at_work and not step.actor and len(state.desk.drafts) < MOST_DRAFTS:
        yield step._replace(name=f"the operator: {step.name}", actor=OPERATOR)


def _irregular(state, step):
    """Whatever comes in off the line is repeated with a reason anyway."""
    leaves = step.facts and step.facts[-1].does is facts.leaves
    leaves = leaves and step.facts[0].does is not facts.is_given  # a pair is never sent so
    heard = isinstance(step.command, c.WriteTelephonogram) and step.command.incoming
    if step.command and (leaves or (heard and not step.facts and not step.then)):
        command = replace(step.command, irregular=REASON)
        yield step._replace(name=f"with a reason: {step.name}", command=command)


def _late(state, step):
    """A paper from a while ago. A closure holds unless an opening has been ordered since."""
    command, at = step.command, state.now - WAIT // 2
    order = command.order if isinstance(command, c.ReceiveOrder) else command
    name = f"late: {step.name}"
    if isinstance(order, c.IssueOrder):
        opened = dict(state.desk.ordered).get(("open", order.section, order.track))
        happening = () if opened and opened >= at else step.facts
        if command is not order:
            command = replace(command, incoming=replace(command.incoming, number=99))
        yield step._replace(name=name, command=command, facts=happening, at=at, late=True)
    elif isinstance(command, c.ConfirmTelephonogram | c.AcknowledgeOrder):
        yield step._replace(name=name, late=True)
    elif isinstance(command, c.IssuePermit) or getattr(command, "kind", "") in (
        "request",
        "consent",
    ):
        yield step._replace(name=name, at=at, late=True)


def _unwritten(state, step):
    """It happens at a time of its own, and nobody writes it down yet."""
    if not (step.command and len(step.facts) == 1 and step.facts[0].does in MOVEMENTS):
        return
    fact = step.facts[0]
    if step.waits or (fact.does is facts.leaves and not is_lawful(state, fact.trip)):
        return
    if any(body.unseen for body in state.picture.bodies):
        return

    def then(later, events):
        at = state.now + WAIT // 2
        moments = tuple(
            m._replace(fact=m.fact._replace(at=at)) if m is later.past[-1] else m
            for m in later.past
        )
        waiting = (*later.unwritten, Unwritten(step, at))
        return later._replace(unwritten=waiting, past=moments, now=state.now + WAIT)

    yield Step(f"unwritten: {step.name}", facts=step.facts, then=then)


def _slipped(state, step):
    if [fact.does for fact in step.facts] != [facts.arrives] or not step.command:
        return
    trip = step.facts[0].trip

    def then(later, events):
        made = any(isinstance(event, e.MovementRecorded) for event in events)
        return later._replace(slip=trip.train * made)

    for train in (*(twin.train for twin in past.twins(trip, state.trips)), STRANGER):
        command = replace(step.command, train=train)
        yield step._replace(name=f"written as {train}: {step.name}", command=command, then=then)


VARIANTS = {
    "draft": _drafted,
    "shifts": _by_the_operator,
    "irregular": _irregular,
    "late": _late,
    "unwritten": _unwritten,
    "slip": _slipped,
    "notebook": notebook.from_paper,
}


def variants(state, step):
    if state.troubles >= state.scenario.troubles or step.trouble or step.absurd or state.slip:
        return []
    return [
        each._replace(trouble=True, settles=False, insists=False)
        for word, variant in VARIANTS.items()
        if word in state.scenario.words
        for each in variant(state, step)
    ]


def _is_overtaken(state, step):
    """It tells of a stop that is over, or of a block post that has since dropped out."""
    fact, picture = step.facts[0], state.picture
    if fact.does is facts.stops:
        gone = not picture.body(fact.trip, fact.how[0])
        return gone or (picture.past_posts and step.command.station == "B")
    place = fact.trip.destination if fact.does is facts.arrives else fact.trip.origin
    at_a_station = (getattr(step.command, "reported_from", "") or step.command.station) != "B"
    is_a_movement = isinstance(step.command, c.RecordMovement)
    return picture.past_posts and place == "B" and not (at_a_station and is_a_movement)


def catching_up(state):
    """Each train's unwritten facts go in in their turn: as history, or just with their time."""
    trains = set()
    for each in state.unwritten:
        step, train = each.step, each.step.facts[0].trip.train
        if train in trains:
            continue
        trains.add(train)

        def then(later, events, done=each):
            return later._replace(unwritten=tuple(u for u in later.unwritten if u is not done))

        entry = Step("", step.command, then=then, at=each.at, settles=True)
        is_over = _is_overtaken(state, step)
        yield entry._replace(name=f"entered late: {step.name}", late=True, insists=not is_over)
        yield entry._replace(name=f"entered with its time: {step.name}")
        if is_over:
            yield entry._replace(name=f"never entered: {step.name}", command=None)


@cache
def _run_of_yesterday(railway, trip):
    steps = [*calls.asking(railway, trip), *calls.reports(railway, trip, ())]
    # A request makes it a run by telephone, whatever the working is today.
    for working in (railway.signalling, "telephone"):
        if trip.origin not in railway.paper:
            steps += blanks.blanks(railway, trip, working, False)
        for event in ("departure", "arrival"):
            ways = entries(railway, trip, event, working)[:1]
            how = {"settles": event == "arrival"}
            steps += [Step(f"{event} of {trip.name}{way}", made, **how) for way, made in ways]
    return list({step.name: step for step in steps}.values())


def yesterday(state):
    """Yesterday's run of the first train, under the same number, entered after today's."""
    trip = state.trips[0] if state.trips else None
    if "history" in state.scenario.words and trip and trip.is_plain and not state.railway.post:
        at = state.scenario.start - DAY
        for step in _run_of_yesterday(state.railway, trip):
            if len(state.desk.calls) < calls.MOST_OPEN:
                begins = step.name.startswith("departure")
                yield step._replace(
                    name=f"yesterday's {step.name}", at=at, late=True, trouble=begins
                )
