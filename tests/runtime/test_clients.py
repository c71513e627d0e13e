"""Clients that are slow, that stall, or that speak HTTP in an unusual way."""

import http.client
import json
import select
import socket
from contextlib import ExitStack, closing, suppress

import psutil
import pytest

from tests.support.server import Server
from tests.support.waiting import wait_for

LARGE_FILE = "/static/drf_spectacular_sidecar/swagger-ui-dist/swagger-ui-bundle.js"
MORE_THAN_THE_THREADS = 20
H2C = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAEAAEAA"}
JSON = {"Content-Type": "application/json"}
HALF_A_POST = b"POST /api/v1/tokens HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n{"


@pytest.fixture(scope="module")
def impatient():
    with Server(env={"PEREGON_CLIENT_TIMEOUT": "2", "PEREGON_LOG_LEVEL": "INFO"}) as server:
        yield server


def connect(server, sent=b""):
    client = socket.socket()
    client.settimeout(30)
    # Small buffers at both ends, as over a real network: loopback's would take a whole file.
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1000)
    client.connect(("127.0.0.1", server.port))
    client.sendall(sent)
    return client


def paused_download(server):
    client = connect(server, f"GET {LARGE_FILE} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    assert client.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 200"
    return client


def answer_of(client):
    answer = http.client.HTTPResponse(client)
    answer.begin()
    return answer


def sign_in(server):
    return json.dumps({"username": "admin", "password": server.admin_password}).encode()


def test_paused_downloads_and_uploads_hold_no_thread(server):
    whole = server.request("GET", LARGE_FILE).body
    with ExitStack() as stack:
        for _ in range(MORE_THAN_THE_THREADS):
            stack.enter_context(connect(server, HALF_A_POST))
            paused = stack.enter_context(paused_download(server))
        assert server.request("POST", "/api/v1/tokens", sign_in(server), JSON).status == 201
        assert answer_of(paused).read() == whole


def test_download_that_stays_paused_is_dropped(impatient):
    web = psutil.Process(*impatient.pids("web"))
    with paused_download(impatient) as client:
        address = client.getsockname()
        wait_for(lambda: all(each.raddr != address for each in web.net_connections()), "the drop")
        with pytest.raises(ConnectionResetError):
            answer_of(client).read()
    assert '"ERROR"' not in impatient.log()


@pytest.mark.parametrize("sent", [b"", b"GET /healthz HTTP/1.1\r\nHost: loc"])
def test_request_that_never_comes_is_hung_up_on(impatient, sent):
    with connect(impatient, sent) as client:
        assert client.recv(1) == b""


def trickle(client):
    """A byte every tenth of a second, until the server has something to say."""
    with suppress(ConnectionError):
        wait_for(lambda: select.select([client], [], [], 0.05)[0] or not client.send(b" "), "it")


def test_trickling_headers_earn_no_time_on_a_used_connection(impatient):
    with connect(impatient, b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n") as client:
        assert answer_of(client).read()
        client.sendall(b"GET /healthz HTTP/1.1\r\nAccept: a")
        trickle(client)
        with suppress(ConnectionResetError):
            assert client.recv(1) == b""


def test_trickling_body_is_a_408(impatient):
    with connect(impatient, HALF_A_POST) as client:
        trickle(client)
        answer = answer_of(client)
        assert (answer.status, json.load(answer)["code"]) == (408, "request_timeout")


def test_offer_to_upgrade_is_declined_and_the_body_arrives(server):
    body = sign_in(server)
    padded = body + b" " * 30_000
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)) as client:
        for sent in (body, padded, iter([body[:9], body[9:]])):  # the last goes in chunks
            client.request("POST", "/api/v1/tokens", sent, H2C | JSON)
            answer = client.getresponse()
            assert (answer.status, "token" in json.load(answer)) == (201, True)
    assert "upgrade" not in server.log().lower()


def test_offer_to_upgrade_in_one_packet_with_its_body(server):
    body = sign_in(server)
    headers = H2C | JSON | {"Host": "localhost", "Content-Length": len(body)}
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    with connect(server, f"POST /api/v1/tokens HTTP/1.1\r\n{head}\r\n".encode() + body) as client:
        assert answer_of(client).status == 201


def test_connect_method_is_refused(server):
    assert server.request("CONNECT", f"127.0.0.1:{server.port}").status == 400


def test_log_of_requests_holds_no_query_and_no_set_up_link(impatient):
    impatient.request("GET", "/login?password=hush-hush")
    impatient.request("GET", "/setup/first/hush-hush")
    log = impatient.log()
    assert "GET /login?…" in log
    assert "GET /setup/first/…" in log
    assert "hush-hush" not in log
