"""A train leaves: each working says on what authority."""

from dataclasses import replace

from journals.rules import block, closed_line, possessions
from journals.rules import events as e
from journals.rules.access import require_surname
from journals.rules.blank_facts import Form
from journals.rules.clock import precedes
from journals.rules.commands import Context, Mark, MarkKind, Move, RecordMovement
from journals.rules.exchange import needs_consent
from journals.rules.failure import running
from journals.rules.guards import (
    require_after_its_permits,
    require_not_departed,
    require_parity,
    require_ready,
    require_run_within,
    require_track_of_its_blank,
)
from journals.rules.layout import FAILURE_WORKINGS, Working
from journals.rules.lines import Section
from journals.rules.movements import notes, warned
from journals.rules.occupancy import require_free
from journals.rules.passages import HeldPermit, Passage, Run
from journals.rules.permits import interval, shunting, warrants
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.site import Site, leaving, new_passage, route_from, train_of
from journals.rules.workings import Judge
from journals.rules.world import World


def depart(world: World, command: RecordMovement, ctx: Context) -> list[e.Event]:
    section = world.section(command.to_section)
    origin = command.reported_from or command.station
    route = route_from(section.layout, origin, command.train, command.to_post, command.towards)
    if came := _heard_of_by_arrival(section, origin, command, ctx):
        # Opened again, so that the departure stands if the arrival is ever taken back.
        site, passage = Site(world, section, came[0], command.station, ctx), came[1]
        if not passage.run.banker_through:  # only the departure tells of a banker that turned back
            passage = replace(passage, run=passage.run.including(command.run))
        return [e.PassageOpened(**site.where, passage=passage), *_leave(site, command, passage)]
    site, known = leaving(
        world,
        section,
        command.station,
        ctx,
        train=command.train,
        track=command.track,
        route=route,
        another_train=command.another_train,
    )
    _require_not_held_behind(site, command, origin)
    fresh = replace(
        new_passage(site, command.train, route, command.run, "D"),
        shunting=command.event is Move.SHUNTING,
        alone=_takes_one_train(site, command),
        by_telephone=_is_by_telephone(site, None),
        works_to=command.works_to if command.reported_from else None,
        helps=command.helps,
        namesake=command.another_train,
    )
    passage = _merged(known, possessions.as_sent(site, fresh), command)
    waiting: list[e.Event] = []
    try:
        if command.follower:
            passage, second = interval.pair_by_staff(site, passage, command)
            waiting.append(e.PassageOpened(**site.where, passage=second))
        _require_may_leave(site, command, known, passage)
        warned.require_warned(site, passage)
    except Refusal:
        if not command.irregular:
            raise
        passage = fresh if passage.departed else passage
        passage = replace(passage, irregular=True, run=passage.run.including(command.run))
    if passage == known:
        return _leave(site, command, passage)
    return [
        e.PassageOpened(**site.where, passage=passage),
        *waiting,
        *_leave(site, command, passage),
    ]


def _heard_of_by_arrival(
    section: Section, origin: str, command: RecordMovement, ctx: Context
) -> tuple[int, Passage] | None:
    """The run whose arrival was entered first, and which is not wholly in."""
    found = (
        (line.track, each)
        for line in section.lines
        for each in line.passages
        if not each.visit and precedes(ctx.at, each.arrived_at)
        if each.origin == origin and each.is_named(command.train)
        if command.track in (None, line.track) and command.run.to_km in (None, each.run.to_km)
    )
    is_plain = command.event is Move.DEPARTURE and not command.another_train
    return next(found, None) if is_plain else None


def _require_not_held_behind(site: Site, command: RecordMovement, post: str) -> None:
    """A train at a post's signal has not left the section behind, so it cannot enter it."""
    for line in () if command.another_train or site.history else site.section.lines:
        for each in line.passages:
            if each.held_at_post and each.destination == post and each.is_named(command.train):
                detail = (
                    f"Поезд № {command.train} стоит у поста и ещё занимает этот перегон. Если он "
                    f"идёт обратно, станция {site.layout.place(each.origin).name} запишет его "
                    "возвращение."
                )
                raise Refusal(Code.WRONG_STATUS, "5/31", detail, [each.train])


def _takes_one_train(site: Site, command: RecordMovement) -> bool:
    if command.event is Move.SHUNTING:
        return not site.line.shunted_by
    return not site.rules.following and command.works_to is None


def _merged(known: Passage | None, fresh: Passage, command: RecordMovement) -> Passage:
    """A run agreed by telephone or written on a blank stands; otherwise the entry gives it."""
    if known is None or (fresh.shunting and not known.holds):
        return fresh
    # ДУ-54 says nothing of the run: a key staff goes with it (1/10).
    written = any(permit.form is not Form.DU_54 for permit in known.permits)
    agreed = known.calls or written or known.departed or known.second
    run = known.run if agreed else fresh.run
    # The other track may have been opened since the passage was agreed.
    wrong = known.wrong_line or (fresh.wrong_line and not known.departed)
    train, namesake = train_of(known, fresh.train), known.namesake or fresh.namesake
    return replace(known, train=train, run=run, wrong_line=wrong, namesake=namesake)


def _require_may_leave(
    site: Site, command: RecordMovement, known: Passage | None, passage: Passage
) -> None:
    if not passage.departed:
        require_after_its_permits(site.at, passage)
    if command.event is Move.SHUNTING or passage.shunting:
        _require_may_shunt(site, command, passage)
        return
    if passage.works_to:
        closed_line.require_may_leave(site, passage, reported=bool(command.reported_from))
        return
    require_ready(site)
    by_telephone = _is_by_telephone(site, known)
    if not by_telephone:
        block.require_signalled(site, passage)
    if known is None:
        require_parity(passage.train, odd=passage.odd, keep_number=command.keep_number)
    if by_telephone:
        block.require_calling_on_allowed(site, passage, command.mark)
        warrants.require_may_leave(site, passage, reported=bool(command.reported_from))
    elif site.rules.judge is Judge.FAILURE:
        running.require_may_leave(site, passage, reported=bool(command.reported_from))
    else:
        block.require_may_leave(site, passage, command)
        interval.require_may_leave_by_staff(site, passage, command)
    require_not_departed(passage, site.rules.clause)
    require_track_of_its_blank(site, passage, command.station_track)
    if command.run not in (Run(), passage.run):
        detail = f"Поезд № {passage.train} согласован на других условиях. Согласуйте его заново."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    require_run_within(site, passage.run, odd=passage.odd)


def _is_by_telephone(site: Site, known: Passage | None) -> bool:
    """History follows its own passage, since the working may have changed meanwhile."""
    if site.history:
        return known.by_telephone if known else site.layout.signalling is Working.TELEPHONE
    return site.rules.judge is Judge.WARRANT


def _require_may_shunt(site: Site, command: RecordMovement, passage: Passage) -> None:
    """Shunting beyond the station limit needs the whole line, and holds it until it is back."""
    if site.line.shunted_by == passage.origin and passage.shunting:
        shunting.require_may_leave(site, passage, reported=bool(command.reported_from))
        require_not_departed(passage)
        return
    neighbour = site.layout.place(passage.destination)
    unseen = not neighbour.is_electronic and not command.reported_from
    # A neighbour outside the system cannot see that the line is held, so it must be told.
    must_agree = unseen and needs_consent(site.section, site.track, passage)
    if must_agree and not command.agreed_with:
        raise Invalid("agreed_with", f"Укажите, кто на станции {neighbour.name} дал согласие.")
    if must_agree:
        station = site.world.station(site.station)
        require_surname(
            station, site.layout, neighbour.code, command.agreed_with, late=site.history
        )
    require_ready(site)
    if site.working in FAILURE_WORKINGS:
        running.require_priority(site, passage)
    require_free(site, passage if passage.shunting else None, OURS)
    require_not_departed(passage, site.rules.clause)


def _mark(command: RecordMovement, permits: tuple[HeldPermit, ...]) -> Mark | None:
    """Item I of ДУ-52 or ДУ-54 is a written permission to pass the signal (G/45)."""
    written = any(p.form in (Form.DU_52, Form.DU_54) and p.item == 1 for p in permits)
    return Mark(kind=MarkKind.WRITTEN) if written and command.mark is None else command.mark


def _leave(site: Site, command: RecordMovement, passage: Passage) -> list[e.Event]:
    ctx, reported = site.ctx, bool(command.reported_from)
    standing = site.standing(passage.train, command.station_track)
    standing = None if reported or passage.shunting else standing
    standing = None if standing and standing.returned else standing
    mark = _mark(command, passage.permits)
    agreed = (
        f"Согласовано отправление по жезлу от поезда № {command.staff_from_train}. "
        f"{ctx.actor.signature}"
        if command.staff_from_train
        else ""
    )
    # Under the staff system a train comes back on the staff itself (4/14); a banker, not (4/17).
    on_the_staff = site.working is Working.ELECTRIC_STAFF and passage.run.banker_km is None
    key_staff = site.rules.judge is Judge.BLOCK and not (passage.permits or on_the_staff)
    recorded = e.MovementRecorded(
        **site.where,
        id=ctx.new_id("E"),
        place=passage.origin,
        event=Move.SHUNTING if passage.shunting else Move.DEPARTURE,
        train=passage.train,
        odd=passage.odd,
        at=ctx.at,
        visit=standing.visit if standing else ctx.new_id("W"),
        visit_has_arrival=standing is not None,
        passage=passage.id,
        station_track=command.station_track,
        passing=command.event is Move.PASS,
        staff_number=command.staff_number,
        staff_note=agreed,
        mark=mark,
        notes=(
            *notes.mark_note(mark),
            *notes.wrong_line_note(passage, site.track),
            *notes.run_notes(passage, key_staff=key_staff),
            *notes.staff_note(command.staff_number),
            *(each.lower() for each in interval.mark(passage) if passage.staff_part),
            *([passage.staff_part] if passage.staff_part else []),
            *([agreed] if agreed else []),
        ),
        particulars=command.particulars,
        irregular=command.irregular,
        late=ctx.late,
    )
    return [recorded, *warned.carried(site, recorded)]
