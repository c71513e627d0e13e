"""A child process that is started again whenever it dies or is stuck."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time

from config import environment, pulse

# The exit status by which a child says that it is not needed.
NOTHING_TO_DO = 78
STEADY_SECONDS = 10
LONGEST_PAUSE_SECONDS = 5
PR_SET_PDEATHSIG = 1

log = logging.getLogger(__name__)


def spawn(*arguments: str, fds: tuple[int, ...] = (), **variables: str) -> subprocess.Popen[bytes]:
    """Run a `peregon` command that cannot outlive this process."""
    libc, parent = ctypes.CDLL(None), os.getpid()

    def die_with_parent() -> None:
        libc.prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)

    # -P: a `config` folder in the working directory must not shadow the installed package.
    manage = str(environment.PACKAGE_ROOT / "manage.py")
    program = [manage] if environment.IN_CHECKOUT else ["-P", "-m", "config.cli"]
    return subprocess.Popen(
        [sys.executable, *program, *arguments],
        stdin=subprocess.DEVNULL,
        env={"MALLOC_ARENA_MAX": "2", "PYTHONUNBUFFERED": "1", **os.environ, **variables},
        pass_fds=fds,
        start_new_session=True,  # Ctrl-C reaches the supervisor alone, which stops things in order
        preexec_fn=die_with_parent,  # noqa: PLW1509 - the supervisor has no threads
    )


class Child:
    def __init__(self, *arguments: str, fds: tuple[int, ...] = ()) -> None:
        self._arguments = arguments
        self._fds = fds
        self._process: subprocess.Popen[bytes] | None = None
        self._start_at = 0.0
        self._pause = 0.0
        self._pulse = pulse.Pulse(environment.number("PEREGON_STUCK_AFTER"))

    def keep_running(self) -> None:
        now = time.monotonic()
        if self._process is None:
            if now >= self._start_at:
                self._process, self._start_at = self._spawn(), now
        elif (status := self._process.poll()) is None:
            if self._pulse.has_stopped():
                log.error("%s is stuck and is killed", self._arguments[0])
                self._process.kill()
        elif status != NOTHING_TO_DO:
            log.error("%s ended with status %s; starting it again", self._arguments[0], status)
            failing = status != -signal.SIGKILL and now - self._start_at < STEADY_SECONDS
            self._pause = min(self._pause + 1, LONGEST_PAUSE_SECONDS) if failing else 0
            self._process, self._start_at = None, now + self._pause

    def _spawn(self) -> subprocess.Popen[bytes]:
        self._pulse.expect_start()
        writer = self._pulse.writer
        return spawn(*self._arguments, fds=(*self._fds, writer), **{pulse.VARIABLE: str(writer)})

    def ask_to_stop(self) -> None:
        if self._process is not None:
            self._process.terminate()

    def wait_or_kill(self, deadline: float) -> None:
        if self._process is None:
            return
        try:
            self._process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            log.warning("%s did not stop in time and is killed", self._arguments[0])
            self._process.kill()
            self._process.wait()
