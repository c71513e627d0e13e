"""One POST: to a checked address only, within a deadline, and following no redirect."""

import http.client
import re
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from http import HTTPStatus

from django.utils.http import parse_http_date_safe

from journals.api.webhooks import targets

LONGEST_ASKED_WAIT = timedelta(hours=24)


@dataclass(frozen=True, slots=True)
class Outcome:
    status: int | None = None
    error: str = ""
    retry_after: timedelta = timedelta()


class _FinalResponse(http.client.HTTPResponse):
    """http.client reads past a 100, but takes a 102 or 103 for the answer."""

    def _read_status(self) -> tuple[str, int, str]:
        version, status, reason = super()._read_status()  # type: ignore[misc]
        interim = status < HTTPStatus.OK and status != HTTPStatus.SWITCHING_PROTOCOLS
        return version, HTTPStatus.CONTINUE if interim else status, reason


def post(url: str, body: bytes, headers: dict[str, str], seconds: float) -> Outcome:
    deadline = time.monotonic() + seconds
    try:
        response = _exchange(targets.parse(url), body, headers, deadline)
    except targets.BadTarget as error:
        return Outcome(error=str(error))
    except (OSError, http.client.HTTPException) as error:
        if time.monotonic() >= deadline:
            return Outcome(error=f"Нет ответа за {seconds} с.")
        return Outcome(error=f"Нет связи: {error!r}"[:200])
    if 200 <= (status := response.status) < 300:
        return Outcome(status)
    wait = _asked_wait(response.headers.get("Retry-After", "").strip())
    return Outcome(status, f"Ответ {status} вместо 2xx.", wait)


def _asked_wait(retry_after: str) -> timedelta:
    """The header holds seconds or a date. Anything else asks for nothing."""
    if re.fullmatch("[0-9]+", retry_after):
        seconds = float(retry_after)
    else:
        seconds = (parse_http_date_safe(retry_after) or 0) - time.time()
    return timedelta(seconds=max(0, min(seconds, LONGEST_ASKED_WAIT.total_seconds())))


def _exchange(
    target: targets.Target, body: bytes, headers: dict[str, str], deadline: float
) -> http.client.HTTPResponse:
    client = http.client.HTTPConnection(target.host, target.port)
    client.response_class = _FinalResponse
    client.default_port = 443 if target.tls else 80
    with _connect(target, deadline) as line, _cut_at(deadline, line), closing(client):
        client.sock = _tls().wrap_socket(line, server_hostname=target.host) if target.tls else line
        client.request("POST", target.path, body, headers)
        with client.getresponse() as response:
            return response


def _connect(target: targets.Target, deadline: float) -> socket.socket:
    """To the very addresses that were checked: a second look-up could give others."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    addresses = [str(address[0]) for *_, address in found]
    for address in addresses:
        targets.require_allowed(address)
    for address in addresses[:-1]:
        with suppress(OSError):
            line = socket.create_connection((address, target.port), _left(deadline) / 2)
            line.settimeout(_left(deadline))
            return line
    return socket.create_connection((addresses[-1], target.port), _left(deadline))


def _left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


@contextmanager
def _cut_at(deadline: float, line: socket.socket) -> Iterator[None]:
    """A socket's own time-out starts anew with every byte of a trickling answer."""

    def cut() -> None:
        with suppress(OSError):
            twin.shutdown(socket.SHUT_RDWR)

    with line.dup() as twin:
        timer = threading.Timer(_left(deadline), cut)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
