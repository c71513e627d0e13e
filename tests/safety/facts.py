"""What can physically happen, and what each such fact does to the picture."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from tests.safety.picture import BANKER, CONSENT, ORDER, REST, TRAIN, Body, reach, span
from tests.safety.railway import KM, Trip

SIGNAL_KM = 0.1  # a train at a block post's signal stands this far short of the post


class Impossible(Exception):
    """`blockers` are the bodies that it would have passed through, if that is why."""

    def __init__(self, blockers=()):
        self.blockers = blockers


class Fact(NamedTuple):
    does: Callable
    trip: Trip | None = None
    how: Any = None
    at: datetime | None = None
    entry: str = ""  # the movement that records it
    by: str = ""  # the station that has it on record

    def on(self, railway, picture):
        return self.does(railway, picture, self)


def _require(condition):
    if not condition:
        raise Impossible
    return condition


def _require_way(picture, body, km):
    if blockers := picture.in_the_way(body, km):
        raise Impossible(blockers)


def _ended(picture, trip, movement):
    return picture._replace(ended=picture.ended | {(trip, movement)})


def _with_turn(picture, line, station):
    others = {each for each in picture.turns if each[0] != line}
    return picture._replace(turns=frozenset(others | {(line, station)} if station else others))


def notice_line(picture, line):
    """Without its block post, a single line is one from station to station."""
    return ("AB", 1) if picture.past_posts else line


# Movements


def leaves(railway, picture, fact):
    """`how` is "unseen", "explosive", or from a siding "ahead" of the trains that may be near."""
    trip, held = fact.trip, picture.papers_of(fact.trip)
    low, high = reach(trip, past_posts=picture.past_posts)
    body = Body(
        trip,
        TRAIN,
        low,
        high,
        trip,
        fact.at,
        works=bool(trip.stop),
        past_posts=picture.past_posts and not trip.stop,
        paired=any(paper.paired for paper in held),
        explosive=fact.how == "explosive",
        notice="А" if fact.how == "unseen" else "".join(paper.notice for paper in held)[-1:],
        unseen=fact.how == "unseen",
    )
    if railway.post and trip.origin == "B":
        picture = _leaves_post(picture, body)
    else:
        picture = _leaves_station(picture, body, ahead=fact.how == "ahead")
    if body.unseen:
        picture = _with_turn(picture, notice_line(picture, trip.line), "")
    its = (trip.train, trip.section)
    ended = frozenset(each for each in picture.ended if (each[0].train, each[0].section) != its)
    return picture.without_papers(lambda paper: paper.is_for(trip))._replace(ended=ended)


def _leaves_station(picture, body, *, ahead):
    trip, start = body.trip, KM[body.trip.origin]
    for other in picture.bodies:
        elsewhere = other.part != TRAIN and other.trip.section != trip.section
        _require(other.trip.train != trip.train or elsewhere)
    row = picture.on_track(trip.track)
    # At a siding the trains that may be on either side of it are all behind, or all ahead.
    if ahead == trip.odd:
        index = next((n for n, b in enumerate(row) if b.low >= start), len(row))
    else:
        index = next((n + 1 for n in reversed(range(len(row))) if row[n].high <= start), 0)
    new = [body]
    if trip.banker:
        low, high = span(start, trip.banker)
        banker = Body(trip, BANKER, low, high, trip, body.left_at)
        new = [banker, body] if trip.odd else [body, banker]
    row[index:index] = new
    others = [each for each in picture.bodies if each.trip.track != trip.track]
    return picture._replace(bodies=tuple(sorted(others + row, key=lambda b: b.trip.track)))


def _leaves_post(picture, body):
    came = _require(picture.train(body.trip.train))
    _require(came.first.onward is body.trip and not came.past_posts)
    _require(came.trip is came.first or came.at_post)
    _require_way(picture, came, KM["B"])
    # One that works beyond the post will come back through the section behind.
    low, high = span(KM[came.first.origin], body.trip.turn) if body.trip.turn else body[2:4]
    gone_on = body._replace(low=low, high=high, first=came.first)
    picture = picture.replacing(came, gone_on)
    return picture if body.trip.turn else _ended(picture, came.first, "arrival")


def arrives(railway, picture, fact):
    """`how` is "in part" if it left wagons behind, or "with its banker"."""
    body = _require(picture.body(fact.trip))
    if fact.how == "with its banker":
        banker = _require(picture.body(fact.trip, BANKER))
        _require(not banker.stands)
        picture = picture.replacing(banker)
    place = body.last.destination
    _require(not body.at_post)
    _require(not body.trip.shunting and (not body.trip.turn or body.trip.onward))
    if place in railway.outside:
        # Those ahead of it must have got there, though nobody has said so.
        for ahead in picture.in_the_way(body, KM[place])[::-1]:
            if ahead.runs_on and ahead.last.destination == place:
                picture = _comes_in(railway, picture, ahead, place)
    _require_way(picture, body, KM[place])
    rest = [body._replace(part=REST, notice="")] if fact.how == "in part" else []
    if railway.post and place == "B":
        km = KM["B"] + (-SIGNAL_KM if body.trip.odd else SIGNAL_KM)
        held = body._replace(low=km, high=km, at_post="held", stands=False)
        return _delivers(railway, picture.replacing(body, *rest, held), body, place)
    _require(not body.trip.turn)
    return _comes_in(railway, picture, body, place, *rest)


def has_arrived(railway, picture, fact):
    """It is said once more, which matters if whatever said so first is taken back."""
    return arrives(railway, picture, fact) if picture.body(fact.trip) else picture


def _comes_in(railway, picture, body, place, *rest):
    picture = picture.replacing(body, *rest)
    if body.past_posts:
        picture = picture.without_papers(lambda paper: paper.is_for(body.last))
    picture = _delivers(railway, picture, body, place)
    return picture if rest else _ended(picture, body.last, "arrival")


def _delivers(railway, picture, body, place):
    if body.notice == "А":
        picture = _with_turn(picture, notice_line(picture, body.trip.line), place)
    if body.notice and body.first.origin in railway.paper:
        picture = picture._replace(unread=picture.unread | {body.last})
    return picture


def way_back(body):
    """The trip whose origin it comes to if it is drawn back."""
    return body.first if body.at_post or body.past_posts else body.trip


def returns(railway, picture, fact):
    """`how` is the place that it comes back to, if that could be in question."""
    body = _require(picture.body(fact.trip))
    trip = way_back(body)
    _require(fact.how in (None, trip.origin))
    # A train in front of it that is back at the post shows that this one got there first.
    row = picture.bodies if trip.odd else picture.bodies[::-1]
    in_front = [each for each in row[row.index(body) + 1 :] if each.at_post == "back"]
    others = tuple(each for each in picture.bodies if not (trip.turn and each in in_front))
    _require_way(picture._replace(bodies=others), body, KM[trip.origin])
    if trip is body.first:
        ended = frozenset(each for each in picture.ended if each[0] is not trip)
        return _ended(picture.replacing(body)._replace(ended=ended), trip, "return")
    low, high = span(KM[body.first.origin], KM["B"]) if trip.turn else (KM["B"], KM["B"])
    back = body._replace(low=low, high=high, at_post="back", stands=False)
    return _ended(picture.replacing(body, back), trip, "return")


def banker_returns(railway, picture, fact):
    body = _require(picture.body(fact.trip, BANKER))
    _require_way(picture, body, KM[body.trip.origin])
    return _ended(picture.replacing(body), body.trip, "banker_return")


def stops(railway, picture, fact):
    part, km = fact.how
    body = _require(picture.body(fact.trip, part))
    low, high = reach(body.trip)
    moves_on = part == TRAIN and (km > body.low if body.trip.odd else km < body.low)
    _require(low < km < high and not body.at_post)
    _require(moves_on if body.stands else body.low < km < body.high)
    _require_way(picture, body, km)
    return picture.replacing(body, body._replace(low=km, high=km, stands=True, unseen=False))


def is_partly_brought_in(railway, picture, fact):
    part, place = fact.how
    body = _require(picture.body(fact.trip, part))
    _require(body.stands and part != BANKER)
    _require_way(picture, body, KM[place])
    rest = body._replace(part=REST, notice="")
    if part == TRAIN and place == body.last.destination:
        return _comes_in(railway, picture, body, place, rest)
    return picture.replacing(body, rest)


def is_brought_in(railway, picture, fact):
    part, place = fact.how
    body = _require(picture.body(fact.trip, part))
    _require(body.stands)
    _require_way(picture, body, KM[place])
    if part == TRAIN and place == body.last.destination:
        return _comes_in(railway, picture, body, place)
    if part == REST and picture.train(body.trip.train):
        return picture.replacing(body)  # its head is still out
    movement = "banker_return" if part == BANKER else "return"
    if place == body.last.destination:
        return _ended(picture.replacing(body), body.last, "arrival")
    return _ended(picture.replacing(body), way_back(body), movement)


# Papers


def is_given(railway, picture, fact):
    new = fact.how
    picture = picture.without_papers(lambda p: not p.is_blank and p[:2] == new[:2])
    return picture._replace(papers=(*picture.papers, new))


def is_withdrawn(railway, picture, fact):
    couriers = frozenset(each for each in picture.couriers if each[2] != fact.how)
    return picture.without_papers(lambda p: p.id == fact.how)._replace(couriers=couriers)


def will_not_run(railway, picture, fact):
    """`how` lists the kinds of paper that are given back."""

    def is_its(paper):
        return paper.is_for(fact.trip) or (picture.past_posts and paper.trip.onward is fact.trip)

    return picture.without_papers(lambda paper: paper.what in fact.how and is_its(paper))


def notice_is_sent(railway, picture, fact):
    """It answers any «А» that is still on its way to the sender."""
    line, station, blank = fact.how
    for body in picture.on_track(line[1]):
        answered = body.last.destination != station and body.trip.line in _lines(picture, line)
        if answered and body.notice == "А" and not body.unseen:
            picture = picture.replacing(body, body._replace(notice=""))
    line = notice_line(picture, line)
    picture = picture if (line, station) in picture.turns else _with_turn(picture, line, "")
    return picture._replace(couriers=picture.couriers | {(line, station, blank)})


def notice_is_delivered(railway, picture, fact):
    line, station = fact.how
    couriers = frozenset(each for each in picture.couriers if each[:2] != fact.how)
    return _with_turn(picture, line, station)._replace(couriers=couriers)


def notice_is_answered(railway, picture, fact):
    """A paper neighbour sends «В» only while it holds our notice."""
    line, station, sender = fact.how
    _require((line, sender) in picture.turns)
    return notice_is_delivered(railway, picture, fact._replace(how=(line, station)))


def notice_is_read(railway, picture, fact):
    _require(fact.trip in picture.unread)
    return picture._replace(unread=picture.unread - {fact.trip})


def a_day_passes(railway, picture, fact):
    return picture.without_papers(lambda paper: paper.what == ORDER)


# The line


def _lines(picture, line):
    return {("AB", 1), ("BC", 1)} if picture.past_posts else {line}


def _notices_lapse(picture, lapses):
    return picture._replace(
        turns=frozenset(each for each in picture.turns if not lapses(each[0])),
        couriers=frozenset(each for each in picture.couriers if not lapses(each[0])),
        unread=frozenset(trip for trip in picture.unread if not lapses(trip.line)),
    )


def _tracks_change(railway, picture, section):
    """Closing or opening one track of several makes the others single or double anew."""
    return _notices_lapse(picture, lambda line: railway.tracks > 1 and line[0] == section)


def is_closed(railway, picture, fact):
    if fact.how in picture.closed:
        return picture
    picture = _tracks_change(railway, picture, fact.how[0])
    return picture._replace(closed=picture.closed | _lines(picture, fact.how))


def is_opened(railway, picture, fact):
    """Work trains that are still out leave the line as ordinary ones."""
    lines = _lines(picture, fact.how)
    for body in picture.bodies:
        if body.works and body.trip.line in lines and not body.stands:
            low, high = span(KM[body.trip.origin], KM[body.trip.destination])
            picture = picture.replacing(body, body._replace(low=low, high=high, works=False))
    return _tracks_change(railway, picture, fact.how[0])._replace(closed=picture.closed - lines)


def working_changes(railway, picture, fact):
    lines = _lines(picture, fact.how)
    for body in picture.bodies:
        if body.notice and body.trip.line in lines:
            picture = picture.replacing(body, body._replace(notice=""))
    return _notices_lapse(picture, lambda line: line in lines)._replace(past_posts=False)


def post_drops_out(railway, picture, fact):
    """In total failure a single line's trains run on past the block post (7/10)."""
    for body in picture.bodies:
        if body.part == TRAIN and not (body.works or body.trip.shunting):
            low, high = reach(body.trip, past_posts=True)
            if not body.stands:
                new = body._replace(low=min(low, body.low), high=max(high, body.high))
            else:
                new = body
            picture = picture.replacing(body, new._replace(past_posts=True, at_post=""))
    from_post = lambda paper: paper.trip.origin == "B" and paper.what in (CONSENT, ORDER)  # noqa: E731
    return picture.without_papers(from_post)._replace(past_posts=True)
