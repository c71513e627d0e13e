"""A connection that does not wait for ever on a frozen server.

TCP's time-outs miss a server that is stopped or stuck on its disk: its kernel still answers.
"""

import time
from contextlib import suppress
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.errors import ConnectionTimeout

T = TypeVar("T")
PATIENCE_SECONDS = 3


class WatchfulConnection(psycopg.Connection[Any]):
    """A slow statement may take as long as it needs, while the server still greets newcomers."""

    def wait(self, gen: PQGen[T], *args: Any, **options: Any) -> T:
        return super().wait(self._watched(gen), *args, **options)

    def _watched(self, steps: PQGen[T]) -> PQGen[T]:
        deadline = time.monotonic() + PATIENCE_SECONDS
        try:
            wanted = next(steps)
            while True:
                ready = yield wanted
                if not ready and time.monotonic() > deadline:
                    self._require_a_live_server()
                    deadline = time.monotonic() + PATIENCE_SECONDS
                wanted = steps.send(ready)
        except StopIteration as done:
            result: T = done.value
            return result

    def _require_a_live_server(self) -> None:
        with suppress(psycopg.OperationalError):  # a refusal is an answer too
            try:
                psycopg.connect(self.info.dsn, password=self.info.password).close()
            except ConnectionTimeout:
                self.pgconn.finish()
        if self.closed:
            raise psycopg.OperationalError("the database server has stopped answering")
