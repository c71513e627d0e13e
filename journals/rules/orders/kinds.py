"""What each kind of order needs, does when issued, and does once acknowledged by all."""

from dataclasses import replace

from journals.rules import block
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
    require_parity,
    require_ready,
    train_order,
    wrong_working,
)
from journals.rules.history import live_only
from journals.rules.layout import FOLLOWING_WORKINGS, Working
from journals.rules.lines import WORKING_ORDERS, Order, OrderKind
from journals.rules.occupancy import refuse_for, require_clear_to_follow
from journals.rules.orders import late, workings
from journals.rules.permits.interval import require_single_line_rules
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.site import Site, passage_from, route_from
from journals.rules.trains import same_train


def target_working(site: Site, kind: OrderKind) -> Working:
    return Working.TELEPHONE if kind is OrderKind.TELEPHONE_WORKING else site.layout.signalling


def has_effect(site: Site, command: IssueOrder) -> bool:
    """An order for a whole section leaves alone the lines that are already as it says."""
    line = site.line
    if site.history:
        return True
    if command.kind is OrderKind.CLOSE:
        by_history = line.closed_late_at is not None
        return not line.closed or by_history or awaited_order(site, OrderKind.OPEN) is not None
    if command.kind is OrderKind.OPEN:
        return line.closed
    if command.kind in WORKING_ORDERS:
        wanted = (target_working(site, command.kind), command.single_line_rules)
        pending = awaited_order(site, *WORKING_ORDERS) is not None
        return pending or bool(line.failure) or (site.working, line.single_line_rules) != wanted
    return True


@live_only
def require_may_order(site: Site, command: IssueOrder) -> None:
    """An order never overrides occupancy. A line may be closed whatever holds it."""
    kind = command.kind
    if kind in (OrderKind.CLOSE, OrderKind.FREE_TEXT):
        return
    require_known(site)
    if kind in WORKING_ORDERS:
        require_no_change_pending(site)
        workings.require_may_change(site, target_working(site, kind))
    elif kind is OrderKind.OPEN:
        if opening := awaited_order(site, OrderKind.OPEN):
            raise order_pending(site, opening)
        workings.require_may_open(site, behind_work_trains=command.behind_work_trains)
    else:
        _require_may_order_for_trains(site, command)


def _require_may_order_for_trains(site: Site, command: IssueOrder) -> None:
    kind = command.kind
    odd = bool(command.station) and route_from(site.layout, command.station, command.train).odd
    require_ready(site)
    if kind is OrderKind.TIME_INTERVAL:
        if site.working not in (Working.TELEPHONE, Working.ELECTRIC_STAFF):
            raise wrong_working(site, "6/8", "Сначала установите телефонную связь.")
        require_single_line_rules(site)
    elif kind is OrderKind.SHUNTING:
        refuse_for(site, [each for each in site.line.holders if each.odd != odd], "10/44")
    elif kind is OrderKind.WRONG_LINE:
        if site.layout.is_right(site.track, odd=odd) or site.line.failure:
            raise wrong_working(site, "19/15", "Приказ о неправильном пути здесь не применим.")
        require_parity(command.train, odd=odd, keep_number=command.keep_number)
    elif site.working not in FOLLOWING_WORKINGS:
        clause = "1/24" if kind is OrderKind.CHANGE_DIRECTION else "1/17"
        raise wrong_working(site, clause, "Такой приказ даётся при автоблокировке или АЛСО.")
    elif kind is OrderKind.CHANGE_DIRECTION:
        clause = "2/4" if site.working is Working.CAB_SIGNALLING else "1/24"
        refuse_for(site, [each for each in site.line.holders if each.odd != odd], clause)
    else:
        passage = passage_from(site, command.station, command.train)
        block.require_signalled(site, passage)
        require_parity(command.train, odd=odd, keep_number=command.keep_number)
        require_clear_to_follow(site, passage, "1/17")
        require_not_departed(passage, site.rules.clause)
    if given := train_order(site, kind, command.train, command.station):
        detail = f"Такой приказ уже действует: № {given.order.number}. Сначала отмените его."
        raise Refusal(Code.ALREADY_ISSUED, OURS, detail)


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
    line, events = site.line, list[e.Event]()
    if opening := awaited_order(site, OrderKind.OPEN):
        overtaken, reason = opening.order, f"Перекрыт приказом № {order.number}"
        events.append(e.OrderCancelled(section=overtaken.section, id=overtaken.id, reason=reason))
    if line.closed and line.closed_late_at is None:
        return events
    late_at = max(order.at, line.closed_late_at or order.at) if order.late else None
    closed = e.LineClosed(**site.where, late_at=late_at)
    return [*events, closed, *([] if line.closed else on_closure(site))]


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
    if order.kind is OrderKind.OPEN and order.late:
        return late.opening(site, order)
    if order.kind is OrderKind.OPEN:
        workings.require_may_open(site, behind_work_trains=order.behind_work_trains)
        return workings.open_line(site, order.at)
    if order.kind not in WORKING_ORDERS:
        return []
    working = target_working(site, order.kind)
    workings.require_may_change(site, working)
    authority = f"Диспетчерским приказом № {order.number}"
    return workings.change_working(
        site, working, authority, single_line_rules=order.single_line_rules
    )
