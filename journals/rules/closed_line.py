"""ДУ-64: assistance and work trains on a closed line (7/6, 8/3, 8/5, 13/8 and 13/9)."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules import possessions
from journals.rules.clock import precedes
from journals.rules.commands import Context, IssuePermit, RequestHelp
from journals.rules.guards import (
    awaited_order,
    order_pending,
    require_km,
    require_known,
    require_no_change_pending,
    require_not_departed,
    require_parity,
)
from journals.rules.history import live_only
from journals.rules.layout import FAILURE_WORKINGS, km_text
from journals.rules.lines import OrderKind
from journals.rules.occupancy import refuse_for, require_no_shunting, require_unheld
from journals.rules.passages import Passage, Run, Spot
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, locate, new_passage, route_from, section_at
from journals.rules.stopping import stop_permits
from journals.rules.trains import is_odd
from journals.rules.world import World

LEAST_GAP_METRES = 1000
_FOUND = "На перегоне обнаружен поезд"


@live_only
def require_closed(site: Site, origin: str = "") -> None:
    """In total failure a recorded request from the line stands in for the closure (7/6).

    So does an order to send work trains from `origin` ahead of it.
    """
    require_known(site)
    require_no_change_pending(site)
    if opening := awaited_order(site, OrderKind.OPEN):
        raise order_pending(site, opening)
    if ahead := possessions.order_to_go_ahead(site, origin):
        if ahead.awaiting:
            raise order_pending(site, ahead)
        require_unheld(site)
        possessions.require_may_go_ahead(site, origin, ahead.order.train)
        return
    help_asked = site.line.failure and any(each.stops for each in site.line.holders)
    if not (site.line.closed or help_asked):
        need = "требование помощи с перегона" if site.line.failure else "приказ о закрытии"
        detail = f"{site.name} не закрыт. Для разрешения ДУ-64 сначала получите {need}."
        raise Refusal(Code.LINE_NOT_CLOSED, "7/6" if site.line.failure else "13/8", detail)


def require_may_permit(site: Site, passage: Passage, command: IssuePermit, *, known: bool) -> None:
    if passage.works_to is None:
        raise Invalid("to_km", "Укажите километр и пикет, до которых следует поезд.")
    if not known:
        require_parity(passage.train, odd=passage.odd, keep_number=command.keep_number)
    _require_way_is_clear(site, passage, passage.works_to)
    possessions.require_admitted(site, passage)


def require_stop(site: Site, passage: Passage, *, only_departed: bool = False) -> None:
    """Stops lie at least 1 km apart, in an order that needs no train to pass another."""
    stop = passage.works_to
    if stop is None:
        return
    require_km(site.layout, stop.km)
    _require_gap(site, passage, stop, only_departed=only_departed)


@live_only
def _require_gap(site: Site, passage: Passage, stop: Spot, *, only_departed: bool) -> None:
    for other in site.line.holders:
        waits_behind = only_departed and other.odd == passage.odd and not other.departed
        helped = other.stops and passage.helps and other.is_named(passage.helps)
        if other.id == passage.id or other.works_to is None or waits_behind or helped:
            continue
        spot = other.stopped_at or other.works_to
        if _metres_beyond(site, passage, spot, stop) < LEAST_GAP_METRES:
            raise Refusal(
                Code.TOO_CLOSE,
                "13/9",
                f"Поезд № {other.train} следует до {spot_text(spot)}. Место остановки должно быть "
                "не менее чем на 1 км ближе к вашей станции.",
                [other.train],
            )


def _metres_beyond(site: Site, train: Passage, spot: Spot, other: Spot) -> int:
    """How far `spot` lies past `other` on this train's way. Whole metres compare exactly."""
    return round(1000 * site.layout.progress(spot.position - other.position, odd=train.odd))


def spot_text(spot: Spot) -> str:
    return f"{km_text(spot.km)} км {spot.picket} пикета"


@live_only
def _require_way_is_clear(site: Site, helper: Passage, stop: Spot) -> None:
    """While a train without ДУ-64 is on the line, ДУ-64 is given only to help that train."""
    require_no_shunting(site, helper)
    holders = [each for each in site.holders if each.id != helper.id]
    ordinary = [each for each in holders if each.works_to is None]
    named = [each for each in holders if helper.helps and each.is_named(helper.helps)]
    helped = next((each for each in named if each.stops), None)
    clause = "7/6" if site.line.failure else "8/5"
    if helped is None:
        followed = possessions.followed(site, helper)
        ordinary = [each for each in ordinary if each not in followed]
        refuse_for(site, ordinary, clause, "Если ему нужна помощь, запишите место его остановки.")
        if helper.helps:
            detail = f"Остановка поезда № {helper.helps} на этом пути не записана. Проверьте номер."
            raise Refusal(Code.NOT_ON_LINE, clause, detail)
        return
    for spot in helped.stops:
        if _metres_beyond(site, helper, stop, spot) > 0:
            advice = f"Он стоит у {spot_text(spot)}: дальше следовать нельзя."
            refuse_for(site, [helped], clause, advice)
    if helped.held_at_post and helper.odd != helped.odd:
        refuse_for(site, [helped], clause, "Его головная часть стоит у поста, на пути к вагонам.")
    between = [o for o in ordinary if o is not helped and _may_be_before(site, o, helped, helper)]
    refuse_for(site, between, clause, "Он может быть между станцией и местом остановки.")


def _may_be_before(site: Site, other: Passage, helped: Passage, helper: Passage) -> bool:
    """Whether `other` could stand between the helper's station and the stopped train."""
    if other.stopped_at:
        return any(_metres_beyond(site, helper, other.stopped_at, s) <= 0 for s in helped.stops)
    if (
        helped.in_doubt
        or site.line.passage(other.id) is None
        or not other.departed
        or other.odd != helped.odd
        or not other.can_be_followed
    ):
        return True
    follows_helped = site.line.leads(helped, other)
    return follows_helped == (helper.odd == helped.odd)


def require_may_leave(site: Site, passage: Passage, *, reported: bool) -> None:
    require_closed(site, passage.origin if passage.ahead_of_closure else "")
    if passage.works_to and not passage.departed:
        _require_way_is_clear(site, passage, passage.works_to)
        possessions.require_interval(site, passage)
        possessions.require_furthest_first(site, passage)
        possessions.require_admitted(site, passage)
    if not (reported or passage.departed or site.permits_of(passage)):
        detail = f"На поезд № {passage.train} нет действующего разрешения ДУ-64. Выдайте его."
        raise Refusal(Code.NO_PERMIT, "13/8", detail)
    require_not_departed(passage, site.rules.clause)
    require_stop(site, passage, only_departed=True)


@rule
def request_help(world: World, command: RequestHelp, ctx: Context) -> list[e.Event]:
    """Record where a train, what it left behind, or its banker stands."""
    section = section_at(world, command.station, command.section)

    def is_out(passage: Passage) -> bool:
        part_is_out = passage.banker_is_out if command.banker else not passage.is_in
        return passage.departed and part_is_out

    found = locate(section, ctx, command.train, command.track, is_out)
    odd = is_odd(command.train)
    track = found[0] if found else command.track or section.layout.right_track(odd=odd)
    site, events = Site(world, section, track, command.station, ctx), list[e.Event]()
    origin = section.layout.start(odd=odd).code
    # In total failure nobody could tell us that a train had left.
    unannounced = site.working in FAILURE_WORKINGS and origin != command.station
    if found:
        passage = found[1]
    elif (unannounced and not command.banker) or command.irregular:
        passage = new_passage(site, command.train, route_from(section.layout, origin), Run())
        passage = replace(passage, departed_at=ctx.at, in_doubt=True, found=True)
        if not (ctx.late and _has_been_run_through(site)):
            events.append(e.PassageOpened(**site.where, passage=passage))
            events += stop_permits(site, site.line.passages if command.irregular else (), _FOUND)
    else:
        who = "Толкача поезда" if command.banker else "Поезда"
        detail = (
            f"{who} № {command.train} на перегоне по журналу нет. Проверьте номер; если он верен, "
            "повторите запись с указанием причины."
        )
        raise Refusal(Code.NOT_ON_LINE, "8/3", detail)
    require_km(site.layout, command.spot.km)
    # Drawn back to a post and sent on again, a train has had an earlier run in this passage.
    left_since = precedes(ctx.at, passage.departed_at)
    if left_since and not (ctx.late and command.irregular):
        detail = f"Поезд № {passage.train} отправлен позже этого времени. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "8/3", detail)
    banker = command.banker or passage.train_is_in
    text = (
        f"{'Толкач поезда' if banker else 'Поезд'} № {passage.train} остановился на перегоне "
        f"{section.layout.name} у {spot_text(command.spot)}, требуется помощь. "
        f"{ctx.actor.signature}"
    )
    noted = e.JournalNoted(
        station=site.station, kind=e.NoteKind.HELP, text=text, irregular=command.irregular
    )
    if left_since or _is_overtaken(passage, ctx, banker=banker) or not (found or events):
        return [noted]
    asked = e.HelpRequested(
        **site.where,
        id=ctx.new_id("H"),
        passage=passage.id,
        train=passage.train,
        spot=command.spot,
        banker=banker and found is not None,
        at=ctx.at,
        irregular=command.irregular,
        late=ctx.late,
    )
    # Of two trains under one number, nothing says which has stopped.
    named = [each for each in site.line.passages if each.is_named(command.train) and is_out(each)]
    if len(named) > 1:
        events += [e.PassageDoubted(**site.where, passage=each.id) for each in named]
    return [*events, asked, noted]


def _has_been_run_through(site: Site) -> bool:
    """A train has come in since, so whatever stood on the line then is gone."""
    return any(precedes(site.at, last.at) for last in site.line.last_arrival.values())


def _is_overtaken(passage: Passage, ctx: Context, *, banker: bool) -> bool:
    """A fact never overwrites a later one. A stop of data format 1 has no time of its own."""
    spot = passage.banker_stopped_at if banker else passage.stopped_at
    reported_at = passage.banker_stop_reported_at if banker else passage.stop_reported_at
    return spot is not None and (precedes(ctx.at, reported_at) if reported_at else ctx.late)
