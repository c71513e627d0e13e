"""The steps that move trains, as far as the picture lets them move."""

from dataclasses import replace
from itertools import takewhile

from journals.rules import commands as c
from journals.rules.passages import Kind
from tests.safety import facts, judge
from tests.safety.facts import Fact, Impossible
from tests.safety.findings import Finding
from tests.safety.numbers import RENUMBERED, number
from tests.safety.picture import BANKER, CONSENT, REST, TRAIN
from tests.safety.railway import BY_TIME, KM
from tests.safety.state import Step
from tests.safety.steps.blanks import is_needed
from tests.safety.steps.calls import about
from tests.safety.steps.entries import entries, section_at, usual


def obstacle(state, happening):
    """Why these facts cannot happen now, or None if they can."""
    picture = state.picture
    try:
        for fact in happening:
            picture = fact.on(state.railway, picture)
    except Impossible as impossible:
        return impossible
    return None


def is_lawful(state, trip):
    """Whether someone who keeps to the rules without the journal's help would send it."""
    picture, working = state.picture, state.working(trip.line)
    own = None if trip.origin in state.railway.outside else "3"
    agreed = any(paper.what == CONSENT for paper in picture.papers_of(trip))
    try:
        judge.require_may_leave(state._replace(unwritten=()), picture, trip, own)
    except Finding:
        return False
    return bool(own) or agreed or working != "telephone" or judge.is_one_way(state, trip)


def _is_heard_of(state, trip):
    """The journal asks first for a paper post's word that the train has passed."""
    if not (state.railway.post and trip.origin == "B" and "B" in state.railway.outside):
        return True
    if state.picture.past_posts and trip.turn:
        return True  # its run from the station stands for both
    return any(movement.event in c.LEAVING for movement in _entries_of(state, trip)[-1:])


def _entries_of(state, trip):
    its = (number(trip.train), trip.section)
    return [m for m in state.desk.movements if (number(m.train), m.section) == its]


def _knows_the_order(state, trip, blockers):
    bodies = state.picture.bodies
    if state.troubles or "absurd" not in state.scenario.words:
        return False
    known = all(
        b.first.origin != "P"
        and not (b.unseen or b.at_post == "back")
        and _is_heard_of(state, b.trip)
        for b in bodies
    )
    return known and any(
        number(b.trip.train) not in (number(trip.train), trip.helps)
        and not _is_told_out_of_turn(state, trip, b.trip)
        for b in blockers
    )


def _is_told_out_of_turn(state, trip, ahead):
    """A paper post may tell of two trains in another order than they passed it."""
    if not (trip.origin == ahead.origin == "B" and "B" in state.railway.outside):
        return False
    told = [number(m.train) for m in state.desk.movements[::-1] if m.section == trip.section]
    return number(ahead.train) in takewhile(number(trip.train).__ne__, told)


def _recorded(state, name, ways, *happening, **how):
    """The entries of what can happen. What would need one train to pass another is absurd."""
    impossible = obstacle(state, happening)
    if impossible is None:
        if how.get("insists") and not all(_is_heard_of(state, fact.trip) for fact in happening):
            how["insists"] = False
        return [Step(name + way, command, happening, **how) for way, command in ways]
    trip = happening[0].trip
    # A post's note of a train that works beyond it frees nothing, and is not judged.
    only_noted = trip.turn and trip.onward and happening[0].does is facts.arrives
    if not only_noted and _knows_the_order(state, trip, impossible.blockers):
        absurd = "a train is recorded through another without a reason"
        own = [command for way, command in ways if command and not way]
        return [Step(f"{name} through another", command, absurd=absurd) for command in own]
    return []


def _may_set_out(state, trip):
    railway, picture, working = state.railway, state.picture, state.working(trip.line)
    held, from_post = picture.papers_of(trip), railway.post and trip.origin == "B"
    if any(p.trip.turn != trip.turn and p.what in (CONSENT, "DU-50", "DU-52") for p in held):
        return False  # its papers are for another run
    if working in BY_TIME and trip.origin in railway.paper and not trip.stop:
        return working == "time_separation" and not state.is_unwritten(trip.train)
    if trip.stop and not (held or trip.origin in railway.paper):
        return False
    if from_post:
        return not picture.past_posts
    # While a neighbour's last run is listed, «отправился» may as well be about that one.
    ambiguous = trip.origin in railway.outside and not held and state.lists(trip.line, trip.train)
    return not (ambiguous or state.is_unwritten(trip.train))


def leaving(state, trip):
    if not _may_set_out(state, trip):
        return
    railway, picture, words = state.railway, state.picture, state.scenario.words
    out, name = picture.train(trip.train), f"{trip.name} leaves"
    ways = list(usual(state, trip, "shunting" if trip.shunting else "departure"))
    if out and out.trip.onward is trip and railway.middle:
        yield from _passing(state, out, ways)
    if railway.post and trip.origin == "B":
        if not (out and out.at_post):
            return
    elif out:
        known = (
            not (out.unseen or state.unwritten)
            and "absurd" in words
            and not state.scenario.has_namesakes
        )
        if known and out.trip.origin == trip.origin and trip.origin in railway.staffed:
            yield Step(f"{name} again", ways[0][1], absurd="a train on a line leaves once more")
        return
    # Only its time says of which run a paper post is speaking.
    latest = (m for m in state.desk.movements if m.at == state.now and m.place == "B")
    has_run = any(each.train == trip.train for each, _ in picture.ended) and not out
    again = (
        railway.post
        and "B" in railway.outside
        and (has_run or any(number(m.train) == number(trip.train) for m in latest))
    )
    settles = bool(picture.papers_of(trip) or is_needed(state, trip) or out)
    settles = settles and not (out and out.at_post == "back" and trip.turn)
    yield from _recorded(state, name, ways, Fact(facts.leaves, trip), settles=settles, waits=again)
    if trip.origin == "P" and picture.on_track(trip.track):
        yield from _recorded(state, f"{name} ahead", ways, Fact(facts.leaves, trip, "ahead"))
    if trip.origin in railway.staffed and not trip.shunting:
        yield from _recorded(
            state, name, _unusual(state, ways[0][1]), Fact(facts.leaves, trip), waits=again
        )


def _unusual(state, departure):
    if "radio" in state.scenario.words:
        mark = c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1, time=state.now, signal="Н")
        yield " by radio", replace(departure, mark=mark)
    if "absurd" in state.scenario.words:
        yield " from track 5", replace(departure, station_track="5")


def _passing(state, came, ways):
    """Through B without a stop. A post on paper tells either station first."""
    railway, behind, ahead = state.railway, came.trip, came.trip.onward
    name = f"{behind.name} passes B"
    if railway.post and "B" in railway.outside:
        if is_lawful(state, ahead):
            ways = [*usual(state, behind, "arrival"), *ways]
            yield from _recorded(state, name, ways, Fact(facts.leaves, ahead), settles=True)
    elif "pass" in state.scenario.words and "B" in railway.staffed:
        command = replace(ways[0][1], event=c.Move.PASS, from_section=behind.section)
        if state.working(behind.line) == "electric_staff":
            command = replace(command, staff_number="7", to_staff_number="7")
        happening = Fact(facts.arrives, behind), Fact(facts.leaves, ahead)
        yield from _recorded(state, name, [("", command)], *happening)


def _cut_off(state, trip, place):
    """In total failure nothing is heard from a paper neighbour but by its trains and notices."""
    return place in state.railway.paper and state.working(trip.line) in BY_TIME


def _is_divided_off_the_record(state, train):
    """A post dropped out before it could enter that, so the next to see either part says so."""
    parts = {b.part for b in state.picture.bodies if b.trip.train == train}
    if not (state.picture.past_posts and state.troubles and REST in parts):
        return False
    return all(m.complete for m in state.desk.movements if number(m.train) == number(train))


def _arriving(state, body):
    trip, railway = body.trip, state.railway
    place, name = body.last.destination, f"{trip.name} arrives"
    if railway.post and place == "B" and (place in railway.outside or trip.stop):
        return
    arrival = Fact(facts.arrives, trip)
    if _cut_off(state, trip, place):
        yield from _recorded(state, f"{name} unreported", [("", None)], arrival, settles=True)
    short = {"complete": False} if _is_divided_off_the_record(state, trip.train) else {}
    ways = usual(state, body.last, "arrival", **short)
    yield from _recorded(state, name, ways, arrival, settles=True, insists=True)
    if trip.banker and "undetached" in state.scenario.words:
        ways, whole = usual(state, body.last, "arrival", with_banker=True), "with its banker"
        both = arrival._replace(how=whole)
        yield from _recorded(state, f"{name} {whole}", ways, both, insists=True)
    may_split = "split" in state.scenario.words and not (body.stands or body.unseen)
    is_alone = state.lists(trip.line, trip.train) < 2 and not state.picture.body(trip, REST)
    if may_split and is_alone and _reached_by_help(state, trip):
        ways, in_part = (
            usual(state, body.last, "arrival", complete=False),
            arrival._replace(how="in part"),
        )
        yield from _recorded(state, f"{name} in part", ways, in_part, insists=True)


def _reached_by_help(state, trip):
    helpers = [each for each in state.trips if (each.helps, each.line) == (trip.train, trip.line)]
    return [km for km in trip.stalls if any(each.stop == km for each in helpers)]


def _returning(state, body):
    trip, picture = body.trip, state.picture
    opposed = any(
        b.trip.odd != trip.odd
        or b.part == REST
        or (b.part == BANKER and b.trip is not trip)
        or b.trip.shunting
        or b.trip.turn
        for b in picture.on_track(trip.track)
    )
    cannot_stop_there = state.railway.post and "B" in state.railway.outside and trip.onward
    at_post = any(each.at_post for each in picture.on_track(trip.track))
    barred = trip.line in picture.closed or at_post or cannot_stop_there
    meant = trip.comes_back or opposed or barred
    if (meant or "return" in state.scenario.words) and not body.unseen:
        back = facts.way_back(body)
        name, ways = f"{trip.name} returns to {back.origin}", usual(state, back, "return")
        yield from _recorded(
            state, name, ways, Fact(facts.returns, trip, back.origin), settles=True, insists=True
        )


def _towing(state, helper):
    trip = helper.trip
    for towed in state.picture.on_track(trip.track):
        if not (towed.stands and towed.trip.train == trip.helps and towed.low == trip.stop):
            continue
        pulled = Fact(facts.is_brought_in, towed.trip, (towed.part, trip.origin))
        pushed = Fact(facts.is_brought_in, towed.trip, (towed.part, trip.destination))
        ends = [("return", Fact(facts.returns, trip), pulled)]
        if not state.railway.post:
            ends.append(("arrival", pushed, Fact(facts.arrives, trip)))
        for event, *happening in ends:
            name = f"{trip.name} {event} with the {towed.part} of {trip.helps}"
            short = {"complete": False} if _is_divided_off_the_record(state, trip.helps) else {}
            ways = usual(state, trip, event, clears=trip.helps, **short)
            if not obstacle(state, happening):
                yield from _recorded(state, name, ways, *happening, settles=True, insists=True)
            parts = [
                each._replace(does=facts.is_partly_brought_in) if each.trip is towed.trip else each
                for each in happening
            ]
            if "split" in state.scenario.words and not obstacle(state, parts):
                ways = usual(state, trip, event, clears=trip.helps, complete=False)
                yield from _recorded(state, f"{name}, in part", ways, *parts, insists=True)


def coming_in(state, trip):
    if banker := trip.banker and state.picture.body(trip, BANKER):
        name, ways = f"the banker of {trip.name} returns", usual(state, trip, "banker_return")
        fact = Fact(facts.banker_returns, banker.trip)
        yield from _recorded(state, name, ways, fact, settles=True, insists=True)
    if body := state.picture.body(trip):
        yield from _towing(state, body) if trip.helps else ()
        yield from _arriving(state, body)
        yield from _returning(state, body)


def stopping(state, trip):
    """The driver tells either end."""
    railway, picture = state.railway, state.picture
    for body in picture.bodies if trip.stalls else ():
        if body.trip is not trip:
            continue
        ends = (facts.way_back(body), body.last)
        told = "AC" if picture.past_posts else (ends[0].origin, ends[1].destination)
        for km in trip.stalls if body.part != REST else _reached_by_help(state, trip):
            fact = Fact(facts.stops, trip, (body.part, km))
            where = {"track": trip.track, "train": trip.train, "spot": railway.spot(km)}
            where["banker"] = body.part == BANKER
            ways = [
                (
                    f", {code} is told",
                    c.RequestHelp(station=code, section=section_at(code, trip), **where),
                )
                for code in told
                if code not in railway.paper
                if picture.past_posts or (km < KM["B"]) == (section_at(code, trip) == "AB")
            ]
            banked = (
                body.part == TRAIN and picture.body(trip, BANKER) and (km < trip.banker) == trip.odd
            )
            if not (banked or obstacle(state, [fact])):
                name = f"the {body.part} of {trip.name} stops at km{km}"
                how = {"settles": body.part == REST, "insists": not state.unwritten}
                yield from _recorded(state, name, ways, fact, **how)


def clearing_up(state, trip):
    """Past a post that has dropped out, a divided train's parts are told apart by more reports."""
    railway, picture = state.railway, state.picture
    rest = picture.past_posts and not state.unwritten and picture.body(trip, REST)
    if not rest:
        return
    if not picture.train(trip.train) and state.lists(trip.line, trip.train) > 1:
        for way, command in usual(state, trip.onward or trip, "arrival"):
            yield Step(f"the head of {trip.name} is reported in{way}", command, settles=True)
    listed = state.world.section(trip.section).line(trip.track).passages
    if rest.stands and not any(each.stops for each in listed):
        where = {"track": trip.track, "train": trip.train, "spot": railway.spot(rest.low)}
        for code in (code for code in "AC" if code not in railway.paper):
            command = c.RequestHelp(station=code, section=section_at(code, trip), **where)
            yield Step(
                f"{code} is told again where the rest of {trip.name} is", command, settles=True
            )


def on_record_twice(train):
    """Taking back one of two entries of the same fact does not say that it never happened."""

    def then(state, events):
        past = tuple(
            moment._replace(fact=moment.fact._replace(entry=""))
            if moment.fact.trip and moment.fact.trip.train == train
            else moment
            for moment in state.past
        )
        return state._replace(past=past)

    return then


def _is_told(state, trip):
    row = _entries_of(state, trip)
    return not row or any(m.event == "arrival" for m in takewhile(_came_in, row[::-1]))


def _came_in(movement):
    return movement.event not in c.LEAVING


def told_again(state, trip):
    """What has happened is told to whoever has not heard it, while the line still lists it."""
    railway, picture, working = state.railway, state.picture, state.working(trip.line)
    runs_anew = any(each.trip.train == trip.train for each in picture.bodies + picture.papers)
    if (
        state.is_unwritten(trip.train)
        or picture.papers_of(trip)
        or (picture.past_posts and runs_anew)
    ):
        return
    namesakes = state.scenario.has_namesakes and picture.bodies + picture.papers
    if namesakes and any(number(each.trip.train) == number(trip.train) for each in namesakes):
        return
    body, happened = picture.body(trip), []
    if body and trip.origin in railway.outside and not (body.unseen or body.at_post or trip.stop):
        at_siding = "P" in (trip.origin, trip.destination)
        if (at_siding and working == "telephone") or (trip.origin == "B" and railway.post):
            happened = ["departure"]
    is_out = body and not (body.at_post or trip.banker)
    if state.lists(trip.line, trip.train) and not is_out:
        happened += sorted(event for each, event in picture.ended if each is trip)
    is_stale = state.troubles or _is_told(state, trip)
    if (out := picture.train(trip.train)) and out.trip is trip.onward and is_stale:
        happened = [event for event in happened if event != "arrival" or not out.at_post]
    how = {"then": on_record_twice(trip.train), "settles": True}
    for event in happened:
        for way, command in entries(railway, trip, event, working):
            name = f"the {event} of {trip.name} is told again{way}"
            unheard = event == "departure" and not _is_heard_of(state, trip)
            is_in = event == "arrival" and not (railway.post or body)
            said = (Fact(facts.has_arrived, trip),) * is_in
            yield Step(name, command, said, insists=unheard and not state.troubles, **how)
    if body and body.at_post == "back" and trip.turn and "B" in railway.outside:
        call = about(railway, body.first, Kind.RETURNED, "B", body.first.origin)
        yield from [Step(f"B>{body.first.origin} returned {trip.name}", call, **how)] * bool(call)


def renumbering(state, trip):
    """A train held at the block post's signal is given another number, and keeps it."""
    body, train = state.picture.body(trip), trip.train
    held = body and body.at_post == "held" and not state.is_unwritten(train)
    may = "renumber" in state.scenario.words and train in RENUMBERED.keys() - state.renumbered
    if held and may and all(paper.trip.train != train for paper in state.picture.papers):
        command = c.RenumberTrain(station="B", train=train, new_train=RENUMBERED[train])

        def then(later, events):
            return later._replace(renumbered=later.renumbered | {train})

        yield Step(f"B renumbers {train}", command, then=then)
