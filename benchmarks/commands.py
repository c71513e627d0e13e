"""What a second core adds to the rate of commands."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from benchmarks import traffic
from benchmarks.figures import Figure
from benchmarks.product import serving

CLIENTS, SECONDS, ROUNDS = 8, 3, 7


def measure() -> Iterator[Figure]:
    with serving() as product:
        drivers = [traffic.Driver(product, pair) for pair in traffic.build(product, "C", CLIENTS)]
        _rate(drivers)  # until both web processes are warm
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
