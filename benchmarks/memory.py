"""What an idle `serve` holds."""

import time
from collections.abc import Iterator

from benchmarks import traffic
from benchmarks.figures import Figure
from benchmarks.product import Client, serving

MEGABYTE, LIMIT = 10**6, 450


def measure() -> Iterator[Figure]:
    """After trains and blanks, so that whatever loads on first use is counted."""
    with serving() as product:
        [pair] = traffic.build(product, "M", 1)
        driver, headers = (
            traffic.Driver(product, pair),
            {c: product.client(c).headers for c in pair.stations},
        )
        for _ in range(150):
            station = driver.step()
            if address := driver.answer.get("pdf_url"):
                Client(product.port, headers[station]).fetch(address)
        product.browser(pair.stations[0]).fetch(f"/desk/{pair.stations[0]}")
        time.sleep(10)
        held = sum(each.memory_full_info().pss for each in product.processes()) / MEGABYTE
        yield Figure(
            "Idle memory of `serve` (PSS)", f"{held:.0f} MB", f"at most {LIMIT} MB", held <= LIMIT
        )
