"""The Celery worker and beat, apart or in one process."""

import threading
import warnings
from contextlib import nullcontext

from celery import signals
from celery.exceptions import SecurityWarning
from django.conf import settings

from config import beat, pulse
from config.celery import app
from config.tasks import mark_alive
from journals.operations.shipping.threads import shipping

THREADS = 4


@signals.setup_logging.connect
def _keep_json_logs(**_: object) -> None:
    """Celery leaves logging alone once this signal has a receiver."""


@signals.worker_ready.connect
def _worker_started(**_: object) -> None:
    mark_alive("worker")


@signals.task_postrun.connect
def _task_ended(**_: object) -> None:
    """Beat sends a task every few seconds, so this vouches for it and for the broker too."""
    pulse.send()


def run_worker(*, with_beat: bool) -> None:
    # Its warning about root concerns pickled messages; only JSON is accepted here.
    warnings.simplefilter("ignore", SecurityWarning)
    if with_beat:
        signals.worker_ready.connect(_start_beat_thread)
    pool = ["--pool=threads", f"--concurrency={THREADS}"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    with shipping(settings.SECOND_COPY) if settings.SECOND_COPY else nullcontext():
        app.start(["--quiet", "--skip-checks", "worker", *pool, *alone])


def run_beat() -> None:
    beat.run()


def _start_beat_thread(**_: object) -> None:
    threading.Thread(target=beat.run, name="beat", daemon=True).start()
