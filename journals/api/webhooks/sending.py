"""One POST: to a checked address only, within a deadline, and following no redirect."""

import http.client
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache

from journals.api.webhooks import targets


@dataclass(frozen=True, slots=True)
class Outcome:
    status: int | None = None
    error: str = ""


def post(url: str, body: bytes, headers: dict[str, str], seconds: float) -> Outcome:
    deadline = time.monotonic() + seconds
    try:
        status = _exchange(targets.parse(url), body, headers, deadline)
    except targets.BadTarget as error:
        return Outcome(error=str(error))
    except (OSError, http.client.HTTPException) as error:
        if time.monotonic() >= deadline:
            return Outcome(error=f"Нет ответа за {seconds} с.")
        return Outcome(error=f"Нет связи: {error!r}"[:200])
    return Outcome(status, "" if 200 <= status < 300 else f"Ответ {status} вместо 2xx.")


def _exchange(target: targets.Target, body: bytes, headers: dict[str, str], deadline: float) -> int:
    client = http.client.HTTPConnection(target.host, target.port)
    client.default_port = 443 if target.tls else 80
    with _connect(target, deadline) as line, _cut_at(deadline, line), closing(client):
        client.sock = _tls().wrap_socket(line, server_hostname=target.host) if target.tls else line
        client.request("POST", target.path, body, headers)
        with client.getresponse() as response:
            return response.status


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
