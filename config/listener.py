"""The listening socket and the address that people are given."""

import errno
import os
import socket
import time
from contextlib import suppress
from ipaddress import ip_address

from config.environment import StartError

EVERY_INTERFACE = ("0.0.0.0", "::")  # noqa: S104 - only compared with
RELEASE_SECONDS = 1


def listen(host: str, port: int) -> socket.socket:
    """Waits a moment for a busy port: the processes of a killed server may still be leaving."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + RELEASE_SECONDS
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise StartError(f"cannot listen on {host}:{port}: {error.strerror}") from error
            if time.monotonic() > deadline:
                raise StartError(f"port {port} is busy: choose another with --port") from error
            time.sleep(0.05)


def base_url(host: str, port: int) -> str:
    return os.environ.get("PEREGON_URL", "").rstrip("/") or f"http://{_url_host(host)}:{port}"


def allow_host(host: str) -> None:
    """Whoever names an address to listen on means it to be opened."""
    allowed = [os.environ.get("PEREGON_ALLOWED_HOSTS"), _url_host(host)]
    os.environ["PEREGON_ALLOWED_HOSTS"] = ",".join(filter(None, allowed))


def _url_host(host: str) -> str:
    """Every interface is opened by the loopback of its own family: `::` takes no IPv4."""
    with suppress(ValueError):
        if not host or str(ip_address(host)) in EVERY_INTERFACE:
            return "[::1]" if ":" in host else "127.0.0.1"
    return f"[{host}]" if ":" in host else host
