"""Adding the tail to a base that a restore has just loaded. The journals are replayed later."""

from collections import defaultdict

from django.db import connection
from django.db.models import Model

from journals.api.webhooks.models import Delivery, Webhook
from journals.ledger.models import Entry, Head, RecentFact
from journals.operations import database
from journals.operations.database import Connection
from journals.operations.links import BATCH
from journals.operations.shipping import tables
from journals.operations.shipping.reading import Base, Reading
from journals.operations.shipping.tail import Change, Row


def load(db: Connection, base: Base) -> Reading:
    reading, loader = Reading(base), _Loader(db)
    for line in reading.lines():
        loader.add(Entry, line.entries)
        for table in line.tables.keys() & tables.shipped().keys():
            loader.change(table, line.tables[table])
    loader.finish()
    head = reading.head
    if head != base.manifest.head:
        Head.objects.update_or_create(id=1, defaults={"seq": head.seq, "hash": head.hash})
        RecentFact.objects.all().delete()  # they end at the base
    Webhook.objects.filter(cursor__gt=head.seq).update(cursor=head.seq)  # it must get the cut
    Delivery.objects.exclude(webhook__in=Webhook.objects.all()).delete()
    connection.check_constraints()
    return reading


class _Loader:
    """Gathers rows, as most lines hold only a few."""

    def __init__(self, db: Connection) -> None:
        self._db = db
        self._added: dict[type[Model], list[Row]] = defaultdict(list)
        self._latest: dict[str, dict[tuple[object, ...], Row]] = defaultdict(dict)
        self._whole: set[str] = set()

    def add(self, model: type[Model], rows: list[Row]) -> None:
        self._added[model] += rows
        if len(self._added[model]) >= BATCH:
            tables.add(self._db, model, self._added.pop(model))

    def change(self, table: str, change: Change) -> None:
        if table in tables.LOGS:
            self.add(tables.shipped()[table], change.rows)
            return
        latest, key = self._latest[table], tables.key_of(table)
        if change.whole:
            self._whole.add(table)
            latest.clear()
        latest.update({tuple(row[name] for name in key): row for row in change.rows})

    def finish(self) -> None:
        for model, rows in self._added.items():
            tables.add(self._db, model, rows)
        for table, latest in self._latest.items():
            tables.put(self._db, table, Change(list(latest.values()), table in self._whole))
        for table in tables.shipped():
            database.continue_sequences(self._db, database.home_schema(self._db), table)
