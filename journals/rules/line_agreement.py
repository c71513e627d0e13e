"""The way out of any state: the officers at both ends agree what is really on a line."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.access import require_surname
from journals.rules.commands import AgreeLineState, Context
from journals.rules.evolve import after
from journals.rules.exchange import ended
from journals.rules.history import require_live
from journals.rules.layout import Journal
from journals.rules.lines import Claim, Line
from journals.rules.passages import Passage, Run
from journals.rules.refusals import Invalid
from journals.rules.registry import rule
from journals.rules.site import Site, checked_track, new_passage, route_from, section_at
from journals.rules.stopping import stop_permits
from journals.rules.trains import digits, same_train
from journals.rules.world import World

_WHY = "Состояние пути сверено между станциями"


@rule
def agree(world: World, command: AgreeLineState, ctx: Context) -> list[e.Event]:
    """A train that one end names holds the line at once. Freeing it waits for the other end."""
    section = section_at(world, command.station, command.section)
    layout = section.layout
    checked_track(layout, command.track)
    if command.station not in (layout.odd_from.code, layout.odd_to.code):
        raise Invalid("section", "Состояние пути сверяют станции, ограничивающие перегон.")
    require_live(ctx)
    site = Site(world, section, command.track, command.station, ctx)
    named = {(digits(train), True): train for train in command.odd_trains}
    named |= {(digits(train), False): train for train in command.even_trains}
    if len({number for number, _ in named}) < len(command.odd_trains + command.even_trains):
        raise Invalid("odd_trains", "Один и тот же поезд назван дважды.")
    witness = _other_end(site, command)
    events: list[e.Event] = []
    for (number, odd), train in named.items():
        if not any(_is_out_as(each, number, odd=odd) for each in site.line.passages):
            events += put_on_line(site.within(after(world, events)), train, _WHY, odd=odd)
    site = site.within(after(world, events))
    if not witness:
        claim = Claim(
            by=command.station,
            signed_by=ctx.actor.signature,
            odd_trains=command.odd_trains,
            even_trains=command.even_trains,
            reason=command.reason,
            holders=_holders(site.line),
        )
        text = f"{_statement(site, command)} Ждём подтверждения соседа. {ctx.actor.signature}"
        claimed = e.LineStateClaimed(**site.where, claim=claim)
        return [*events, claimed, _noted(site.station, text, command.reason)]
    others = [p for p in site.line.passages if not any(_is_out_as(p, n, odd=o) for n, o in named)]
    text = f"{_statement(site, command)} Сверили: {witness}, {ctx.actor.signature}"
    ends = (layout.place(command.station), layout.across_from(command.station))
    return [
        *events,
        *_cleared(site, others),
        e.LineStateAgreed(**site.where),
        *(_noted(p.code, text, command.reason) for p in ends if p.keeper is not Journal.PAPER),
    ]


def open_claim(line: Line) -> Claim | None:
    """What one end has said stands only while the line stays as it was then."""
    return line.claim if line.claim and line.claim.holders == _holders(line) else None


def _holders(line: Line) -> tuple[str, ...]:
    trains = (f"{each.id} {each.state} {each.is_in}" for each in line.holders)
    return (*trains, *([line.shunting.telephonogram] if line.shunting else []))


def _is_out_as(passage: Passage, number: int, *, odd: bool) -> bool:
    is_out = passage.departed and not passage.is_in
    return is_out and passage.odd == odd and passage.is_named(str(number))


def _other_end(site: Site, command: AgreeLineState) -> str:
    """Who at the other end has said the same, if anyone has."""
    other = site.layout.across_from(site.station)
    if command.agreed_with and other.is_electronic:
        raise Invalid("agreed_with", f"Станция {other.name} работает в системе и подтвердит сама.")
    if command.agreed_with:
        station = site.world.station(site.station)
        require_surname(station, site.layout, other.code, command.agreed_with)
        return command.agreed_with
    if other.keeper is Journal.PAPER:
        raise Invalid("agreed_with", f"Укажите, с кем на станции {other.name} сверено состояние.")
    claim = open_claim(site.line)
    if claim and claim.by == other.code and _say_the_same(claim, command):
        return claim.signed_by
    return ""


def _say_the_same(claim: Claim, command: AgreeLineState) -> bool:
    ways = ((claim.odd_trains, command.odd_trains), (claim.even_trains, command.even_trains))
    return all(
        any(same_train(train, each) for each in other)
        for theirs, ours in ways
        for one, other in ((theirs, ours), (ours, theirs))
        for train in one
    )


def put_on_line(site: Site, train: str, why: str, *, odd: bool) -> list[e.Event]:
    """Nothing says where it is, so it may be anywhere on the line."""
    route = route_from(site.layout, site.layout.start(odd=odd).code)
    stretch = site.layout.stretch
    piece = stretch.index(site.section.code) * "+" if stretch else ""
    passage = replace(
        new_passage(site, train, route, Run(), f"U{digits(train)}{piece}"),
        departed_at=site.at,
        in_doubt=True,
        found=True,
    )
    stopped = stop_permits(site, site.line.passages, why)
    return [e.PassageOpened(**site.where, passage=passage), *stopped]


def _cleared(site: Site, passages: list[Passage]) -> list[e.Event]:
    orders = {passage.line_clear for passage in passages}
    return [
        *stop_permits(site, passages, _WHY),
        *(
            e.OrderCancelled(
                station=site.station, section=each.order.section, id=each.order.id, reason=_WHY
            )
            for each in site.section.orders
            if each.order.id in orders
        ),
        *(ended(site, passage, e.Ending.AGREED) for passage in passages),
    ]


def state_words(said: Claim | AgreeLineState) -> str:
    ways = (("в нечётном", said.odd_trains), ("в чётном", said.even_trains))
    named = [f"{way} направлении № {', '.join(trains)}" for way, trains in ways if trains]
    return "; ".join(named) or "поездов нет"


def _statement(site: Site, command: AgreeLineState) -> str:
    recorded = ", ".join(passage.train for passage in site.line.holders if not passage.found)
    was = f" По журналу значились: № {recorded}." if recorded else ""
    return f"Сверка. {site.name}: {state_words(command)}.{was}"


def _noted(station: str, text: str, reason: str) -> e.Event:
    return e.JournalNoted(station=station, kind=e.NoteKind.REMARK, text=text, irregular=reason)
