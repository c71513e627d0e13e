"""GET /api/v1/events/stream. No middleware runs here, so it checks the host and sign-in itself."""

import asyncio
import io
import random
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import datetime
from http import HTTPStatus

import msgspec
from django.core.exceptions import DisallowedHost, TooManyFieldsSent
from django.core.handlers.asgi import ASGIRequest
from django.db import InterfaceError, OperationalError
from django.utils import timezone
from rest_framework.exceptions import APIException, MethodNotAllowed

from config.bridge import Receive, Scope, Send
from config.problems import DATABASE_UNAVAILABLE
from journals.api import problems
from journals.api.bodies.queries import StreamQuery
from journals.api.stream.hub import Listener, frame, hub
from journals.api.stream.reading import Reading, reach_of, read
from journals.rules.clock import moscow

PING_SECONDS = 3
SIGN_IN_SECONDS = 30
STALL_SECONDS = 10
_ENDS_A_STREAM = (APIException, OperationalError, InterfaceError)
_HEADERS = [
    (b"content-type", b"text/event-stream; charset=utf-8"),
    (b"cache-control", b"no-store"),
    (b"x-accel-buffering", b"no"),
    (b"x-content-type-options", b"nosniff"),
]
_SOON = (b"retry-after", b"1")
_ADVICE = {401: (b"www-authenticate", b"Bearer"), 405: (b"allow", b"GET"), 429: _SOON, 503: _SOON}


class Ping(msgspec.Struct):
    """The server's clock and the ledger's last `seq`. Send `mark` back as `Peregon-Seen`."""

    now: datetime
    seq: int
    mark: str


async def application(scope: Scope, receive: Receive, send: Send) -> None:
    try:
        request = _checked(scope)
        first = await _open(request)
    except (TooManyFieldsSent, *_ENDS_A_STREAM) as error:
        await _refuse(error, send)
        return
    listener = Listener(first.cursor, first.reach, behind=first.cursor < first.position.seq)
    hub.join(listener)
    watchers = [
        asyncio.create_task(_end_on_hang_up(receive, listener)),
        asyncio.create_task(_keep_signing_in(request, listener)),
    ]
    try:
        await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
        with suppress(TimeoutError, *_ENDS_A_STREAM):
            async for chunk in _chunks(request, listener, first):
                async with asyncio.timeout(STALL_SECONDS):
                    await send({"type": "http.response.body", "body": chunk, "more_body": True})
    finally:
        hub.leave(listener)
        for watcher in watchers:
            watcher.cancel()


def _checked(scope: Scope) -> ASGIRequest:
    try:
        request = ASGIRequest(scope, io.BytesIO())
        request.get_host()
    except (DisallowedHost, UnicodeError) as error:
        detail = "Сервер не обслуживает этот адрес. Проверьте адрес и заголовок Host."
        raise problems.ProblemError(HTTPStatus.BAD_REQUEST, "bad_request", detail) from error
    if request.method != "GET":
        raise MethodNotAllowed(scope["method"])
    return request


async def _open(request: ASGIRequest) -> Reading:
    # A browser that reconnects keeps its first address, so the header is the newer of the two.
    resumed = request.headers.get("Last-Event-ID")
    query = StreamQuery.read(request.GET.dict() | ({"after": resumed} if resumed else {}))
    await hub.start()
    if hub.hears:
        first = await read(request, query.get("after"), query.get("epoch"), opening=True)
        if hub.hears:
            return first
    raise OperationalError("not listening")


async def _chunks(request: ASGIRequest, listener: Listener, first: Reading) -> AsyncIterator[bytes]:
    yield _ping(first.position.seq) + b"".join(map(frame, first.events))
    pinged = time.monotonic()
    is_a_page = "Authorization" not in request.headers  # it gets each entry's mark at once
    while not listener.ended:
        listener.woken.clear()
        if time.monotonic() >= pinged + PING_SECONDS:
            pinged = time.monotonic()
            yield _ping(hub.head)
        elif listener.behind:
            yield await _catch_up(request, listener)
        elif chunk := _take(listener):
            yield chunk + (_ping(hub.head) if is_a_page else b"")
        else:
            await _sleep(listener, pinged + PING_SECONDS - time.monotonic())


def _take(listener: Listener) -> bytes:
    chunk = b"".join(listener.waiting)
    listener.waiting.clear()
    listener.cursor = max(listener.cursor, hub.head)
    return chunk


async def _catch_up(request: ASGIRequest, listener: Listener) -> bytes:
    reading = await read(request, listener.cursor)
    hub.leave(listener)
    listener.cursor, listener.reach = reading.cursor, reading.reach
    # Woken meanwhile means a token was revoked, perhaps this one.
    listener.behind = listener.woken.is_set() or reading.cursor < reading.position.seq
    hub.join(listener)
    return b"".join(map(frame, reading.events))


async def _sleep(listener: Listener, seconds: float) -> None:
    alarm = asyncio.get_running_loop().call_later(max(seconds, 0.001), listener.woken.set)
    try:
        await listener.woken.wait()
    finally:
        alarm.cancel()


def _ping(head: int) -> bytes:
    ping = Ping(moscow(timezone.now()), head, hub.mark)
    return b"event: ping\ndata: %b\n\n" % msgspec.json.encode(ping)


async def _keep_signing_in(request: ASGIRequest, listener: Listener) -> None:
    """Beside the stream, and out of step with those that opened together after a restart."""
    await asyncio.sleep(random.uniform(0, SIGN_IN_SECONDS))  # noqa: S311 - no secret
    try:
        with suppress(*_ENDS_A_STREAM):
            while True:
                if await reach_of(request) != listener.reach:
                    listener.fall_behind()
                await asyncio.sleep(SIGN_IN_SECONDS)
    finally:
        listener.end()


async def _end_on_hang_up(receive: Receive, listener: Listener) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
    listener.end()


async def _refuse(error: Exception, send: Send) -> None:
    headers = [(b"content-type", problems.CONTENT_TYPE.encode())]
    if problem := problems.of_error(error):
        status, body = int(problem.status), msgspec.json.encode(problem)
    else:
        status, body = DATABASE_UNAVAILABLE.status, DATABASE_UNAVAILABLE.body()
    headers += [_ADVICE[status]] if status in _ADVICE else []
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": body})
