"""The simulated dispatcher: announces trains, and gives the order that an officer lacks."""

from dataclasses import replace
from datetime import timedelta

from journals.demo.line import HOME, LESSON, QUARRY, SECTIONS, SIMULATED_DISPATCHER
from journals.demo.railway import Railway
from journals.ledger.models import RefusedCommand
from journals.orders.models import Order
from journals.rules import commands as c
from journals.rules.clock import minute_of
from journals.rules.layout import Layout
from journals.rules.lines import OrderKind
from journals.rules.refusals import Code, citation

# Trains that start at the newcomer's station, in how many minutes, and by which section.
EXPECTED = (("2001", 5, LESSON), ("2003", 25, LESSON), ("3506", 50, QUARRY), ("2005", 80, LESSON))
ANSWERS_WITHIN = timedelta(seconds=30)
_ORDER_BY_CLAUSE = {
    citation("5/34"): OrderKind.WRONG_LINE,
    citation("1/17"): OrderKind.LINE_CLEAR,
}


def announce_trains(railway: Railway) -> None:
    for train, minutes, way in EXPECTED:
        departs_at = minute_of(railway.now) + timedelta(minutes=minutes)
        plan = c.ExpectTrain(
            station=HOME, train=train, departs_at=departs_at, to_section=way, wagons=42, mass=2950
        )
        railway.do(SIMULATED_DISPATCHER, plan)


def give_missing_orders(railway: Railway) -> None:
    """A refusal for want of an order stands for the officer's telephone call to the dispatcher."""
    refusals = RefusedCommand.objects.filter(
        station=HOME,
        at__gt=railway.now - ANSWERS_WITHIN,
        section__in=SECTIONS,
        code=Code.ORDER_REQUIRED,
        rule__in=_ORDER_BY_CLAUSE,
    )
    for refusal in refusals:
        kind, section, train = _ORDER_BY_CLAUSE[refusal.rule], refusal.section, refusal.train
        given = Order.objects.filter(kind=kind, section=section, train=train)
        if not given.filter(recorded_at__gt=refusal.at - ANSWERS_WITHIN).exists():
            order = c.IssueOrder(kind=kind, section=section, train=train, station=HOME)
            tracks = _wrong_line_first(railway.world.section(section).layout)
            railway.attempt(SIMULATED_DISPATCHER, tuple(replace(order, track=n) for n in tracks))


def _wrong_line_first(layout: Layout) -> list[int]:
    """The refusal does not name the track; the right one needs an order only when worked alone."""
    odd = layout.odd_from.code == HOME
    return sorted(layout.track_numbers, key=lambda track: layout.is_right(track, odd=odd))
