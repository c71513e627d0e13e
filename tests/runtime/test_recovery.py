"""Whatever is killed comes back with no manual step. The data path is long and awkward."""

import os
import signal

import pytest

from config.processes import is_alive
from tests.runtime.chores import worker_clears_an_expired_session
from tests.support.server import Server
from tests.support.waiting import wait_for

AWKWARD_PATH = "журналы станции, 2026/" + "long-" * 25


@pytest.fixture(scope="module")
def victim():
    with Server(data=AWKWARD_PATH, env={"LANG": "C"}) as server:
        server.sql("CREATE TABLE kept AS SELECT 'запись' AS text")
        yield server


def assert_data_is_kept(server):
    assert server.sql("SELECT text FROM kept") == [("запись",)]


def kill_and_await_successor(server, role):
    [killed] = server.pids(role)
    os.kill(killed, signal.SIGKILL)
    wait_for(lambda: set(server.pids(role)) - {killed}, f"a new {role} process")
    server.wait_until_healthy()


def test_killed_web_process_and_worker_are_replaced(victim):
    kill_and_await_successor(victim, "worker")
    kill_and_await_successor(victim, "web")
    assert worker_clears_an_expired_session(victim)


def test_killed_postgres_is_restarted_and_everything_reconnects(victim):
    web = victim.pids("web")
    kill_and_await_successor(victim, "postgres")
    assert [victim.request("GET", "/healthz").status for _ in range(10)] == [200] * 10
    assert victim.pids("web") == web
    assert_data_is_kept(victim)
    assert worker_clears_an_expired_session(victim)


def test_database_that_is_down_is_a_503_for_clients_and_people(victim):
    victim.process.send_signal(signal.SIGSTOP)
    try:
        [postmaster] = victim.pids("postgres")
        os.kill(postmaster, signal.SIGINT)
        wait_for(lambda: not victim.pids("postgres"), "PostgreSQL to stop")
        problem = victim.request("GET", "/healthz")
        page = victim.request("GET", "/healthz", headers={"Accept": "text/html"})
    finally:
        victim.process.send_signal(signal.SIGCONT)
    assert (problem.status, problem.headers["Content-Type"]) == (503, "application/problem+json")
    assert page.status == 503
    assert "Журнал недоступен" in page.body.decode()
    victim.wait_until_healthy()


def test_it_starts_after_a_power_cut_even_if_a_stranger_has_the_old_pid(victim):
    key = (victim.data / "secret_key").read_text()
    victim.kill()
    pid_file = victim.data / "postgres" / "postmaster.pid"
    pid_file.write_text(f"{os.getpid()}\n" + pid_file.read_text().partition("\n")[2])
    victim.start()
    assert_data_is_kept(victim)
    assert (victim.data / "secret_key").read_text() == key


def test_after_a_killed_supervisor_the_next_one_takes_over_and_stops_everything(victim):
    first = victim.processes()
    victim.process.kill()
    victim.process.wait()
    victim.start()
    assert_data_is_kept(victim)
    second = victim.processes()
    assert victim.stop() == 0
    assert [process for process in first + second if is_alive(process)] == []
