"""What a replay changed, as events."""

from collections.abc import Iterator
from dataclasses import replace

from journals.rules import events as e
from journals.rules.evolve import after
from journals.rules.lines import Line
from journals.rules.movements.replay import Replayed, own_part
from journals.rules.passages import Passage
from journals.rules.picture import stretch_of
from journals.rules.site import Site
from journals.rules.stopping import in_the_way, stop_permits


def difference(site: Site, replayed: Replayed, why: str) -> list[e.Event]:
    """`why` is written on the blanks that the amended history stops."""
    stretch, events = stretch_of(replayed.world, site.section.code), list[e.Event]()
    for piece in stretch.pieces:
        today = site.world.stored_section(piece.code)
        where = {"station": site.station, "section": piece.code}
        events += [e.OrderRevived(**where, order=o) for o in piece.orders if o not in today.orders]
        events += [
            e.OrderServed(**where, id=o.order.id) for o in today.orders if o not in piece.orders
        ]
    lines = [
        replace(site, section=site.world.section(piece.code), track=line.track)
        for piece in (stretch.pieces[:1] if stretch.joined else stretch.pieces)
        for line in piece.lines
    ]
    changed = [x for x in lines if own_part(x.within(replayed.world).line) != own_part(x.line)]
    for was in changed:
        line = own_part(was.within(replayed.world).line)
        events += [e.LineReplayed(**was.where, line=line), *_blanks(was, line)]
    # A train that is back on the line may face a blank beyond the block post too.
    for was in (each for each in lines if each.track in {x.track for x in changed}):
        events += _precautions(was, was.within(after(site.world, events)), replayed, why)
    return events


def _unused(line: Line) -> dict[str, str]:
    """The station of each blank on which no train has left."""
    return {blank: p.origin for p in line.passages if not p.departed for blank in p.blanks}


def _blanks(was: Site, line: Line) -> Iterator[e.Event]:
    before, now = _unused(was.line), _unused(line)
    for blank in (each for each in now if each not in before):
        yield e.PermitRevived(station=now[blank], section=was.section.code, id=blank)
    for blank in (each for each in before if each not in now):
        yield e.PermitUsed(station=before[blank], section=was.section.code, id=blank)


def _parts_out(passage: Passage | None) -> set[str]:
    if passage is None or not passage.departed:
        return set()
    parts = {"train": not passage.train_is_in, "banker": passage.banker_is_out}
    return {part for part, is_out in parts.items() if is_out}


def _back(was: Site, now: Site) -> list[Passage]:
    return [p for p in now.line.passages if _parts_out(p) - _parts_out(was.line.passage(p.id))]


def _precautions(was: Site, now: Site, replayed: Replayed, why: str) -> list[e.Event]:
    """Blanks were issued, and trains let in, by a picture of the line that was not true."""
    line, back, blocked = now.line, _back(was, now), in_the_way(now)
    rights = [each.failure and each.failure.right for each in (was.line, line)]
    stale = [p for p in line.passages if back or rights[0] != rights[1] or p.id in blocked]
    shared = sum(passage.exclusive for passage in line.passages) > 1
    doubted = [
        passage
        for passage in line.passages
        if passage != was.line.passage(passage.id)
        and (
            (shared and passage.exclusive)
            or (passage in back and (passage.id in replayed.overlapped or passage.was_working))
        )
    ]
    return [
        *stop_permits(now, stale, why),
        *(e.PassageDoubted(**now.where, passage=passage.id) for passage in doubted),
    ]
