"""Events that change a section's paperwork: open telephonograms and orders, and their order."""

from dataclasses import replace
from datetime import datetime
from functools import singledispatch

from journals.rules import events as e
from journals.rules.blank_facts import Form
from journals.rules.lines import OpenOrder, OpenTelephonogram, Section
from journals.rules.numbering import counted, daily
from journals.rules.order_kinds import ORDERS


@singledispatch
def evolve_section(event: e.Event, section: Section) -> Section:
    return section


def _entered(section: Section, at: datetime, *, late: bool) -> Section:
    if late:
        return section
    return replace(section, last_entry_at=max(at, section.last_entry_at or at))


@evolve_section.register
def _(event: e.TelephonogramSent, section: Section) -> Section:
    sent = event.telephonogram
    numbers = section.numbers
    marked = any(place.on_paper for place in section.layout.places if place.code == sent.sender)
    if sent.binds or marked or not sent.incoming:
        numbers = counted(numbers, daily(sent.at, sent.sender), sent.number or 0)
    waiting = (*section.telephonograms, OpenTelephonogram(sent))
    section = replace(section, numbers=numbers, telephonograms=waiting)
    return _entered(section, sent.at, late=sent.late)


@evolve_section.register
def _(event: e.TelephonogramDisputed, section: Section) -> Section:
    """A number that the receiver misheard must leave no gap in the sender's book."""
    key = daily(event.at, event.sender)
    if section.numbers.get(key) != event.heard_number:
        return section
    return replace(section, numbers=section.numbers | {key: event.last_number})


@evolve_section.register
def _(event: e.TelephonogramReadBack, section: Section) -> Section:
    waiting = tuple(
        replace(each, read_back=True) if each.telephonogram.id == event.id else each
        for each in section.telephonograms
    )
    return replace(section, telephonograms=waiting)


@evolve_section.register
def _(event: e.TelephonogramConfirmed, section: Section) -> Section:
    waiting = tuple(each for each in section.telephonograms if each.telephonogram.id != event.id)
    return _entered(replace(section, telephonograms=waiting), event.at, late=event.late)


@evolve_section.register
def _(event: e.PermitIssued, section: Section) -> Section:
    permit = event.permit
    if permit.facts.form is Form.DU_61:
        return section
    return _entered(section, permit.facts.at, late=permit.late)


def _with_orders(section: Section, orders: list[OpenOrder]) -> Section:
    still_open = (
        each
        for each in orders
        if each.awaiting or (ORDERS[each.order.kind].waits and not each.order.late)
    )
    return replace(section, orders=tuple(still_open))


@evolve_section.register
def _(event: e.OrderIssued, section: Section) -> Section:
    order = event.order
    section = _with_orders(section, [*section.orders, OpenOrder(order, order.addressees)])
    return _entered(section, order.at, late=order.late)


def answered(waiting: OpenOrder, event: e.OrderAcknowledged | e.OrderReadBack) -> OpenOrder:
    if waiting.order.id != event.id:
        return waiting
    if isinstance(event, e.OrderReadBack):
        return replace(waiting, repeated=(*waiting.repeated, (event.station, event.by)))
    return replace(
        waiting,
        awaiting=tuple(code for code in waiting.awaiting if code != event.station),
        repeated=tuple(each for each in waiting.repeated if each[0] != event.station),
    )


@evolve_section.register
def _(event: e.OrderAcknowledged | e.OrderReadBack, section: Section) -> Section:
    return _with_orders(section, [answered(each, event) for each in section.orders])


@evolve_section.register
def _(event: e.OrderTookEffect, section: Section) -> Section:
    """An order that only awaited its trains ends here."""

    def is_ended(each: OpenOrder) -> bool:
        ends_it = event.order.kind in ORDERS[each.order.kind].ended_by
        return ends_it and event.track in each.order.tracks and not each.awaiting

    return _with_orders(section, [each for each in section.orders if not is_ended(each)])


@evolve_section.register
def _(event: e.OrderCancelled | e.OrderServed, section: Section) -> Section:
    return _with_orders(section, [each for each in section.orders if each.order.id != event.id])


@evolve_section.register
def _(event: e.OrderRevived, section: Section) -> Section:
    return _with_orders(section, [*section.orders, event.order])
