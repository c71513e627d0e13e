"""The shipper's two threads. They live in the worker, but need neither the broker nor its pool."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection

from journals.operations.shipping.shipper import Shipper

PAUSE_SECONDS, RETRY_SECONDS = 1, 3
LONGEST_PAUSE_SECONDS = 600
LAST_LINE_SECONDS = 3


@contextmanager
def shipping(folder: Path) -> Iterator[None]:
    """Daemon threads: a mount that hangs must not keep the process from ending."""
    shipper, stopping = Shipper(folder), threading.Event()
    tail, base = (
        threading.Thread(target=loop, args=[shipper, stopping], name=name, daemon=True)
        for name, loop in (("second-copy-tail", _ship), ("second-copy-base", _keep_base))
    )
    tail.start()
    base.start()
    try:
        yield
    finally:
        stopping.set()
        tail.join(LAST_LINE_SECONDS)


def _ship(shipper: Shipper, stopping: threading.Event) -> None:
    while not stopping.is_set():
        pause = PAUSE_SECONDS if shipper.ship() else RETRY_SECONDS
        connection.close()  # outside a task, nothing else returns it to the pool
        stopping.wait(pause)
    shipper.ship()


def _keep_base(shipper: Shipper, stopping: threading.Event) -> None:
    """An attempt that fails may have cost a whole backup, so the next one waits longer."""
    pause = PAUSE_SECONDS
    while not stopping.wait(pause):
        pause = PAUSE_SECONDS if shipper.keep_base() else min(2 * pause, LONGEST_PAUSE_SECONDS)
        connection.close()
