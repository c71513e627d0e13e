"""What is known of the order of bodies on a track, and so of where each may be.

Only a report narrows an extent. Time alone never does.
"""

from collections.abc import Sequence

from journals.rules.interlock.bodies import Body, Part, Span


def is_ahead(body: Body, other: Body) -> bool:
    """`other` is known to lie in front of `body`, in the direction in which `body` set out."""
    if body.left is None or other.left is None:
        return False
    if body.identity == other.identity:
        return body.part is Part.BANKER and other.part is not Part.BANKER
    further_on = body.beyond(other.entry, body.entry)
    if body.heading == other.heading:
        return further_on >= 0 and other.left < body.left
    return further_on > 0 and not (_may_have_passed(body, other) or _may_have_passed(other, body))


def _may_have_passed(body: Body, other: Body) -> bool:
    """`other` came out of a siding that lies on `body`'s way."""
    return body.beyond(body.limit, other.entry) > 0


def lies_towards(body: Body, other: Body, heading: int) -> bool:
    """Moving this way, `body` would come to `other`."""
    if heading == body.heading:
        return is_ahead(body, other)
    return other.heading == body.heading and is_ahead(other, body)


def may_be(body: Body, track: Sequence[Body]) -> Span:
    """A body stands where it was reported, and no other has got past one that stands."""
    if body.stands_at is not None:
        return Span(body.stands_at, body.stands_at)
    low, high = body.way.low, body.way.high
    for other in track:
        if other.stands_at is not None and lies_towards(body, other, +1):
            high = min(high, other.stands_at - 1)
        if other.stands_at is not None and lies_towards(body, other, -1):
            low = max(low, other.stands_at + 1)
    # Reports that leave it no room cannot all be true.
    return Span(low, high) if low <= high else body.way
