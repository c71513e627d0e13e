"""The ASGI application: a few native routes, and Django's WSGI handler for all the rest."""

import asyncio
import atexit
import gc
import logging
import os
import threading
from contextlib import suppress

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse
from django.utils.module_loading import import_string

from config import memory, problems, pulse
from config.bridge import Application, Message, Receive, Scope, Send, WsgiBridge

DRAIN_SECONDS = 2
SLOWEST_BYTES_A_SECOND = 1000
# With so many requests at work, one that says it can wait is sent away unread, to come again.
CROWDED, CAN_WAIT = 4, (b"peregon-can-wait", b"1")

log = logging.getLogger(__name__)


class BodyRefused(Exception):
    def __init__(self, problem: problems.Problem) -> None:
        self.problem = problem


class BodyTooLarge(BodyRefused):
    def __init__(self) -> None:
        super().__init__(problems.too_large(settings.MAX_REQUEST_BYTES))


class Router:
    def __init__(self) -> None:
        self._django = WsgiBridge(get_wsgi_application(), settings.WEB_THREADS)
        self._routes: dict[str, Application] = {
            path: import_string(name) for path, name in settings.ASGI_ROUTES.items()
        }
        self._streams: set[asyncio.Future[None]] = set()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await _lifespan(receive, send)
        elif route := self._routes.get(scope["path"]):
            await self._stream(route, scope, receive, send)
        elif self._django.at_work >= CROWDED and CAN_WAIT in scope["headers"]:
            await _put_off(send)
        else:
            await self._request(scope, receive, send)

    def end_streams(self) -> None:
        """Cancel the native routes, which would otherwise hold up a shutdown for ever."""
        for stream in self._streams:
            stream.cancel()

    def send_pulse(self) -> None:
        """From a request thread: a process whose threads are all stuck is of no use either."""
        self._django.threads.submit(pulse.send)

    async def _request(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            body = await _read_body(scope, receive)
        except BodyRefused as refused:
            await _refuse(refused.problem, receive, send)
            return
        if body is not None:
            await self._django.answer(scope, body, send, receive)

    async def _stream(self, route: Application, scope: Scope, receive: Receive, send: Send) -> None:
        unfinished = False

        async def watched_send(message: Message) -> None:
            nonlocal unfinished
            unfinished = message["type"] == "http.response.start" or message.get("more_body", False)
            await send(message)

        stream = asyncio.ensure_future(route(scope, receive, watched_send))
        self._streams.add(stream)
        stream.add_done_callback(self._streams.discard)
        with suppress(asyncio.CancelledError):
            await stream
        if unfinished:
            await send({"type": "http.response.body"})


async def _read_body(scope: Scope, receive: Receive) -> bytes | None:
    """The whole body, or None if the client left: half a command must never reach a view."""
    declared = int(dict(scope["headers"]).get(b"content-length", 0))
    if declared > settings.MAX_REQUEST_BYTES:
        raise BodyTooLarge
    body, loop = bytearray(), asyncio.get_running_loop()
    deadline = loop.time() + settings.CLIENT_TIMEOUT
    while (message := await _next_part(receive, deadline))["type"] == "http.request":
        part = message.get("body", b"")
        body += part
        if len(body) > settings.MAX_REQUEST_BYTES:
            raise BodyTooLarge
        if not message.get("more_body"):
            if len(body) < declared:
                raise BodyRefused(problems.BODY_CUT_SHORT)
            return bytes(body)
        earned = len(part) / SLOWEST_BYTES_A_SECOND
        deadline = min(deadline + earned, loop.time() + settings.CLIENT_TIMEOUT)
    return None


async def _next_part(receive: Receive, deadline: float) -> Message:
    try:
        async with asyncio.timeout_at(deadline):
            return await receive()
    except TimeoutError:
        raise BodyRefused(problems.BODY_TOO_SLOW) from None


async def _refuse(problem: problems.Problem, receive: Receive, send: Send) -> None:
    body = problem.body()
    headers = [
        (b"content-type", problems.CONTENT_TYPE.encode()),
        (b"content-length", str(len(body)).encode()),
        (b"connection", b"close"),
    ]
    await send({"type": "http.response.start", "status": problem.status, "headers": headers})
    await send({"type": "http.response.body", "body": body, "more_body": True})
    # Hanging up on a client that is still sending would cost it the answer.
    with suppress(TimeoutError):
        async with asyncio.timeout(DRAIN_SECONDS):
            while (await receive()).get("more_body"):
                pass
    await send({"type": "http.response.body"})


async def _put_off(send: Send) -> None:
    headers = [(b"cache-control", b"no-store")]
    await send({"type": "http.response.start", "status": 204, "headers": headers})
    await send({"type": "http.response.body"})


async def _lifespan(receive: Receive, send: Send) -> None:
    await receive()
    reverse("healthz")  # imports every view now, not under the first request
    for name in settings.START_UPS:
        import_string(name)()
    threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()
    await send({"type": "lifespan.startup.complete"})
    await receive()
    await send({"type": "lifespan.shutdown.complete"})


def _warm_up() -> None:
    for name in settings.WARM_UPS:
        try:
            import_string(name)()
        except Exception:
            log.exception("warm-up %s failed", name)
    connections.close_all()
    # What is loaded by now stays for good; full collections need not walk it during requests.
    memory.give_back()
    gc.freeze()
    gc.set_threshold(10_000)  # a command's short-lived objects then go without a collection
    atexit.register(gc.unfreeze)


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = Router()
