"""Clients that work trains over lines of their own, and remember every answer they were given."""

import http.client
import json
import threading
import time
import uuid
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field

from tests.support.api import Api, Failed, Railway, admin_of

GIVE_UP_SECONDS = 150
TABLES = {
    "telephonograms": "telephonograms_telephonogram",
    "permits": "permits_permit",
    "movements": "movements_movement",
}


@dataclass(frozen=True)
class Stubborn(Api):
    """Repeats a command under one key until it is answered. Only 503 or silence is retried."""

    answers: list = field(default_factory=list)
    troubles: list = field(default_factory=list)

    def post(self, path, /, **body):
        headers = {"Idempotency-Key": uuid.uuid4().hex}
        deadline = time.monotonic() + GIVE_UP_SECONDS
        while time.monotonic() < deadline:
            try:
                status, sent, content = self.raw("POST", path, body, headers)
            except (OSError, http.client.HTTPException):
                self.troubles.append("no answer")
            else:
                if status < 300:
                    self.troubles.extend(["replayed"] * ("Idempotent-Replayed" in sent))
                    self.answers.append((path, json.loads(content)))
                    return self.answers[-1][1]
                if status != 503:
                    raise Failed(status, {"path": path, "body": content.decode()[:500]})
                self.troubles.append(json.loads(content)["code"])
            time.sleep(0.1)
        raise TimeoutError(f"{path} was not answered in {GIVE_UP_SECONDS} s")


class Traffic:
    """`with Traffic(server) as traffic:` runs trains until the block ends."""

    def __init__(self, server, clients=4):
        self.server, self.answers, self.troubles = server, [], []
        self.lines = [self._line() for _ in range(clients)]
        self._stopping, self._going = threading.Event(), threading.Event()
        self._going.set()

    def _line(self):
        line = Railway(admin_of(self.server)).staffed()
        for key in "ab":
            line._people[key] = Stubborn(
                self.server, line.person(key).token, self.answers, self.troubles
            )
        return line

    def __enter__(self):
        self._pool = ThreadPoolExecutor(len(self.lines))
        self._running = [self._pool.submit(self._work, line) for line in self.lines]
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._pool.shutdown()
        for client in self._running:
            client.result()

    def _work(self, line):
        trains = 0
        while self._going.wait() and not self._stopping.is_set():
            train = 2001 + 2 * (trains % 499)
            line.agree(train)
            line.send_off(train)
            line.take_in(train)
            trains += 1

    @contextmanager
    def resting(self):
        """No new train is begun meanwhile."""
        self._going.clear()
        try:
            yield
        finally:
            self._going.set()

    def answered(self):
        """How many commands have been acknowledged. A client's failure is raised here."""
        for client in self._running:
            if client.done():
                client.result()
        return len(self.answers)

    def faults(self):
        """Judged from the clients' own notes and plain SQL, not by the product's checks."""
        found = {"lost": [], "doubled": [], "misnumbered": self._misnumbered()}
        stations = [line.code(key) for line in self.lines for key in "ab"]
        for kind, table in TABLES.items():
            told = {a["id"]: a for path, a in self.answers if path.split("/")[3] == kind}
            query = f"SELECT id, to_jsonb(t) FROM {table} t WHERE station = ANY(%s)"
            stored = dict(self.server.sql(query, [stations]))
            found["lost"] += [key for key in told if not is_kept(told[key], stored.get(key))]
            found["doubled"] += sorted(stored.keys() - told.keys())
        return {name: items for name, items in found.items() if items}

    def _misnumbered(self):
        series = defaultdict(list)
        query = """
            SELECT concat_ws(' ', sender, section, (at AT TIME ZONE 'Europe/Moscow')::date), number
            FROM telephonograms_telephonogram
            UNION ALL SELECT 'ledger', seq FROM ledger_entry
            ORDER BY 2
        """
        for name, number in self.server.sql(query):
            series[name].append(number)
        return [name for name, seen in series.items() if seen != list(range(1, len(seen) + 1))]

    def retries(self):
        return dict(Counter(self.troubles))


def is_kept(answer, row):
    if row is None or row["train"] != answer["train"] or row.get("number") != answer.get("number"):
        return False
    return answer.get("status") != "confirmed" or row["status"] == "confirmed"
