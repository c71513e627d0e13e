"""The same work on a ledger of 100,000 entries and on one of 1,000,000, both served at once."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import psycopg

from benchmarks import traffic
from benchmarks.figures import Figure, at_most, medians
from benchmarks.memory import MEGABYTE
from benchmarks.product import ROOT, Product, serving
from journals.rules.clock import MOSCOW

SIZES, SECTIONS = (100_000, 1_000_000), 8
LINEAR, FLAT = 12, 1.25  # ten times the size, with a fifth allowed for noise


@dataclass(frozen=True)
class Ledger:
    product: Product
    pairs: list[traffic.Pair]

    @property
    def station(self) -> str:
        return self.pairs[0].stations[0]

    @property
    def head(self) -> int:
        with psycopg.connect(self.product.database_url) as database:
            return int(database.execute("SELECT seq FROM ledger_head").fetchall()[0][0])

    def work(self) -> dict[str, Callable[[], object]]:
        """Commands go to another section than the pages read, so the pages stay the same size."""
        api, pages = self.product.client(self.station), self.product.browser(self.station)
        day, middle = datetime.now(MOSCOW).date() - timedelta(days=1), self.head // 2
        journal = f"/api/v1/stations/{self.station}"
        return {
            "Command": traffic.Driver(self.product, self.pairs[1]).step,
            "Desk page": lambda: [
                pages.fetch(f"/desk/{self.station}{part}") for part in ("", "/trains")
            ],
            "A day's journals": lambda: [
                api.fetch(f"{journal}/{name}?date={day}&limit=1000")
                for name in ("trains", "telephonograms")
            ],
            "Feed page": lambda: api.fetch(f"/api/v1/events?after={middle}&limit=200"),
        }


def measure() -> Iterator[Figure]:
    with serving() as one, serving() as other:
        small, large = ledgers = [
            Ledger(p, traffic.build(p, "G", SECTIONS, on_duty=False)) for p in (one, other)
        ]
        fill(ledgers, SIZES)
        yield Figure("Ledger sizes", f"{small.head:,} and {large.head:,} entries")
        for (name, on_small), on_large in zip(
            small.work().items(), large.work().values(), strict=True
        ):
            times = medians(
                {"small": on_small, "large": on_large},
                rounds=30,
                batch=15 if name == "Command" else 3,
            )
            yield at_most(
                f"{name}, large ledger against small", times["large"], times["small"], 1.2
            )
        yield scaling("`verify`", _verify(small.product), _verify(large.product))


def fill(ledgers: list[Ledger], sizes: Sequence[int]) -> None:
    filling = [
        subprocess.Popen(
            [
                sys.executable,
                "-m",
                "benchmarks.history",
                str(size),
                *(pair.section for pair in each.pairs),
            ],
            env=each.product.env,
            cwd=ROOT,
        )
        for size, each in zip(sizes, ledgers, strict=True)
    ]
    if any([process.wait() for process in filling]):  # noqa: C419 - wait for both
        raise RuntimeError("the ledgers could not be filled")


def scaling(name: str, small: tuple[float, int], large: tuple[float, int]) -> Figure:
    slower, bigger = large[0] / small[0], large[1] / small[1]
    result = (
        f"time {slower:.1f}× ({large[0]:.1f} s against {small[0]:.1f} s), memory {bigger:.2f}× "
        f"({large[1] / MEGABYTE:.0f} MB against {small[1] / MEGABYTE:.0f} MB)"
    )
    target = f"time at most {LINEAR}×, memory at most {FLAT}×"
    return Figure(
        f"{name} at ten times the size", result, target, slower <= LINEAR and bigger <= FLAT
    )


def _verify(product: Product) -> tuple[float, int]:
    """Seconds and peak bytes."""
    start = time.perf_counter()
    process = subprocess.Popen([ROOT / "run", "verify"], env=product.env, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError("verify failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024
