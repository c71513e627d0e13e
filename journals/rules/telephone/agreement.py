"""Request, consent and giving a consent back (app. 5, cl. 6, 20 to 22, 26, 27 and 34)."""

from dataclasses import replace

from journals.rules.commands import Context, WriteTelephonogram
from journals.rules.events import Ending, Event, PassageOpened
from journals.rules.exchange import ended, exchange, needs_consent
from journals.rules.guards import (
    require_no_live_permit,
    require_not_departed,
    require_parity,
    require_ready,
    require_run_within,
    wrong_working,
)
from journals.rules.history import live_only
from journals.rules.layout import Working
from journals.rules.lines import Section
from journals.rules.occupancy import require_free
from journals.rules.passages import Kind, Passage
from journals.rules.permits import interval
from journals.rules.permits.warrants import require_order_if_wrong_line
from journals.rules.refusals import Code, Refusal
from journals.rules.site import Site, leaving, new_passage, route_from, train_of
from journals.rules.stopping import stop_permits
from journals.rules.telephone.message import (
    Message,
    Turn,
    default_pair,
    default_site,
    find_turn,
    other_party,
    pairs_for,
)
from journals.rules.texts import telephonograms as words
from journals.rules.trains import same_train
from journals.rules.world import World

MOST_UNANSWERED = 12


@live_only
def require_telephone(site: Site) -> None:
    if site.working is not Working.TELEPHONE:
        advice = "Поездными телефонограммами обмениваются только при телефонной связи."
        raise wrong_working(site, "5/10", advice)


def require_may_ask(site: Site, passage: Passage, *, keep_number: bool) -> None:
    require_ready(site)
    require_telephone(site)
    _require_consent_needed(site, passage)
    require_parity(passage.train, odd=passage.odd, keep_number=keep_number)


@live_only
def _require_consent_needed(site: Site, passage: Passage) -> None:
    if not needs_consent(site.section, site.track, passage):
        advice = "По правильному пути запрос не нужен: выписывайте ДУ-50, когда путь свободен."
        raise wrong_working(site, "5/29", advice)


def request(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    """Ask the station ahead to accept a train. A request holds nothing."""
    origin = other_party(section.layout, command) if command.incoming else command.station
    route = route_from(section.layout, origin, command.train, command.to_post, command.towards)
    site, known = leaving(
        world, section, command.station, ctx, train=command.train, track=command.track, route=route
    )
    turn = find_turn(world, section, command, ctx, Kind.REQUEST)
    if turn and turn.passage.witness and not turn.repeated:
        return _request_of_third_party(turn)
    train = train_of(known, command.train)
    passage = replace(new_passage(site, train, route, command.run), by_telephone=True)
    require_may_ask(site, passage, keep_number=command.keep_number)
    passages = interval.pair_up(site, passage, command) if command.follower else (passage,)
    require_free(site, known or passage, "5/6")
    require_order_if_wrong_line(site, passage)
    interval.require_order_if_following(site, passages[0])
    _require_not_asked(known)
    for each in passages:
        require_run_within(site, each.run, odd=each.odd)
    pairs = pairs_for(site.layout, passage, Kind.REQUEST, command)
    sender, receiver = pairs[0] if pairs else default_pair(site.layout, command)
    return Message(
        track=site.track,
        sender=sender,
        receiver=receiver,
        counts_as=Kind.REQUEST,
        train=passage.train,
        text=words.request(site.layout, site.track, *passages),
        passages=tuple(each.id for each in passages),
        before=opened(site, *passages),
    )


def _request_of_third_party(turn: Turn) -> Message:
    site, passage = turn.site, turn.passage
    require_may_ask(site, passage, keep_number=True)
    require_free(site, passage, "5/6")
    require_not_departed(passage, site.rules.clause)
    return _about(turn, Kind.REQUEST, words.request(site.layout, site.track, passage), passage)


def _require_not_asked(known: Passage | None) -> None:
    """A confirmed request that has no answer yet may be made afresh, in other words."""
    require_not_departed(known, "5/6")
    if known and known.announced_by:
        detail = f"Поезд № {known.train} уже проследовал пост. Запишите телефонограмму об этом."
        raise Refusal(Code.ALREADY_DEPARTED, "5/31", detail)
    if known and (known.holds or not all(call.confirmed for call in known.calls)):
        detail = f"Запрос о поезде № {known.train} уже передан. Дождитесь ответа или отмените его."
        raise Refusal(Code.ALREADY_SENT, "5/20", detail)


def opened(site: Site, *passages: Passage) -> list[Event]:
    """New requests replace earlier ones for the same trains, and the oldest if too many wait."""
    waiting = [each for each in site.line.passages if not each.holds]
    asked_again = [
        each
        for each in waiting
        if each.late == site.history
        and any(each.odd == new.odd and same_train(each.train, new.train) for new in passages)
    ]
    stale = _with_partners(asked_again, waiting)
    oldest = [each for each in waiting if each not in stale][: 1 - MOST_UNANSWERED]
    stale += _with_partners(oldest, waiting)
    return [
        *(ended(site, each, Ending.LAPSED) for each in stale),
        *(PassageOpened(**site.where, passage=each) for each in passages),
    ]


def _with_partners(chosen: list[Passage], among: list[Passage]) -> list[Passage]:
    """Two trains that follow by time interval were asked for together, and lapse together."""
    pairs = {each.pair for each in chosen if each.pair}
    return [each for each in among if each in chosen or each.pair in pairs]


def _about(turn: Turn, kind: Kind, text: str, *passages: Passage) -> Message:
    return Message(
        track=turn.site.track,
        sender=turn.sender,
        receiver=turn.receiver,
        counts_as=kind,
        train=passages[0].train,
        text=text,
        passages=tuple(each.id for each in passages),
    )


def consent(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    """Accept a train. The line is reserved from the moment this is sent."""
    turn = find_turn(world, section, command, ctx, Kind.CONSENT)
    site = turn.site if turn else default_site(world, section, command, ctx, Kind.CONSENT)
    require_ready(site)
    require_telephone(site)
    require_free(site, turn.passage if turn else None, "5/6")
    if turn is None:
        raise _no_request(command.train)
    passages = interval.with_partner(site, turn.passage)
    first = passages[0]
    if first.id == turn.passage.id:
        first = replace(first, train=train_of(first, command.train))
    if not first.departed:
        require_order_if_wrong_line(site, first)
        interval.require_order_if_following(site, first)
    _require_asked(turn)
    if given_up := [each.train for each in passages if each.has_call(Kind.CANCELLED)]:
        raise _no_request(given_up[0])
    require_not_departed(first, site.rules.clause)
    require_not_repeated(turn)
    text = words.consent(site.layout, site.track, first, turn.sender, *passages[1:])
    return _about(turn, Kind.CONSENT, text, first, *passages[1:])


def _no_request(train: str) -> Refusal:
    detail = f"Подтверждённого запроса о поезде № {train} нет. Сначала нужны запрос и «Верно»."
    return Refusal(Code.NO_REQUEST, "5/20", detail)


def _require_asked(turn: Turn) -> None:
    """At a siding, the far station agrees before the receiver does (5/26, 5/27)."""
    layout, passage = turn.site.layout, turn.passage
    asked = [pair for pair in exchange(layout, passage, Kind.REQUEST) if pair[1] == turn.sender]
    calls = [passage.call(Kind.REQUEST, *pair) for pair in asked]
    if not all(call and call.confirmed for call in calls) or passage.has_call(Kind.CANCELLED):
        raise _no_request(passage.train)
    before = [pair for pair in exchange(layout, passage, Kind.CONSENT) if pair[1] == turn.sender]
    if not all((call := passage.call(Kind.CONSENT, *pair)) and call.confirmed for pair in before):
        name = layout.place(passage.witness).name
        detail = f"Сначала нужно разрешение станции {name} на отправление поезда № {passage.train}."
        raise Refusal(Code.NO_CONSENT, "5/26", detail)


def require_not_repeated(turn: Turn) -> None:
    if turn.repeated:
        raise repeated(turn.passage)


def repeated(passage: Passage) -> Refusal:
    detail = f"Такая телефонограмма о поезде № {passage.train} уже передана."
    return Refusal(Code.ALREADY_SENT, "5/20", detail)


def cancel(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    """«Отправлен не будет» gives a consent back, but only when no warrant is live (after 7/12)."""
    turn = find_turn(world, section, command, ctx, Kind.CANCELLED)
    site = turn.site if turn else default_site(world, section, command, ctx, Kind.CANCELLED)
    require_telephone(site)
    if turn is None:
        raise _no_request(command.train)
    passage = turn.passage
    require_not_departed(passage, site.rules.clause)
    require_not_repeated(turn)
    passages = (passage,) if passage.second else interval.with_partner(site, passage)
    passages = tuple(each for each in passages if not each.departed)
    said = _about(turn, Kind.CANCELLED, words.cancelled(*(p.train for p in passages)), *passages)
    if command.incoming and site.layout.place(passage.origin).on_paper:
        # The station that issued the blank here has taken it back, and cannot say so itself.
        return replace(said, before=stop_permits(site, passages, "Поезд отправлен не будет"))
    for each in passages:
        require_no_live_permit(each)
    return said
