"""What each kind of order needs, does when issued, and does once acknowledged by all."""

from collections.abc import Callable
from dataclasses import fields, replace

from journals.rules import block, possessions
from journals.rules import events as e
from journals.rules.commands import IssueOrder
from journals.rules.failure.notices import on_closure
from journals.rules.guards import (
    awaited_order,
    is_lapsed,
    order_pending,
    require_known,
    require_no_change_pending,
    require_not_departed,
    require_owners_word,
    require_parity,
    require_ready,
    train_order,
    wrong_working,
)
from journals.rules.history import live_only
from journals.rules.layout import WORKING_NAMES, Working
from journals.rules.lines import WORKING_ORDERS, InForce, Order, OrderKind
from journals.rules.occupancy import refuse_for, require_clear_to_follow
from journals.rules.order_kinds import ORDERS, Effect
from journals.rules.orders import late, workings
from journals.rules.permits.interval import require_single_line_rules
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.site import Site, passage_from, route_from
from journals.rules.trains import category_of, same_train


def target_working(site: Site, kind: OrderKind) -> Working:
    return Working.TELEPHONE if kind is OrderKind.TELEPHONE_WORKING else site.layout.signalling


def has_effect(site: Site, command: IssueOrder) -> bool:
    """An order for a whole section leaves alone the lines that are already as it says."""
    line, effect = site.line, ORDERS[command.kind].effect
    if effect is Effect.RIGHT_LINE:
        return any(each.kind is OrderKind.WRONG_LINE for each in line.in_force)
    if site.history:
        return True
    if effect is Effect.CLOSE:
        has_terms = bool(command.works or command.help or command.recovery)
        is_firm = line.closed_late_at is None and awaited_order(site, OrderKind.OPEN) is None
        return has_terms or not (line.closed and is_firm)
    if effect is Effect.OPEN:
        return line.closed
    if effect is Effect.WORKING:
        wanted = (target_working(site, command.kind), command.single_line_rules)
        pending = awaited_order(site, *WORKING_ORDERS) is not None
        return pending or bool(line.failure) or (site.working, line.single_line_rules) != wanted
    return True


@live_only
def require_may_order(site: Site, command: IssueOrder) -> None:
    """An order never overrides occupancy. A line may be closed whatever holds it."""
    row = ORDERS[command.kind]
    if row.permits:
        require_known(site)
    if row.effect in _FOR_NEW_TRAINS:
        require_ready(site)
    if site.working not in row.workings:
        names = " или ".join(WORKING_NAMES[each] for each in Working if each in row.workings)
        raise wrong_working(site, row.clause, f"Для такого приказа нужна {names}.")
    if check := CHECKS.get(row.effect):
        check(site, command)
    if row.waits and (given := train_order(site, command.kind, command.train, command.station)):
        detail = f"Такой приказ уже действует: № {given.order.number}. Сначала отмените его."
        raise Refusal(Code.ALREADY_ISSUED, OURS, detail)


def _is_odd(site: Site, command: IssueOrder) -> bool:
    return route_from(site.layout, command.station, command.train).odd


def _may_change_working(site: Site, command: IssueOrder) -> None:
    require_no_change_pending(site)
    workings.require_may_change(site, target_working(site, command.kind))


def _may_open(site: Site, command: IssueOrder) -> None:
    if opening := awaited_order(site, OrderKind.OPEN):
        raise order_pending(site, opening)
    workings.require_may_open(site, behind_work_trains=command.behind_work_trains)


def _may_follow_by_time(site: Site, command: IssueOrder) -> None:
    if site.working not in (Working.TELEPHONE, Working.ELECTRIC_STAFF):
        raise wrong_working(site, "6/8", "Сначала установите телефонную связь.")
    require_single_line_rules(site)


def _may_take_wrong_line(site: Site, command: IssueOrder) -> None:
    odd = _is_odd(site, command)
    if site.layout.is_right(site.track, odd=odd) or site.line.failure:
        raise wrong_working(site, "19/15", "Приказ о неправильном пути здесь не применим.")
    require_parity(command.train, odd=odd, keep_number=command.keep_number)
    if site.layout.full_checks:
        refuse_for(site, [each for each in site.holders if each.odd != odd], "19/15")
    # Of an order taken by telephone, the owner's word is in the dispatcher's own book.
    if command.kind is OrderKind.WRONG_LINE and not site.station:
        require_owners_word(site, passage_from(site, command.station, command.train))


def _may_restore_right_line(site: Site, command: IssueOrder) -> None:
    wrong = [each for each in site.holders if not site.layout.is_right(site.track, odd=each.odd)]
    refuse_for(site, wrong, "19/16")
    for order in (each.order for each in site.section.orders):
        if order.kind is OrderKind.WRONG_LINE and site.track in order.tracks and not order.late:
            detail = f"Поезд № {order.train} ещё не отправлен. Отмените приказ № {order.number}."
            raise Refusal(Code.NOT_DEPARTED, "19/16", detail)


def _may_change_direction(site: Site, command: IssueOrder) -> None:
    odd = _is_odd(site, command)
    clause = "2/4" if site.working is Working.CAB_SIGNALLING else "1/24"
    refuse_for(site, [each for each in site.line.holders if each.odd != odd], clause)


def _may_shunt(site: Site, command: IssueOrder) -> None:
    odd = _is_odd(site, command)
    refuse_for(site, [each for each in site.line.holders if each.odd != odd], "10/44")


def _may_say_line_is_clear(site: Site, command: IssueOrder) -> None:
    passage = passage_from(site, command.station, command.train)
    block.require_signalled(site, passage)
    require_parity(command.train, odd=_is_odd(site, command), keep_number=command.keep_number)
    require_clear_to_follow(site, passage, "1/17")
    require_not_departed(passage, site.rules.clause)


def _may_signal_arrival(site: Site, command: IssueOrder) -> None:
    """The arrival is entered with the counter's reading, so the train may still be listed."""
    in_the_way = [
        each
        for each in site.holders
        if not (each.is_named(command.train) and each.destination == command.station)
        or not (each.departed and each.can_be_followed)
    ]
    refuse_for(site, in_the_way, "3/3")


def _may_move_on_closed_line(site: Site, command: IssueOrder) -> None:
    clause = ORDERS[command.kind].clause
    if not site.line.closed:
        detail = f"{site.name} не закрыт. Сначала дайте приказ о закрытии."
        raise Refusal(Code.LINE_NOT_CLOSED, clause, detail)
    if command.kind is OrderKind.SET_BACK:
        _may_set_back(site, command)


def _may_set_back(site: Site, command: IssueOrder) -> None:
    """The order says that no train is between this one and the station behind it (8/24)."""
    out = (each for each in site.line.holders if each.departed and each.origin == command.station)
    own = next((each for each in out if each.is_named(command.train)), None)
    if own is None:
        detail = f"Поезд № {command.train} с этой станции на перегон по журналу не отправлен."
        raise Refusal(Code.NOT_ON_LINE, "8/24", detail)
    category = category_of(own.train, site.world.categories())
    if site.line.failure or (category and category.carries_people):
        detail = "Не осаживают пассажирские поезда и поезда, идущие при перерыве связи."
        raise Refusal(Code.TRAIN_NOT_ALLOWED, "8/24", detail)
    ahead = [
        each
        for each in site.line.holders
        if each.origin == own.origin and site.line.leads(each, own) and not each.in_doubt
    ]
    refuse_for(site, [each for each in site.holders if each not in (own, *ahead)], "8/24")


_FOR_NEW_TRAINS = (
    Effect.WRONG_LINE,
    Effect.LINE_CLEAR,
    Effect.TIME_INTERVAL,
    Effect.DIRECTION,
    Effect.SHUNTING,
    Effect.AHEAD,
)
CHECKS: dict[Effect, Callable[[Site, IssueOrder], None]] = {
    Effect.WORKING: _may_change_working,
    Effect.OPEN: _may_open,
    Effect.TIME_INTERVAL: _may_follow_by_time,
    Effect.WRONG_LINE: _may_take_wrong_line,
    Effect.RIGHT_LINE: _may_restore_right_line,
    Effect.DIRECTION: _may_change_direction,
    Effect.LINE_CLEAR: _may_say_line_is_clear,
    Effect.SHUNTING: _may_shunt,
    Effect.ARRIVAL: _may_signal_arrival,
    Effect.AHEAD: lambda site, order: possessions.require_may_go_ahead(
        site, order.station, order.train
    ),
    Effect.ON_CLOSED_LINE: _may_move_on_closed_line,
}


def on_issue(site: Site, order: Order) -> list[e.Event]:
    """What restricts counts at once: a closure stops trains, a line-clear order reserves."""
    if order.kind is OrderKind.CLOSE:
        return _closure(site, order) if not order.late or late.closure_stands(site, order) else []
    if order.late:
        return []
    events = _lapsed(site, order)
    if order.kind is OrderKind.LINE_CLEAR:
        passage = replace(passage_from(site, order.station, order.train), line_clear=order.id)
        events.append(e.PassageOpened(**site.where, passage=passage))
    return events


def _closure(site: Site, order: Order) -> list[e.Event]:
    line, reason = site.line, f"Перекрыт приказом № {order.number}"
    overtaken = (
        awaited_order(site, kind) for kind in (OrderKind.OPEN, OrderKind.WORK_TRAINS_AHEAD)
    )
    events: list[e.Event] = [
        e.OrderCancelled(section=each.order.section, id=each.order.id, reason=reason)
        for each in filter(None, overtaken)
    ]
    events.append(_took_effect(site, order))
    if line.closed and line.closed_late_at is None:
        return events
    late_at = max(order.at, line.closed_late_at or order.at) if order.late else None
    closed = e.LineClosed(**site.where, late_at=late_at)
    return [*events, closed, *([] if line.closed else on_closure(site))]


def _took_effect(site: Site, order: Order) -> e.Event:
    kept = InForce(**{each.name: getattr(order, each.name) for each in fields(InForce)})
    return e.OrderTookEffect(**site.where, order=kept)


def _lapsed(site: Site, new: Order) -> list[e.Event]:
    """The same order for an earlier day's train gives way to today's."""
    return [
        e.OrderCancelled(section=old.section, id=old.id, reason=f"Заменён приказом № {new.number}")
        for old in (each.order for each in site.section.orders)
        if (old.kind, old.station, old.tracks) == (new.kind, new.station, new.tracks)
        and same_train(old.train, new.train)
        and is_lapsed(old, new.at)
    ]


def on_acknowledged(site: Site, order: Order) -> list[e.Event]:
    """What permits waits for every station, and the line must still be free by then."""
    row, events = ORDERS[order.kind], list[e.Event]()
    if row.effect is Effect.OPEN and order.late:
        return late.opening(site, order)
    if row.effect is Effect.OPEN:
        workings.require_may_open(site, behind_work_trains=order.behind_work_trains)
        return workings.open_line(site, order.at)
    if row.effect is Effect.WORKING:
        working = target_working(site, order.kind)
        workings.require_may_change(site, working)
        authority = f"Диспетчерским приказом № {order.number}"
        events = workings.change_working(
            site, working, authority, single_line_rules=order.single_line_rules
        )
    ends_one = any(order.kind in ORDERS[each.kind].ended_by for each in site.line.in_force)
    if (row.lasts or ends_one) and not (order.late or row.effect is Effect.CLOSE):
        events.append(_took_effect(site, order))
    return events
