"""Background work goes on through a crash of the database, a moved clock and a stuck process."""

import os
import signal
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from config import pulse
from tests.runtime.chores import EAGER_BACKUPS, last_night, nightly_backup_is_taken
from tests.support.server import Server
from tests.support.waiting import wait_for


@pytest.fixture(scope="module")
def victim():
    """It starts over the emptied schedule file of Celery's own beat."""
    with closing(Server(env=EAGER_BACKUPS)) as server:
        clock = server.scratch / "clock"
        clock.write_text("0")
        moved_clock = Path(__file__).with_name("moved_clock")
        server.env |= {"CLOCK_FILE": str(clock), "PYTHONPATH": str(moved_clock)}
        server.data.mkdir(mode=0o755)
        for name in (".peregon", "beat-schedule", "beat-schedule.dat", "beat-schedule.dir"):
            (server.data / name).touch()
        yield server.start()


def test_work_resumes_after_a_crash_of_postgres_that_beat_ran_into(victim):
    nightly_backup_is_taken(victim)
    worker = victim.pids("worker")
    victim.process.send_signal(signal.SIGSTOP)
    try:
        os.kill(*victim.pids("postgres"), signal.SIGKILL)
        wait_for(lambda: "beat cannot reach the broker" in victim.log(), "beat to fail")
    finally:
        victim.process.send_signal(signal.SIGCONT)
    victim.wait_until_healthy()
    nightly_backup_is_taken(victim)
    assert victim.pids("worker") == worker


def test_clock_set_ahead_and_back_stops_nothing(victim):
    def hours_ahead():
        nightly_backup_is_taken(victim)
        taken = datetime.fromisoformat(last_night(victim)["at"])
        return round((taken - datetime.now(UTC)) / timedelta(hours=1))

    worker = victim.pids("worker")
    for hours in (3, 0):
        (victim.scratch / "clock").write_text(str(hours))
        wait_for(lambda hours=hours: hours_ahead() == hours, f"a backup at +{hours} h")
    assert victim.pids("worker") == worker


def test_stuck_children_are_replaced():
    with Server(env=EAGER_BACKUPS | {"PEREGON_STUCK_AFTER": "8"}) as server:
        nightly_backup_is_taken(server)
        stuck = {*server.pids("web"), *server.pids("worker")}
        for pid in stuck:
            os.kill(pid, signal.SIGSTOP)
        wait_for(lambda: stuck.isdisjoint(each.pid for each in server.processes()), "the kills")
        server.wait_until_healthy()
        nightly_backup_is_taken(server)
        assert "web is stuck" in server.log()
        assert "worker is stuck" in server.log()


def test_only_silence_that_was_watched_counts(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(pulse, "time", clock)
    watch = pulse.Pulse(patience=3)
    monkeypatch.setenv(pulse.VARIABLE, str(watch.writer))

    def after(seconds):
        clock.now += seconds
        return watch.has_stopped()

    assert not any(after(1) for _ in range(60))  # it is still starting
    for _ in range(200):
        pulse.send()
        assert not after(1)
    assert [after(3600), after(1), after(1), after(1)] == [False, False, False, True]
