"""What a simulated duty officer would try next.

It is worked out from the state alone, so a restart loses nothing. These are only intentions:
the rules judge each one, as they do a person's.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from journals.demo import traffic
from journals.demo.line import ONWARD, QUARRY, SECTIONS
from journals.demo.traffic import Choice, Pace
from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.layout import Working
from journals.rules.lines import Line, Section
from journals.rules.passages import Kind, Passage
from journals.rules.world import World

STAFFS_IN_INSTRUMENT = 12
_AGREEMENTS = {Kind.SWITCH: Kind.SWITCH_AGREED, Kind.RESTORE: Kind.RESTORE_AGREED}


@dataclass(frozen=True, slots=True)
class Post:
    """One station's end of one section, at one moment."""

    world: World
    section: Section
    station: str
    now: datetime
    pace: Pace

    def telephonogram(self, line: Line, kind: Kind, train: str = "") -> c.WriteTelephonogram:
        return c.WriteTelephonogram(
            station=self.station,
            section=self.section.code,
            track=line.track,
            kind=kind,
            train=train,
        )


def intentions(world: World, station: str, now: datetime, pace: Pace) -> Iterator[Choice]:
    """Most urgent first: answer the telephone, see to trains under way, then send new ones."""
    known = world.station(station)
    for waiting in known.orders:
        yield (c.AcknowledgeOrder(station=station, section="", order=waiting.order.id),)
    for code in known.setup.sections:
        if code not in SECTIONS or code == QUARRY:  # nobody simulated works with the paper station
            continue
        post = Post(world, world.section(code), station, now, pace)
        yield from ((command,) for command in _answers(post))
        for line in post.section.lines:
            yield from ((command,) for command in _follow_working(post, line))
            for passage in line.passages:
                if passage.origin == station:
                    yield _send_off(post, line, passage)
                elif passage.destination == station:
                    yield _take_in(post, line, passage)
    yield from traffic.new_trains(world, known, now, pace)


def _answers(post: Post) -> Iterator[c.Command]:
    station, section = post.station, post.section.code
    for waiting in post.section.orders:
        if station in waiting.awaiting:
            yield c.AcknowledgeOrder(station=station, section=section, order=waiting.order.id)
    for call in post.section.telephonograms:
        sent = call.telephonogram
        if sent.receiver == station and not call.read_back:
            yield c.ReadBack(station=station, section=section, telephonogram=sent.id)
        if sent.sender == station and call.read_back:
            yield c.ConfirmTelephonogram(station=station, section=section, telephonogram=sent.id)


def _follow_working(post: Post, line: Line) -> Iterator[c.Command]:
    """Go along with a change of working or a total failure that the other end began."""
    station, section, failure = post.station, post.section, line.failure
    if line.proposal and line.proposal.by != station:
        agreement = post.telephonogram(line, _AGREEMENTS[line.proposal.kind])
        yield replace(agreement, staffs=STAFFS_IN_INSTRUMENT)
    if failure is None:
        return
    if not all(each.failure for each in section.lines):
        yield post.telephonogram(line, Kind.RESTORE)
    elif station not in failure.declared_by:
        yield c.DeclareOutage(station=station, section=section.code)
    if failure.notice_on_its_way and failure.right == station:
        yield c.ReceiveNotice(
            station=station, section=section.code, track=line.track, kind=NoticeKind.SEND_YOURS
        )


def _send_off(post: Post, line: Line, passage: Passage) -> Choice:
    if passage.works_to:
        return ()
    if passage.departed:
        told = passage.has_call(Kind.DEPARTED)
        return () if told else (post.telephonogram(line, Kind.DEPARTED, passage.train),)
    run = traffic.departure(
        post.world.station(post.station), post.section, line.track, passage.train
    )
    return (run.movement() if passage.live_permits else run.permit(Form.DU_50),)


def _take_in(post: Post, line: Line, passage: Passage) -> Choice:
    if passage.departed_at is None:
        agreed = passage.has_call(Kind.CONSENT)
        return () if agreed else (post.telephonogram(line, Kind.CONSENT, passage.train),)
    if passage.arrived_at:
        told = passage.has_call(Kind.ARRIVED)
        return () if told else (post.telephonogram(line, Kind.ARRIVED, passage.train),)
    if _stays_on_line(line, passage) or post.now - passage.departed_at < _running_time(post):
        return ()
    arrival = c.RecordMovement(
        station=post.station,
        event=c.Move.ARRIVAL,
        train=passage.train,
        from_section=post.section.code,
        track=line.track,
        staff_number=passage.staff_number,
        particulars=traffic.particulars(passage.train),
    )
    free = traffic.free_tracks(post.world.station(post.station), post.section, passage.train)
    ways = (*_passing(post, arrival), arrival)
    return tuple(replace(way, station_track=name) for name in free for way in ways)


def _stays_on_line(line: Line, passage: Passage) -> bool:
    """It works on the line or comes back, or it has stopped, or a train ahead of it has."""
    works = passage.run.to_km is not None or passage.works_to or passage.shunting
    ahead = (each for each in line.holders if each is passage or line.leads(each, passage))
    return bool(works) or any(each.stopped_at for each in ahead)


def _running_time(post: Post) -> timedelta:
    slow = post.pace.slow_running.get(post.section.code)
    return slow or post.pace.running or timedelta(minutes=post.section.layout.run_minutes)


def _passing(post: Post, arrival: c.RecordMovement) -> tuple[c.RecordMovement, ...]:
    """A train runs through where signals lead it on; for a staff or a warrant it stops."""
    code = ONWARD.get((post.station, post.section.code))
    ahead = post.world.find_section(code) if code else None
    if ahead is None or not traffic.may_send(ahead, post.station, post.now, post.pace):
        return ()
    return tuple(
        replace(arrival, event=c.Move.PASS, to_section=ahead.code, to_track=track)
        for track in traffic.usable_tracks(ahead, post.station)
        if ahead.working(track) is not Working.ELECTRIC_STAFF
    )
