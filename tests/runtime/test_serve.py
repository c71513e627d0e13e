"""A running server, as its operator and its clients see it."""

import json
import socket
import stat
import time

from django.conf import settings

from config.postgres import EmbeddedPostgres
from tests.runtime.chores import send_task, worker_clears_an_expired_session
from tests.support.server import Server
from tests.support.waiting import free_port, wait_for


def test_it_runs_two_web_processes_a_worker_and_postgres(server):
    assert json.loads(server.request("GET", "/healthz").body) == {"status": "ok"}
    assert [len(server.pids(role)) for role in ("web", "worker", "postgres")] == [2, 1, 1]
    assert server.url in server.log()


def test_data_folder_and_secret_key_are_private(server):
    key = server.data / "secret_key"
    assert [stat.S_IMODE(path.stat().st_mode) for path in (server.data, key)] == [0o700, 0o600]
    assert len(key.read_text()) >= 50
    assert key.read_text() != settings.SECRET_KEY


def test_worker_runs_tasks_and_delivered_messages_are_purged(server):
    assert worker_clears_an_expired_session(server)
    delivered = "SELECT id FROM kombu_message WHERE NOT visible"
    before = set(server.sql(delivered))
    assert before
    send_task(server, "purge_broker")
    wait_for(lambda: before.isdisjoint(server.sql(delivered)), "the purge")


def test_second_server_on_the_same_data_is_refused(server):
    second = server.manage("serve", "--port", str(free_port()), check=False)
    assert second.returncode == 1
    assert f"already being served, by process {server.process.pid}" in second.stderr
    assert server.is_healthy()


def test_busy_port_is_refused_before_a_database_is_made(server):
    other = Server()
    try:
        refused = other.manage("serve", "--port", str(server.port), check=False)
        assert refused.returncode == 1
        assert f"port {server.port} is busy" in refused.stderr
        assert not EmbeddedPostgres(other.data).cluster.exists()
    finally:
        other.close()


def test_declared_oversize_is_refused_before_the_body_is_sent(server):
    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as client:
        client.sendall(b"POST /healthz HTTP/1.1\r\nHost: localhost\r\n")
        client.sendall(b"Content-Length: 99999999999\r\n\r\n")
        assert client.recv(100).startswith(b"HTTP/1.1 413")


def test_oversize_body_gets_a_problem_whether_chunked_or_not(server):
    body = b"x" * (settings.MAX_REQUEST_BYTES + 1)
    for sent in (body, iter([body])):
        answer = server.request("POST", "/healthz", sent)
        assert (answer.status, answer.headers["Content-Type"]) == (413, "application/problem+json")
        assert json.loads(answer.body)["code"] == "too_large"


def test_unknown_host_is_refused_with_or_without_a_token(server):
    host = {"Host": "elsewhere.example"}
    assert server.request("GET", "/healthz", headers=host).status == 400
    token = host | {"Authorization": "Bearer x"}
    assert server.request("GET", "/api/v1/sections", headers=token).status == 400


def test_static_files_are_served_without_being_collected(server):
    answer = server.request("GET", "/static/peregon/desk.js")
    assert (answer.status, answer.headers.get_content_type()) == (200, "text/javascript")


def test_scheduler_runs_inside_the_worker(server):
    mark = server.data / "beat.alive"
    wait_for(mark.exists, "beat to start")
    assert time.time() - mark.stat().st_mtime < 120
