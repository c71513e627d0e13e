"""How much and how often one client may send."""

import math
import threading
import time
from http import HTTPStatus

from django.conf import settings
from rest_framework.exceptions import Throttled

from journals.api.problems import ProblemError

COMMAND_BYTES = 64 * 1024
BURST_SECONDS = 30
_MOST_CLIENTS = 10_000


def require_size(body: bytes, limit: int) -> None:
    if len(body) > limit:
        detail = f"Тело этого запроса — не больше {limit // 1024} КБ. Сократите его."
        raise ProblemError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too_large", detail)


class Pace:
    """A leaky bucket for each client, in this process's memory so that it costs no query."""

    def __init__(self) -> None:
        self._empty_at: dict[str, float] = {}
        self._lock = threading.Lock()

    def wait(self, client: str, rate: float, now: float) -> float:
        """Count a request and return 0, or return the seconds until one would be let in."""
        with self._lock:
            empty_at = max(self._empty_at.pop(client, now), now)
            wait = max(0, empty_at - now + 1 / rate - BURST_SECONDS)
            self._empty_at[client] = empty_at if wait else empty_at + 1 / rate
            if len(self._empty_at) > _MOST_CLIENTS:
                del self._empty_at[next(iter(self._empty_at))]  # the longest silent
        return wait


_pace = Pace()


def require_pace(client: str) -> None:
    if wait := _pace.wait(client, settings.RATE_LIMIT, time.monotonic()):
        error = Throttled(detail=f"Слишком много запросов. Повторите через {math.ceil(wait)} с.")
        error.wait = math.ceil(wait)  # type: ignore[attr-defined]
        raise error
