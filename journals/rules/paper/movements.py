"""A movement from paper. The other end's notebook may have told of it, or may be yet to come."""

from dataclasses import replace
from datetime import timedelta

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import clock, precedes
from journals.rules.evolve import after
from journals.rules.guards import named_track
from journals.rules.kinds import MOVE_NAMES, Move
from journals.rules.layout import ROMAN, Working
from journals.rules.lines import Dispute
from journals.rules.movements import notes, posts
from journals.rules.movements.arrivals import arrive
from journals.rules.movements.departures import depart
from journals.rules.movements.received import onto_their_tracks
from journals.rules.movements.record import halves, record_movement
from journals.rules.paper import disputes, scene
from journals.rules.paper.scene import LONGEST_RUN, REPORTED_WITHIN, Entered, apart
from journals.rules.refusals import Code, Refusal
from journals.rules.site import Site, new_passage, route_from
from journals.rules.trains import with_letters
from journals.rules.world import World

_WRITTEN_TWICE_WITHIN = timedelta(minutes=5)  # sent as the link went, and then put on paper
_MATCHED = "Сосед уже записал это с ваших слов: запись дополнена вашей."
_UNANNOUNCED = "Отправление этого поезда сосед ещё не внёс. Проверьте номер."


def enter(world: World, row: c.EnterPaperRow, moved: c.RecordMovement, ctx: c.Context) -> Entered:
    world = scene.by_telephone(world, row)
    parts = [(moved, moved.event)]
    if moved.event is Move.PASS:
        parts = [*zip(halves(world, moved), (Move.ARRIVAL, Move.DEPARTURE), strict=True)]
    done: list[Entered] = []
    for half, event in parts:
        done.append(_half(world, row, half, event, ctx))
        world = after(world, done[-1].events)
    gravest = (e.RowOutcome.DISPUTED, e.RowOutcome.ENTERED, e.RowOutcome.MERGED)
    told = min(done, key=lambda each: gravest.index(each.outcome))
    text = f"{MOVE_NAMES[moved.event]} № {moved.train} в {clock(ctx.at)}"
    return replace(told, events=[event for each in done for event in each.events], text=text)


def _half(
    world: World, row: c.EnterPaperRow, moved: c.RecordMovement, event: Move, ctx: c.Context
) -> Entered:
    code = moved.to_section if event in c.LEAVING else moved.from_section
    copy = _counterpart(row, code, moved.reported_from or row.station, event, ctx)
    if copy is None:
        return _first_word(world, row, moved, event, ctx)
    if moved.reported_from or copy.is_ours:
        done = scene.known(copy)
    else:
        site = Site(world, world.section(code), copy.track, row.station, ctx)
        left = _off_the_post(site, moved) if event is Move.DEPARTURE else []
        done = scene.known(copy, [_in_its_place(site, moved, event, copy), *left], _MATCHED)
    if _fits(moved, event, copy):
        return done
    return _disputed(world, moved, event, copy, done, ctx)


def _counterpart(
    row: c.EnterPaperRow, section: str, place: str, event: Move, ctx: c.Context
) -> c.Copy | None:
    """A train that has moved here in between is on another run."""
    here = [each for each in row.movements if (each.section, each.place) == (section, place)]

    def is_it(copy: c.Copy) -> bool:
        within = _WRITTEN_TWICE_WITHIN if copy.is_ours else REPORTED_WITHIN
        between = (x for x in here if x.kind != event and copy.at < x.at <= ctx.at and x.is_ours)
        return copy.kind == event and apart(copy.at, ctx.at) <= within and not any(between)

    return min(filter(is_it, here), key=lambda each: apart(each.at, ctx.at), default=None)


def _fits(moved: c.RecordMovement, event: Move, copy: c.Copy) -> bool:
    """The row leaves nothing on the line that the journal's version does not."""
    if moved.track not in (None, copy.track):
        return False
    if event not in c.LEAVING:
        return moved.complete or bool(moved.clears) or not copy.complete
    return disputes.turning_points(moved.run) <= disputes.turning_points_in(" ".join(copy.notes))


def _first_word(
    world: World, row: c.EnterPaperRow, moved: c.RecordMovement, event: Move, ctx: c.Context
) -> Entered:
    def record(reason: str) -> list[e.Event]:
        command = replace(moved, irregular=reason)
        if moved.event is not Move.PASS:
            return record_movement(world, command, ctx)
        if event is Move.DEPARTURE:
            return depart(world, command, ctx)
        return onto_their_tracks(world, command, arrive(world, command, ctx), ctx)

    detail = scene.ENTERED
    try:
        events = record(row.irregular)
    except Refusal as refusal:
        awaited = refusal.code is Code.NOT_ON_LINE and _may_precede_departure(world, moved, event)
        if not (reason := scene.reason_for(world, row) or awaited * _UNANNOUNCED):
            raise
        events = record(reason)
        if reason == _UNANNOUNCED:
            events, detail = [_unflagged(each) for each in events], f"{detail} {_UNANNOUNCED}"
    recorded = next(each for each in events if isinstance(each, e.MovementRecorded))
    return Entered(events, recorded.id, "", detail=detail)


def _may_precede_departure(world: World, moved: c.RecordMovement, event: Move) -> bool:
    """Under a block nobody telephones a departure: it comes with the other end's notebook."""
    if event is not Move.ARRIVAL or moved.reported_from or moved.clears:
        return False
    section = world.section(moved.from_section)
    by_block = any(section.working(line.track) is not Working.TELEPHONE for line in section.lines)
    return by_block and any(p.has_desk and p.code != moved.station for p in section.layout.places)


def _unflagged(event: e.Event) -> e.Event:
    return replace(event, irregular="") if isinstance(event, e.MovementRecorded) else event


def arrivals_joined(world: World, row: c.EnterPaperRow, events: list[e.Event]) -> list[e.Event]:
    """Each departure among `events` takes the arrival that was entered before it."""
    left = {each.passage for each in row.movements if each.kind in c.LEAVING}
    joined: list[e.Event] = []
    for event in events:
        if not (isinstance(event, e.MovementRecorded) and event.event is Move.DEPARTURE):
            continue
        line = after(world, events).section(event.section).line(event.track)
        passage = line.passage(event.passage)
        if passage is None or passage.arrived_at or passage.run.to_km is not None:
            continue
        way = (Move.ARRIVAL, event.section, event.track, passage.destination)
        arrivals = (
            each
            for each in row.movements
            if (each.kind, each.section, each.track, each.place) == way and each.complete
            if each.passage not in left and not line.passage(each.passage)
            if not precedes(each.at, event.at) and each.at - event.at <= LONGEST_RUN
        )
        if arrival := min(arrivals, key=lambda each: each.at, default=None):
            joined.append(
                e.ArrivalJoined(
                    station=row.station,
                    section=event.section,
                    track=event.track,
                    id=arrival.id,
                    passage=passage.id,
                    train=arrival.train,
                    at=arrival.at,
                )
            )
    return joined


def _off_the_post(site: Site, moved: c.RecordMovement) -> list[e.Event]:
    """The station ahead told of this departure before the post had the train at its signal."""
    route = route_from(site.layout, site.station, moved.train)
    return posts.left(site, new_passage(site, moved.train, route, moved.run))


def _in_its_place(site: Site, moved: c.RecordMovement, event: Move, copy: c.Copy) -> e.Event:
    station_track = named_track(site.world.station(site.station), moved.station_track)
    standing = site.standing(moved.train, station_track) if event is Move.DEPARTURE else None
    standing = None if standing and standing.returned else standing
    written = [*notes.mark_note(moved.mark), *notes.staff_note(moved.staff_number), *copy.notes]
    if not (moved.complete or moved.clears or event in c.LEAVING):
        written.append("не в полном составе")
    if apart(copy.at, site.at):
        written.append(f"у соседа было записано {clock(copy.at)}")
    own = e.MovementRecorded(
        **site.where,
        id=copy.id,
        place=site.station,
        event=event,
        train=with_letters(copy.train, moved.train),
        odd=(site.station == site.layout.odd_to.code) == (event is Move.ARRIVAL),
        at=site.at,
        visit=standing.visit if standing else copy.visit,
        visit_has_arrival=standing is not None,
        passage=copy.passage,
        station_track=station_track,
        passing=moved.event is Move.PASS,
        staff_number=moved.staff_number,
        mark=moved.mark,
        notes=tuple(dict.fromkeys(written)),
        particulars=moved.particulars,
        late=True,
        stands=event is Move.RETURN,
    )
    return e.MovementMatched(**site.where, movement=own, reported_visit=copy.visit)


def _disputed(
    world: World, moved: c.RecordMovement, event: Move, copy: c.Copy, done: Entered, ctx: c.Context
) -> Entered:
    section, track = world.section(copy.section), moved.track or copy.track

    def cited(at: str, track: int, *more: str) -> str:
        way = [f"по {ROMAN[track]} пути"] * (section.layout.tracks > 1)
        return ", ".join((f"{MOVE_NAMES[event].lower()} № {copy.train} в {at}", *way, *more))

    terms = [f"до {km} км и обратно" for km in sorted(disputes.turning_points(moved.run))]
    ours = cited(clock(ctx.at), track, *terms, *["не в полном составе"] * (not moved.complete))
    theirs = cited(clock(copy.at), copy.track, *copy.notes)
    name = section.layout.place(moved.station).name
    text = f"Расхождение в книгах. {name}, по бумаге: {ours}. В журнале было: {theirs}."
    dispute = Dispute(text=text, grave=True)
    raised = disputes.raised(section, moved.station, {track, copy.track}, dispute, scene.DISPUTED)
    return Entered(
        [*done.events, *raised], copy.id, "", e.RowOutcome.DISPUTED, disputes.advice(dispute)
    )
