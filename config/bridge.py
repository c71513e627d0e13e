"""Runs a WSGI application under an ASGI server, with one thread hand-over a request."""

import asyncio
import io
import sys
from collections.abc import Awaitable, Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import unquote_to_bytes

Scope = dict[str, Any]
Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Application = Callable[[Scope, Receive, Send], Awaitable[None]]
WsgiApplication = Callable[[Any, Any], Iterable[bytes]]

FLUSH_BYTES = 256 * 1024


class WsgiBridge:
    def __init__(self, application: WsgiApplication, threads: int) -> None:
        self._application = application
        self._threads = ThreadPoolExecutor(threads, thread_name_prefix="request")

    async def answer(self, scope: Scope, body: bytes, send: Send) -> None:
        reply = _Reply(send)
        await reply.loop.run_in_executor(self._threads, self._run, _environ(scope, body), reply)
        await reply.flush(more=False)

    def _run(self, environ: dict[str, Any], reply: "_Reply") -> None:
        """All in one thread, because Django ties its database connection to it."""
        chunks = self._application(environ, reply.start)
        try:
            for chunk in chunks:
                reply.write(chunk)
        finally:
            if hasattr(chunks, "close"):
                chunks.close()


class _Reply:
    """Gathers a short answer whole, and passes a long one on in parts."""

    def __init__(self, send: Send) -> None:
        self.loop = asyncio.get_running_loop()
        self._send = send
        self._head: Message | None = None
        self._body = bytearray()

    def start(self, status: str, headers: list[tuple[str, str]], exc_info: object = None) -> None:
        encoded = [(name.encode(), value.strip().encode("latin-1")) for name, value in headers]
        self._head = {"type": "http.response.start", "status": int(status[:3]), "headers": encoded}

    def write(self, chunk: bytes) -> None:
        if len(self._body) >= FLUSH_BYTES:
            asyncio.run_coroutine_threadsafe(self.flush(more=True), self.loop).result()
        self._body += chunk

    async def flush(self, *, more: bool) -> None:
        head, body = self._head, bytes(self._body)
        self._head, self._body = None, bytearray()
        if head:
            await self._send(head)
        await self._send({"type": "http.response.body", "body": body, "more_body": more})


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
