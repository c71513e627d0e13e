"""Counting requests. Each web process counts in memory and adds its share to one file.

prometheus_client's own way to do this maps files into memory, and a process that touches such a
file on a full disk is killed by SIGBUS.
"""

import atexit
import threading
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from django.http import HttpRequest, HttpResponseBase

from journals.operations import records

RECORD = "requests.json"
SHARE_SECONDS = 2
BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, float("inf"))
METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"})
Handler = Callable[[HttpRequest], HttpResponseBase]


class Kind(NamedTuple):
    route: str
    method: str
    status: int
    bucket: int


class Total(NamedTuple):
    kind: Kind
    requests: int
    microseconds: int


_lock = threading.Lock()
_requests: Counter[Kind] = Counter()
_microseconds: Counter[Kind] = Counter()


def count_requests(get_response: Handler) -> Handler:
    """Labels come from our own routes only, so that no client can multiply them."""

    def counted(request: HttpRequest) -> HttpResponseBase:
        started = time.perf_counter()
        response = get_response(request)
        seconds, match = time.perf_counter() - started, request.resolver_match
        kind = Kind(
            f"/{match.route}" if match else "other",
            request.method if request.method in METHODS else "other",
            response.status_code,
            bisect_left(BUCKETS, seconds),
        )
        with _lock:
            _requests[kind] += 1
            _microseconds[kind] += round(seconds * 1e6)
        return response

    return counted


def totals() -> list[Total]:
    return records.load_if_sound(RECORD, list[Total]) or []


def share() -> None:
    """On a full disk the counts stay in memory for the next attempt."""
    with suppress(OSError), records.locked(RECORD):
        with _lock:
            mine, my_time = _requests.copy(), _microseconds.copy()
        if not mine:
            return
        known = totals()
        requests = Counter({each.kind: each.requests for each in known}) + mine
        spent = Counter({each.kind: each.microseconds for each in known}) + my_time
        records.save(RECORD, [Total(kind, n, spent[kind]) for kind, n in requests.items()])
        with _lock:
            for kind in mine:
                _requests[kind] -= mine[kind]
                _microseconds[kind] -= my_time[kind]
                if not _requests[kind]:
                    del _requests[kind], _microseconds[kind]


def start_sharing() -> None:
    def share_for_ever() -> None:
        while True:
            time.sleep(SHARE_SECONDS)
            share()

    threading.Thread(target=share_for_ever, name="tally", daemon=True).start()
    atexit.register(share)
