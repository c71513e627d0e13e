"""What each kind of order needs, does when issued, and does once acknowledged by all."""

from dataclasses import replace

from journals.rules import block
from journals.rules import events as e
from journals.rules.commands import IssueOrder
from journals.rules.failure.notices import on_closure
from journals.rules.guards import (
    awaited_order,
    order_pending,
    require_known,
    require_no_change_pending,
    require_not_departed,
    require_parity,
    require_ready,
    train_order,
    wrong_working,
)
from journals.rules.layout import FOLLOWING_WORKINGS, Working
from journals.rules.lines import WORKING_ORDERS, Order, OrderKind
from journals.rules.occupancy import refuse_for, require_clear_to_follow
from journals.rules.orders import workings
from journals.rules.refusals import SLIDES, Code, Refusal
from journals.rules.site import Site, passage_from, route_from
from journals.rules.telephone.interval import require_single_line_rules


def target_working(site: Site, kind: OrderKind) -> Working:
    return Working.TELEPHONE if kind is OrderKind.TELEPHONE_WORKING else site.layout.signalling


def has_effect(site: Site, command: IssueOrder) -> bool:
    """An order for a whole section leaves alone the lines that are already as it says."""
    line = site.line
    if site.history:
        return True
    if command.kind is OrderKind.CLOSE:
        return not line.closed or awaited_order(site, OrderKind.OPEN) is not None
    if command.kind is OrderKind.OPEN:
        return line.closed
    if command.kind in WORKING_ORDERS:
        wanted = (target_working(site, command.kind), command.single_line_rules)
        pending = awaited_order(site, *WORKING_ORDERS) is not None
        return pending or (site.working, line.single_line_rules) != wanted
    return True


def require_may_order(site: Site, command: IssueOrder) -> None:
    """An order never overrides occupancy. A line may be closed whatever holds it."""
    kind = command.kind
    if site.history or kind in (OrderKind.CLOSE, OrderKind.FREE_TEXT):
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
        if site.working is not Working.TELEPHONE:
            raise wrong_working(site, SLIDES, "Сначала установите телефонную связь.")
        require_single_line_rules(site)
    elif kind is OrderKind.WRONG_LINE:
        if site.layout.is_right(site.track, odd=odd) or site.line.failure:
            raise wrong_working(site, "5/34", "Приказ о неправильном пути здесь не применим.")
        require_parity(command.train, odd=odd, keep_number=command.keep_number)
    elif site.working not in FOLLOWING_WORKINGS:
        raise wrong_working(site, "old 1/16", "Такой приказ даётся при автоблокировке или АЛСО.")
    elif kind is OrderKind.CHANGE_DIRECTION:
        refuse_for(site, [each for each in site.line.holders if each.odd != odd], "2/4")
    else:
        passage = passage_from(site, command.station, command.train)
        block.require_signalled(site, passage)
        require_parity(command.train, odd=odd, keep_number=command.keep_number)
        require_clear_to_follow(site, passage, "old 1/16")
        require_not_departed(passage)
    if given := train_order(site, kind, command.train, command.station):
        detail = f"Такой приказ уже действует: № {given.order.number}. Сначала отмените его."
        raise Refusal(Code.ALREADY_ISSUED, "old 15", detail)


def on_issue(site: Site, order: Order) -> list[e.Event]:
    """What restricts counts at once: a closure stops trains, a line-clear order reserves."""
    if site.history:
        return []
    if order.kind is OrderKind.LINE_CLEAR:
        passage = replace(passage_from(site, order.station, order.train), line_clear=order.id)
        return [e.PassageOpened(**site.where, passage=passage)]
    if order.kind is not OrderKind.CLOSE:
        return []
    opening = awaited_order(site, OrderKind.OPEN)
    if opening is None:
        return [] if site.line.closed else [e.LineClosed(**site.where), *on_closure(site)]
    overtaken, reason = opening.order, f"Перекрыт приказом № {order.number}"
    return [e.OrderCancelled(section=overtaken.section, id=overtaken.id, reason=reason)]


def on_acknowledged(site: Site, order: Order) -> list[e.Event]:
    """What permits waits for every station, and the line must still be free by then."""
    if order.kind is OrderKind.OPEN and not site.history:
        workings.require_may_open(site, behind_work_trains=order.behind_work_trains)
        return workings.open_line(site)
    if order.kind not in WORKING_ORDERS:
        return []
    working = target_working(site, order.kind)
    workings.require_may_change(site, working)
    authority = f"Диспетчерским приказом № {order.number}"
    return workings.change_working(
        site, working, authority, single_line_rules=order.single_line_rules
    )
