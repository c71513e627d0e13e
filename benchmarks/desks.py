"""From a command's answer to the neighbour's stream, with many desks open.

Each desk does what a browser does: it holds a stream, and fetches its cards after each event
and its train journal after a movement.
"""

import asyncio
import json
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import quantiles

from benchmarks import traffic
from benchmarks.figures import Figure
from benchmarks.product import Client, Product, serving

DESKS, PER_SECOND, SECONDS = 200, 20, 45
# Every command of a routine train makes exactly one of these.
MARKS = ("telephonogram.", "permit.issued", "movement.recorded")


class Floor:
    def __init__(self, product: Product, pairs: list[traffic.Pair]) -> None:
        self.product, self.pairs = product, pairs
        self.drivers = [traffic.Driver(product, pair) for pair in pairs]
        self.browsers = {code: product.browser(code) for pair in pairs for code in pair.stations}
        self.heard = defaultdict[str, list[float]](list)
        self.answered = defaultdict[str, list[tuple[str, float]]](list)
        self.errors: list[BaseException] = []
        self.joined = asyncio.Semaphore(0)

    async def desk(self, code: str) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.product.port)
        cookie = self.browsers[code].headers["Cookie"]
        headers = f"Host: 127.0.0.1\r\nCookie: {cookie}\r\n\r\n"
        writer.write(f"GET /api/v1/events/stream HTTP/1.1\r\n{headers}".encode())
        if b" 200 " not in await reader.readline():
            raise RuntimeError("the stream was refused")
        stale: asyncio.Queue[str] = asyncio.Queue()
        self.joined.release()
        async with asyncio.TaskGroup() as group:
            group.create_task(self.refresh(code, self.browsers[code], stale))
            while line := await reader.readline():
                kind = json.loads(line[5:]).get("type", "") if line.startswith(b"data:") else ""
                if kind.startswith(MARKS):
                    self.heard[code].append(time.perf_counter())
                if kind:
                    stale.put_nowait(kind)
            raise RuntimeError("the stream ended")

    async def refresh(self, code: str, browser: Client, stale: asyncio.Queue[str]) -> None:
        while True:
            kinds = [await stale.get()]
            await asyncio.sleep(0.03)
            kinds += [stale.get_nowait() for _ in range(stale.qsize())]
            await asyncio.to_thread(browser.fetch, f"/desk/{code}/panel")
            if any(kind.startswith("movement.") for kind in kinds):
                await asyncio.to_thread(browser.fetch, f"/desk/{code}/trains")

    def command(self, index: int) -> None:
        sender = self.drivers[index].step()
        pair = self.pairs[index]
        [neighbour] = {*pair.stations} - {sender}
        self.answered[pair.section].append((neighbour, time.perf_counter()))

    async def run(self) -> None:
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(64))
        desks = [asyncio.create_task(self.desk(code)) for code in self.browsers]
        async with asyncio.timeout(60):
            for _ in desks:
                await self.joined.acquire()
        start, sent = time.perf_counter(), []
        for turn in range(PER_SECOND * SECONDS):
            await asyncio.sleep(start + turn / PER_SECOND - time.perf_counter())
            sent.append(
                asyncio.create_task(asyncio.to_thread(self.command, turn % len(self.pairs)))
            )
        outcomes = await asyncio.gather(*sent, return_exceptions=True)
        await asyncio.sleep(3)
        for desk in desks:
            desk.cancel()
        outcomes += await asyncio.gather(*desks, return_exceptions=True)
        self.errors = [each for each in outcomes if isinstance(each, Exception)]

    def delays(self) -> list[float]:
        """An event that never came counts as an endless delay; one that came first, as none."""
        return [
            max(0.0, self.heard[code][turn] - at) if turn < len(self.heard[code]) else float("inf")
            for answers in self.answered.values()
            for turn, (code, at) in enumerate(answers)
        ]


def measure() -> Iterator[Figure]:
    with serving() as product:
        floor = Floor(product, traffic.build(product, "D", DESKS // 2))
        luck = random.Random(1)
        for driver in floor.drivers:  # so that the trains are not all at the same step
            for _ in range(luck.randrange(15)):
                driver.step()
        asyncio.run(floor.run())
    delays = floor.delays()
    slow, faults = quantiles(delays, n=20)[-1], len(floor.errors) + delays.count(float("inf"))
    yield Figure(
        f"{DESKS} desks, {PER_SECOND} commands a second: answer to stream, 95th percentile",
        f"{slow * 1000:.0f} ms, {faults} errors",
        "under 500 ms, no errors",
        slow < 0.5 and not faults,
    )
