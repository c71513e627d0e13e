"""Deletes the data folder under traffic, and restores from the second place alone.

python -m tests.durability.loss --rounds 10
"""

import http.client
import os
import random
import shutil
import signal
import statistics
import threading
import time
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field

from config.processes import is_alive, send
from tests.durability.traffic import TABLES, is_kept
from tests.support.api import Api, Failed, Railway, admin_of
from tests.support.server import Server
from tests.support.waiting import wait_for

METRICS_TOKEN = "for the second copy"
BEAT_SECONDS = 0.25


@dataclass(frozen=True)
class Noting(Api):
    """Notes when each command was acknowledged."""

    answers: list = field(default_factory=list)

    def post(self, path, /, **body):
        answer = super().post(path, key=os.urandom(8).hex(), **body)
        self.answers.append((time.monotonic(), path.split("/")[3], answer))
        return answer


@dataclass
class Disaster:
    lines: list
    answers: list = field(default_factory=list)
    beats: list = field(default_factory=list)

    @property
    def ended(self):
        return max(at for at, _, _ in self.answers)

    def lost(self, server):
        """When each command that the restored server lacks had been acknowledged."""
        query = "SELECT id, to_jsonb(t) FROM {} t"
        rows = {kind: dict(server.sql(query.format(table))) for kind, table in TABLES.items()}
        return [at for at, kind, a in self.answers if not is_kept(a, rows[kind].get(a["id"]))]

    def seconds_lost(self, server):
        """By the clock, and without the time in which this machine could not work either."""
        since = min(self.lost(server), default=self.ended)
        return self.ended - since, BEAT_SECONDS * sum(since < at < self.ended for at in self.beats)


@contextmanager
def second_copy_server(**variables):
    """Not started yet."""
    with closing(Server(env={"PEREGON_METRICS_TOKEN": METRICS_TOKEN, **variables})) as server:
        server.second = server.scratch / "second"
        server.second.mkdir()
        server.env["PEREGON_SECOND_COPY"] = str(server.second)
        yield server


def metric(server, name):
    text = server.request("GET", "/metrics", None, {"Authorization": f"Bearer {METRICS_TOKEN}"})
    [line] = [x for x in text.body.decode().splitlines() if x.startswith(f"peregon_{name} ")]
    return float(line.split()[1])


def wait_until_shipped(server):
    wait_for(
        lambda: time.sleep(0.3) or not metric(server, "second_copy_backlog_entries"),
        "the second copy",
        seconds=120,
    )


def lose_the_machine(server, clients, seconds, pause=0.0, kill=False):
    """The line, its people and their tokens are all made after the base backup.

    Unless it is killed too, the server is left to find out, and the clients work until it does.
    """
    wait_until_shipped(server)
    disaster = Disaster([Railway(admin_of(server)).staffed() for _ in range(clients)])
    wait_until_shipped(server)
    with under_traffic(server, disaster, seconds, pause):
        everything = server.processes()
        shutil.rmtree(server.data, ignore_errors=True)
        if kill:
            for process in everything:
                send(process, signal.SIGKILL)
    wait_for(lambda: not any(map(is_alive, everything)), "the server to end")
    server.process.wait()
    shutil.rmtree(server.data, ignore_errors=True)
    return disaster


@contextmanager
def under_traffic(server, disaster, seconds, pause=0.0):
    """The block runs after `seconds` of traffic, and must break the server: that ends it."""
    doomed = threading.Event()
    with ThreadPoolExecutor(len(disaster.lines) + 1) as pool:
        running = [pool.submit(_work, line, disaster, doomed, pause) for line in disaster.lines]
        running.append(pool.submit(_beat, server, disaster.beats, doomed))
        try:
            wait_for(
                lambda: (
                    any(each.done() for each in running)
                    or (len(disaster.beats) * BEAT_SECONDS > seconds and disaster.answers)
                ),
                "the traffic",
                seconds=300,
            )
        finally:
            doomed.set()
        yield
        for each in running:
            each.result()


def _work(line, disaster, doomed, pause):
    for key in "ab":
        line._people[key] = Noting(line.admin.server, line.person(key).token, disaster.answers)
    try:
        for train in range(2001, 2999, 2):
            for step in (line.agree, line.send_off, line.take_in):
                step(train)
                time.sleep(pause)
    except (OSError, http.client.HTTPException, Failed):
        if not doomed.is_set():
            raise


def _beat(server, beats, doomed):
    """A clock that waits for the database and the disk, as the shipper must."""
    with (server.scratch / "beats").open("wb", buffering=0) as file, suppress(Exception):
        while not doomed.wait(BEAT_SECONDS):
            server.sql("SELECT 1")
            file.write(b".")
            os.fsync(file)
            beats.append(time.monotonic())


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--clients", type=int, default=2)
    options, losses = parser.parse_args(), []
    with second_copy_server() as server:
        server.start()
        for turn in range(options.rounds):
            seconds, kill = random.uniform(2, 4), bool(turn % 2)
            disaster = lose_the_machine(server, options.clients, seconds, kill=kill)
            server.manage("restore", server.second)
            server.start().manage("verify")
            assert {line.line()["state"] for line in disaster.lines} == {"unknown"}
            losses.append(disaster.seconds_lost(server)[0])
            counts = f"{len(disaster.lost(server))} of {len(disaster.answers)} commands"
            print(
                f"{'killed' if kill else 'left running'}: lost {losses[-1]:.2f} s, {counts}",
                flush=True,
            )
    print(f"median {statistics.median(losses):.2f} s, longest {max(losses):.2f} s")


if __name__ == "__main__":
    main()
