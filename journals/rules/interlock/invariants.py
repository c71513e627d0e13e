"""What must hold of a track through every change. Each function yields what breaks it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from journals.rules.interlock.bodies import Authority, Body, Part, Report, Span, Stage
from journals.rules.interlock.order import is_ahead, lies_towards, may_be
from journals.rules.interlock.sharing import may_share

Track = Sequence[Body]


class Invariant(Enum):
    NOTHING_VANISHES = auto()
    NO_OVERLAP = auto()
    NO_PASSING_THROUGH = auto()
    ONE_PLACE = auto()


@dataclass(frozen=True, slots=True)
class Breach:
    invariant: Invariant
    body: Body
    other: Body  # the one in its way; the body itself if it vanished


def breaches(before: Track, after: Track, reports: Sequence[Report]) -> Iterator[Breach]:
    yield from vanished(before, after, reports)
    for new in newly_authorised(before, after):
        yield from overlaps(new, after)
    yield from passed_through(before, after, reports)


def newly_authorised(before: Track, after: Track) -> list[Body]:
    """Those that are a stage nearer to running, or may now go further."""
    known = {body.id: body for body in before}

    def has_gained(body: Body) -> bool:
        was = known.get(body.id)
        return was is None or body.stage > was.stage or body.beyond(body.limit, was.limit) > 0

    return [body for body in after if not body.found and has_gained(body)]


def vanished(before: Track, after: Track, reports: Sequence[Report]) -> Iterator[Breach]:
    """A body leaves the track only by its own report, or by that of a train behind it."""
    gone = [body for body in before if any(r.body == body.id and r.leaves for r in reports)]
    for body in before:
        if not body.is_out or body in gone or any(_is_the_same(body, each) for each in after):
            continue
        if not (body.runs_on and any(_has_swept(each, body, reports) for each in gone)):
            yield Breach(Invariant.NOTHING_VANISHES, body, body)


def _is_the_same(body: Body, other: Body) -> bool:
    """At a block post a train may get a new number, and past it a new id."""
    same_part = (body.part is Part.BANKER) == (other.part is Part.BANKER)
    return other.is_out and (other.id == body.id or (other.shares_number(body) and same_part))


def _has_swept(follower: Body, body: Body, reports: Sequence[Report]) -> bool:
    """The follower has come out where the body, which was in front of it, had to."""
    got_through = any(r.body == follower.id and r.heading == follower.heading for r in reports)
    return got_through and follower.destination == body.destination and is_ahead(follower, body)


def overlaps(new: Body, track: Track) -> Iterator[Breach]:
    """A new authority takes in no other body's way, but for the exceptions in `sharing`."""
    for other in track:
        if other.identity == new.identity:
            continue
        # Only help counts on a train staying where it stands.
        taken = other.way if new.helps is None else may_be(other, track)
        if (new.way.overlaps(taken) and not may_share(new, other)) or _would_meet(new, other):
            yield Breach(Invariant.NO_OVERLAP, new, other)


def _would_meet(new: Body, other: Body) -> bool:
    """Trains cannot cross at a block post, so two that run towards each other would meet."""
    facing = new.heading != other.heading and new.beyond(other.entry, new.entry) > 0
    return facing and all(b.runs_on and b.authority is not Authority.WORKS for b in (new, other))


def passed_through(before: Track, after: Track, reports: Sequence[Report]) -> Iterator[Breach]:
    """No body gets to the far side of one that is still there."""
    staying = {each.id for each in after}
    for report in reports:
        for body in (each for each in before if each.id == report.body):
            for other in (each for each in before if each.id in staying):
                if _is_in_the_way(body, other, report):
                    yield Breach(Invariant.NO_PASSING_THROUGH, body, other)


def _is_in_the_way(body: Body, other: Body, report: Report) -> bool:
    its_banker = other.part is Part.BANKER and other.shares_number(body)
    if other.identity == body.identity or its_banker or other.is_numbered(body.helps):
        return False
    if other.left is None or other.left[0] > report.at:
        return False  # it may have come onto the track afterwards
    where = may_be(other, ())
    furthest = where.high if report.heading > 0 else where.low
    is_passed = (report.position - furthest) * report.heading > 0
    return is_passed and lies_towards(body, other, report.heading)


def in_two_places(new: Body, others: Track, *, seen_to_leave: bool) -> Iterator[Breach]:
    """A train is in one place and has one way forward. `others` may be on any track.

    A neighbour's word that a train has left can come before its word that the train had arrived.
    """
    if new.stage is Stage.AGREED or new.namesake:
        return
    for other in others:
        if not other.shares_number(new) or other.identity == new.identity:
            continue
        if other.part is not Part.TRAIN or other.stage is Stage.AGREED:
            continue
        gone_on = other.is_out and other.first_station == new.origin
        coming = other.is_out and other.destination == new.origin and not other.at_destination
        if other.origin == new.origin or (seen_to_leave and (gone_on or (coming and new.is_out))):
            yield Breach(Invariant.ONE_PLACE, new, other)


def holding(section: Span, track: Track) -> list[Body]:
    """A line is never free while one of these may be on it or is authorised onto it."""
    return [body for body in track if body.way.overlaps(section)]
