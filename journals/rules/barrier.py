"""The interlock under every command: a second barrier, whichever rule made the events."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from journals.rules import events as e
from journals.rules.clock import minute_of
from journals.rules.interlock import invariants
from journals.rules.interlock.bodies import Authority, Body, Part, Report
from journals.rules.interlock.invariants import Breach, Invariant
from journals.rules.kinds import Move
from journals.rules.lines import Reach, Section
from journals.rules.picture import BANKER, HEAD, Stretch, is_block_post, stretch_of, unnumbered_id
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.workings import WORKINGS
from journals.rules.world import World

_WITH_A_REASON = "Проверьте номер; если всё верно, повторите запись с указанием причины."
_ORDERING = (e.OrderIssued, e.PassageOpened)
_NAMESAKE = "Если это другой поезд под тем же номером, отметьте это."


def require_safe(before: World, after: World, events: Sequence[e.Event], station: str) -> None:
    """A permission that breaks an invariant is refused. So is a fact, until it has a reason."""
    found = list(breaches(before, after, events, station))
    if found:
        first = [each for each in found if each.invariant is found[0].invariant]
        raise _refusal(first, _clause(before, after))


def breaches(
    before: World, after: World, events: Sequence[e.Event], station: str
) -> Iterator[Breach]:
    """With no `station`, each train is looked for on its own stretch alone."""
    only_vanishing = any(map(_is_unrefusable, events))
    for code in changed_stretches(before, after):
        was, now = stretch_of(before, code), stretch_of(after, code)
        for track in was.pieces[0].layout.track_numbers:
            old, new = was.bodies(track), now.bodies(track)
            yield from _outliving_their_rules(was, track, old, events)
            yield from _outliving_their_consent(old, new)
            yield from _ordered_clear(track, new, events)
            if old == new:
                continue
            reports = list(_reports(was, track, old, events))
            if only_vanishing:
                yield from invariants.vanished(old, new, reports)
                continue
            yield from invariants.breaches(old, new, reports)
            for body in invariants.newly_authorised(old, new):
                ours = body.origin == station
                others = _around(after, station) if ours else _on_every_track(now)
                yield from invariants.in_two_places(body, others, seen_to_leave=ours)


def _outliving_their_consent(old: list[Body], new: list[Body]) -> Iterator[Breach]:
    """A consent to shunt ends only when all that went out under it, or still may, is back."""
    staying = {body.id for body in new}
    for body in old:
        if body.part is Part.SHUNTING and body.id in staying and body.identity not in staying:
            yield Breach(Invariant.NO_OVERLAP, body, body)


def _outliving_their_rules(
    stretch: Stretch, track: int, bodies: list[Body], events: Sequence[e.Event]
) -> Iterator[Breach]:
    """An opening or a new working changes what keeps trains apart, so no unused paper spans it."""
    for event in events:
        if not isinstance(event, e.LineOpened | e.WorkingChanged) or event.track != track:
            continue
        span = stretch.spans.get(event.section)
        for body in invariants.holding(span, bodies) if span else ():
            if isinstance(event, e.LineOpened):
                outlives = body.authority is Authority.WORKS and not body.is_out
            else:
                outlives = body.authority is Authority.TIME or not body.is_out
            if outlives:
                yield Breach(Invariant.NO_OVERLAP, body, body)


def _ordered_clear(track: int, bodies: list[Body], events: Sequence[e.Event]) -> Iterator[Breach]:
    """A line-clear order is judged even if its train holds a blank already."""
    for order, opened in pairwise(each for each in events if isinstance(each, _ORDERING)):
        if isinstance(order, e.OrderIssued) and isinstance(opened, e.PassageOpened):
            for body in (b for b in bodies if (b.id, track) == (opened.passage.id, opened.track)):
                yield from invariants.overlaps(body, bodies)


def _is_unrefusable(event: e.Event) -> bool:
    """A fact with its reason, history, and what only restricts."""
    if isinstance(event, e.MovementRecorded | e.HelpRequested):
        return bool(event.irregular) or event.late
    return isinstance(event, e.OutageDeclared | e.LineStateAgreed | e.PaperRowEntered)


def changed_stretches(before: World, after: World) -> list[str]:
    """The first section of each stretch whose lines or orders differ."""
    firsts: dict[str, None] = {}
    for key, now in after.parts.items():
        was = before.parts.get(key)
        if was is now or not (isinstance(was, Section) and isinstance(now, Section)):
            continue
        same_stretch = was.layout.stretch == now.layout.stretch
        if same_stretch and (was.lines, was.orders) != (now.lines, now.orders):
            firsts[now.layout.first_section] = None
    return list(firsts)


def _on_every_track(stretch: Stretch) -> list[Body]:
    return [body for n in stretch.pieces[0].layout.track_numbers for body in stretch.bodies(n)]


def _around(world: World, station: str) -> list[Body]:
    sections = world.sections(world.station(station).setup.sections)
    firsts = dict.fromkeys(section.layout.first_section for section in sections)
    return [body for code in firsts for body in _on_every_track(stretch_of(world, code))]


def _reports(
    stretch: Stretch, track: int, bodies: list[Body], events: Sequence[e.Event]
) -> Iterator[Report]:
    by_id, pieces = {body.id: body for body in bodies}, {p.code: p for p in stretch.pieces}
    # A notice that an opposing train brought proves that our own trains got through (7/9).
    by_notice = any(isinstance(each, e.NoticeAwaited) and not each.train for each in events)
    # Another station's notebook has already told where the train went on to.
    is_on_record = any(isinstance(each, e.ArrivalJoined | e.MovementMatched) for each in events)
    for event in (x for x in events if isinstance(x, e.LineEvent) and x.track == track):
        piece = pieces.get(event.section)
        if piece and isinstance(event, e.MovementRecorded):
            yield from _of_movement(stretch, piece, event, by_id)
        elif piece and isinstance(event, e.HelpRequested):
            if body := by_id.get(event.passage + BANKER * event.banker):
                position = stretch.spot(piece.layout, event.spot)
                at = minute_of(event.at) if event.at else _NEVER
                for heading in (1, -1):
                    yield Report(
                        body=body.id, position=position, heading=heading, at=at, leaves=False
                    )
        elif isinstance(event, e.ObstructionLifted):
            name = unnumbered_id(Part.OBSTRUCTION, event.station)
            yield Report(body=name, position=0, heading=0, at=_NEVER, leaves=True)
        elif is_on_record and isinstance(event, e.ArrivalJoined | e.PostLeft):
            yield Report(body=event.passage, position=0, heading=0, at=_NEVER, leaves=True)
        elif isinstance(event, e.PassageEnded) and (
            event.ending is e.Ending.AGREED or (by_notice and event.ending is e.Ending.IMPLIED)
        ):
            for name in (event.passage, event.passage + BANKER, event.passage + HEAD):
                yield Report(body=name, position=0, heading=0, at=_NEVER, leaves=True)


_NEVER = datetime.fromisoformat("0001-01-02T00:00Z")


def _of_movement(
    stretch: Stretch, piece: Section, event: e.MovementRecorded, bodies: dict[str, Body]
) -> Iterator[Report]:
    if event.event in (Move.DEPARTURE, Move.SHUNTING):
        return
    layout, is_banker = piece.layout, event.event is Move.BANKER_RETURN
    names = [event.passage + BANKER * is_banker] + [event.passage + BANKER] * event.with_banker
    for body in filter(None, map(bodies.get, names)):
        heading = -body.heading if event.place == body.origin else body.heading
        # A post on paper has its own book, and a banker has no train to hold a section for.
        seen = event.place == event.station and body.part is not Part.BANKER
        stays = seen and is_block_post(layout, event.place) and not event.to_siding
        yield Report(
            body=body.id,
            position=stretch.edge(layout, event.place, odd_end=heading > 0) + heading,
            heading=heading,
            at=minute_of(event.at),
            leaves=not stays,
        )


_NAMES = {
    Part.TRAIN: "поезд",
    Part.BANKER: "толкач поезда",
    Part.WAGONS: "часть поезда",
    Part.OBSTRUCTION: "препятствие",
    Part.SHUNTING: "маневровый состав",
}


def _name(body: Body) -> str:
    return f"{_NAMES[body.part]} № {body.train}" if body.train else _NAMES[body.part]


def _clause(before: World, after: World) -> str:
    """What keeps trains apart under the working of the line that the command changes."""
    lines = (
        (was, now)
        for key, section in after.parts.items()
        if isinstance(section, Section) and isinstance(was := before.parts.get(key), Section)
        for now in section.lines
    )
    return next(
        (WORKINGS[was.working(now.track)].clause for was, now in lines if now not in was.lines),
        OURS,
    )


def _refusal(found: list[Breach], clause: str) -> Refusal:
    breach = max(found, key=lambda each: each.other.stage)
    body, other = breach.body, breach.other
    trains = list(dict.fromkeys(each.other.train for each in found if each.other.train))
    if breach.invariant is Invariant.NO_OVERLAP and (other.is_out or not other.train):
        detail = (
            f"На пути поезда № {body.train} может находиться {_name(other)}. Дождитесь, пока он "
            "освободит перегон."
        )
        return Refusal(Code.LINE_OCCUPIED, clause, detail, trains)
    if breach.invariant is Invariant.NO_OVERLAP:
        detail = (
            f"Те же километры закреплены за поездом № {other.train}. Дождитесь его прибытия "
            "или отмены отправления."
        )
        return Refusal(Code.LINE_RESERVED, clause, detail, trains)
    if breach.invariant is Invariant.NO_PASSING_THROUGH:
        detail = (
            f"По журналу поезду № {body.train} преграждает путь {_name(other)}: сначала нужна "
            f"запись о нём. {_WITH_A_REASON}"
        )
        return Refusal(Code.LINE_OCCUPIED, OURS, detail, trains)
    if breach.invariant is Invariant.NOTHING_VANISHES:
        detail = (
            f"После этой записи {_name(body)} не значился бы нигде. Сначала запишите, где он "
            "находится, или сверьте состояние пути с соседней станцией."
        )
        return Refusal(Code.LINE_OCCUPIED, OURS, detail, trains)
    return _in_two_places(body, other, clause)


def _in_two_places(body: Body, other: Body, clause: str) -> Refusal:
    if not other.is_out:
        detail = f"Поезду № {other.train} уже выдан бланк на другой путь. Аннулируйте его."
        return Refusal(Code.ALREADY_ISSUED, OURS, detail)
    if other.destination == body.origin:
        detail = f"Поезд № {other.train} по журналу ещё на перегоне. Запишите его прибытие."
        return Refusal(Code.NOT_ARRIVED, "G/48", f"{detail} {_NAMESAKE}", [other.train])
    detail = f"Поезд № {other.train} уже отправлен. Если это ошибка, отмените ту запись."
    return Refusal(Code.ALREADY_DEPARTED, clause, f"{detail} {_NAMESAKE}", [other.train])


def reaches(world: World, first_section: str) -> Iterator[e.Event]:
    """Keeps each line's state honest about trains that reach into it from another section."""
    stretch = stretch_of(world, first_section)
    if len(stretch.pieces) == 1:
        return
    for piece in stretch.pieces[:1] if stretch.joined else stretch.pieces:
        for line in piece.lines:
            bodies = stretch.bodies(line.track)
            here = invariants.holding(stretch.spans[piece.code], bodies)
            own = {body.identity for body in here if line.passage(body.id)}
            reached = tuple(
                Reach(passage=body.id, train=body.train, out=body.is_out)
                for body in here
                if body.train and body.part is not Part.BANKER and body.identity not in own
            )
            if reached != line.reached:
                yield e.LineReached(section=piece.code, track=line.track, by=reached)
