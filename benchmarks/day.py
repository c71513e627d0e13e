"""What people wait for at the busiest station of a suburban line."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from urllib.parse import urlencode

from benchmarks import suburb
from benchmarks.figures import Figure
from benchmarks.floor import floor_of
from benchmarks.product import Product, serving

ROUNDS_BY_PLAN = 60  # with more, trains would run too early to be taken for those of the plan


def measure() -> Iterator[Figure]:
    with serving() as product:
        yield from on_the_line(product, suburb.build(product))


def on_the_line(product: Product, peak: datetime) -> Iterator[Figure]:
    officer, dispatcher = product.browser(suburb.BUSIEST), product.browser(suburb.DISPATCHER)
    desk, driver = f"/desk/{suburb.BUSIEST}", suburb.Driver(product, peak)
    journal = f"{desk}/trains?date={peak.date() - timedelta(days=1)}"
    graph = "/graph?" + urlencode({"start": (peak - timedelta(hours=4)).isoformat(), "hours": 4})

    def next_entry() -> None:
        driver.step()
        driver.advance()

    with floor_of(product) as floor:
        # These two come first: the driver crowds hours of running into the present minute.
        yield floor.against("A day's train journal", lambda: officer.fetch(journal), 15)
        yield floor.against("Four hours of graph", lambda: dispatcher.fetch(graph), 18)
        driver.advance()
        yield floor.against(
            "The desk's panel",
            lambda: officer.fetch(f"{desk}/panel"),
            4,
            rounds=ROUNDS_BY_PLAN,
            prepare=next_entry,
        )
        yield floor.against(
            "The offered steps for a typed number",
            lambda: officer.fetch(f"{desk}/offers?train={driver.due.body['train']}"),
            5,
            rounds=ROUNDS_BY_PLAN,
            prepare=next_entry,
        )
        yield floor.against(
            "A movement command", driver.step, 2.5, rounds=200, prepare=driver.advance
        )
