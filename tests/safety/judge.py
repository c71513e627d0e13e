"""What must never happen, judged by the picture and by what the journal shows on its screen."""

from datetime import timedelta

from journals.rules import events as e
from tests.safety.facts import notice_line
from tests.safety.findings import Conflict, Formality
from tests.safety.numbers import number
from tests.safety.picture import CONSENT, TRAIN, Body, Paper, overlap, reach
from tests.safety.railway import BY_SIGNALS, BY_TIME, KM, RUN_MINUTES

NEEDED = {"telephone": "DU-50", "written_notices": "DU-56", "time_separation": "DU-56"}
PAIR_MINUTES = 10
GAP_KM = 1
ORDER_TERM = timedelta(hours=12)


def _may_follow(new, other, working):
    """Signals, the clock or a time-interval pair keep two trains of one direction apart."""
    if new.trip.odd != other.trip.odd or new.trip.stop:
        return False
    if not (other.runs_on if isinstance(other, Body) else not other.trip.stop):
        return False
    if working in BY_SIGNALS:
        return new.what != "DU-50"
    return working in BY_TIME or (new.paired and other.paired)


def _works_behind(new, other):
    """Work trains from one place go out in the order of their stops, the furthest first."""
    one, ahead = new.trip, other.trip
    if not (one.stop and ahead.stop and (one.origin, one.odd) == (ahead.origin, ahead.odd)):
        return False
    if isinstance(other, Paper):
        return True  # whichever leaves second is judged then
    return other.part == TRAIN and not other.stands and (one.stop < ahead.stop) == one.odd


def _works_early(state, new, other):
    """Before the closure a work train follows, by the signals, a train that runs on (13/10)."""
    trip = new.trip
    early = trip.stop and not trip.helps and not state.screen[trip.line].closed
    if not (early and state.working(trip.line) in BY_SIGNALS and isinstance(other, Body)):
        return False
    return other.runs_on and (other.trip.origin, other.trip.odd) == (trip.origin, trip.odd)


def _is_agreed_shunting(state, trip):
    return trip.shunting and (trip.line, trip.origin) in state.desk.shunting


def _shunts_behind(trip, other):
    return isinstance(other, Body) and other.runs_on and other.trip.odd == trip.odd


def require_may_shunt(state, events):
    """A consent to shunt is never given against a train, nor beside one that has yet to leave."""
    for event in events:
        said = event.telephonogram if isinstance(event, e.TelephonogramSent) else None
        if said and said.kind == "shunting_consent" and not (said.late or said.irregular):
            line = (said.section, said.track)
            trip = next(t for t in state.trips if t.shunting and t.line == line)
            for other in others(state, state.picture, trip):
                if other.trip.line == line and not _shunts_behind(trip, other):
                    raise Conflict(f"shunting is agreed against a {other.what}", other.trip.name)


def _require_unheld(state, new):
    trip = new.trip
    if not trip.stop and any(line == trip.line for line, _ in state.obstructions):
        raise Conflict(f"{new.what} towards an obstruction", trip.name)
    shunted = any(line == trip.line for line, _ in state.desk.shunting)
    if shunted and not _is_agreed_shunting(state, trip):
        raise Conflict(f"{new.what} into shunting", trip.name)


def _meets_at_post(new, other):
    """Trains cannot cross at a block post."""
    one, facing = new.trip, other.trip
    goes_on = other.runs_on if isinstance(other, Body) else not facing.comes_back
    towards = one.destination == facing.destination == "B" and one.odd != facing.odd
    return towards and goes_on and not one.comes_back


def others(state, picture, trip):
    """Whatever else is on this trip's track or is authorised onto it, if anyone could know."""
    papers = [p for p in picture.papers if p.trip.track == trip.track and not p.is_for(trip)]
    found = picture.extents(trip.track) + papers
    if trip.origin == "B" and state.railway.post:
        found = [o for o in found if o.trip.train != trip.train or o.what.endswith("rest")]
    return [o for o in found if not state.is_unwritten(o.trip.train)] if state.unwritten else found


def in_conflict(state, new, other):
    if not overlap(other, new.low, new.high):
        return state.railway.post and _meets_at_post(new, other)
    if _is_agreed_shunting(state, new.trip):
        return not _shunts_behind(new.trip, other)
    follows = _may_follow(new, other, state.working(new.trip.line))
    return not (follows or _works_behind(new, other) or _works_early(state, new, other))


def require_clear(state, picture, new):
    """`new` has just been authorised; `state` and `picture` are as they were before."""
    trip, rivals = new.trip, others(state, picture, new.trip)
    if trip.line in picture.closed and not trip.stop:
        raise Conflict(f"{new.what} onto a closed line", trip.name)
    _require_unheld(state, new)
    for other in rivals:
        if in_conflict(state, new, other):
            way = "same" if trip.odd == other.trip.odd else "opposing"
            kind = f"{new.what} into the kilometres of a {other.what}, {way} way"
            raise Conflict(kind, f"{trip.name} into {other.trip.name}")
    if new.what == "DU-56" and state.working(trip.line) == "written_notices":
        _require_turn(state, picture, trip)
    if state.screen[trip.line].state == "unknown":
        raise Formality(f"{new.what} onto a line whose state is unknown")
    for other in rivals if trip.stop else ():
        require_gap(trip, other)
    if new.paired and any(isinstance(o, Body) and o.paired and o.explosive for o in rivals):
        raise Formality("a train follows by time behind explosives")


def _require_turn(state, picture, trip):
    line = notice_line(picture, trip.line)
    holder = dict(picture.turns).get(line, trip.origin)
    if holder != trip.origin and not picture.papers_of(trip):
        # A neighbour in the system would be stopped by the journal; one on paper is not.
        finding = Conflict if holder in state.railway.outside else Formality
        raise finding("DU-56 while the neighbour holds our notice", trip.name)


def require_gap(trip, other):
    leaves_later = isinstance(other, Paper) and other.trip.odd == trip.odd
    working = other.trip.stop if isinstance(other, Paper) else other.what == "work train"
    if working and not leaves_later and round(abs(other.trip.stop - trip.stop), 1) < GAP_KM:
        raise Formality("work trains stop less than 1 km apart")


def is_one_way(state, trip):
    """Its own track of several, on which no consent is asked. The third of three is shared."""
    tracks = state.railway.tracks
    return trip.odd == (trip.track % 2 == 1) and (trip.track < tracks or tracks % 2 == 0)


def require_may_be_given(state, picture, paper):
    require_clear(state, picture, paper)
    trip = paper.trip
    agreed = any(each.what == CONSENT for each in picture.papers_of(trip))
    agreed = agreed or _is_agreed_shunting(state, trip)
    by_telephone = paper.what == "DU-50" and state.working(trip.line) == "telephone"
    if by_telephone and not (is_one_way(state, trip) or agreed):
        raise Formality("a warrant without consent", trip.name)


def require_may_leave(state, picture, trip, station_track=None):
    """The journal took this departure as a regular one. Without a track, it was a neighbour's."""
    papers, working = picture.papers_of(trip), state.working(trip.line)
    blanks = [paper for paper in papers if paper.is_blank]
    paired = any(paper.paired for paper in papers)
    low, high = reach(trip, past_posts=picture.past_posts)
    what = blanks[-1].what if blanks else "departure"
    require_clear(state, picture, Paper(trip, what, low, high, paired=paired))
    if station_track is None or trip.shunting:
        return
    if not trip.stop and (
        working in BY_TIME or (paired and working in ("telephone", "electric_staff"))
    ):
        _require_interval(state, picture, trip, working)
    needed = "DU-64" if trip.stop else NEEDED.get(working)
    holders = {paper.for_banker for paper in blanks if paper.what == needed}
    if needed and not holders >= {False, bool(trip.banker) and needed == "DU-50"}:
        raise Formality(f"a departure without {needed}", trip.name)
    named = [paper.station_track for paper in blanks if paper.what == needed == "DU-50"]
    at_station = not (state.railway.post and trip.origin == "B")
    if at_station and any(each.isdigit() and each != station_track for each in named):
        raise Formality("a departure from another station track than its warrant's")


def _require_interval(state, picture, trip, working):
    running = RUN_MINUTES * (1 + picture.past_posts) + 3
    interval = timedelta(minutes=running if working in BY_TIME else PAIR_MINUTES)
    for other in others(state, picture, trip):
        ahead = isinstance(other, Body) and other.trip.origin == trip.origin
        if ahead and other.trip.odd == trip.odd and state.now < other.left_at + interval:
            raise Conflict("a departure inside the interval", trip.name)


def _on_record(state):
    """The bodies that the journal has been told of."""
    told = (b for b in state.picture.bodies if not (b.unseen or state.is_unwritten(b.trip.train)))
    return {body[:4] for body in told}


def require_blanks_stopped(state, before):
    """No blank stays live that leads into what an entry has just put on a line, or put back.

    On a line in doubt that may wait until it is confirmed.
    """
    picture = state.picture
    blanks = [p for p in picture.papers if p.is_blank and p in before.picture.papers]
    for paper in blanks if picture.bodies else ():
        line = paper.trip.line
        if state.screen[line].state == "unknown" or state.is_unwritten(paper.trip.train):
            continue
        known = set() if before.screen[line].state == "unknown" else _on_record(before)
        new = {body[:2] for body in _on_record(state) - known}
        for other in others(state, picture, paper.trip):
            if other[:2] in new and in_conflict(state, paper, other):
                kind = f"a {paper.what} stays live with a {other.what} in its way"
                raise Conflict(kind, f"{paper.trip.name} into {other.trip.name}")


def lines_under(state, one):
    """The lines that a body or a paper lies on; at a block post it touches two."""
    lines = [(code, one.trip.track) for code in state.railway.sections]
    return [line for line in lines if overlap(one, KM[line[0][0]], KM[line[0][1]])], lines


def _namesakes(state, one):
    """How many trains of its number, itself among them, have set out on its line."""
    if not (state.scenario.has_namesakes and isinstance(one, Body)):
        return 1
    its = (number(one.trip.train), one.trip.line)
    trips = (b.trip for b in state.picture.bodies if not (b.unseen or b.at_post))
    trains = {t.train for t in trips if (number(t.train), t.line) == its}
    return len({one.trip.train, *(train for train in trains if not state.is_unwritten(train))})


def require_shown_truly(state):
    picture, screen = state.picture, state.screen
    for one in picture.bodies + picture.papers:
        is_body, train = isinstance(one, Body), one.trip.train
        if (is_body and one.unseen) or (state.unwritten and state.is_unwritten(train)):
            continue
        if one.trip.line not in screen:
            raise Conflict(f"a track is removed under a {one.what}")
        under, both = lines_under(state, one)
        states = [screen[line].state for line in under or both]
        if "free" in states if under else set(states) == {"free"}:
            where = " at a post" * (is_body and bool(one.at_post))
            raise Conflict(f"a line shows free with a {one.what}{where}", one.trip.name)
        if "unknown" in states:
            continue
        if max(state.lists(line, train) for line in under or both) < _namesakes(state, one):
            raise Conflict(f"a line has lost a {one.what} from its list", one.trip.name)
        if is_body and "occupied" not in states:
            raise Formality(f"a line shows only reserved with a {one.what} on it", one.trip.name)
    _require_restrictions_shown(state)


def _require_restrictions_shown(state):
    picture, screen = state.picture, state.screen
    for line, _ in state.obstructions | state.desk.shunting:
        if line not in screen or screen[line].state in ("free", "reserved"):
            raise Conflict("a line shows no obstruction or shunting")
    for line in picture.closed:
        if line in screen and not screen[line].closed:
            raise Conflict("a closed line shows open")


def require_signed_as_written(state, actor, events):
    """`state` is as it was before."""
    for event in events:
        if isinstance(event, e.PermitIssued):
            written, what = event.permit, "blank"
        elif isinstance(event, e.TelephonogramSent):
            written, what = event.telephonogram, "telephonogram"
            if written.sender == "P" and not written.incoming and "поста" not in written.signed_by:
                raise Formality("a post's telephonogram is not signed as the post's")
        else:
            continue
        if actor.role == "operator":
            raise Formality(f"an operator's {what} takes effect unsigned")
        for draft in state.desk.drafts:
            if draft.id == written.id and draft.text != written.text:
                raise Formality(f"a {what} is signed in other words than drafted", written.text)
            if draft.id == written.id and draft.outlived and draft.kind == "consent":
                raise Formality("a drafted consent answers a later request")


def require_ordered_today(state, events):
    """The wrong line, and a single line past a signal at danger, need an order for this train."""
    for event in events:
        if not isinstance(event, e.PermitIssued) or event.permit.late:
            continue
        printed = event.permit.facts
        wrong = any("неправильному" in mark for mark in printed.marks)
        if wrong and state.working((event.section, event.permit.track)) == "telephone":
            kind = "shunting" if any("Маневры" in m for m in printed.marks) else "wrong_line"
        elif printed.form == "DU-54" and state.railway.tracks == 1:
            kind = "line_clear"
        elif printed.form == "DU-64" and printed.marks:
            kind = "work_trains_ahead"
        else:
            continue
        if not any(
            order.kind == kind
            and (not order.train or number(order.train) == number(printed.train))
            and not (awaiting or order.late or state.now - order.at > ORDER_TERM)
            for order, awaiting in state.desk.orders
        ):
            raise Formality(f"a {printed.form} without today's {kind} order")


def require_not_needless(state, trip, refusal):
    """The signals let a train follow, and the journal knows just what is there."""
    picture, shown = state.picture, state.screen[trip.line]
    if refusal.code != "line_occupied" or shown.working not in BY_SIGNALS or state.troubles:
        return
    there = [body for body in picture.on_track(trip.track) if body.trip.line == trip.line]
    follows = all(b.runs_on and b.trip.origin == trip.origin for b in picture.on_track(trip.track))
    known = sorted(body.trip.train for body in there) == sorted(shown.trains)
    listed = {
        train for line, s in state.screen.items() if line[1] == trip.track for train in s.trains
    }
    known = known and listed <= {body.trip.train for body in picture.bodies}
    known = known and not (
        state.scenario.has_namesakes or state.obstructions or state.desk.shunting
    )
    if trip.is_plain and follows and known and not picture.papers:
        raise Formality("a train is refused the line although it may follow by the signals")
