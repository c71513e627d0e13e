"""Which orders a later one has ended. Worked out on reading, as no event says so."""

from dataclasses import dataclass
from datetime import datetime

from django.db import connection

from journals.orders.models import Order
from journals.rules.clock import moscow
from journals.rules.order_kinds import ORDERS, OrderKind

ENDED_BY: dict[str, frozenset[OrderKind]] = {
    kind: frozenset(row.ended_by) for kind, row in ORDERS.items() if row.ended_by
}

# For each track of an order, the first later order that took effect there: a closure at once,
# any other once acknowledged by all. History entered late changes no line, so it ends only history.
# An order about a station has no tracks.
_ENDINGS = """
    SELECT given.id, max(ending.at),
        coalesce(max(ending.recorded_at) <= (SELECT max(until) FROM orders_earlierrelease), false)
    FROM orders_order given
    LEFT JOIN unnest(given.tracks) track ON true
    LEFT JOIN LATERAL (
        SELECT greatest(later.at, answers.at) AS at,
            greatest(later.recorded_at, answers.recorded_at) AS recorded_at
        FROM orders_order later, LATERAL (
            SELECT count(*), max(at) AS at, max(recorded_at) AS recorded_at
            FROM orders_acknowledgement WHERE "order" = later.id AND later.kind <> 'close'
        ) answers
        WHERE later.section = given.section
            AND (track = ANY(later.tracks) OR track IS NULL AND later.station = given.station)
            AND (given.kind, later.kind) IN (SELECT * FROM unnest(%s::text[], %s::text[]))
            AND later.at >= given.at AND (later.at, later.position) > (given.at, given.position)
            AND later.cancelled_at IS NULL AND (given.late OR NOT later.late)
            AND (later.kind = 'close' OR answers.count >= cardinality(later.addressees))
        ORDER BY later.at, later.position LIMIT 1
    ) ending ON true
    WHERE given.id = ANY(%s)
    GROUP BY given.id HAVING every(ending.at IS NOT NULL)
"""


@dataclass(frozen=True, slots=True)
class Ending:
    at: datetime
    in_earlier_release: bool


def endings(orders: list[Order]) -> dict[str, Ending]:
    """By order id. An order for several tracks ends with the last of them."""
    ids = [order.id for order in orders if order.kind in ENDED_BY and not order.cancelled_at]
    if not ids:
        return {}
    pairs = [(str(kind), str(later)) for kind, kinds in ENDED_BY.items() for later in kinds]
    with connection.cursor() as cursor:
        cursor.execute(_ENDINGS, [*map(list, zip(*pairs, strict=True)), ids])
        return {order: Ending(moscow(at), earlier) for order, at, earlier in cursor.fetchall()}
