"""How a child shows the supervisor that it still does its work: a byte down a pipe.

Unlike the age of a file, it depends on neither the clock nor the disk.
"""

import os
import time
from contextlib import suppress

VARIABLE = "PEREGON_PULSE_FD"
START_SECONDS = 120
LONGEST_STEP_SECONDS = 1


def send() -> None:
    """Does nothing in a process that has no supervisor."""
    if descriptor := os.environ.get(VARIABLE):
        with suppress(OSError):
            os.write(int(descriptor), b".")


class Pulse:
    """The supervisor's end."""

    def __init__(self, patience: float) -> None:
        self._reader, self.writer = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        self._patience = patience
        self.expect_start()

    def expect_start(self) -> None:
        self._was_felt()  # what the last process left behind
        self._seconds_left = max(self._patience, START_SECONDS)
        self._looked_at = time.monotonic()

    def has_stopped(self) -> bool:
        """Time in which the supervisor did not look, as in a paused machine, does not count."""
        now = time.monotonic()
        self._seconds_left -= min(now - self._looked_at, LONGEST_STEP_SECONDS)
        self._looked_at = now
        if self._was_felt():
            self._seconds_left = self._patience
        return self._seconds_left < 0

    def _was_felt(self) -> bool:
        try:
            return bool(os.read(self._reader, 2**16))
        except BlockingIOError:
            return False
