"""Entering an order in ДУ-58: its number, and who gave it."""

from dataclasses import dataclass
from datetime import timedelta

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import day_of
from journals.rules.evolve.shared import ORDERS
from journals.rules.lines import Order
from journals.rules.numbering import daily, next_number
from journals.rules.trains import numbers, same_train
from journals.rules.world import World

_PASSED_ON_WITHIN = timedelta(hours=1)  # an order of 23:55 reaches the other station at 00:05


@dataclass(frozen=True, slots=True)
class Source:
    """Who gave the order; with a number, it was taken by telephone at `station`."""

    signed_by: str
    number: int | None = None
    station: str = ""


def register(
    world: World, command: c.IssueOrder, ctx: c.Context, source: Source, district: str, text: str
) -> Order:
    """Orders are numbered by district and day."""
    number = source.number or next_number(
        world.district(district).order_numbers, daily(ctx.at, ORDERS)
    )
    return Order(
        id=ctx.new_id("O"),
        kind=command.kind,
        number=number,
        at=ctx.at,
        district=district,
        section=command.section,
        train=command.train,
        station=command.station,
        minutes=command.minutes,
        single_line_rules=command.single_line_rules,
        behind_work_trains=command.behind_work_trains,
        text=text,
        signed_by=source.signed_by,
        received_at_station=source.station,
        late=ctx.late,
        works=command.works,
        help=command.help,
        recovery=command.recovery,
        station_track=command.station_track,
    )


def says_the_same(known: Order, heard: c.IssueOrder, ctx: c.Context) -> bool:
    """Numbers start again each day (G/58), and one that says anything else is another order."""
    that_day = day_of(known.at) == day_of(ctx.at) or ctx.at - known.at < _PASSED_ON_WITHIN
    same_train_order = same_train(known.train, heard.train) and known.station == heard.station
    same_terms = _admitted(heard) in (None, _admitted(known))
    is_like = (known.kind, known.late) == (heard.kind, ctx.late)
    return that_day and same_train_order and same_terms and is_like


def _admitted(closure: Order | c.IssueOrder) -> object:
    """Two officers may spell the works differently, but not their trains."""
    if closure.works:
        return {number for train in closure.works.trains for number in numbers(train)}
    return (closure.help and numbers(closure.help.train)) or closure.recovery


def told_to_driver(order: Order, driver: str, ctx: c.Context, source: Source) -> list[e.Event]:
    """The surname goes into the book of whoever spoke to the driver (19/7)."""
    if not driver:
        return []
    return [
        e.OrderToldToDriver(
            station=source.station or next(iter(order.stations), ""),
            section=order.section,
            id=order.id,
            driver=driver,
            by=ctx.actor.signature if source.station else source.signed_by,
            through=source.station,
        )
    ]
