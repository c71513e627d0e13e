"""A station's export of some days, against one of ten times as many."""

import time
from collections.abc import Iterator
from datetime import datetime, timedelta

from benchmarks import traffic
from benchmarks.figures import Figure
from benchmarks.growth import Ledger, fill, scaling
from benchmarks.product import Client, serving
from journals.rules.clock import MOSCOW

ENTRIES = 125_000  # 99 days of one section
EXPORTS = (("csv", "telephonograms", 9), ("xlsx", "telephonograms", 9), ("pdf", "trains", 4))
LEAST_WORK = 0.05  # seconds; a worker that spent less did not make the file


def measure() -> Iterator[Figure]:
    with serving() as product:
        ledger = Ledger(product, traffic.build(product, "G", 1, on_duty=False))
        fill([ledger], [ENTRIES])
        for kind, journal, days in EXPORTS:
            short, long = (_export(ledger, kind, journal, days * times) for times in (1, 10))
            yield scaling(f"Export as {kind.upper()}", short, long)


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
