"""A telephonogram from paper: the first copy to come is entered, and the second joins it."""

import re
from dataclasses import dataclass, replace
from datetime import datetime

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import clock, day_of, precedes, spoken_time
from journals.rules.evolve import after
from journals.rules.kinds import KINDS, Kind, Move, Subject
from journals.rules.layout import Working
from journals.rules.lines import Dispute, Section, Telephonogram
from journals.rules.numbering import daily
from journals.rules.paper import disputes, scene
from journals.rules.paper.scene import CLOCKS_DIFFER, REPORTED_WITHIN, Entered, apart
from journals.rules.people import same_surname
from journals.rules.refusals import Refusal
from journals.rules.site import Site, checked_track, new_passage, route_from, section_at
from journals.rules.telephone import life
from journals.rules.telephone.irregular import worded
from journals.rules.telephone.message import Message, default_pair, find_turn
from journals.rules.texts import telephonograms as words
from journals.rules.trains import same_train
from journals.rules.world import World

_TIME = re.compile(r"\d\d ч \d\d минут")
_JOINED = re.compile(r"\. Могу ли отправить поезд № (\S+)")
_AGREEING = (Subject.REQUEST, Subject.CONSENT, Subject.CANCELLATION)
_MATCHED = "Совпадает с записью соседа: у обеих станций будет одна телефонограмма."


@dataclass(frozen=True, slots=True)
class Call:
    """The row, and the world in which it is judged."""

    world: World
    row: c.EnterPaperRow
    said: c.WriteTelephonogram
    ctx: c.Context
    sender: str
    receiver: str

    @property
    def section(self) -> Section:
        return self.world.section(self.said.section)

    @property
    def number(self) -> int:
        return self.said.incoming.number if self.said.incoming else self.row.number or 0

    @property
    def signer(self) -> str:
        return self.said.incoming.signed_by if self.said.incoming else self.row.signed_by

    @property
    def copies(self) -> list[c.Copy]:
        """The sender's, the nearest in time first."""
        its = (each for each in self.row.copies if each.place == self.sender)
        return sorted(its, key=lambda each: (not each.is_ours, apart(each.at, self.ctx.at)))

    @property
    def movement(self) -> c.Copy | None:
        """The one that it reports, if that is on record."""
        move, time = KINDS[self.said.kind].move, self.said.time
        moves = (Move.ARRIVAL, Move.DEPARTURE) if move is Move.PASS else (move,)
        found = (
            each
            for each in self.row.movements
            if (each.section, each.place) == (self.said.section, self.sender) and each.kind in moves
            if (
                apart(each.at, time) <= REPORTED_WITHIN
                if time
                else not precedes(self.ctx.at, each.at)
            )
        )
        return min(found, key=lambda each: apart(each.at, time or self.ctx.at), default=None)

    @property
    def time(self) -> datetime | None:
        """In its text. A post tells when the train went on, which is not that movement's time."""
        movement = None if self.section.layout.place(self.sender).is_post else self.movement
        return self.said.time or (movement.at if movement else None)


def enter(
    world: World, row: c.EnterPaperRow, said: c.WriteTelephonogram, ctx: c.Context
) -> Entered:
    layout = section_at(world, row.station, said.section).layout
    checked_track(layout, said.track)
    sender, receiver = default_pair(layout, said)
    call = Call(_as_heard(world, row, said, ctx), row, said, ctx, sender, receiver)
    copy = _counterpart(call)
    if copy is None:
        return _first_copy(call)
    if _says_the_same(call, copy):
        if copy.is_ours or _is_written_the_same(call, copy):
            return _second_copy(call, copy)
        return _disputed(call, copy, grave=False)
    if not copy.is_ours:
        return _disputed(call, copy, grave=True)
    scene.require_own_number(row, copy)
    return _first_copy(call, flag=row.irregular)


def _as_heard(
    world: World, row: c.EnterPaperRow, said: c.WriteTelephonogram, ctx: c.Context
) -> World:
    """Its surname is the one on paper, and trains are reported only under telephone working."""
    world = scene.by_telephone(world, row)
    section, station = world.stored_section(said.section), world.station(row.station)
    numbers = scene.next_being(section.numbers, daily(ctx.at, row.station), row.number)
    section = replace(section, numbers=numbers)
    if KINDS[said.kind].move:
        section = replace(section, layout=replace(section.layout, signalling=Working.TELEPHONE))
    if said.incoming:
        places = world.section(said.section).layout.places
        heard: dict[str, tuple[str, ...]] = {
            place.code: (said.incoming.signed_by,) for place in places
        }
        world = world.put(f"station:{row.station}", replace(station, past_surnames=heard))
    return world.put(f"section:{section.code}", section)


def _counterpart(call: Call) -> c.Copy | None:
    """By number and words; failing that, by words and time; failing that, by number."""

    def is_near(copy: c.Copy) -> bool:
        return apart(copy.at, call.ctx.at) <= CLOCKS_DIFFER

    numbered = [
        each
        for each in call.copies
        if each.number == call.number and (day_of(each.at) == day_of(call.ctx.at) or is_near(each))
    ]
    alike = [each for each in call.copies if _says_the_same(call, each)]
    candidates = (
        *(each for each in numbered if each in alike),
        *(each for each in alike if is_near(each) and not each.is_ours),
        *(each for each in numbered if day_of(each.at) == day_of(call.ctx.at)),
    )
    return next(iter(candidates), None)


def _says_the_same(call: Call, copy: c.Copy) -> bool:
    """All that tells what may be on the line."""
    said, joined = call.said, _JOINED.search(copy.text)
    trains = ((said.train, copy.train), (said.then_request, joined[1] if joined else ""))
    if said.kind != copy.kind or said.track not in (None, copy.track):
        return False
    if not all(one == other or (one and other and same_train(one, other)) for one, other in trains):
        return False
    # Only a request is written with its terms; a later call takes them from that.
    ours, theirs = disputes.turning_points(said.run), disputes.turning_points_in(copy.text)
    if said.kind is not Kind.REQUEST:
        return ours <= theirs
    follower = said.follower.to_km if said.follower else None
    ours |= disputes.turning_points(replace(said.run, to_km=follower))
    has_banker = said.run.banker_through or said.run.banker_km is not None
    terms = (ours, has_banker, said.follower is not None)
    return terms == (theirs, "с толкачом" in copy.text, "вслед" in copy.text)


def _is_written_the_same(call: Call, copy: c.Copy) -> bool:
    signer = copy.signed_by.replace("ДСП поста", "ДСП")
    return (
        call.number == copy.number
        and apart(call.ctx.at, copy.at) <= CLOCKS_DIFFER
        and (not call.signer or same_surname(call.signer, signer))
        and _with_time(copy.text, call.time) == copy.text
    )


def _with_time(text: str, time: datetime | None) -> str:
    return _TIME.sub(spoken_time(time), text, count=1) if time else text


def _first_copy(call: Call, flag: str = "") -> Entered:
    reason = scene.reason_for(call.world, call.row)
    if _is_overtaken(call):
        return _sent(call, _words_alone(call), flag)
    said = replace(call.said, irregular=reason)
    try:
        written, message = life.compose(call.world, said, call.ctx, call.ctx.new_id("T"))
    except Refusal:
        if call.movement:
            return _sent(call, _words_alone(call), flag)
        if not reason:
            raise
        return _sent(call, _holding_the_line(call, _words_alone(call)), reason)
    return _sent(call, _holding_the_line(call, message), written.irregular or flag)


def _is_overtaken(call: Call) -> bool:
    """The run that it belongs to is on record beyond it, so it must not begin another."""
    kind, section = KINDS[call.said.kind], call.section
    if kind.subject in _AGREEING:
        origin = call.receiver if kind.from_destination else call.sender
        turn = find_turn(call.world, section, call.said, call.ctx, call.said.kind)
        has_left = scene.departure_after(call.row, section.code, origin, call.ctx.at)
        return has_left is not None and (turn is None or turn.passage.departed)
    named = (each for line in section.lines for each in line.passages)
    return call.movement is not None and not any(each.is_named(call.said.train) for each in named)


def _words_alone(call: Call) -> Message:
    return worded(call.world, call.section, replace(call.said, time=call.time), call.ctx)


def _holding_the_line(call: Call, message: Message) -> Message:
    """A consent that was given against the rules was given all the same."""
    if call.said.kind is not Kind.CONSENT or message.passages:
        return message
    turn = find_turn(call.world, call.section, call.said, call.ctx, Kind.CONSENT)
    if turn and not turn.passage.has_call(Kind.CANCELLED):
        return replace(message, passages=(turn.passage.id,))
    site = Site(call.world, call.section, message.track, call.row.station, call.ctx)
    route = route_from(site.layout, call.receiver, message.train)
    passage = replace(new_passage(site, message.train, route, call.said.run), by_telephone=True)
    opened = e.PassageOpened(**site.where, passage=passage)
    return replace(message, passages=(passage.id,), before=[opened])


def _sent(call: Call, message: Message, flag: str) -> Entered:
    """Read-back and «Верно» were on the telephone."""
    ctx, station = call.ctx, call.row.station
    written = life.written_down(call.section, call.said, message, ctx, ctx.new_id("T"), flag)
    before = [*message.facts, *message.before]
    events = life.send(call.world, replace(written, binds=True), before, station, ctx)
    if not written.incoming:
        sent = next(each for each in events if isinstance(each, e.TelephonogramSent))
        events += _said_right(call, sent.telephonogram, events)
    return Entered(_signed(call, events), written.id, written.text)


def _said_right(call: Call, sent: Telephonogram, before: list[e.Event]) -> list[e.Event]:
    world = after(call.world, before)
    site = Site(world, world.section(sent.section), sent.track, call.row.station, call.ctx)
    taken_by = call.ctx.actor.signature if call.said.incoming else call.row.received_by
    return life.said_right(site, replace(sent, late=True), taken_by)


def _signed(call: Call, events: list[e.Event]) -> list[e.Event]:
    by = call.ctx.actor.signature
    return [
        replace(each, confirmed_by=by) if isinstance(each, e.TelephonogramConfirmed) else each
        for each in events
    ]


def _finished(call: Call, copy: c.Copy) -> list[e.Event]:
    """It was on the wire when the link went. A change of working still awaits a live «Верно»."""
    if KINDS[call.said.kind].subject in (Subject.WORKING, Subject.SHUNTING):
        return []
    waiting = (each.telephonogram for each in call.section.telephonograms)
    sent = next((each for each in waiting if each.id == copy.id), None)
    return _signed(call, _said_right(call, sent, [])) if sent else []


def _second_copy(call: Call, copy: c.Copy) -> Entered:
    events = _finished(call, copy)
    if copy.is_ours:
        return scene.known(copy, events)
    if call.row.signed_by:
        actor, at_post = call.ctx.actor, call.section.layout.place(call.row.station).is_post
        matched = e.TelephonogramMatched(
            station=call.row.station,
            section=copy.section,
            id=copy.id,
            signed_by="" if call.said.incoming else actor.signature_at(post=at_post),
            received_by=actor.signature if call.said.incoming else "",
        )
        events.append(matched)
    return scene.known(copy, events, _MATCHED)


def _disputed(call: Call, copy: c.Copy, *, grave: bool) -> Entered:
    """Our version goes into our book alone, and does nothing to the line but hold it."""
    station, message = call.row.station, _words_alone(call)
    if grave and call.said.kind is Kind.REQUEST:
        message = replace(message, text=_request_as_written(call, message))
    if not grave:
        message = replace(message, track=copy.track, text=_with_time(copy.text, call.time))
    ours = _sent(replace(call, said=replace(call.said, then_request="")), message, "")
    sent = next(x.telephonogram for x in ours.events if isinstance(x, e.TelephonogramSent))
    other = call.sender if call.said.incoming else call.receiver
    text = disputes.wording(call.section, {station: _cited(sent), other: _cited(copy)})
    dispute = Dispute(text=text, grave=grave)
    parted = e.TelephonogramDisputed(
        station=station,
        section=copy.section,
        books={sent.id: station, copy.id: other},
        text=text,
        sender=call.sender,
        at=call.ctx.at,
        heard_number=call.number if call.said.incoming else copy.number,
        last_number=_last_number(call, copy),
    )
    events = [
        *([] if grave else _finished(call, copy)),
        *ours.events,
        parted,
        *disputes.raised(call.section, station, {copy.track, sent.track}, dispute),
    ]
    return Entered(events, sent.id, sent.text, e.RowOutcome.DISPUTED, disputes.advice(dispute))


def _request_as_written(call: Call, message: Message) -> str:
    """On our terms, and not on those of the passage that the neighbour's version opened."""
    site = Site(call.world, call.section, message.track, call.row.station, call.ctx)
    said = call.said
    route = route_from(site.layout, call.sender, said.train, said.to_post, said.towards)
    return words.request(site.layout, site.track, new_passage(site, said.train, route, said.run))


def _cited(version: Telephonogram | c.Copy) -> str:
    return f"№ {version.number} в {clock(version.at)} «{version.text}», {version.signed_by}"


def _last_number(call: Call, disputed: c.Copy) -> int:
    """Of that day in the sender's own book."""
    is_sender = not call.said.incoming
    in_its_book = (
        each.number
        for each in call.copies
        if day_of(each.at) == day_of(call.ctx.at) and each.only_for in ("", call.sender)
        if not (is_sender and each is disputed)
    )
    return max((*in_its_book, call.number * is_sender))
