"""Total failure. A paper neighbour goes by the notices that reach it, and can tell us nothing."""

from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from tests.safety import facts
from tests.safety.facts import Fact, notice_line
from tests.safety.picture import CONSENT, ORDER
from tests.safety.railway import BY_SIGNALS, BY_TIME
from tests.safety.state import Step
from tests.safety.steps.blanks import annulment
from tests.safety.steps.calls import heard
from tests.safety.steps.moves import obstacle


def _ends(state, section):
    """Each end of the line that is worked as one, with the section on which it lies."""
    return {"A": "AB", "C": "BC"} if state.picture.past_posts else dict.fromkeys(section, section)


def _far_end(state, section, station):
    return next(code for code in _ends(state, section) if code != station)


def of_a_train(state, trip):
    railway, picture, working = state.railway, state.picture, state.working(trip.line)
    if working not in BY_TIME or state.is_unwritten(trip.train):
        return
    ours = [
        (code, on) for code, on in _ends(state, trip.section).items() if code in railway.staffed
    ]
    if state.lists(trip.line, trip.train) and not picture.train(trip.train):
        given_back = (Fact(facts.will_not_run, trip, (CONSENT, ORDER)),)
        for station, section in ours[:1]:
            which = {"station": station, "section": section, "track": trip.track}
            command = c.ReceiveNotice(kind=None, train=trip.train, **which)
            yield Step(f"{trip.name} will not run", command, given_back, settles=True)
    if trip in picture.unread and trip.destination in railway.staffed:
        sender = _far_end(state, trip.section, trip.destination)
        which = {"station": trip.destination, "section": trip.section, "track": trip.track}
        command = c.ReceiveNotice(
            kind=NoticeKind.EXPECT_TRAIN, train=trip.train, incoming=heard(railway, sender), **which
        )
        read = (Fact(facts.notice_is_read, trip),)
        yield Step(f"the «А» of {trip.name} is entered", command, read)
    if working == "written_notices" and trip.origin in railway.paper and trip.is_plain and ours:
        yield from _sent_unseen(state, trip)


def _sent_unseen(state, trip):
    picture = state.picture
    has_turn = (notice_line(picture, trip.line), trip.origin) in picture.turns
    agreed = any(paper.what == CONSENT for paper in picture.papers_of(trip))
    # A train that asked for help and then went on warns the neighbour that help may be coming.
    helped = any(p.stops for p in state.world.section(trip.section).line(trip.track).passages)
    quiet = not (picture.on_track(trip.track) or picture.unread or state.unwritten or helped)
    happening = (Fact(facts.leaves, trip, "unseen"),)
    may = (has_turn or agreed) and quiet and trip.line not in picture.closed
    if may and not obstacle(state, happening):
        yield Step(f"{trip.name} leaves unseen", facts=happening)


def _by_notices(state, line, station, section):
    railway, picture, far = state.railway, state.picture, _far_end(state, line[0], station)
    where = {"station": station, "section": section, "track": line[1]}
    yield Step(
        f"{station} issues «В» for {section}/{line[1]}", c.IssuePermit(form=Form.DU_55, **where)
    )
    if railway.signalling in BY_SIGNALS:
        inspection = c.RecordInspection(**where, method="пешком", inspected_by="Иванов")
        yield Step(f"{station} inspects {section}/{line[1]}", inspection)
    delivered = (Fact(facts.notice_is_delivered, how=(line, station)),)
    for _, to, blank in sorted(each for each in picture.couriers if each[0] == line):
        if to == station:
            command = c.ReceiveNotice(kind=NoticeKind.SEND_YOURS, **where)
            yield Step(f"{station} receives «В»", command, delivered)
            continue
        if "annul" in state.scenario.words:
            yield Step(f"{station} annuls «В»", annulment(station, section, blank, Form.DU_55))
        if to in railway.paper:
            yield Step(
                f"«В» reaches {to}", facts=(Fact(facts.notice_is_delivered, how=(line, to)),)
            )
    if far in railway.paper and (line, far) in picture.turns:
        command = c.ReceiveNotice(kind=NoticeKind.SEND_YOURS, incoming=heard(railway, far), **where)
        answered = (Fact(facts.notice_is_answered, how=(line, station, far)),)
        yield Step(f"{station} receives «В» from {far}", command, answered)


def _post_is_behindhand(state):
    """Once it drops out, these would be entered in other words, or by the far station."""
    if not (state.railway.post and state.railway.tracks == 1):
        return False
    late = [(each.step.command, each.step.facts[0].trip) for each in state.unwritten]
    heard = lambda said: getattr(said, "reported_from", "") or getattr(said, "incoming", None)  # noqa: E731
    return any(trip.shunting or (said.station == "B" and heard(said)) for said, trip in late)


def of_the_line(state):
    if "outage" not in state.scenario.words or _post_is_behindhand(state):
        return
    railway, picture = state.railway, state.picture
    for line in railway.lines:
        section, working = line[0], state.working(line)
        if working not in BY_TIME and line[1] == 1:
            for station in [s for s in railway.keepers(section) if s != "B" or not railway.post][
                :1
            ]:
                command = c.DeclareOutage(station=station, section=section)
                yield Step(f"total failure on {section}", command)
                if "silent" in state.scenario.words:
                    command = c.DeclareOutage(station=station, section=section, block_works=True)
                    yield Step(f"no communication on {section}", command)
        if working == "written_notices" and line == notice_line(picture, line):
            for station, on in _ends(state, section).items():
                yield from (
                    _by_notices(state, line, station, on) if station not in railway.paper else ()
                )
