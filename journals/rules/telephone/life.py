"""A telephonogram's life: written, signed, sent, read back, «Верно» (5/6, 5/13 to 5/19)."""

from collections.abc import Callable
from dataclasses import replace

from journals.rules import barrier
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import require_room_for_draft, require_surname
from journals.rules.clock import FURTHEST_AHEAD, clock, precedes
from journals.rules.evolve import after
from journals.rules.guards import require_in_order, wrong_working
from journals.rules.kinds import KINDS, Subject
from journals.rules.layout import Journal
from journals.rules.lines import OpenTelephonogram, Section, Telephonogram
from journals.rules.movements.consequences import carried_out
from journals.rules.numbering import daily, next_number
from journals.rules.passages import CHANGE_KINDS, Kind
from journals.rules.people import Person, Role
from journals.rules.refusals import Code, Forbidden, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, checked_track, section_at
from journals.rules.telephone import agreement, reports, shunting, switching
from journals.rules.telephone.irregular import as_heard
from journals.rules.telephone.message import Message, other_party
from journals.rules.texts.telephonograms import address
from journals.rules.world import Draft, World, known_before

_Judge = Callable[[World, Section, c.WriteTelephonogram, c.Context], Message]
JUDGES: dict[Subject, _Judge] = {
    Subject.REQUEST: agreement.request,
    Subject.CONSENT: agreement.consent,
    Subject.CANCELLATION: agreement.cancel,
    Subject.MOVEMENT: reports.report,
    Subject.WORKING: switching.change,
    Subject.SHUNTING: shunting.exchange,
}


@rule
def write(world: World, command: c.WriteTelephonogram, ctx: c.Context) -> list[e.Event]:
    """An operator's telephonogram, like a draft, has no number and no effect until signed."""
    new_id = ctx.new_id("T")
    written, message = compose(world, command, ctx, new_id)
    if not command.draft and ctx.actor.role is not Role.OPERATOR:
        return send(world, written, [*message.facts, *message.before], command.station, ctx)
    require_room_for_draft(world.station(command.station))
    # A train heard to have left is on the line, signature or no signature.
    facts = message.facts if message.counts_as is Kind.DEPARTED else []
    heard = written if facts else None
    drafted = e.TelephonogramDrafted(
        station=command.station,
        section=command.section,
        telephonogram=written,
        draft=Draft(id=new_id, at=ctx.at, late=ctx.late, heard=heard, telephonogram=command),
    )
    return [drafted, *(facts or _beyond_a_post(world, message, ctx))]


def _beyond_a_post(world: World, message: Message, ctx: c.Context) -> list[e.Event]:
    """A train heard to have passed a post holds the section ahead, and as yet frees nothing."""
    effects, _ = carried_out(world, message.facts, ctx)
    return [x for x in effects if isinstance(x, e.PassageOpened) and x.passage.announced_by]


def compose(
    world: World, command: c.WriteTelephonogram, ctx: c.Context, new_id: str
) -> tuple[Telephonogram, Message]:
    section = section_at(world, command.station, command.section)
    checked_track(section.layout, command.track)
    if command.time and command.time - ctx.at > FURTHEST_AHEAD:
        raise Invalid("time", "Время в тексте не может быть позже самой телефонограммы.")
    irregular = ""
    try:
        message = _judge(world, section, command, ctx)
    except Refusal:
        if not (command.incoming and command.irregular):
            raise
        message, irregular = as_heard(world, section, command, ctx), command.irregular
    return written_down(section, command, message, ctx, new_id, irregular), message


def written_down(
    section: Section,
    command: c.WriteTelephonogram,
    message: Message,
    ctx: c.Context,
    new_id: str,
    irregular: str,
) -> Telephonogram:
    incoming = command.incoming
    return Telephonogram(
        id=new_id,
        section=section.code,
        track=message.track,
        kind=command.kind,
        counts_as=message.counts_as,
        train=message.train,
        sender=message.sender,
        receiver=message.receiver,
        address=address(section.layout, message.sender, message.receiver),
        text=message.text,
        number=incoming.number if incoming else None,
        signed_by=_heard_signature(section, message, incoming) if incoming else "",
        at=ctx.at,
        passages=message.passages,
        then_request="" if irregular else command.then_request,
        staffs=command.staffs if command.kind is Kind.SWITCH else None,
        incoming=incoming is not None,
        irregular=irregular,
        late=ctx.late,
    )


def _judge(
    world: World, section: Section, command: c.WriteTelephonogram, ctx: c.Context
) -> Message:
    layout = section.layout
    require_in_order(section, ctx)
    # With a siding the sender follows from the passage, and is checked once it is known.
    plain = bool(command.party) or not layout.posts
    if command.incoming and plain:
        _require_outside_sender(world, section, command, other_party(layout, command), ctx)
    message = JUDGES[KINDS[command.kind].subject](world, section, command, ctx)
    if command.incoming and not plain:
        _require_outside_sender(world, section, command, message.sender, ctx)
    if message.facts:
        # Asked here, so that with a reason the telephonogram is written down as heard.
        events, changed = carried_out(world, message.facts, ctx)
        barrier.require_safe(world, changed, events, command.station)
    return message


def _require_outside_sender(
    world: World, section: Section, command: c.WriteTelephonogram, sender: str, ctx: c.Context
) -> None:
    if command.incoming is None or section.layout.place(sender).is_electronic:
        raise Invalid("incoming", "Эта станция работает в системе и подаёт телефонограммы сама.")
    station = world.station(command.station)
    require_surname(station, section.layout, sender, command.incoming.signed_by, late=ctx.late)


def _heard_signature(section: Section, message: Message, incoming: c.Incoming) -> str:
    place = section.layout.place(message.sender)
    role = Role.DISPATCHER if place.keeper is Journal.UNSTAFFED else Role.DUTY_OFFICER
    return Person("", incoming.signed_by, role).signature_at(post=place.is_post)


def send(
    world: World, written: Telephonogram, before: list[e.Event], station: str, ctx: c.Context
) -> list[e.Event]:
    """Numbers run from 1 for each station, section and Moscow day (5/14)."""
    if not written.incoming:
        numbers = world.stored_section(written.section).numbers
        number = next_number(numbers, daily(written.at, station))
        signature = ctx.actor.signature_at(post=world.station(station).place.is_post)
        written = replace(written, number=number, signed_by=signature)
    sent = e.TelephonogramSent(station=station, section=written.section, telephonogram=written)
    events = [*before, sent]
    if not written.incoming:
        return events
    world = after(world, events)
    site = Site(world, world.section(written.section), written.track, station, ctx)
    return events + said_right(site, written, ctx.actor.signature)


@rule
def sign(world: World, command: c.SignTelephonogram, ctx: c.Context) -> list[e.Event]:
    """Send a draft, judged afresh; or countersign what an operator took (5/13)."""
    station = world.station(command.station)
    if command.telephonogram in station.to_countersign:
        where = {"station": station.code, "section": command.section}
        return [e.TelephonogramCountersigned(**where, id=command.telephonogram)]
    draft = station.draft(command.telephonogram)
    if draft is None or draft.telephonogram is None:
        detail = "Эта телефонограмма не ждёт подписи: она уже передана или недействительна."
        raise Refusal(Code.WRONG_STATUS, "5/13", detail)
    _require_not_before(ctx, draft)
    if draft.heard:
        return send(world, _as_it_was_heard(world, draft.heard, ctx), [], station.code, ctx)
    written, message = _composed_again(world, draft, draft.telephonogram, ctx)
    if not _is_as_drafted(written, draft, ctx):
        detail = "Обстановка изменилась. Зачеркните эту телефонограмму и запишите новую."
        raise Refusal(Code.WRONG_STATUS, "5/13", detail)
    return send(world, written, [*message.facts, *message.before], station.code, ctx)


def _composed_again(
    world: World, draft: Draft, command: c.WriteTelephonogram, ctx: c.Context
) -> tuple[Telephonogram, Message]:
    """«Now» in its text stays the time at which it was written."""
    if command.incoming or command.kind in CHANGE_KINDS:
        command = replace(command, time=command.time or draft.at)
    return compose(world, command, ctx, draft.id)


def reads_as_drafted(world: World, draft: Draft, ctx: c.Context) -> bool:
    ctx, command = replace(ctx, late=draft.late), draft.telephonogram
    return bool(
        command and _is_as_drafted(_composed_again(world, draft, command, ctx)[0], draft, ctx)
    )


def _is_as_drafted(written: Telephonogram, draft: Draft, ctx: c.Context) -> bool:
    return (written.text, known_before(ctx.token, written.passages)) == (draft.text, draft.answers)


def _as_it_was_heard(world: World, heard: Telephonogram, ctx: c.Context) -> Telephonogram:
    """Judged afresh, it could be taken for a later run under the same number."""
    section = world.section(heard.section)
    require_in_order(section, ctx)
    out = [each.id for each in section.line(heard.track).passages if each.departed]
    return replace(heard, at=ctx.at, passages=tuple(p for p in heard.passages if p in out))


def _require_not_before(ctx: c.Context, entry: Draft | Telephonogram) -> None:
    if precedes(ctx.at, entry.at):
        detail = f"Телефонограмма записана в {clock(entry.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "5/19", detail)


@rule
def void(world: World, command: c.VoidTelephonogram, ctx: c.Context) -> list[e.Event]:
    """A wrongly written telephonogram is crossed out, unnumbered and unsent (5/15)."""
    if world.station(command.station).draft(command.telephonogram):
        where = {"station": command.station, "section": command.section}
        return [e.TelephonogramVoided(**where, id=command.telephonogram)]
    if command.was_sent:
        detail = "Переданную телефонограмму не зачёркивают. Передайте новую."
        raise Refusal(Code.ALREADY_SENT, "5/15", detail)
    raise Refusal(Code.WRONG_STATUS, "5/15", "Эта телефонограмма уже недействительна.")


def _awaiting(
    world: World, command: c.TelephonogramCommand, ctx: c.Context
) -> tuple[Site, OpenTelephonogram]:
    section = world.section(command.section)
    for each in section.telephonograms:
        if each.telephonogram.id == command.telephonogram:
            _require_not_before(ctx, each.telephonogram)
            return Site(world, section, each.telephonogram.track, command.station, ctx), each
    if all(line.failure for line in section.lines):
        site = Site(world, section, 1, command.station, ctx)
        raise wrong_working(site, "7/11", "Связь прервана: телефонограммы не передаются.")
    raise Refusal(Code.WRONG_STATUS, "5/19", "Эта телефонограмма не ждёт проверки.")


@rule
def read_back(world: World, command: c.ReadBack, ctx: c.Context) -> list[e.Event]:
    _, waiting = _awaiting(world, command, ctx)
    if waiting.telephonogram.receiver != command.station:
        raise Forbidden("Текст повторяет станция, принявшая телефонограмму.")
    if waiting.read_back:
        raise Refusal(Code.WRONG_STATUS, "5/19", "Текст уже повторён. Дождитесь слова «Верно».")
    where = {"station": command.station, "section": command.section}
    return [e.TelephonogramReadBack(**where, id=command.telephonogram, by=ctx.actor)]


@rule
def confirm(world: World, command: c.ConfirmTelephonogram, ctx: c.Context) -> list[e.Event]:
    site, waiting = _awaiting(world, command, ctx)
    sent = waiting.telephonogram
    if sent.receiver == command.station and site.layout.place(sent.sender).on_paper:
        return _heard_right(site, waiting, command.received_by)
    if sent.sender != command.station:
        raise Forbidden("«Верно» говорит станция, передавшая телефонограмму.")
    if waiting.read_back:
        return said_right(site, sent, "")
    if site.layout.place(sent.receiver).is_electronic:
        detail = "Соседняя станция ещё не повторила текст. Дождитесь повторения."
        raise Refusal(Code.WRONG_STATUS, "5/19", detail)
    if not command.received_by:
        raise Invalid("received_by", "Укажите фамилию работника, повторившего текст.")
    station = world.station(command.station)
    require_surname(station, site.layout, sent.receiver, command.received_by, late=sent.late)
    return said_right(site, sent, command.received_by)


def _heard_right(site: Site, waiting: OpenTelephonogram, said_by: str) -> list[e.Event]:
    """Its sender has since gone onto paper, so the receiver writes that «Верно» down."""
    sent = waiting.telephonogram
    if not said_by:
        raise Invalid("received_by", "Укажите фамилию работника, сказавшего «Верно».")
    require_surname(site.world.station(site.station), site.layout, sent.sender, said_by)
    return said_right(site, sent, "" if waiting.read_back else site.ctx.actor.signature)


def said_right(site: Site, sent: Telephonogram, received_by: str) -> list[e.Event]:
    confirmed = e.TelephonogramConfirmed(
        **site.where, id=sent.id, at=site.at, received_by=received_by, late=sent.late
    )
    site = site.within(after(site.world, [confirmed]))
    if sent.then_request:
        return [confirmed, *reports.joined_request(site, sent)]
    return [confirmed, *switching.take_effect(site, sent), *shunting.order_served(site, sent)]
