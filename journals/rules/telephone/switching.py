"""Changing the working between two stations when the dispatcher cannot be reached.

1/33, 1/34, 2/7, 3/22, 4/28, 4/29, 7/16 and 7/19.
"""

from dataclasses import replace

from journals.rules.commands import Context, WriteTelephonogram
from journals.rules.events import Event
from journals.rules.failure.priority import first_to_go
from journals.rules.guards import (
    exchange_clause,
    require_known,
    require_no_change_pending,
    wrong_working,
)
from journals.rules.history import live_only
from journals.rules.kinds import ANSWERS, KINDS
from journals.rules.layout import Working
from journals.rules.lines import Section, Telephonogram
from journals.rules.orders.workings import change_working, require_may_change
from journals.rules.passages import Kind
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.telephone.message import Message, default_pair, default_site
from journals.rules.texts import changes as words
from journals.rules.world import World

_BY_EXCHANGE = "По обмену телефонограммами"


def _target(site: Site, kind: Kind) -> Working:
    to_telephone = kind in (Kind.SWITCH, Kind.SWITCH_AGREED)
    return Working.TELEPHONE if to_telephone else site.layout.signalling


def change(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    sender, receiver = default_pair(section.layout, command)
    site = default_site(world, section, command, ctx, command.kind)
    proposed = [line.track for line in section.lines if line.proposal]
    if command.track is None and proposed and command.kind not in ANSWERS:
        site = Site(world, section, proposed[0], command.station, ctx)
    if {sender, receiver} != {site.layout.odd_from.code, site.layout.odd_to.code}:
        raise Invalid("party", "Средства связи меняют станции, ограничивающие перегон.")
    _require_allowed(site, command.kind, sender)
    if command.kind is Kind.SWITCH_AGREED and command.staffs is not None:
        _require_no_staff_out(site, command.staffs)
    return Message(
        track=site.track,
        sender=sender,
        receiver=receiver,
        counts_as=command.kind,
        text=_text(site, command, sender),
    )


@live_only
def _require_allowed(site: Site, kind: Kind, sender: str) -> None:
    proposal = site.line.proposal
    if kind is Kind.CHANGE_WITHDRAWN:
        if proposal is None or proposal.by != sender or proposal.answered:
            detail = "Отозвать можно только своё предложение, на которое ещё нет ответа."
            raise Refusal(Code.WRONG_STATUS, OURS, detail)
    elif KINDS[kind].answers:
        require_may_change(site, _target(site, kind))
        asked = proposal and proposal.kind is KINDS[kind].answers and proposal.by != sender
        if not (proposal and asked and proposal.confirmed and not proposal.answered):
            detail = "Подтверждённой просьбы соседней станции, ждущей ответа, нет."
            raise Refusal(Code.NO_REQUEST, exchange_clause(site, kind), detail)
    else:
        _require_may_propose(site, kind, sender)


@live_only
def _require_no_staff_out(site: Site, ours: int) -> None:
    """With no train on the line the two instruments hold an even number of staffs (4/3)."""
    theirs = site.line.proposal.staffs if site.line.proposal else None
    checked = site.layout.full_checks and site.working is Working.ELECTRIC_STAFF
    if checked and theirs is not None and (ours + theirs) % 2:
        detail = (
            f"В двух аппаратах жезлов {theirs} и {ours}: сумма нечётная, один жезл на перегоне или "
            "утерян. Пересчитайте; если счёт верен, доложите поездному диспетчеру."
        )
        raise Refusal(Code.STAFF_MISMATCH, "4/28", detail)


def _require_may_propose(site: Site, kind: Kind, sender: str) -> None:
    require_known(site)
    require_no_change_pending(site)
    failed = site.line.failure is not None
    if kind is Kind.SWITCH if failed else site.working is _target(site, kind):
        raise wrong_working(
            site, exchange_clause(site, kind), "Такая смена средств связи сейчас невозможна."
        )
    require_may_change(site, _target(site, kind))
    leader = first_to_go(site.layout, site.track)
    if sender != leader.code and (failed or not _takes_two(site)):
        detail = f"По этому пути такую телефонограмму подаёт станция {leader.name}."
        raise Refusal(Code.NO_PRIORITY, exchange_clause(site, kind), detail)


def _takes_two(site: Site) -> bool:
    """A single line needs the neighbour's answer; a double line's own station just tells."""
    if site.line.failure:
        return site.section.serves_both_ways(site.track)
    return site.section.is_single(site.track)


def _text(site: Site, command: WriteTelephonogram, sender: str) -> str:
    layout, line, kind = site.layout, site.line, command.kind
    if kind is Kind.CHANGE_WITHDRAWN:
        return words.WITHDRAWN
    if not _takes_two(site) and not KINDS[kind].answers:
        return words.on_double_line(layout, site.track, kind)
    if line.failure and kind in (Kind.RESTORE, Kind.RESTORE_AGREED):
        return words.after_total_failure(layout, line, kind, sender)
    if layout.signalling is not Working.ELECTRIC_STAFF:
        return words.on_single_line(layout, line, kind, sender)
    if command.staffs is None and _target(site, kind) is Working.TELEPHONE:
        raise Invalid("staffs", "Укажите, сколько жезлов в аппарате.")
    return words.with_staffs(line, kind, sender, command.staffs, command.time or site.at)


def take_effect(site: Site, sent: Telephonogram) -> list[Event]:
    """The working changes at the «Верно» that ends the exchange."""
    proposal = site.line.proposal
    if proposal is None or proposal.telephonogram != sent.id:
        return []
    if _takes_two(site) and not proposal.answered:
        return []
    working = _target(site, sent.kind)
    require_may_change(site, working)
    # While its other tracks are closed, the exchange of 7/16 speaks for the whole section.
    idle = [ln.track for ln in site.section.lines if ln.failure and ln.closed and not ln.holders]
    tracks = dict.fromkeys((site.track, *(idle if _takes_two(site) else ())))
    return [
        event
        for track in tracks
        for event in change_working(replace(site, track=track), working, _BY_EXCHANGE)
    ]
