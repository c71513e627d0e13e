"""Writing and signing a blank. An operator's takes effect when the duty officer signs (5/5)."""

from dataclasses import dataclass, field, replace

from journals.rules import events as e
from journals.rules.access import require_room_for_draft
from journals.rules.blank_facts import BlankFacts, Form, NoticeKind
from journals.rules.blanks import standing_text
from journals.rules.clock import clock, precedes
from journals.rules.commands import Context, IssuePermit, LogPrint, SignPermit
from journals.rules.evolve.stations import PARK_ORDERS
from journals.rules.failure import notices, right
from journals.rules.numbering import daily, next_number
from journals.rules.people import Role
from journals.rules.permits import authority
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site
from journals.rules.texts.orders import park_order
from journals.rules.warnings import legs_of, require_books_known, rows_for
from journals.rules.world import Draft, Station, World, known_before


@dataclass(frozen=True, slots=True)
class Written:
    permit: e.Permit
    site: Site | None = None
    before: list[e.Event] = field(default_factory=list)


@rule
def issue(world: World, command: IssuePermit, ctx: Context) -> list[e.Event]:
    written = _write(world, command, ctx, ctx.new_id("P"))
    if not command.draft and ctx.actor.role is not Role.OPERATOR:
        return _signed(world, command, ctx, written)
    require_room_for_draft(world.station(command.station))
    draft = Draft(id=written.permit.id, at=ctx.at, late=ctx.late, permit=command)
    where = {"station": command.station, "section": command.section}
    return [e.PermitDrafted(**where, permit=written.permit, draft=draft)]


def as_written(world: World, command: IssuePermit, ctx: Context) -> list[e.Event]:
    written = _write(world, command, ctx, ctx.new_id("P"), judged=False)
    return _signed(world, command, ctx, written)


@rule
def sign(world: World, command: SignPermit, ctx: Context) -> list[e.Event]:
    """The line may have changed since the draft was written, so it is judged afresh."""
    draft = world.station(command.station).draft(command.permit)
    if draft is None or draft.permit is None:
        detail = (
            "Этот бланк не ждёт подписи: он подписан, аннулирован или утратил силу, потому что "
            "обстановка изменилась. Если он нужен, заполните новый."
        )
        raise Refusal(Code.WRONG_STATUS, "5/5", detail)
    if precedes(ctx.at, draft.at):
        detail = f"Бланк заполнен в {clock(draft.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "5/5", detail)
    written = _write(world, draft.permit, ctx, draft.id)
    if not _is_as_drafted(written.permit, draft, ctx):
        detail = "После заполнения бланка обстановка изменилась. Аннулируйте его и заполните новый."
        raise Refusal(Code.WRONG_STATUS, "5/5", detail)
    return _signed(world, draft.permit, ctx, written)


def reads_as_drafted(world: World, draft: Draft, ctx: Context) -> bool:
    ctx = replace(ctx, late=draft.late)
    written = draft.permit and _write(world, draft.permit, ctx, draft.id)
    return bool(written and _is_as_drafted(written.permit, draft, ctx))


def _is_as_drafted(permit: e.Permit, draft: Draft, ctx: Context) -> bool:
    return (permit.text, known_before(ctx.token, [permit.passage])) == (draft.text, draft.answers)


def _write(
    world: World, command: IssuePermit, ctx: Context, permit_id: str, *, judged: bool = True
) -> Written:
    station = world.station(command.station)
    if command.park_officer and not station.setup.park_signing:
        raise Invalid("park_officer", "На этой станции дежурный по парку бланки не подписывает.")
    facts = BlankFacts(
        form=command.form,
        at=ctx.at,
        station=station.place.name,
        station_is_post=station.place.is_post,
        signed_by=command.park_officer or ctx.actor.name,
        signed_by_park_officer=bool(command.park_officer),
        train=command.train,
    )
    if command.form is Form.DU_61:
        facts = replace(facts, rows=rows_for(world, command, ctx))
        if not ctx.late:
            require_books_known(world, command)
        permit = e.Permit(
            id=permit_id,
            facts=facts,
            text=standing_text(facts),
            sections=command.sections,
            legs=() if ctx.late else legs_of(world, command, ctx),
            late=ctx.late,
        )
        return Written(permit)
    granted = (authority.judge if judged else authority.as_written)(world, command, ctx, facts)
    permit = e.Permit(
        id=permit_id,
        facts=granted.facts,
        text=standing_text(granted.facts),
        track=granted.site.track,
        passage=granted.passage,
        late=ctx.late,
    )
    return Written(permit, granted.site, granted.before)


def _numbered(station: Station, facts: BlankFacts) -> BlankFacts:
    """Each form is numbered from 1 every Moscow day."""
    return replace(facts, number=next_number(station.numbers, daily(facts.at, facts.form)))


def _signed(world: World, command: IssuePermit, ctx: Context, written: Written) -> list[e.Event]:
    station, site = world.station(command.station), written.site
    permit = replace(written.permit, facts=_numbered(station, written.permit.facts))
    where = {"station": station.code, "section": command.section}
    following: list[e.Event] = []
    if command.park_officer:
        number = next_number(station.numbers, daily(ctx.at, PARK_ORDERS))
        text = park_order(number, command.park_officer, permit.text, ctx.actor.signature)
        permit = replace(permit, park_order_number=number, park_order=text)
        following = [e.JournalNoted(station=station.code, kind=e.NoteKind.REMARK, text=text)]
    elif site and command.form is Form.DU_55:
        following = notices.on_issue(site, permit.facts, permit.id)
    elif site and command.then:
        notice = _notice(station, command, permit, ctx)
        permit = replace(
            permit,
            notice=notice.id,
            notice_text=notices.entry(notice.facts, station.place),
            right_before=right.holder_before(site, station.code),
        )
        following = [
            e.PermitIssued(**where, permit=notice),
            *notices.on_issue(site, notice.facts, notice.id),
        ]
    return [*written.before, e.PermitIssued(**where, permit=permit), *following]


def _notice(station: Station, command: IssuePermit, permit: e.Permit, ctx: Context) -> e.Permit:
    """On a single line every train carries a ДУ-55 (7/11)."""
    another = command.then is NoticeKind.ANOTHER_TRAIN
    facts = replace(
        permit.facts,
        form=Form.DU_55,
        notice=command.then,
        next_train=command.next_train if another else "",
        next_at=command.next_at if another else None,
    )
    facts = _numbered(station, facts)
    text = standing_text(facts)
    return e.Permit(id=ctx.new_id("N"), facts=facts, text=text, track=permit.track, late=ctx.late)


@rule
def log_print(world: World, command: LogPrint, ctx: Context) -> list[e.Event]:
    if world.station(command.station).draft(command.permit):
        raise Refusal(Code.WRONG_STATUS, "5/5", "Бланк печатают после подписи дежурного.")
    if not command.signed:
        raise Refusal(Code.WRONG_STATUS, "5/5", "Неподписанный бланк не печатают.")
    return [e.PermitPrinted(station=command.station, id=command.permit)]
