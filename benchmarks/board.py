"""The dispatcher's board of 100 stations against one of 10, each as busy as the suburban line."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial

from benchmarks import suburb
from benchmarks.figures import Figure, at_most, medians
from benchmarks.product import serving

RUNNING = timedelta(hours=5)  # more than the board's graph shows


def measure() -> Iterator[Figure]:
    with serving() as short, serving() as long:
        work = {}
        for name, product, lines in (("long", long, 10), ("short", short, 1)):
            suburb.build(product, lines, RUNNING)
            work[name] = partial(product.browser(suburb.DISPATCHER).fetch, "/board")
        times = medians(work, rounds=30)
    yield at_most("The board of 100 stations, against 10", times["long"], times["short"], 12)
