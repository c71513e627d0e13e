"""Closures and openings entered late: each takes its place in time (G/58)."""

from journals.rules import events as e
from journals.rules.guards import awaited_order
from journals.rules.lines import Order, OrderKind
from journals.rules.site import Site


def closure_stands(site: Site, closure: Order) -> bool:
    """No later order has opened the line, or is about to."""
    opening = awaited_order(site, OrderKind.OPEN)
    openings = (site.line.opened_at, opening.order.at if opening else None)
    return not any(at and closure.at < at for at in openings)


def opening(site: Site, order: Order) -> list[e.Event]:
    """History lifts only a closure that is history too, and only with no ДУ-64 in force."""
    line = site.line
    lifts = not line.closed or (line.closed_late_at is not None and line.closed_late_at <= order.at)
    if not lifts or any(passage.works_to for passage in line.holders):
        return []
    return [e.LineOpened(**site.where, at=order.at)]
