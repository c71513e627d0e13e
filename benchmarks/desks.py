"""From a command's answer to the neighbour's stream, with many desks open."""

import asyncio
import random
import resource
import sys
import time
from collections import defaultdict
from collections.abc import Awaitable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from statistics import quantiles
from typing import Any

import psutil
import uvloop

from benchmarks import traffic
from benchmarks.figures import Figure
from benchmarks.open_desk import Connections, OpenDesk
from benchmarks.product import Product, serving

DESKS, PER_SECOND, SECONDS = 1000, 50, 90
AT_ONCE = 4  # requests, while setting up
# Every command of a routine train makes exactly one of these.
MARKS = ("telephonogram.", "permit.issued", "movement.recorded")


class Line:
    """Two desks, and the routine trains between them."""

    def __init__(self, pair: traffic.Pair, desks: dict[str, OpenDesk]) -> None:
        self.desks = {code: desks[code] for code in pair.stations}
        self._script, self._answer = traffic.trains(pair), None
        self._heard = defaultdict[str, list[float]](list)
        self._answered: list[tuple[str, float]] = []
        self.waits: list[float] = []

    async def step(self) -> OpenDesk:
        station, route, body = self._script.send(self._answer)
        self._answer = await self.desks[station].post(route, body)
        return self.desks[station]

    async def prepare(self, steps: int) -> None:
        for desk in self.desks.values():
            await desk.post("shifts", {})
        for _ in range(steps):
            await self.step()

    async def command(self) -> None:
        sent = time.perf_counter()
        desk = await self.step()
        [neighbour] = {*self.desks} - {desk.code}
        self._answered.append((neighbour, time.perf_counter()))
        self.waits.append(time.perf_counter() - sent)
        await desk.show_panel()

    def hear(self, code: str, kind: str) -> None:
        if kind.startswith(MARKS):
            self._heard[code].append(time.perf_counter())

    def delays(self) -> Iterator[float]:
        """An event that never came counts as an endless delay; one that came first, as none."""
        for turn, (code, at) in enumerate(self._answered):
            heard = self._heard[code]
            yield max(0.0, heard[turn] - at) if turn < len(heard) else float("inf")


async def _in_turns(work: Iterable[Awaitable[Any]]) -> None:
    async def take(rest: Iterator[Awaitable[Any]]) -> None:
        for each in rest:
            await each

    await asyncio.gather(*map(take, [iter(work)] * AT_ONCE))


async def _lines(product: Product, pairs: list[traffic.Pair]) -> list[Line]:
    codes, luck = [code for pair in pairs for code in pair.stations], random.Random(1)
    with ThreadPoolExecutor(AT_ONCE) as threads:
        cookies = threads.map(lambda code: product.browser(code).headers["Cookie"], codes)
        desks = {
            code: OpenDesk(code, Connections(product.port, own), luck.random())
            for code, own in zip(codes, cookies, strict=True)
        }
    lines = [Line(pair, desks) for pair in pairs]
    await _in_turns(line.prepare(luck.randrange(15)) for line in lines)  # each at another step
    # A cursor names a place in the ledger, so one desk's first fetches serve for all.
    first = desks[codes[0]]
    await asyncio.gather(first.show_journal(), first.fetch_record())
    for desk in desks.values():
        desk.journal_cursor, desk.record_cursor = first.journal_cursor, first.record_cursor
    return lines


def _processor_time(product: Product) -> float:
    seconds = 0.0
    for process in product.processes():
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:4])  # with that of the children that have ended
    return seconds


async def under_load(
    product: Product, pairs: list[traffic.Pair], per_second: float, seconds: float
) -> list[Figure]:
    lines, tasks = await _lines(product, pairs), []
    desks = [desk for line in lines for desk in line.desks.values()]

    async def join(line: Line, desk: OpenDesk) -> None:
        tasks.append(asyncio.create_task(desk.listen(partial(line.hear, desk.code))))
        await asyncio.wait_for(desk.joined.wait(), 60)

    await _in_turns(join(line, desk) for line in lines for desk in line.desks.values())
    tasks += [asyncio.create_task(desk.keep_up()) for desk in desks]
    spent, start, sent = _processor_time(product), time.perf_counter(), []
    for turn in range(int(per_second * seconds)):
        await asyncio.sleep(start + turn / per_second - time.perf_counter())
        sent.append(asyncio.create_task(lines[turn % len(lines)].command()))
    outcomes = await asyncio.gather(*sent, return_exceptions=True)
    spent = _processor_time(product) - spent
    await asyncio.sleep(3)
    for task in tasks:
        task.cancel()
    outcomes += await asyncio.gather(*tasks, return_exceptions=True)
    errors = [each for each in outcomes if isinstance(each, Exception)]
    for error in errors[:3]:
        print(repr(error), file=sys.stderr)

    delays = [delay for line in lines for delay in line.delays()]
    slow, faults = _slow(delays), len(errors) + delays.count(float("inf"))
    waits = _slow(wait for line in lines for wait in line.waits)
    lag = _slow(lag for desk in desks for lag in desk.record_lag)
    load = f"{len(desks):,} desks, {per_second:g} commands a second"
    return [
        Figure(
            f"{load}: answer to stream, 95th percentile",
            f"{slow * 1000:.0f} ms, {faults} errors",
            "under 500 ms, no errors",
            slow < 0.5 and not faults,
        ),
        Figure("Meanwhile, a command's answer, 95th percentile", f"{waits * 1000:.0f} ms"),
        Figure("Meanwhile, from an event to the last record, 95th percentile", f"{lag:.1f} s"),
        Figure(
            "The server's processor time for a command and all that the desks fetch",
            f"{spent / len(sent) * 1000:.0f} ms",
        ),
    ]


def _slow(times: Iterable[float]) -> float:
    return quantiles(times, n=20)[-1]


def measure() -> Iterator[Figure]:
    with serving() as product:
        # Only now, so that the server has to raise its own limit.
        _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
        pairs = traffic.build(product, "D", DESKS // 2, on_duty=False)
        yield from uvloop.run(under_load(product, pairs, PER_SECOND, SECONDS))
