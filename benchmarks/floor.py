"""The least that a durable request can cost: `GET /healthz`, and one bare transaction."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import psycopg

from benchmarks.figures import Figure, at_most, medians
from benchmarks.product import Client, Product

TABLES = """
    CREATE TABLE IF NOT EXISTS bare_line (id int PRIMARY KEY, state text);
    CREATE TABLE IF NOT EXISTS bare_entry (id bigserial PRIMARY KEY, line int, payload text);
    INSERT INTO bare_line VALUES (1, 'free') ON CONFLICT DO NOTHING
"""
DURABILITY = "SELECT current_setting('fsync'), current_setting('synchronous_commit')"


@dataclass(frozen=True)
class Floor:
    client: Client
    database: psycopg.Connection[Any]

    def __call__(self) -> None:
        self.client.fetch("/healthz")
        execute = self.database.execute
        execute("SELECT state FROM bare_line WHERE id = 1 FOR UPDATE").fetchone()
        execute("INSERT INTO bare_entry (line, payload) VALUES (1, %s)", ["x" * 300])
        execute("UPDATE bare_line SET state = %s WHERE id = 1", ["occupied"])
        self.database.commit()

    def against(
        self,
        measure: str,
        work: Callable[[], object],
        limit: float,
        *,
        rounds: int = 100,
        prepare: Callable[[], object] = lambda: None,
    ) -> Figure:
        """`prepare` runs before each round, and is not counted."""
        times = medians({"prepare": prepare, "floor": self, "work": work}, rounds)
        return at_most(f"{measure}, against the floor", times["work"], times["floor"], limit)


@contextmanager
def floor_of(product: Product) -> Iterator[Floor]:
    with psycopg.connect(product.database_url) as database:
        if database.execute(DURABILITY).fetchone() != ("on", "on"):
            raise RuntimeError("durability is off")
        database.execute(TABLES)
        database.commit()
        yield Floor(Client(product.port), database)
