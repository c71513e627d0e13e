"""A command's cost over a bare transaction, and what a second core adds."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import psycopg

from benchmarks import traffic
from benchmarks.figures import Figure, at_most, medians
from benchmarks.product import serving

CLIENTS, SECONDS, ROUNDS = 8, 3, 7
TABLES = """
    CREATE TABLE bare_line (id int PRIMARY KEY, state text);
    CREATE TABLE bare_entry (id bigserial PRIMARY KEY, line int, payload text);
    INSERT INTO bare_line VALUES (1, 'free')
"""


def measure() -> Iterator[Figure]:
    with serving() as product, psycopg.connect(product.database_url) as database:
        drivers = [traffic.Driver(product, pair) for pair in traffic.build(product, "C", CLIENTS)]
        database.execute(TABLES)
        database.commit()
        durable = database.execute(
            "SELECT current_setting('fsync'), current_setting('synchronous_commit')"
        )
        if durable.fetchone() != ("on", "on"):
            raise RuntimeError("durability is off")

        def bare() -> None:
            database.execute("SELECT state FROM bare_line WHERE id = 1 FOR UPDATE").fetchone()
            database.execute("INSERT INTO bare_entry (line, payload) VALUES (1, %s)", ["x" * 300])
            database.execute("UPDATE bare_line SET state = %s WHERE id = 1", ["occupied"])
            database.commit()

        _rate(drivers)  # until both web processes are warm
        times = medians({"command": drivers[0].step, "bare": bare}, rounds=100, batch=15)
        yield at_most(
            "Median command against a bare transaction", times["command"], times["bare"], 12
        )
        rates = [(_rate(drivers[:1]), _rate(drivers)) for _ in range(ROUNDS)]
        ratio = median(many / one for one, many in rates)
        one, many = (median(each) for each in zip(*rates, strict=True))
        result = f"{ratio:.2f}× ({many:.0f}/s against {one:.0f}/s)"
        yield Figure(f"{CLIENTS} clients against one", result, "at least 1.6×", ratio >= 1.6)


def _rate(drivers: list[traffic.Driver]) -> float:
    start = time.perf_counter()

    def drive(driver: traffic.Driver) -> int:
        done = 0
        while time.perf_counter() - start < SECONDS:
            driver.step()
            done += 1
        return done

    with ThreadPoolExecutor(len(drivers)) as pool:
        return sum(pool.map(drive, drivers)) / (time.perf_counter() - start)
