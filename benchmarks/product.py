"""`./run serve` on scratch data and a loopback port, and a keep-alive client for it."""

import http.client
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import psutil

from config import environment
from config.postgres import EmbeddedPostgres

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = secrets.token_urlsafe(18)
START_SECONDS = 120


class Client:
    def __init__(self, port: int, headers: dict[str, str] | None = None) -> None:
        self.port, self.headers = port, headers or {}
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)

    def send(
        self, method: str, path: str, body: bytes | None = None, **headers: str
    ) -> tuple[http.client.HTTPResponse, bytes]:
        named = self.headers | {name.replace("_", "-"): value for name, value in headers.items()}
        try:
            self._connection.request(method, path, body, named)
            answer = self._connection.getresponse()
        except ConnectionError:  # the server closes a connection that has been idle
            self._connection.close()
            self._connection.request(method, path, body, named)
            answer = self._connection.getresponse()
        content = answer.read()
        if answer.status >= http.HTTPStatus.BAD_REQUEST:
            raise RuntimeError(f"{method} {path}: {answer.status} {content.decode()[:300]}")
        return answer, content

    def fetch(self, path: str) -> bytes:
        return self.send("GET", path)[1]

    def get(self, path: str) -> Any:
        return json.loads(self.fetch(f"/api/v1{path}"))

    def post(self, path: str, body: dict[str, Any]) -> Any:
        """With an idempotency key, as the desk sends it."""
        data, key = json.dumps(body).encode(), secrets.token_hex(12)
        headers = {"Content_Type": "application/json", "Idempotency_Key": key}
        return json.loads(self.send("POST", f"/api/v1{path}", data, **headers)[1])


@dataclass(frozen=True)
class Product:
    port: int
    data: Path
    env: dict[str, str]
    process: subprocess.Popen[bytes]

    @property
    def database_url(self) -> str:
        return environment.embedded_database_url(self.data)

    def client(self, username: str = "admin") -> Client:
        token = Client(self.port).post("/tokens", {"username": username, "password": PASSWORD})
        return Client(self.port, {"Authorization": f"Bearer {token['token']}"})

    def browser(self, username: str) -> Client:
        """A client with a signed-in page's cookies."""
        client = Client(self.port)
        answer, page = client.send("GET", "/login")
        [token, *_] = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', page.decode())
        form = {"username": username, "password": PASSWORD, "csrfmiddlewaretoken": token}
        answer, _ = client.send(
            "POST",
            "/login",
            urlencode(form).encode(),
            Cookie=_cookies(answer),
            Content_Type="application/x-www-form-urlencoded",
        )
        return Client(self.port, {"Cookie": _cookies(answer)})

    def processes(self) -> list[psutil.Process]:
        postmaster = EmbeddedPostgres(self.data).postmaster()
        roots = [psutil.Process(self.process.pid), *([postmaster] if postmaster else [])]
        return list({each for root in roots for each in (root, *root.children(recursive=True))})


def _cookies(answer: http.client.HTTPResponse) -> str:
    return "; ".join(each.split(";")[0] for each in answer.headers.get_all("Set-Cookie", []))


@contextmanager
def serving(checkout: Path = ROOT) -> Iterator[Product]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    scratch = Path(tempfile.mkdtemp(prefix="peregon-benchmark-"))
    scratch.chmod(0o711)
    outside = ("PEREGON_", "DATABASE_URL", "CELERY_BROKER_URL")
    env = {name: value for name, value in os.environ.items() if not name.startswith(outside)} | {
        "PEREGON_DATA": str(scratch / "data"),
        "PEREGON_ADMIN_PASSWORD": PASSWORD,
        "PEREGON_RATE_LIMIT": "100000",
        "PEREGON_WEAK_TEST_PASSWORDS": "1",  # signing in is not measured
    }
    command = [str(checkout / "run"), "serve", "--port", str(port)]
    process = subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL)
    try:
        _wait_until_up(port, process)
        yield Product(port, scratch / "data", env, process)
    finally:
        process.terminate()
        process.wait(60)
        shutil.rmtree(scratch, ignore_errors=True)


def _wait_until_up(port: int, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError, RuntimeError):
            Client(port).fetch("/healthz")
            return
        time.sleep(0.3)
    raise RuntimeError("the product did not start")
