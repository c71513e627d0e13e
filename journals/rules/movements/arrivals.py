"""A train, or its banker, comes in off the line."""

from dataclasses import replace
from functools import partial

from journals.rules import block
from journals.rules import events as e
from journals.rules.clock import clock, precedes
from journals.rules.commands import Context, Move, RecordMovement
from journals.rules.failure import notices
from journals.rules.layout import PlaceKind
from journals.rules.movements import notes
from journals.rules.passages import Passage, Run
from journals.rules.picture import is_block_post
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.site import Site, locate, new_passage, route_from, train_of
from journals.rules.trains import is_odd
from journals.rules.workings import Working
from journals.rules.world import World


def arrive(world: World, command: RecordMovement, ctx: Context) -> list[e.Event]:
    section, place = world.section(command.from_section), command.reported_from or command.station
    comes_back = command.event in (Move.RETURN, Move.BANKER_RETURN)

    def is_its(passage: Passage) -> bool:
        return passage.holds and place == (passage.origin if comes_back else passage.destination)

    def is_out(passage: Passage) -> bool:
        return is_its(passage) and _is_coming_in(passage, command)

    find = partial(locate, section, ctx, command.train, command.track, hindmost=comes_back)
    found = find(is_out) or find(is_its)
    odd = found[1].odd if found else _direction(section.layout.odd_to.code, place, command)
    track = found[0] if found else command.track or section.layout.right_track(odd=odd)
    site, passage = Site(world, section, track, command.station, ctx), found[1] if found else None
    opening: list[e.Event] = []
    if notices.may_come_unannounced(site, command, passage, odd=odd):
        passage, opening = _unannounced(site, command, passage, place, in_doubt=False)
    try:
        _require_may_arrive(site, command, passage)
    except Refusal:
        if not command.irregular:
            raise
        if _stays_unheard_of(site, command, passage):
            passage, opening = _unannounced(site, command, passage, place, in_doubt=True)
        elif not (passage and _is_coming_in(passage, command)) or _stood_later(
            site, passage, command
        ):
            return [_recorded(site, command, None, odd=odd)]
        # Wagons that it left behind do not come in with it, whatever the reason given.
        whole = passage.complete or command.event is Move.BANKER_RETURN
        command = replace(
            command, clears="", with_banker=False, complete=command.complete and whole
        )
    if passage is None or _goes_on_past_post(site, command, passage):
        return [_recorded(site, command, None, odd=odd)]
    recorded = _recorded(site, command, passage, odd=odd)
    return [*opening, recorded, *_brought_in(site, command, passage)]


def _direction(odd_to: str, place: str, command: RecordMovement) -> bool:
    if command.event in (Move.RETURN, Move.BANKER_RETURN):
        return place != odd_to
    return place == odd_to


def _unannounced(
    site: Site, command: RecordMovement, known: Passage | None, place: str, *, in_doubt: bool
) -> tuple[Passage, list[e.Event]]:
    """Its arrival is the first that the journal hears of its leaving."""
    if known:
        return replace(known, departed_at=site.at), []
    route = route_from(site.layout, site.layout.across_from(place).code)
    passage = replace(new_passage(site, command.train, route, Run(), "A"), in_doubt=in_doubt)
    return replace(passage, departed_at=site.at), [e.PassageOpened(**site.where, passage=passage)]


def _stays_unheard_of(site: Site, command: RecordMovement, passage: Passage | None) -> bool:
    """A train that the journal did not have on the line has left wagons there, or is at a post."""
    ends = (site.layout.odd_from.code, site.layout.odd_to.code)
    arrives = command.event is Move.ARRIVAL and (command.reported_from or site.station) in ends
    stays = _is_held(site, command) or not (command.complete or command.clears)
    return arrives and stays and not (passage and passage.departed)


def _is_coming_in(passage: Passage, command: RecordMovement) -> bool:
    """The passage has left and this part of it has not yet been recorded in."""
    if command.event is Move.BANKER_RETURN:
        return passage.departed and passage.banker_is_out
    drawn_back = passage.held_at_post and passage.complete and command.event is Move.RETURN
    return passage.departed and (passage.arrived_at is None or drawn_back)


def _stood_later(site: Site, passage: Passage, command: RecordMovement) -> bool:
    """A fact never overwrites a later one."""
    if command.event is Move.BANKER_RETURN:
        return precedes(site.at, passage.banker_stop_reported_at)
    if site.history and command.event is Move.RETURN and precedes(site.at, passage.departed_at):
        return not passage.found
    return command.complete and precedes(site.at, passage.stop_reported_at)


def _goes_on_past_post(site: Site, command: RecordMovement, passage: Passage) -> bool:
    """A train working beyond a block post will come back past it, so it keeps this line (5/32)."""
    return command.event in (Move.PASS, Move.ARRIVAL) and passage.turns_beyond(site.layout)


def _require_may_arrive(site: Site, command: RecordMovement, passage: Passage | None) -> None:
    if passage and passage.departed_at and precedes(site.at, passage.departed_at):
        was = "ещё значился на перегоне" if passage.found else "отправлен"
        detail = f"Поезд № {passage.train} {was} в {clock(passage.departed_at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)
    if passage and _stood_later(site, passage, command):
        detail = f"Позже этого времени поезд № {passage.train} стоял на перегоне. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)
    if passage and not passage.complete and command.event is not Move.BANKER_RETURN:
        detail = f"Оставшуюся часть поезда № {passage.train} выводят по разрешению ДУ-64."
        clause = "3/2" if site.working is Working.SEMI_AUTOMATIC_BLOCK else "9/34"
        raise Refusal(Code.TRAIN_INCOMPLETE, clause, detail, [passage.train])
    if passage and not passage.departed:
        detail = (
            f"Отправление поезда № {passage.train} со станции "
            f"{site.layout.place(passage.origin).name} не записано. Проверьте номер; если он "
            "верен, сначала нужна запись или телефонограмма об отправлении."
        )
        raise Refusal(Code.NOT_ON_LINE, "G/48", detail)
    if passage is None or not _is_coming_in(passage, command):
        raise _not_on_line(site, command)
    if command.with_banker and not passage.banker_is_out:
        detail = f"Возвращающегося толкача за поездом № {passage.train} по журналу нет."
        raise Refusal(Code.NOT_ON_LINE, "G/48", detail)
    if command.clears:
        _left_on_line(site, command, passage)
    block.require_same_staff(site, passage, command)
    goes_back = passage.shunting or passage.run.to_km is not None
    arrives = command.event in (Move.ARRIVAL, Move.PASS)
    if goes_back and arrives and not _goes_on_past_post(site, command, passage):
        detail = f"Поезд № {passage.train} отправлен с возвращением обратно. Проверьте номер."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)


def _not_on_line(site: Site, command: RecordMovement) -> Refusal:
    out = [each for line in site.section.lines for each in line.holders if each.departed]
    there = [each.train for each in out if not each.is_named(command.train)]
    hint = f" На перегоне: № {', '.join(there)}." if there else ""
    who = "Толкач поезда" if command.event is Move.BANKER_RETURN else "Поезд"
    detail = (
        f"{who} № {command.train} по журналу не следует сюда по перегону {site.layout.name}.{hint} "
        "Проверьте номер; если он верен, повторите запись с указанием причины."
    )
    return Refusal(Code.NOT_ON_LINE, "G/48", detail)


def _left_on_line(site: Site, command: RecordMovement, helper: Passage) -> Passage:
    if helper.works_to is None and not helper.was_working:
        detail = f"Поезд № {helper.train} отправлен не по ДУ-64 и вывести другой поезд не мог."
        raise Refusal(Code.NO_PERMIT, "8/5", detail)
    # Of two runs under one number, it is the one known to stand.
    for each in sorted(site.line.holders, key=lambda each: not each.stops):
        left = each.departed and not each.is_in and each.id != helper.id
        if left and each.is_named(command.clears):
            return each
    detail = (
        f"Поезда № {command.clears} или его части на этом пути по журналу нет. Проверьте номер."
    )
    raise Refusal(Code.NOT_ON_LINE, "8/5", detail)


def _brought_in(site: Site, command: RecordMovement, helper: Passage) -> list[e.Event]:
    if not command.clears:
        return []
    passage, place = _left_on_line(site, command, helper), command.reported_from or site.station
    # Of a train and its banker that are both out, it is the one that stands nearer the helper.
    nearer = passage.stopped_at is None or helper.odd == passage.odd
    banker_stands = passage.banker_is_out and passage.banker_stopped_at is not None
    banker = passage.train_is_in or (banker_stands and nearer)
    event = Move.RETURN if place == passage.origin else Move.ARRIVAL
    what = "выведен" if passage.complete or banker else "оставшаяся часть выведена"
    if not command.complete:
        what = "часть выведена"
    if banker and not command.complete:
        raise Invalid("complete", "Толкач выводят с перегона целиком.")
    return [
        e.MovementRecorded(
            **site.where,
            id=site.ctx.new_id("C"),
            place=place,
            event=Move.BANKER_RETURN if banker else event,
            train=passage.train,
            odd=passage.odd,
            at=site.at,
            visit=site.ctx.new_id("X"),
            passage=passage.id,
            station_track=command.station_track,
            complete=command.complete,
            held_at_post=not banker and _is_held(site, replace(command, event=event)),
            brought_in_by=helper.train,
            errand=passage.errand,
            notes=(f"{what} с перегона поездом № {helper.train}",),
            late=site.history,
            to_siding=command.to_siding,
            stands=event is Move.RETURN and not (banker or passage.shunting),
        )
    ]


def _is_held(site: Site, command: RecordMovement) -> bool:
    """At a block post a train is in the section behind until its departure moves it on."""
    arrives = command.event in (Move.ARRIVAL, Move.PASS) and not command.reported_from
    return arrives and is_block_post(site.layout, site.station) and not command.to_siding


def _row_begun(site: Site, event: Move, passage: Passage) -> str:
    """A return goes on its departure's row, unless that has an arrival; a repeat on its first's."""
    if event is Move.ARRIVAL:
        stray = None if site.history else site.line.stray_of(passage)
        return stray.visit if stray else ""
    return "" if event is Move.RETURN and passage.visit_has_arrival else passage.visit


def _recorded(
    site: Site, command: RecordMovement, passage: Passage | None, *, odd: bool
) -> e.MovementRecorded:
    ctx, place = site.ctx, site.layout.place(command.reported_from or site.station)
    event = Move.ARRIVAL if command.event is Move.PASS else command.event
    whole = command.complete or bool(command.clears and passage)
    if place.kind is PlaceKind.AUXILIARY_POST and passage is None:
        odd = is_odd(command.train)
    return e.MovementRecorded(
        **site.where,
        id=ctx.new_id("M"),
        place=place.code,
        event=event,
        train=train_of(passage, command.train),
        odd=odd,
        at=ctx.at,
        visit=(_row_begun(site, event, passage) if passage else "") or ctx.new_id("V"),
        passage=passage.id if passage else "",
        station_track=command.station_track,
        passing=command.event is Move.PASS,
        complete=whole,
        held_at_post=_is_held(site, command),
        errand=passage.errand if passage else None,
        staff_number=command.staff_number,
        mark=command.mark,
        notes=tuple(_notes(site, replace(command, complete=whole), passage)),
        particulars=command.particulars,
        irregular=command.irregular,
        late=ctx.late,
        to_siding=command.to_siding,
        with_banker=command.with_banker and passage is not None,
        stands=event is Move.RETURN and not (passage and passage.shunting),
    )


def _notes(site: Site, command: RecordMovement, passage: Passage | None) -> list[str]:
    written = notes.mark_note(command.mark) + notes.staff_note(command.staff_number)
    if command.event is Move.RETURN:
        written.append("возвратился")
    elif passage and command.event is not Move.BANKER_RETURN:
        written += notes.wrong_line_note(passage, site.track)
        written += [passage.staff_note] if passage.staff_note else []
    if command.with_banker:
        written.append("с толкачом: не отцепился")
    if not command.complete:
        written.append("не в полном составе")
    if command.arrival_counter is not None:
        written.append(f"прибытие подано искусственно, счётчик {command.arrival_counter}")
    return written
