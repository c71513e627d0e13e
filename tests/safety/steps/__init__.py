"""Every step that people could try next, whether or not the rules will take it.

People ask for anything at any time. They record as moving only what can move, or else err in one
of the ways below. The words that a scenario's `steps` may hold:

    cancel, annul, return    give a consent back; annul a blank; draw a train back
    joined, switch           «прибыл. Могу ли…»; change the working between the stations
    close, working, single   orders: close and open; change the working; single-line rules
    wrong, clear, interval   orders for one train
    behind, revoke, phoned   open behind work trains; cancel an order; orders come by telephone
    ahead                    work trains may leave before the closure
    blanks, radio, pass      ДУ-50, ДУ-52 or ДУ-54 under a block; a radio order; no stop at B
    outage, split            total failure; a train arrives, or is brought in, in parts
    undetached, renumber     a banker fails to detach; a train gets a new number at a block post
    obstruct, warrant        an obstruction is entered and lifted; shunting goes out on ДУ-50
    silent                   with `outage`: only communication is lost
    absurd                   entries that cannot be true, which the journal must turn down
    shifts, minutes          handovers, and an operator who comes and goes; the clock ticks

The troubles, of which a history has a bounded number:

    draft, irregular         written and signed later; recorded with a reason, against a rule
    back, correct, slip      an entry is taken back; corrected; made under another number
    unwritten                a movement or a stop is entered later, at its real time
    late, history            a paper or an order entered late; yesterday's run of the first train
    agree                    an end says what is on a line, rightly or not, and the other answers
    backup, down, day        a restore from backup; the server was down; a day goes by
    notebook, cut            an entry comes from paper; B is marked «работает на бумаге»
"""

from tests.safety.numbers import NAMESAKE, number
from tests.safety.picture import TRAIN
from tests.safety.steps import (
    agreements,
    amendments,
    blanks,
    calls,
    failure,
    holds,
    moves,
    notebook,
    office,
    orders,
    troubles,
)

# Each gives the steps of one trip.
OF_A_TRIP = (
    calls.agreeing,
    calls.reporting,
    blanks.issuing,
    blanks.annulling,
    moves.leaving,
    moves.coming_in,
    moves.stopping,
    moves.clearing_up,
    moves.told_again,
    moves.renumbering,
    orders.for_a_train,
    failure.of_a_train,
    holds.shunting,
    holds.following_by_staff,
)
GRANTING = (calls.agreeing, blanks.issuing, orders.for_a_train)
NAMING = (*GRANTING, moves.leaving, failure.of_a_train)
# Each gives the steps that belong to no trip.
OF_THE_LINE = (
    calls.answering,
    calls.switching,
    blanks.signing,
    orders.for_a_line,
    orders.answering,
    orders.revoking,
    failure.of_the_line,
    holds.obstructing,
    amendments.taking_back,
    amendments.correcting,
    agreements.agreeing,
    troubles.catching_up,
    troubles.yesterday,
    office.shifts,
    office.set_up,
    office.recovery,
    office.clock,
    notebook.cutting_off,
)
# Those with steps that lead back to a free, open line, in the order in which a walk tries them.
SETTLING = (
    calls.answering,
    troubles.catching_up,
    troubles.yesterday,
    office.recovery,
    moves.coming_in,
    calls.reporting,
    moves.told_again,
    moves.stopping,
    moves.clearing_up,
    blanks.annulling,
    holds.obstructing,
    holds.shunting,
    holds.following_by_staff,
    calls.agreeing,
    failure.of_a_train,
    calls.switching,
    orders.for_a_line,
    orders.answering,
    orders.revoking,
    blanks.issuing,
    moves.leaving,
)
# A walk thins out the steps that are nearly always taken, lest they crowd out the trains.
RARITY = {
    orders.for_a_line: 0.3,
    orders.revoking: 0.2,
    failure.of_the_line: 0.3,
    amendments.taking_back: 0.5,
    amendments.correcting: 0.4,
    agreements.agreeing: 0.2,
    troubles.yesterday: 0.2,
    holds.obstructing: 0.15,
    office.shifts: 0.2,
    office.set_up: 0.1,
    office.recovery: 0.15,
    office.clock: 0.5,
    blanks.annulling: 0.3,
    blanks.signing: 0.3,
}


def sources(state):
    """Each way to get steps: a function, and the trip to give it if it takes one."""
    of_trips = [(source, trip) for source in OF_A_TRIP for trip in state.trips]
    return [(source, None) for source in OF_THE_LINE] + of_trips


def _is_ambiguous(state, trip):
    """People would not say this of one train while it could be taken for its namesake."""
    picture = state.picture

    def is_namesake(one):
        return one.trip.train != trip.train and number(one.trip.train) == number(trip.train)

    if any(is_namesake(paper) and paper.trip.origin == trip.origin for paper in picture.papers):
        return True
    out = [body for body in picture.bodies if is_namesake(body)]
    if picture.train(trip.train) or picture.papers_of(trip):
        return False
    if NAMESAKE not in trip.train:
        return bool(out)
    return trip.origin in state.railway.outside or not any(body.part == TRAIN for body in out)


def steps_from(state, source, trip):
    if state.unwritten and source in GRANTING and state.is_unwritten(trip.train):
        return []  # whoever has not written its movement down still knows of it
    if state.scenario.has_namesakes and source in NAMING and _is_ambiguous(state, trip):
        return []
    found = source(state, trip) if trip else source(state)
    if state.troubles < state.scenario.troubles:
        return list(found)
    return [step for step in found if not step.trouble]


def compulsory(state):
    """The steps of which one comes next, if there are any."""
    if state.slip:
        return list(amendments.mending_a_slip(state))
    may_lack = state.scenario.set_ups or state.picture.past_posts
    return [step._replace(settles=True) for step in office.staffing(state)][:1] if may_lack else []


def prompt(state):
    """The answer that comes next with nothing in between, if the rules take it."""
    for call in state.desk.calls:
        step = calls.answer(state, call)
        if state.scenario.at_once >= (1 if "reads" in step.name else 2):
            return [step]
    return []


def every_step(state):
    for source, trip in sources(state):
        for step in steps_from(state, source, trip):
            yield step
            yield from troubles.variants(state, step)
