"""Uvicorn's HTTP/1.1 with two gaps closed: offers to upgrade, and requests that never come."""

import asyncio
import socket

import httptools
from django.conf import settings
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


def drop_stalled_readers(listener: socket.socket) -> None:
    """The kernel then ends each accepted connection whose client stops taking its answer."""
    if listener.family != socket.AF_UNIX:
        milliseconds = settings.CLIENT_TIMEOUT * 1000
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, milliseconds)


class Protocol(HttpToolsProtocol):
    _head_deadline: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._await_head()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_awaiting_head()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        try:
            self._parse(data)
        except httptools.HttpParserError:
            self.send_400_response("Invalid HTTP request received.")
            return
        if self.cycle is None or self.cycle.response_complete:
            self._await_head()

    def _parse(self, data: bytes) -> None:
        """httptools skips the body of a request that offers an upgrade, as Java's client does.

        No offer is ever taken, so such a request is parsed again without it.
        """
        while True:
            try:
                self.parser.feed_data(data)
                return
            except httptools.HttpParserUpgrade as offer:
                data = self._head_without_offer() + data[offer.args[0] :]
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # as uvicorn

    def _head_without_offer(self) -> bytes:
        method, version = self.parser.get_method(), self.parser.get_http_version().encode()
        if method == b"CONNECT":  # an upgrade by its very method
            raise httptools.HttpParserError
        headers = [b"%b: %b\r\n" % header for header in self.headers if header[0] != b"upgrade"]
        return b"%b %b HTTP/%b\r\n%b\r\n" % (method, self.url, version, b"".join(headers))

    def on_headers_complete(self) -> None:
        if not self.parser.should_upgrade():
            self._stop_awaiting_head()
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self.parser.should_upgrade():
            super().on_message_complete()

    def _await_head(self) -> None:
        """Uvicorn's own timer runs only between requests, and any byte cancels it."""
        if self._head_deadline is None:
            self._head_deadline = self.loop.call_later(
                settings.CLIENT_TIMEOUT, self.transport.close
            )

    def _stop_awaiting_head(self) -> None:
        if self._head_deadline is not None:
            self._head_deadline.cancel()
            self._head_deadline = None
