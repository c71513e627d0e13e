"""The supervisor behind `serve` and `demo`. It never imports Django, and so stays small."""

import fcntl
import logging
import os
import signal
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from config import environment
from config.children import Child, spawn
from config.environment import StartError
from config.listener import allow_host, base_url, listen
from config.logs import log_to_stderr
from config.postgres import ClusterLostError, EmbeddedPostgres

WATCH_SECONDS = 0.2
RETRY_SECONDS = 2
STOP_SECONDS = 8

log = logging.getLogger(__name__)


class Supervisor:
    def __init__(self) -> None:
        self._data = environment.make_data_dir()
        outside = environment.outside_service("DATABASE_URL")
        self._postgres = None if outside else EmbeddedPostgres(self._data)
        self._web_workers = environment.number("PEREGON_WEB_WORKERS")
        self._stopping = False

    def run(self, host: str, port: int) -> None:
        log_to_stderr()
        self._stop_on_signals()
        allow_host(host)
        with ExitStack() as stack:
            stack.enter_context(_only_server_of(self._data))
            listener = stack.enter_context(listen(host, port))
            url = base_url(host, listener.getsockname()[1])
            if self._postgres:
                stack.enter_context(self._postgres.running())
            self._migrate(url)
            if not self._stopping:
                print(f"Peregon is at {url} (data in {self._data}; Ctrl-C stops it)", flush=True)
                self._supervise(self._children(listener))

    def _stop_on_signals(self) -> None:
        def stop(*_: object) -> None:
            self._stopping = True

        signal.signal(signal.SIGTERM, stop)
        signal.signal(signal.SIGINT, stop)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(signal.SIGHUP, stop)

    def _migrate(self, url: str) -> None:
        with spawn("migrate", "--url", url) as process:
            while process.poll() is None and not self._stopping:
                time.sleep(0.05)
            process.kill()  # an unfinished migration is rolled back
        if process.returncode and not self._stopping:
            raise StartError("the database could not be prepared; the cause is above")

    def _children(self, listener: socket.socket) -> list[Child]:
        fd = listener.fileno()
        children = [Child("web", "--fd", str(fd), fds=(fd,)) for _ in range(self._web_workers)]
        children.append(Child("worker", "--beat"))
        if environment.is_demo():
            children.append(Child("neighbours"))
        return children

    def _supervise(self, children: list[Child]) -> None:
        try:
            while not self._stopping:
                for child in children:
                    child.keep_running()
                self._keep_postgres_running()
                time.sleep(WATCH_SECONDS)
        finally:
            for child in children:
                child.ask_to_stop()
            deadline = time.monotonic() + STOP_SECONDS
            for child in children:
                child.wait_or_kill(deadline)

    def _keep_postgres_running(self) -> None:
        if self._postgres is None or self._postgres.postmaster() is not None:
            return
        log.error("PostgreSQL has ended; starting it again")
        try:
            self._postgres.start_again()
        except ClusterLostError:
            raise
        except (StartError, OSError) as error:
            log.error("%s", error)
            time.sleep(RETRY_SECONDS)


@contextmanager
def _only_server_of(data: Path) -> Iterator[None]:
    with (data / "serve.lock").open("a+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            raise StartError(f"{data} is already being served, by process {lock.read()}") from None
        lock.truncate(0)
        lock.write(str(os.getpid()))
        lock.flush()
        yield
