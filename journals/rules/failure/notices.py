"""Written notices, ДУ-55, and the right to send that they carry (app. 7, cl. 7 to 12)."""

from dataclasses import replace
from datetime import datetime

from journals.rules import events as e
from journals.rules.blank_facts import BlankFacts, Form, NoticeKind
from journals.rules.blanks import standing_text
from journals.rules.clock import clock, precedes
from journals.rules.commands import Context, Move, ReceiveNotice, RecordMovement
from journals.rules.exchange import ended
from journals.rules.failure import right
from journals.rules.failure.priority import right_holder
from journals.rules.failure.running import require_inspected, require_right
from journals.rules.guards import (
    require_known,
    require_no_live_permit,
    require_not_departed,
    wrong_working,
)
from journals.rules.history import live_only
from journals.rules.layout import FAILURE_WORKINGS, Place, Working
from journals.rules.lines import Failure, Notice, Section
from journals.rules.occupancy import refuse_for
from journals.rules.passages import HeldPermit, Passage
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, checked_track, locate, section_at
from journals.rules.stopping import undelivered as undelivered
from journals.rules.texts.telephonograms import cancelled
from journals.rules.trains import same_train
from journals.rules.world import World

LETTERS = {NoticeKind.EXPECT_TRAIN: "А", NoticeKind.ANOTHER_TRAIN: "Б", NoticeKind.SEND_YOURS: "В"}


def single_site(
    world: World, section: Section, station: str, track: int | None, ctx: Context
) -> Site:
    """Unless a track is named, the open one that is worked by notices."""
    by_notices = [
        line.track
        for line in section.lines
        if section.working(line.track) is Working.WRITTEN_NOTICES and not line.closed
    ]
    chosen = checked_track(section.layout, track) or next(iter(by_notices), 1)
    return Site(world, section, chosen, station, ctx)


def entry(facts: BlankFacts, sender: Place | None = None) -> str:
    """A notice as both books have it."""
    letter = LETTERS[facts.notice] if facts.notice else ""
    origin = sender.as_origin if sender else facts.station
    return (
        f"Извещение «{letter}» № {facts.number} ({facts.destination} из {origin}): "
        f"{standing_text(facts)}. ДСП {facts.signed_by}"
    )


def _noted(site: Site, station: str, text: str) -> e.BookNoted:
    return e.BookNoted(
        station=station,
        section=site.section.code,
        track=site.track,
        kind=e.NoteKind.NOTICE,
        text=text,
    )


def on_issue(site: Site, facts: BlankFacts, notice_id: str) -> list[e.Event]:
    """As history a train's notice waits for its departure, lest the line be free meanwhile."""
    noted = _noted(site, site.station, entry(facts, site.layout.place(site.station)))
    notice = right.notice_of(site.station, notice_id, facts)
    if not site.history:
        return [noted, right.passed(site, notice)]
    return [noted, *(right.entered(site, notice) if notice.kind is NoticeKind.SEND_YOURS else ())]


def _gives_right(permit: HeldPermit) -> bool:
    return f"«{LETTERS[NoticeKind.EXPECT_TRAIN]}»" in permit.notice_text


def on_leaving(site: Site, passage: Passage) -> list[e.Event]:
    """An «А» that was entered as history has gone with its train."""
    kind, sender = NoticeKind.EXPECT_TRAIN, passage.origin
    return [
        event
        for each in passage.notices
        if each.late and not each.binds and _gives_right(each) and site.layout.has(sender)
        for event in right.entered(
            site, Notice(id=each.notice, sender=sender, kind=kind, at=each.at)
        )
    ]


@live_only
def require_may_hand_over(site: Site) -> None:
    """Notice «В» gives the right away without a train, once the last notice has brought it."""
    awaited = [
        each
        for each in site.line.holders
        if not each.departed
        or (each.destination == site.station and each.notices and each.arrived_at is None)
    ]
    refuse_for(site, awaited, "7/8")
    require_right(site)
    require_inspected(site)


def on_its_way_again(site: Site, passage: str) -> list[e.Event]:
    """A train that did not return after all still carries its «А», whatever was issued since."""
    failure, train = site.line.failure, site.line.passage(passage)
    if failure is None or train is None:
        return []
    return [
        e.RightPassed(
            **site.where, to=train.destination, given_by=failure.notice_on_its_way or permit.notice
        )
        for permit in train.notices
        if _gives_right(permit)
        if failure.right != train.destination or failure.notice_on_its_way
    ]


def on_closure(site: Site) -> list[e.Event]:
    """A track that becomes a single line again starts afresh with who goes first (7/4)."""
    events: list[e.Event] = []
    for line in site.section.lines:
        was_double = site.section.working(line.track) is Working.TIME_SEPARATION
        carried = any(each.notices for each in line.holders)
        if line.failure and line.failure.right and was_double and not carried:
            events.append(e.RightPassed(**replace(site, track=line.track).where, to=""))
    return events


def _is_old_news(site: Site) -> bool:
    """An arrival entered as history, unless it has brought a paper neighbour's last word."""
    if not site.history:
        return False
    failure, came = site.line.failure, site.line.last_arrival.get(site.station)
    known = (failure.noticed_at if failure else None, came.at if came else None)
    return not right.is_still_to_be_read(site, site.station, site.at, known)


def may_come_unannounced(
    site: Site, command: RecordMovement, passage: Passage | None, *, odd: bool
) -> bool:
    """In total failure an arrival does not wait for the other end to record the departure."""
    arrives = command.event in (Move.ARRIVAL, Move.PASS) and not command.reported_from
    if not arrives or site.working not in FAILURE_WORKINGS or _is_old_news(site):
        return False
    if passage:
        return not passage.departed
    if site.station not in (site.layout.odd_from.code, site.layout.odd_to.code):
        return False
    if any(each.odd == odd and not each.train_is_in for each in site.line.holders):
        return False  # more likely a slip in the number of the train that is expected
    if site.working is Working.TIME_SEPARATION:
        return site.layout.is_right(site.track, odd=odd)
    return right_holder(site) != site.station


def _brings_notice_back(back: e.MovementRecorded, passage: Passage) -> bool:
    """Not if it was handed in at a block post's signal, or may have gone on with the head."""
    is_whole = passage.complete and (back.complete or not back.brought_in_by)
    return is_whole and not passage.held_at_post


def on_coming_in(site: Site, movement: e.MovementRecorded, passage: Passage) -> list[e.Event]:
    if site.working is not Working.WRITTEN_NOTICES or movement.event is Move.BANKER_RETURN:
        return []
    if movement.event is Move.RETURN:
        return undelivered(site, passage) if _brings_notice_back(movement, passage) else []
    # The head of a train that came in part has delivered its notice already.
    if movement.is_reported or passage.works_to or not passage.complete:
        return []
    if carried := [permit.notice_text for permit in passage.permits if permit.notice]:
        return [_noted(site, site.station, text) for text in carried]
    if _is_old_news(site):
        return []
    unrecorded = "" if passage.visit else passage.id
    return [e.NoticeAwaited(**site.where, train=movement.train, passage=unrecorded)]


@rule
def receive(world: World, command: ReceiveNotice, ctx: Context) -> list[e.Event]:
    section = section_at(world, command.station, command.section)
    site = single_site(world, section, command.station, command.track, ctx)
    if command.kind is None:
        return _will_not_run(site, command)
    if site.history:
        return [_noted(site, site.station, _received(site, command))]
    require_known(site)
    if site.working is not Working.WRITTEN_NOTICES:
        raise wrong_working(site, "7/7", "Извещениями обмениваются только при перерыве связи.")
    failure, hands_over = site.line.failure, command.kind is NoticeKind.SEND_YOURS
    if hands_over and failure and failure.notice_on_its_way and failure.right == site.station:
        return _from_within(site, failure.notice_on_its_way)
    noted = _noted(site, site.station, _received(site, command))
    if command.kind is NoticeKind.SEND_YOURS:
        if right_holder(site) == site.station:
            raise Refusal(Code.WRONG_STATUS, "7/8", "Право отправления уже у вашей станции.")
        return [noted, e.RightPassed(**site.where, to=site.station, noticed_at=command.time)]
    return [noted, *_brought_by_train(site, command)]


def _from_within(site: Site, notice_id: str) -> list[e.Event]:
    """The sender works in this system, so its blank is on record."""
    sender = site.layout.across_from(site.station)
    text = f"Получено извещение «В» со станции {sender.name}: Ожидаю от Вас поезд"
    return [
        _noted(site, site.station, text),
        e.PermitUsed(station=sender.code, section=site.section.code, id=notice_id),
        e.RightPassed(**site.where, to=site.station, given_by=notice_id),
    ]


def _received(site: Site, command: ReceiveNotice) -> str:
    return entry(_as_written(site, command), site.layout.across_from(site.station))


def _as_written(site: Site, command: ReceiveNotice) -> BlankFacts:
    if command.incoming is None:
        raise Invalid("incoming", "Перепишите с извещения его номер и фамилию дежурного.")
    return BlankFacts(
        form=Form.DU_55,
        number=command.incoming.number,
        at=command.time or site.at,
        station=site.layout.across_from(site.station).name,
        destination=site.layout.place(site.station).name,
        signed_by=command.incoming.signed_by,
        notice=command.kind,
        train=command.train,
        next_train=command.next_train,
        next_at=command.next_at,
    )


def _brought_by_train(site: Site, command: ReceiveNotice) -> list[e.Event]:
    """An opposing train with a notice proves that our earlier trains got through."""
    failure = site.line.failure
    if not (failure and failure.unread_notice and same_train(failure.unread_notice, command.train)):
        detail = f"Сначала запишите прибытие поезда № {command.train}, доставившего извещение."
        raise Refusal(Code.NOT_ARRIVED, "7/11", detail)
    arrived = site.line.last_arrival.get(site.station)
    ours = [
        each
        for each in site.line.holders
        if each.origin == site.station
        and each.can_be_followed
        and each.departed_at
        and arrived
        and each.departed_at <= arrived.at
    ]
    keeps = command.kind is NoticeKind.ANOTHER_TRAIN
    holder = site.layout.across_from(site.station).code if keeps else site.station
    return [
        *_departure_as_written(site, failure, command.time),
        *(ended(site, each, e.Ending.IMPLIED) for each in ours),
        e.NoticeAwaited(**site.where, train=""),
        e.RightPassed(
            **site.where,
            to=holder,
            next_train=command.next_train if keeps else "",
            noticed_at=arrived.at if arrived else None,
        ),
    ]


def _departure_as_written(site: Site, failure: Failure, at: datetime | None) -> list[e.Event]:
    """«Отправил к Вам в …» is all that a paper neighbour can tell of its train's departure."""
    sender, train = site.layout.across_from(site.station), failure.unread_notice
    if at is None or sender.is_electronic or not failure.unread_passage:
        return []
    arrived = site.line.last_arrival.get(site.station)
    if arrived and precedes(arrived.at, at):
        detail = f"Поезд № {arrived.train} уже прибыл в {clock(arrived.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "7/7", detail)
    departure = e.MovementRecorded(
        **site.where,
        id=site.ctx.new_id("E"),
        place=sender.code,
        event=Move.DEPARTURE,
        train=train,
        odd=sender == site.layout.odd_from,
        at=at,
        visit=site.ctx.new_id("W"),
        passage=failure.unread_passage,
    )
    return [departure]


def _will_not_run(site: Site, command: ReceiveNotice) -> list[e.Event]:
    """A written «отправлен не будет» gives back a consent from before the failure (7/12)."""
    found = locate(site.section, site.ctx, command.train, command.track, lambda each: each.holds)
    if found:
        site = Site(site.world, site.section, found[0], site.station, site.ctx)
    if site.working not in FAILURE_WORKINGS:
        raise wrong_working(site, "7/12", "Об отмене поезда сообщают телефонограммой.")
    if found is None:
        detail = f"Отправление поезда № {command.train} не было согласовано. Проверьте номер."
        raise Refusal(Code.NO_CONSENT, "7/12", detail)
    passage = found[1]
    require_not_departed(passage, site.rules.clause)
    require_no_live_permit(passage)
    signer = f"ДСП {command.incoming.signed_by}" if command.incoming else site.ctx.actor.signature
    text = f"{cancelled(passage.train)}. {signer}"
    orders = [each.order for each in site.section.orders if each.order.id == passage.line_clear]
    return [
        *(_noted(site, place.code, text) for place in site.layout.places if place.is_electronic),
        *(
            e.OrderCancelled(station=site.station, section=o.section, id=o.id, reason=text)
            for o in orders
        ),
        ended(site, passage, e.Ending.WITHDRAWN),
    ]
