"""The three telephonograms of shunting beyond the station limit (10/44)."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.commands import Context, WriteTelephonogram
from journals.rules.guards import train_order
from journals.rules.history import live_only
from journals.rules.kinds import Kind
from journals.rules.lines import OrderKind, Section, Telephonogram
from journals.rules.occupancy import refuse_for
from journals.rules.passages import Run
from journals.rules.permits.shunting import require_may_agree
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site, new_passage, route_from
from journals.rules.telephone.message import Message, default_pair, default_site
from journals.rules.world import World

WORDS = {
    Kind.SHUNTING_REQUEST: "Могу ли производить маневры с выездом за границу станции",
    Kind.SHUNTING_CONSENT: "Разрешаю производство маневров с выездом за границу станции",
    Kind.SHUNTING_ENDED: "Маневры с выездом маневрового состава за границу станции закончены",
}


def exchange(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    kind, (sender, receiver) = command.kind, default_pair(section.layout, command)
    if {sender, receiver} != {section.layout.odd_from.code, section.layout.odd_to.code}:
        raise Invalid("party", "О манёврах договариваются станции, ограничивающие перегон.")
    origin = receiver if kind is Kind.SHUNTING_CONSENT else sender
    site = default_site(world, section, command, ctx, kind)
    site = site if command.track else replace(site, track=_track_named(site, origin))
    _require_allowed(site, kind, origin)
    return Message(
        track=site.track, sender=sender, receiver=receiver, counts_as=kind, text=WORDS[kind]
    )


def _track_named(site: Site, origin: str) -> int:
    """The one being agreed, else the one that the dispatcher has allowed, else the right one."""
    lines = site.section.lines
    agreed = [ln.track for ln in lines if ln.shunting and ln.shunting.by == origin]
    sites = (replace(site, track=line.track) for line in lines)
    ordered = [each.track for each in sites if train_order(each, OrderKind.SHUNTING, "", origin)]
    return (agreed or ordered or [site.track])[0]


@live_only
def _require_allowed(site: Site, kind: Kind, origin: str) -> None:
    agreed = site.line.shunting
    theirs = agreed if agreed and agreed.by == origin else None
    if kind is Kind.SHUNTING_ENDED:
        if theirs is None or theirs.said is kind:
            raise Refusal(Code.WRONG_STATUS, "10/44", "Манёвры этой станции сейчас не идут.")
        out = [each for each in site.line.holders if each.shunting and each.origin == origin]
        refuse_for(site, out, "10/44")
        return
    if theirs and theirs.holds:
        raise Refusal(Code.ALREADY_SENT, "10/44", "Разрешение на манёвры уже дано.")
    shunting = new_passage(site, "", route_from(site.layout, origin), Run())
    require_may_agree(site, replace(shunting, shunting=True))
    if kind is Kind.SHUNTING_CONSENT and not (theirs and theirs.confirmed):
        detail = "Подтверждённого запроса соседней станции на манёвры нет."
        raise Refusal(Code.NO_REQUEST, "10/44", detail)


def order_served(site: Site, sent: Telephonogram) -> list[e.Event]:
    """The dispatcher's permission serves one spell of shunting."""
    ends = sent.kind is Kind.SHUNTING_ENDED and not sent.irregular
    found = train_order(site, OrderKind.SHUNTING, "", sent.sender) if ends else None
    if found is None:
        return []
    return [e.OrderServed(station=site.station, section=found.order.section, id=found.order.id)]
