"""The officers at both ends say what is really on a line."""

from journals.rules import commands as c
from tests.safety import judge
from tests.safety.numbers import RENUMBERED, number
from tests.safety.state import REASON, Step


def _written(state, train):
    return RENUMBERED[train] if train in state.renumbered else number(train)


def _really_on(state, line):
    """The odd trains and the even ones. A train at a block post is in the section behind."""
    trains = {True: {}, False: {}}
    for body in state.picture.bodies:
        under = judge.lines_under(state, body)[0] or [body.first.line]
        if line in under or (state.picture.past_posts and body.trip.track == line[1]):
            trains[body.trip.odd][_written(state, body.trip.train)] = None
    return {"odd_trains": tuple(trains[True]), "even_trains": tuple(trains[False])}


def truthful(state):
    """Whoever says so has first heard of every train."""
    railway, picture = state.railway, state.picture
    if state.unwritten or any(body.unseen for body in picture.bodies):
        return
    for line in railway.lines:
        ends, trains = "AC" if picture.past_posts else line[0], _really_on(state, line)
        for station, other in (ends, ends[::-1]):
            if station in line[0] and station not in railway.paper:
                where = {"station": station, "section": line[0], "track": line[1]}
                heard = railway.surname(other) if other in railway.paper else ""
                command = c.AgreeLineState(**where, **trains, reason=REASON, agreed_with=heard)
                yield Step(f"{station} says what is on {line[0]}/{line[1]}", command, settles=True)


def last_resort(state):
    """After a trouble, the way out for a line that lists what is not there."""
    held = {line for line, shown in state.screen.items() if shown.trains and state.troubles}
    return [step for step in truthful(state) if (step.command.section, step.command.track) in held]


def agreeing(state):
    """One end may be mistaken. That must free nothing until the other end has said the same."""
    for step in truthful(state) if "agree" in state.scenario.words else ():
        said = step.command
        answers = any(track == said.track for _, track in state.desk.claims)
        yield step._replace(trouble=not answers, settles=False)
        if (said.odd_trains or said.even_trains) and not (said.agreed_with or answers):
            where = {"station": said.station, "section": said.section, "track": said.track}
            command = c.AgreeLineState(**where, reason=REASON)
            yield Step(f"{step.name}, mistaking it for free", command, trouble=True)
