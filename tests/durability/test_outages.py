"""When the database cannot take an entry the answer is 503, and afterwards work goes on."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psutil
import psycopg
import pytest

from config.processes import send
from tests.durability import disks
from tests.durability.kills import await_traffic
from tests.durability.traffic import Traffic
from tests.support.api import Railway, admin_of
from tests.support.server import Server
from tests.support.waiting import wait_for


@pytest.fixture(scope="module")
def victim():
    server = Server(env={"PEREGON_METRICS_TOKEN": "scraper"})
    with closing(server), disks.small_filesystem(server.data):
        try:
            yield server.start()
        finally:
            server.stop()


def full_disk(server):
    return disks.filled(server) if server.data.is_mount() else disks.size_limited(server)


@contextmanager
def crash_on_a_full_disk(server):
    with full_disk(server):
        for pid in server.pids("postgres"):
            send(psutil.Process(pid), signal.SIGKILL)
        yield


@contextmanager
def signalled(processes, number, undo):
    try:
        for process in processes:
            send(process, number)
        yield
    finally:
        for process in processes:
            send(process, undo)


def frozen_database(server):
    postmaster = psutil.Process(*server.pids("postgres"))
    return signalled([postmaster, *postmaster.children()], signal.SIGSTOP, signal.SIGCONT)


@contextmanager
def unreachable_database(server):
    with signalled([psutil.Process(server.process.pid)], signal.SIGSTOP, signal.SIGCONT):
        send(psutil.Process(*server.pids("postgres")), signal.SIGQUIT)
        yield


@contextmanager
def locked_ledger(server):
    with psycopg.connect(server.database_url) as other:
        other.execute("SELECT * FROM ledger_head FOR UPDATE")
        yield


@pytest.mark.parametrize(
    "outage",
    [
        full_disk,
        crash_on_a_full_disk,
        disks.size_limited,
        frozen_database,
        unreachable_database,
        locked_ledger,
    ],
)
def test_an_outage_is_a_503_and_costs_no_entry(victim, outage):
    """The clients fail the test on any answer but success or 503."""
    with Traffic(victim, clients=2) as traffic:
        await_traffic(traffic)
        with outage(victim):
            wait_for(lambda: traffic.answered() and "unavailable" in traffic.troubles, "a 503")
        await_traffic(traffic)
    assert traffic.faults() == {}
    assert "no answer" not in traffic.retries()


def test_the_clients_would_notice_a_lost_a_doubled_or_a_misnumbered_entry(victim):
    with Traffic(victim, clients=1) as traffic:
        await_traffic(traffic)
    spoil = "UPDATE telephonograms_telephonogram SET id = 'stray', number = 999 WHERE id = %s"
    victim.sql(spoil, [traffic.answers[0][1]["id"]])
    assert traffic.faults().keys() == {"lost", "doubled", "misnumbered"}
    victim.manage("rebuild")
    assert traffic.faults() == {}


def test_desks_are_told_in_words_and_metrics_still_answer(victim):
    desk = Railway(admin_of(victim)).staffed().a
    cookie = {"Accept": "text/html", "Cookie": f"sessionid={'a' * 32}"}
    with unreachable_database(victim), ThreadPoolExecutor() as pool:
        wait_for(lambda: not victim.pids("postgres"), "PostgreSQL to stop")
        page = pool.submit(victim.request, "GET", "/status", None, cookie)
        scraped = pool.submit(
            victim.request, "GET", "/metrics", None, {"Authorization": "Bearer scraper"}
        )
        status, headers, body = desk.api.raw("POST", f"/stations/{desk.code}/notes", {"text": "А"})
    assert (status, headers["Retry-After"]) == (503, "3")
    assert "бумажные журналы" in json.loads(body)["detail"]
    assert page.result().status == 503
    assert b"peregon_database_up 0.0" in scraped.result().body
    victim.wait_until_healthy()
    assert "Verified" in victim.manage("verify").stdout
