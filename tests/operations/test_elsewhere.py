"""A backup of a busy embedded database, served by two web processes on the system's PostgreSQL."""

import http.client
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from copy import copy
from dataclasses import replace
from threading import Barrier
from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.durability.traffic import Traffic
from tests.support.api import Api, Failed, Railway, admin_of
from tests.support.server import Server
from tests.support.services import system_postgres, system_redis
from tests.support.waiting import free_port, wait_for

TOKEN = "for-the-scraper"


def web_process(host, stack):
    web = copy(host)
    web.port = free_port()
    command = [*host.program, "web", "--port", str(web.port)]
    web.process = stack.enter_context(subprocess.Popen(command, env=host.env))
    stack.callback(web.process.terminate)
    return web


@pytest.fixture(scope="module")
def site(server):
    with ExitStack() as stack:
        env = {
            "DATABASE_URL": stack.enter_context(system_postgres()),
            "CELERY_BROKER_URL": stack.enter_context(system_redis()),
            "PEREGON_METRICS_TOKEN": TOKEN,
        }
        host = stack.enter_context(closing(Server(env=env)))
        host.admin_password, source = server.admin_password, host.scratch / "busy.zip"
        with Traffic(server, clients=1) as traffic:
            wait_for(lambda: traffic.answered() > 20, "traffic")
            before = [answer["id"] for path, answer in traffic.answers if path.endswith("permits")]
            server.manage("backup", str(source))
        said = host.manage("restore", str(source)).stdout
        webs = [web_process(host, stack) for _ in range(2)]
        for web in webs:
            web.wait_until_healthy()
        yield SimpleNamespace(
            host=host, webs=webs, source=source, said=said, before=before, line=traffic.lines[0]
        )


def test_a_backup_taken_during_writes_restores_elsewhere_and_verifies(site):
    assert "Verified" in site.host.manage("verify").stdout
    restored = {key for (key,) in site.host.sql("SELECT id FROM permits_permit")}
    assert site.before
    assert restored >= set(site.before)
    [track] = admin_of(site.webs[0]).get(f"/sections/{site.line.ab}")["lines"]
    assert track["state"] == "unknown"
    assert "another secret key" in site.said


def test_a_database_that_is_being_served_is_not_restored_over(site):
    refused = site.host.manage("restore", str(site.source), check=False)
    assert (refused.returncode, "Stop Peregon first" in refused.stderr) == (1, True)


def test_a_backup_of_the_outside_database_restores_into_an_embedded_one(site):
    target = site.host.scratch / "back.zip"
    site.host.manage("backup", str(target))
    [(entries,)] = site.host.sql("SELECT count(*) FROM ledger_entry")
    with closing(Server()) as home:
        assert f"Restored {entries} ledger entries" in home.manage("restore", str(target)).stdout


def test_two_web_processes_share_live_updates(site):
    first, second = site.webs
    line = Railway(admin_of(first)).staffed()
    [(seq,)] = site.host.sql("SELECT seq FROM ledger_head")
    with closing(http.client.HTTPConnection("127.0.0.1", second.port, timeout=30)) as client:
        headers = {"Authorization": f"Bearer {line.b.api.token}"}
        client.request("GET", f"/api/v1/events/stream?after={seq}", headers=headers)
        stream = client.getresponse()
        for step in (lambda: line.a.phone("request", 2001), lambda: line.b.phone("consent", 2001)):
            sent = step()
            assert any(sent["id"].encode() in text for text in stream)


def test_two_web_processes_issue_one_warrant_of_two(site):
    for _ in range(5):
        desk = Railway(admin_of(site.webs[0]), section={"tracks": 2}).staffed().a
        start = Barrier(2)

        def attempt(web, train, desk=desk, start=start):
            start.wait()
            try:
                return replace(desk, api=Api(web, desk.api.token)).permit("DU-50", train)["status"]
            except Failed as refusal:
                return refusal.code

        with ThreadPoolExecutor(2) as pool:
            outcomes = sorted(pool.map(attempt, site.webs, (2001, 2003)))
        assert outcomes == ["issued", "line_reserved"]


def sample(web, name, **labels):
    text = web.request("GET", "/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).body
    samples = (
        s for family in text_string_to_metric_families(text.decode()) for s in family.samples
    )
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


def test_either_web_process_reports_the_requests_of_both(site):
    for web, count in zip(site.webs, (3, 4), strict=True):
        assert {web.request("GET", "/status").status for _ in range(count)} == {302}
    for web in site.webs:
        wait_for(
            lambda web=web: sample(web, "peregon_requests_total", route="/status") == 7,
            "the other process's share",
        )
        assert sample(web, "peregon_request_seconds_count", route="/status") == 7
    [(seq,)] = site.host.sql("SELECT seq FROM ledger_head")
    assert sample(web, "peregon_ledger_entries") == seq
