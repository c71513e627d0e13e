"""The only cases in which a new authority may overlap another body."""

from collections.abc import Callable

from journals.rules.interlock.bodies import Authority, Body, Part


def _runs_on_in_front(new: Body, other: Body) -> bool:
    """A train out of a siding could come in front of the other, or into its side."""
    from_behind = new.beyond(other.entry, new.entry) >= 0 or not other.is_out
    return other.heading == new.heading and other.runs_on and from_behind


def follows_by_signals(new: Body, other: Body) -> bool:
    return new.authority is Authority.SIGNALS and _runs_on_in_front(new, other)


def follows_by_time(new: Body, other: Body) -> bool:
    return new.authority is Authority.TIME and _runs_on_in_front(new, other)


def is_of_a_pair(new: Body, other: Body) -> bool:
    if new.follows == other.identity:
        return other.runs_on
    return other.follows == new.identity and not other.is_out


def goes_to_help(new: Body, other: Body) -> bool:
    """As far as the place where the other stands, and no further."""
    if not other.is_numbered(new.helps) or other.stands_at is None:
        return False
    return new.beyond(new.limit, other.stands_at) <= 0


def works_short_of(new: Body, other: Body) -> bool:
    """Work trains from one place leave furthest first, and each stops short of the one before."""
    both_work = new.authority is other.authority is Authority.WORKS
    if not both_work or (new.entry, new.heading) != (other.entry, other.heading):
        return False
    stop = other.limit if other.stands_at is None else other.stands_at
    return not other.is_out or new.beyond(stop, new.limit) > 0


def shunts_behind(new: Body, other: Body) -> bool:
    return new.part is Part.SHUNTING and other.is_out and _runs_on_in_front(new, other)


def goes_to_clear(new: Body, other: Body) -> bool:
    """Nobody knows where an obstruction is until a train on ДУ-64 has gone to it."""
    on_closed_line = new.authority is Authority.WORKS and not new.ahead_of_closure
    return on_closed_line and other.part is Part.OBSTRUCTION


def works_behind(new: Body, other: Body) -> bool:
    """Ahead of the closure, a work train follows one that has left the same place and runs on."""
    has_left = other.is_out and other.entry == new.entry
    return new.ahead_of_closure and has_left and _runs_on_in_front(new, other)


EXCEPTIONS: tuple[tuple[str, Callable[[Body, Body], bool]], ...] = (
    ("1/1", follows_by_signals),
    ("7/10", follows_by_time),
    ("6/8", is_of_a_pair),
    ("8/5", goes_to_help),
    ("8/5", goes_to_clear),
    ("10/44", shunts_behind),
    ("13/9", works_short_of),
    ("13/10", works_behind),
)


def may_share(new: Body, other: Body) -> bool:
    return any(applies(new, other) for _, applies in EXCEPTIONS)
