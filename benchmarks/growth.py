"""The same work on a ledger of 100,000 entries and on one of 1,000,000, both served at once."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import psycopg

from benchmarks import traffic
from benchmarks.figures import Figure, at_most, medians
from benchmarks.memory import MEGABYTE
from benchmarks.product import ROOT, Client, Product, serving
from journals.rules.clock import MOSCOW

SIZES, SECTIONS = (100_000, 1_000_000), 8
LEAST_WORK = 0.05  # seconds; a worker that spent less did not make the file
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
        _fill(ledgers)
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
        yield _scaling("`verify`", _verify(small.product), _verify(large.product))
        for kind, journal, days in (
            ("csv", "telephonograms", 9),
            ("xlsx", "telephonograms", 9),
            ("pdf", "trains", 4),
        ):
            short, long = (_export(large, kind, journal, days * times) for times in (1, 10))
            yield _scaling(f"Export as {kind.upper()}", short, long)


def _fill(ledgers: list[Ledger]) -> None:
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
        for size, each in zip(SIZES, ledgers, strict=True)
    ]
    if any([process.wait() for process in filling]):  # noqa: C419 - wait for both
        raise RuntimeError("the ledgers could not be filled")


def _scaling(name: str, small: tuple[float, int], large: tuple[float, int]) -> Figure:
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


def _export(ledger: Ledger, kind: str, journal: str, days: int) -> tuple[float, int]:
    """The worker's processor seconds and peak bytes, which leave out its wait for the task."""
    api: Client = ledger.product.client(ledger.station)
    titles = {each: " ".join(each.cmdline()) for each in ledger.product.processes()}
    [worker] = [each for each, title in titles.items() if "--beat" in title]
    end, route = datetime.now(MOSCOW), f"/stations/{ledger.station}/exports"
    period = {"start": (end - timedelta(days=days)).isoformat(), "end": end.isoformat()}
    before = sum(worker.cpu_times()[:2])
    export = api.post(route, {"journal": journal, "format": kind} | period)
    peak = worker.memory_info().rss  # a quick worker may have finished already
    while export["status"] in ("waiting", "running"):
        time.sleep(0.1)
        peak = max(peak, worker.memory_info().rss)
        export = api.get(f"{route}/{export['id']}")
    if export["status"] != "ready":
        raise RuntimeError(f"the export failed: {export}")
    if (spent := sum(worker.cpu_times()[:2]) - before) < LEAST_WORK:
        raise RuntimeError(f"{export['total']} entries are too few to go to the worker")
    return spent, peak
