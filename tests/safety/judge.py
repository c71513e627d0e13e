"""What must never happen, judged by the picture and by what the journal shows on its screen."""

from dataclasses import replace

from journals.rules import events as e
from tests.safety.picture import CONSENT, ORDER, Body, papers_given, papers_withdrawn

SIGNALS_SEPARATE = ("automatic_block", "cab_signalling")
TIME_SEPARATES = ("written_notices", "time_separation")
NEEDED = {"telephone": "DU-50", "written_notices": "DU-56", "time_separation": "DU-56"}


class Unsafe(AssertionError):
    pass


def shown(world, trip):
    return world.stored_section(trip.section).summary(trip.track)


def _along(trip, spot):
    return spot.position if trip.odd else -spot.position


def _is_running_ahead(body, line):
    works_there = body.trip.stop and (line.closed or line.working not in SIGNALS_SEPARATE)
    comes_back = body.part != "train" or body.trip.run.to_km or body.trip.shunting
    return not (comes_back or body.stalled or works_there)


def _may_follow(trip, other, line, *, paired, form):
    """Signals, the clock or a time-interval pair keep two trains of one direction apart."""
    if trip.odd != other.trip.odd or trip.shunting:
        return False
    if isinstance(other, Body) and not _is_running_ahead(other, line):
        return False
    if line.working in SIGNALS_SEPARATE:
        return form != "DU-50"
    return line.working in TIME_SEPARATES or (paired and other.paired)


def _stops_short_of(picture, trip, other):
    """On ДУ-64: 1 km short of another's stop, or no further than the train to be helped."""
    own, is_body = _along(trip, trip.stop), isinstance(other, Body)
    helped = next((b for b in picture.bodies if b.stalled and b.trip.train == trip.helps), None)
    if is_body and other.stalled:
        gap = _along(trip, other.trip.stalls_at) - own
        return gap >= 0 if helped else gap >= 1
    if other.trip.stop:
        leaves_later = not is_body and other.trip.odd == trip.odd
        return leaves_later or _along(trip, other.trip.stop) - own >= 1
    if not (helped and is_body and other.trip.odd == helped.trip.odd):
        return False
    is_ahead = picture.bodies.index(other) < picture.bodies.index(helped)
    return is_ahead == (trip.odd == helped.trip.odd)


def require_no_conflict(picture, world, trip, *, paired, form=""):
    """This trip has just been authorised; `picture` and `world` are as they were before."""
    line = shown(world, trip)
    if line.closed and not trip.stop:
        raise Unsafe(f"{trip.train} is authorised onto a closed line")
    for other in (*picture.bodies, *picture.papers):
        if other.trip.track != trip.track or (other.trip is trip and not isinstance(other, Body)):
            continue
        if other.trip.section != trip.section and line.working != "written_notices":
            safe = other.trip.odd == trip.odd or trip.stop
        elif trip.stop:
            safe = _stops_short_of(picture, trip, other)
        else:
            safe = _may_follow(trip, other, line, paired=paired, form=form)
        if not safe:
            what = other.part if isinstance(other, Body) else other.form
            raise Unsafe(f"{trip.train} is authorised into the {what} of {other.trip.train}")
    if picture.their_turn and line.working == "written_notices" and form == "DU-56":
        raise Unsafe(f"{trip.train} is authorised while the neighbour holds our notice")


def require_may_leave(scenario, picture, world, trip):
    """The journal took this departure as a regular one."""
    papers, line = picture.papers_of(trip), shown(world, trip)
    paired = any(paper.paired for paper in papers)
    blanks = [paper for paper in papers if paper.form not in (CONSENT, ORDER)]
    require_no_conflict(picture, world, trip, paired=paired, form=blanks[-1].form if blanks else "")
    if trip.shunting or trip.origin in scenario.paper:
        return
    needed = "DU-64" if trip.stop else NEEDED.get(line.working)
    holders = {paper.for_banker for paper in blanks if paper.form == needed}
    if needed and not holders >= {False, trip.run.banker_km is not None}:
        raise Unsafe(f"{trip.train} left without {needed}")
    timed = line.working in TIME_SEPARATES or (paired and not trip.follower)
    behind = any(b.trip.odd == trip.odd and b.trip.track == trip.track for b in picture.bodies)
    if timed and behind and not trip.stop and picture.has_just_left(trip.origin, trip.track):
        raise Unsafe(f"{trip.train} left inside the interval")


def _require_consent(scenario, picture, world, paper):
    trip = paper.trip
    opposed = scenario.tracks == 1 or trip.odd != (trip.track == 1)
    agreed = any(each.form == CONSENT for each in picture.papers_of(trip))
    by_telephone = paper.form == "DU-50" and shown(world, trip).working == "telephone"
    if by_telephone and opposed and not agreed:
        raise Unsafe(f"{trip.train} has a warrant and no consent")


def _require_permits_stopped(picture, trip):
    for paper in picture.papers:
        same_line = (paper.trip.section, paper.trip.track) == (trip.section, trip.track)
        if same_line and paper.form not in (CONSENT, ORDER):
            raise Unsafe(f"{paper.trip.train} keeps its {paper.form}, with {trip.train} out again")


def follow_papers(scenario, picture, world, events):
    """The picture after these events, each grant judged as it is made."""
    mistake = picture.mistake
    for event in events:
        for paper in papers_given(scenario, event):
            require_no_conflict(picture, world, paper.trip, paired=paper.paired, form=paper.form)
            _require_consent(scenario, picture, world, paper)
            if paper.form == ORDER:  # it replaces one whose departure was taken back
                picture = picture.discard(
                    lambda p, new=paper: (p.trip, p.form) == (new.trip, ORDER)
                )
            if paper not in picture.papers:
                picture = replace(picture, papers=(*picture.papers, paper))
        picture = papers_withdrawn(scenario, picture, event)
        if isinstance(event, e.MovementTakenBack) and picture.mistake:
            picture = picture.taken_back()
        doubled = scenario.tracks > 1 and isinstance(event, e.LineClosed | e.LineOpened)
        if doubled or isinstance(event, e.WorkingChanged):
            picture = replace(picture, their_turn=False, courier="", unread="")
    if mistake and not picture.mistake and not mistake.is_a_departure:
        _require_permits_stopped(picture, mistake.trip)
    return picture


def require_shown_truly(scenario, picture, world):
    for body in picture.bodies:
        if not body.unseen and shown(world, body.trip).state != "occupied":
            state = shown(world, body.trip).state
            raise Unsafe(f"the line shows {state} with the {body.part} of {body.trip.train} on it")
    for paper in picture.papers:
        if shown(world, paper.trip).state == "free":
            raise Unsafe(f"the line shows free while {paper.trip.train} holds a {paper.form}")
    for section in world.sections(scenario.sections):
        for line in section.lines:
            if sum(passage.exclusive for passage in line.passages) > 1:
                raise Unsafe("two exclusive passages: the database would refuse this write")


def is_at_rest(scenario, picture, world):
    sections = world.sections(scenario.sections)
    lines = [(line, section.summary(line.track)) for section in sections for line in section.lines]
    return not (picture.bodies or picture.papers or picture.mistake) and all(
        summary.state == "free" and not (summary.closed or line.failure or line.proposal)
        for line, summary in lines
    )
