import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from config.asgi import CAN_WAIT, CROWDED, Router
from config.asgi import application as router
from config.bridge import FLUSH_BYTES, WsgiBridge

SCOPE = {
    "method": "POST",
    "raw_path": b"/%D0%B0",
    "query_string": b"a=1",
    "http_version": "1.1",
    "scheme": "http",
    "server": ("127.0.0.1", 8000),
    "client": ("127.0.0.1", 1),
}


def exchange(chunks, headers=(), body=b"", receive=None):
    seen, sent = {}, []

    def application(environ, start_response):
        seen.update(environ)
        start_response("201 Created", [("Set-Cookie", " a=1")])
        return chunks

    async def send(message):
        sent.append(message)

    bridge = WsgiBridge(application, 1)
    complete(bridge.answer(SCOPE | {"headers": headers}, body, send, receive))
    bridge.threads.shutdown()
    return seen, sent


def complete(coroutine):
    with ThreadPoolExecutor(1) as thread:  # Playwright may own this thread's event loop
        thread.submit(asyncio.run, coroutine).result()


def test_request_reaches_the_application_whole():
    headers = [(b"content-type", b"text/csv"), (b"cookie", b"a=1"), (b"cookie", b"b=2")]
    seen, _ = exchange([], headers, b"abc")
    assert seen["PATH_INFO"].encode("latin-1").decode() == "/а"
    assert (seen["CONTENT_TYPE"], seen["HTTP_COOKIE"]) == ("text/csv", "a=1; b=2")
    assert (seen["CONTENT_LENGTH"], seen["wsgi.input"].read()) == ("3", b"abc")


def test_header_with_underscores_cannot_pass_for_the_proxys():
    seen, _ = exchange([], [(b"x_forwarded_proto", b"https")])
    assert "HTTP_X_FORWARDED_PROTO" not in seen


def test_short_answer_is_sent_at_once():
    _, (head, body) = exchange([b"a", b"b"])
    assert (head["status"], head["headers"]) == (201, [(b"Set-Cookie", b"a=1")])
    assert (body["body"], body["more_body"]) == (b"ab", False)


def test_long_answer_is_sent_in_parts():
    chunks = [letter * FLUSH_BYTES for letter in (b"a", b"b", b"c")]
    _, (_, *parts) = exchange(iter(chunks))
    assert [part["body"] for part in parts] == chunks
    assert [part["more_body"] for part in parts] == [True, True, False]


@pytest.mark.django_db
def test_long_answer_keeps_no_database_connection_while_its_client_reads():
    kept = []

    def chunks():
        yield b"a" * FLUSH_BYTES
        connection.ensure_connection()
        yield b"b"
        kept.append(connection.connection)

    exchange(chunks())
    assert kept == [None]


def test_long_answer_is_closed_when_its_client_leaves():
    closed = []

    def endless():
        try:
            while True:
                yield b"a" * FLUSH_BYTES
        finally:
            closed.append(True)

    async def hang_up():
        return {"type": "http.disconnect"}

    chunks = endless()
    exchange(chunks, receive=hang_up)
    assert closed


def test_body_shorter_than_declared_reaches_no_view():
    sent = []

    async def receive():
        return {"type": "http.request", "body": b""}

    async def send(message):
        sent.append(message)

    scope = SCOPE | {"type": "http", "path": "/а", "headers": [(b"content-length", b"2")]}
    complete(router(scope, receive, send))
    assert sent[0]["status"] == 400
    assert "не целиком" in sent[1]["body"].decode()


def test_a_request_that_can_wait_is_put_off_only_while_others_crowd():
    crowded, let_go, statuses = Router(), threading.Event(), []

    def application(environ, start_response):
        let_go.wait()
        start_response("200 OK", [])
        return []

    async def receive():
        return {"type": "http.request"}

    async def send(message):
        statuses.extend([message["status"]] if "status" in message else [])

    def ask(*headers):
        return crowded(SCOPE | {"type": "http", "path": "/", "headers": headers}, receive, send)

    async def crowd():
        others = asyncio.gather(*(ask() for _ in range(CROWDED + 1)))
        await asyncio.sleep(0)
        asyncio.get_running_loop().call_soon(let_go.set)
        await ask(CAN_WAIT)
        await others
        await ask(CAN_WAIT)

    crowded._django = WsgiBridge(application, 1)
    complete(crowd())
    crowded._django.threads.shutdown()
    assert statuses == [204, *[200] * (CROWDED + 2)]
