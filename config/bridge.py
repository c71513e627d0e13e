"""Runs Django's WSGI handler under an ASGI server. No thread ever waits for a client."""

import asyncio
import io
import sys
from collections.abc import Awaitable, Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import unquote_to_bytes

from django.db import close_old_connections

Scope = dict[str, Any]
Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Application = Callable[[Scope, Receive, Send], Awaitable[None]]
WsgiApplication = Callable[[Any, Any], Iterable[bytes]]

FLUSH_BYTES = 256 * 1024


class WsgiBridge:
    """A short answer takes one turn in a thread, and a long one takes a turn for each part.

    Any thread may get the next turn, so a streamed answer must not keep a cursor or a transaction
    open between its chunks.
    """

    def __init__(self, application: WsgiApplication, threads: int) -> None:
        self._application = application
        self.threads = ThreadPoolExecutor(threads, thread_name_prefix="request")
        self.at_work = 0  # requests whose answer has not begun

    async def answer(
        self, scope: Scope, body: bytes, send: Send, receive: Receive | None = None
    ) -> None:
        """With `receive`, a long answer is given up when its client leaves."""
        loop = asyncio.get_running_loop()
        head: Message = {}
        parts = self._parts(_environ(scope, body), head)
        self.at_work += 1
        try:
            part = await loop.run_in_executor(self.threads, next, parts)
        finally:
            self.at_work -= 1
        if not part["more_body"]:
            await send(head)
            await send(part)
            return
        hang_up = asyncio.ensure_future(receive()) if receive else loop.create_future()
        try:
            await send(head)
            await send(part)
            while part["more_body"] and not hang_up.done():
                part = await loop.run_in_executor(self.threads, next, parts)
                await send(part)
        finally:
            hang_up.cancel()
            self.threads.submit(parts.close)

    def _parts(self, environ: dict[str, Any], head: Message) -> Generator[Message, None, None]:
        def start(status: str, headers: list[tuple[str, str]], exc_info: object = None) -> None:
            encoded = [(name.encode(), value.strip().encode("latin-1")) for name, value in headers]
            head.update(type="http.response.start", status=int(status[:3]), headers=encoded)

        chunks, gathered = self._application(environ, start), bytearray()
        try:
            for chunk in chunks:
                if len(gathered) >= FLUSH_BYTES:
                    close_old_connections()  # or a paused download would keep one from the pool
                    yield {"type": "http.response.body", "body": bytes(gathered), "more_body": True}
                    gathered.clear()
                gathered += chunk
        finally:
            if hasattr(chunks, "close"):
                chunks.close()
        yield {"type": "http.response.body", "body": bytes(gathered), "more_body": False}


def _environ(scope: Scope, body: bytes) -> dict[str, Any]:
    host, port = scope["server"]
    environ = _header_variables(scope["headers"])
    return environ | {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "CONTENT_TYPE": environ.pop("HTTP_CONTENT_TYPE", ""),
        "CONTENT_LENGTH": str(len(body)),
        "SERVER_NAME": host,
        "SERVER_PORT": str(port),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": scope["client"][0] if scope["client"] else "",
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.input": io.BytesIO(body),
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }


def _header_variables(headers: list[tuple[bytes, bytes]]) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    for name, raw in headers:
        if b"_" in name:  # X_Forwarded_Proto would pass for the proxy's X-Forwarded-Proto
            continue
        key = "HTTP_" + name.decode("latin-1").upper().replace("-", "_")
        value = raw.decode("latin-1")
        separator = "; " if key == "HTTP_COOKIE" else ","
        variables[key] = variables[key] + separator + value if key in variables else value
    return variables
