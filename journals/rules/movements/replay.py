"""A stretch's recent history run again, with some of its movements amended."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import dropwhile

from journals.rules import barrier
from journals.rules import events as e
from journals.rules.clock import clock, precedes
from journals.rules.commands import LEAVING, Changes, Move, Recorded, RecordMovement
from journals.rules.exchange import time_on_record
from journals.rules.guards import require_after_its_permits
from journals.rules.interlock.invariants import Invariant
from journals.rules.kinds import KINDS, MOVE_NAMES, Kind
from journals.rules.layout import Layout
from journals.rules.lines import Line, Section
from journals.rules.movements.arrivals import arrive
from journals.rules.movements.consequences import carried_out, settled
from journals.rules.passages import Passage
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.trains import same_train, with_letters
from journals.rules.world import Fact, World

Amendments = Mapping[str, Changes | None]  # by movement; None takes it back
_NO_SUCH_TRAIN = (
    "Поезда № {} на перегоне тогда не значилось. Если номер неверен и в отправлении, отмените эту "
    "запись, а когда отправление исправят, внесите её заново."
)


@dataclass(slots=True)
class Replayed:
    world: World
    movements: dict[str, e.MovementRecorded] = field(default_factory=dict)
    lost_stops: set[str] = field(default_factory=set)  # reports of a train that never left
    overlapped: set[str] = field(default_factory=set)  # passages that another was let in upon


def replay(world: World, section: str, amendments: Amendments) -> Replayed | None:
    """None if a movement is past the window. Refuses a history that cannot have been."""
    window = _window(world, section, amendments)
    if window is None or not _gives_today(world, window):
        return None
    return _run(world, window, _amendments(window, amendments), fresh=amendments)


def reproduces(world: World, section: str) -> bool:
    """Whether the facts kept, as they stand, lead to the lines as they are."""
    facts = world.recent_facts(world.stored_section(section).layout.first_section)
    movements = (each.id for fact in facts for each in _movements(fact))
    windows = (_window(world, section, {movement: None}) for movement in movements)
    window = next(filter(None, windows), None)
    return window is None or _gives_today(world, window)


def _movements(fact: Fact) -> list[e.MovementRecorded]:
    return [each for each in fact.events if isinstance(each, e.MovementRecorded)]


def _window(world: World, section: str, amendments: Amendments) -> Sequence[Fact] | None:
    """Back to the earliest movement that is amended, now or since that one was entered."""
    layout = world.stored_section(section).layout
    facts, wanted = world.recent_facts(layout.first_section), set(amendments)
    today = world.sections(layout.stretch or (section,))
    for start in reversed(range(len(facts))):
        fact = facts[start]
        if not _is_same_line(fact.before, today):
            return None
        wanted |= _amendments([fact], {}).keys()
        wanted -= {each.id for each in _movements(fact)}
        if not wanted:
            return facts[start:]
    return None


def _have_parted(then: Sequence[Section], today: Sequence[Section]) -> bool:
    was_joined = len(then) > 1 and len(then[0].lines) == 1 and then[0].lines[0].failure
    return bool(was_joined and not today[0].lines[0].failure)


def sections_run_over(world: World, movement: Recorded) -> list[Section]:
    """Its own; or all from station to station, if it ran past a post or they were joined since."""
    layout = world.stored_section(movement.section).layout
    today = world.sections(layout.stretch or (movement.section,))
    turn = movement.errand.to_km if movement.errand else None
    if turn is not None and not world.section(movement.section).layout.covers(turn):
        return today
    facts = world.recent_facts(layout.first_section)
    since = dropwhile(lambda fact: all(m.id != movement.id for m in _movements(fact)), facts)
    if any(_have_parted(fact.before, today) for fact in since):
        return today
    return [world.section(movement.section)]


def _is_same_line(then: Sequence[Section], today: Sequence[Section]) -> bool:
    """No replay crosses a change of set-up, or the parting of sections joined in total failure."""

    def shape(layout: Layout) -> object:
        places = [(place.code, place.kind, place.km) for place in layout.places]
        return places, layout.tracks, layout.signalling, layout.km_from, layout.km_to

    if _have_parted(then, today):
        return False
    return [shape(each.layout) for each in then] == [shape(each.layout) for each in today]


def _amendments(window: Sequence[Fact], new: Amendments) -> Amendments:
    earlier = [
        (each.movement.id, each.changes if isinstance(each, e.MovementCorrected) else None)
        for fact in window
        for each in fact.events
        if isinstance(each, e.MovementCorrected | e.MovementTakenBack) and each.replayed
    ]
    merged: dict[str, Changes | None] = {}
    for movement, changes in (*earlier, *new.items()):
        was = merged.get(movement) or Changes()
        merged[movement] = changes and Changes(
            train=changes.train or was.train, time=changes.time or was.time
        )
    return merged


def _gives_today(world: World, window: Sequence[Fact]) -> bool:
    """The facts are kept beside the ledger, so they are trusted only if they add up."""
    try:
        again = _run(world, window, _amendments(window, {}), fresh={}).world
    except Refusal:
        return False
    codes = tuple(piece.code for piece in window[0].before)
    pairs = zip(again.sections(codes), world.sections(codes), strict=True)
    return all(
        [*map(own_part, one.lines)] == [*map(own_part, other.lines)]
        and {*one.orders} == {*other.orders}
        for one, other in pairs
    )


def own_part(line: Line) -> Line:
    """What reaches into a line from the next section is worked out afterwards."""
    return replace(line, reached=())


def _run(world: World, window: Sequence[Fact], amended: Amendments, fresh: Amendments) -> Replayed:
    for piece in window[0].before:
        world = world.put(f"section:{piece.code}", piece)
    result = Replayed(world)
    for fact in window:
        _run_fact(result, fact, amended, fresh)
    return result


def _run_fact(result: Replayed, fact: Fact, amended: Amendments, fresh: Amendments) -> None:
    before = result.world
    for piece in fact.before:  # a station may have changed hands between two facts
        as_then = replace(before.stored_section(piece.code), layout=piece.layout)
        before = before.put(f"section:{piece.code}", as_then)
    result.world, events = before, list[e.Event]()
    for event in () if _is_notice_of_no_train(before, fact) else fact.events:
        done, result.world = carried_out(
            result.world, _as_amended(result, fact, event, amended), fact.ctx
        )
        events += done
    result.world = settled(before, result.world, "")[1]
    is_fresh = any(each.id in fresh for each in _movements(fact))
    for breach in barrier.breaches(before, result.world, events, ""):
        if breach.invariant is Invariant.NO_OVERLAP:
            result.overlapped.add(breach.other.identity)
        elif breach.invariant is Invariant.NO_PASSING_THROUGH:
            passed = f"поезд № {breach.body.train} прошёл бы сквозь поезд № {breach.other.train}"
            raise _impossible(fact, _first_entry(fact), passed, [breach.other.train])
        elif breach.invariant is Invariant.ONE_PLACE and is_fresh:
            detail = f"Поезд № {breach.other.train} уже значится на перегоне. Проверьте номер."
            raise Refusal(Code.WRONG_STATUS, OURS, detail, [breach.other.train])


def _is_notice_of_no_train(world: World, fact: Fact) -> bool:
    """A notice that a train brought falls with that train's arrival."""
    for event in fact.events:
        if isinstance(event, e.NoticeAwaited) and not event.train:
            failure = world.section(event.section).line(event.track).failure
            return not (failure and failure.unread_notice)
    return False


def _passage(world: World, section: str, track: int, passage: str) -> Passage | None:
    return world.section(section).line(track).passage(passage)


def _as_amended(
    result: Replayed, fact: Fact, event: e.Event, amended: Amendments
) -> Iterator[e.Event]:
    world = result.world
    if isinstance(event, e.MovementRecorded):
        yield from _movement(result, fact, event, amended)
    elif isinstance(event, e.PassageOpened):
        yield from _opening(world, fact, event, amended)
    elif isinstance(event, e.TelephonogramSent):
        yield from _telephonogram(world, fact, event)
    elif isinstance(event, e.HelpRequested):
        yield from _stop(result, fact, event)
    elif isinstance(event, e.LineStateAgreed):
        # Whatever outlasted the agreement, both ends said that it was out.
        passages = world.section(event.section).line(event.track).passages
        result.lost_stops |= {each.id for each in passages if not each.departed}
        yield event
    elif isinstance(event, e.PassageEnded):
        passage = _passage(world, event.section, event.track, event.passage)
        idle = event.ending in (e.Ending.LAPSED, e.Ending.WITHDRAWN)
        is_out = passage and passage.departed and not passage.is_in
        is_due = passage and passage.holds and not passage.is_in
        outlasts = (is_out and idle) or (is_due and _was_in(fact, event))
        if passage and event.ending is not e.Ending.COMPLETED and not outlasts:
            yield event
    elif _outlives_its_movement(event, amended):
        yield event


def _outlives_its_movement(event: e.Event, amended: Amendments) -> bool:
    if isinstance(event, e.ArrivalJoined):
        changes = amended.get(event.id, Changes())
        return changes is not None and same_train(changes.train or event.train, event.train)
    return not (isinstance(event, e.TakeBackAsked) and amended.get(event.movement.id, "") is None)


def _was_in(fact: Fact, ended: e.PassageEnded) -> bool:
    """It was ended on the strength of its own arrival."""
    lines = (piece.line(ended.track) for piece in fact.before if piece.code == ended.section)
    return any(each.id == ended.passage and each.is_in for line in lines for each in line.passages)


def _opening(
    world: World, fact: Fact, event: e.PassageOpened, amended: Amendments
) -> Iterator[e.Event]:
    """A passage that a movement opened shares its fate."""
    passage = event.passage
    opener = next((each for each in _movements(fact) if each.passage == passage.id), None)
    if opener and opener.event in LEAVING and passage.arrived_at:
        # Its arrival was entered first, and may have been taken back since.
        unarrived = replace(passage, arrived_at=None, held_at_post=False, complete=True)
        known = _passage(world, event.section, event.track, passage.id)
        passage = replace(known, run=passage.run) if known else unarrived
        event = replace(event, passage=passage)
    if opener is None or (opener.event in LEAVING and opener.id not in amended):
        yield event
    elif opener.event in LEAVING and (changes := amended[opener.id]):
        if passage.id.startswith(fact.token):
            at = changes.time or passage.opened_at
            passage = replace(passage, train=changes.train or passage.train, opened_at=at)
        yield replace(event, passage=passage)


def _movement(
    result: Replayed, fact: Fact, event: e.MovementRecorded, amended: Amendments
) -> Iterator[e.Event]:
    changes = amended.get(event.id, Changes())
    if changes is None:
        return
    renamed = not same_train(changes.train or event.train, event.train)
    movement = replace(event, train=changes.train or event.train, at=changes.time or event.at)
    passage = _passage(result.world, event.section, event.track, event.passage)
    if event.event in LEAVING:
        if passage:
            _require_same_train(fact, passage, movement.train)
        if passage and changes.time:
            require_after_its_permits(movement.at, passage)
        entered: list[e.Event] = [movement]
    elif event.brought_in_by:
        if passage is None or not passage.departed or not same_train(passage.train, movement.train):
            raise _impossible(fact, _named(event), "выводить с перегона было бы нечего")
        entered = [movement]
    elif event.passage or renamed:
        entered = _arrival(result.world, fact, movement, rebinds=renamed)
    else:
        entered = [movement]
    result.movements |= {each.id: each for each in entered if isinstance(each, e.MovementRecorded)}
    yield from entered


def _arrival(
    world: World, fact: Fact, movement: e.MovementRecorded, *, rebinds: bool
) -> list[e.Event]:
    """Through the rule that judged it the first time."""
    its = None if rebinds else _passage(world, movement.section, movement.track, movement.passage)
    command = RecordMovement(
        station=movement.station,
        event=Move.PASS if movement.passing else movement.event,
        train=its.renumbered if its and its.renumbered else movement.train,
        station_track=movement.station_track,
        from_section=movement.section,
        track=movement.track,
        complete=movement.complete,
        with_banker=movement.with_banker,
        to_siding=movement.to_siding,
        staff_number=movement.staff_number,
        irregular=movement.irregular,
        reported_from=movement.place if movement.is_reported else "",
    )
    try:
        *opening, again = arrive(world, command, replace(fact.ctx, at=movement.at))
    except Refusal as refusal:
        if refusal.code is Code.TIME_OUT_OF_ORDER:
            raise
        if rebinds:
            raise Refusal(Code.WRONG_STATUS, OURS, _NO_SUCH_TRAIN.format(movement.train)) from None
        raise _impossible(fact, _named(movement), "такого поезда на перегоне не было бы") from None
    if not isinstance(again, e.MovementRecorded) or not (
        again.passage == movement.passage or rebinds
    ):
        raise _impossible(fact, _named(movement), "такого поезда на перегоне не было бы")
    return [*opening, replace(movement, train=again.train, passage=again.passage)]


def _telephonogram(world: World, fact: Fact, event: e.TelephonogramSent) -> Iterator[e.Event]:
    """It stays in the book, but no longer counts if what it reported did not happen."""
    sent = event.telephonogram
    passage = sent.passages and _passage(world, sent.section, sent.track, sent.passages[0])
    if not passage:
        yield event
        return
    if KINDS[sent.counts_as].move and not _tells_of_post(world, event, passage):
        still_out = sent.counts_as is Kind.ARRIVED and not passage.train_is_in
        if still_out or time_on_record(passage, sent.counts_as) is None:
            return
    _require_same_train(fact, passage, sent.train)
    yield replace(event, telephonogram=replace(sent, train=with_letters(passage.train, sent.train)))


def _tells_of_post(world: World, event: e.TelephonogramSent, passage: Passage) -> bool:
    """A block post reports a train that works beyond it, and that stays on this line (5/32)."""
    beyond = passage.turns_beyond(world.section(event.section).layout)
    return beyond and passage.departed and event.telephonogram.sender == passage.destination


def _stop(result: Replayed, fact: Fact, event: e.HelpRequested) -> Iterator[e.Event]:
    passage = _passage(result.world, event.section, event.track, event.passage)
    if passage is None or not passage.departed:
        result.lost_stops.add(event.passage)
        return
    _require_same_train(fact, passage, event.train)
    if passage.departed_at and precedes(fact.at, passage.departed_at):
        raise out_of_order("позже остановки", fact.at)
    yield event


def _require_same_train(fact: Fact, passage: Passage, train: str) -> None:
    if not passage.is_named(train):
        detail = (
            f"Поезд уже значится в телефонограммах, бланках или у соседа под другим номером "
            f"(запись в {clock(fact.at)}). Отмените запись и внесите верную."
        )
        raise Refusal(Code.WRONG_STATUS, OURS, detail)


def _named(movement: e.MovementRecorded) -> str:
    return f"{MOVE_NAMES[movement.event]} № {movement.train} в {clock(movement.at)}"


def _first_entry(fact: Fact) -> str:
    return next(map(_named, _movements(fact)), f"Остановка на перегоне в {clock(fact.at)}")


def _impossible(fact: Fact, entry: str, why: str, trains: Sequence[str] = ()) -> Refusal:
    detail = (
        f"Этому противоречит запись «{entry}» ({fact.actor.signature}): {why}. Сначала "
        "отмените её, а после исправления внесите заново. Если так нельзя, сверьте состояние пути "
        "с соседней станцией."
    )
    return Refusal(Code.WRONG_STATUS, OURS, detail, trains)


def out_of_order(what: str, limit: datetime) -> Refusal:
    detail = f"Новое время {what} этого поезда ({clock(limit)}). Проверьте его."
    return Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)
