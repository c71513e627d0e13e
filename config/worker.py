"""The Celery worker and beat, apart or in one process."""

import os
import signal
import threading
import warnings

from celery import signals
from celery.beat import Service
from celery.exceptions import SecurityWarning

from config import environment
from config.celery import app
from config.tasks import mark_alive

THREADS = 4


@signals.setup_logging.connect
def _keep_json_logs(**_: object) -> None:
    """Celery leaves logging alone once this signal has a receiver."""


@signals.worker_ready.connect
def _worker_started(**_: object) -> None:
    mark_alive("worker")


@signals.beat_init.connect
def _beat_started(**_: object) -> None:
    mark_alive("beat")
    signals.after_task_publish.connect(_heartbeat_sent, sender="config.tasks.heartbeat")


def _heartbeat_sent(**_: object) -> None:
    mark_alive("beat")


def run_worker(*, with_beat: bool) -> None:
    # Its warning about root concerns pickled messages; only JSON is accepted here.
    warnings.simplefilter("ignore", SecurityWarning)
    if with_beat:
        signals.worker_ready.connect(_start_beat_thread)
    pool = ["--pool=threads", f"--concurrency={THREADS}"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.start(["--quiet", "--skip-checks", "worker", *pool, *alone])


def run_beat() -> None:
    app.start(["--quiet", "--skip-checks", "beat", f"--schedule={_schedule_file()}"])


def _schedule_file() -> str:
    return str(environment.make_data_dir() / "beat-schedule")


def _start_beat_thread(**_: object) -> None:
    """Celery's own `--beat` would fork a second copy of the process."""
    threading.Thread(target=_beat_or_exit, name="beat", daemon=True).start()


def _beat_or_exit() -> None:
    try:
        Service(app, schedule_filename=_schedule_file(), max_interval=5).start()
    finally:
        os.kill(os.getpid(), signal.SIGTERM)  # the supervisor starts both again
