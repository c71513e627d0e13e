"""The real product, started as its users start it, on scratch data and a free loopback port."""

import http.client
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from pathlib import Path

import psutil
import psycopg
import pytest

from config import environment
from config.postgres import EmbeddedPostgres
from config.processes import is_alive, send
from tests.support.waiting import free_port, wait_for

ROOT = environment.PACKAGE_ROOT
PEREGON = (sys.executable, str(ROOT / "manage.py"))


class Server:
    """`with Server() as server:` runs `serve`; `Server("demo")` runs the demo.

    `env` adds variables, and a value of None removes one. `data` is a path inside the scratch
    folder. `program` replaces `python manage.py`. It has one web process, which starts sooner.
    """

    def __init__(self, command="serve", *, env=None, data="data", program=PEREGON):
        self.command, self.program = command, program
        self.scratch = Path(tempfile.mkdtemp(prefix="peregon-server-")).resolve()
        self.scratch.chmod(0o711)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.admin_password = secrets.token_urlsafe(18)
        self.data = self.scratch / data / "demo" if command == "demo" else self.scratch / data
        variables = {
            **os.environ,
            "PEREGON_DATA": str(self.scratch / data),
            "PEREGON_ADMIN_PASSWORD": self.admin_password,
            "PEREGON_WEAK_TEST_PASSWORDS": "1",
            "PEREGON_WEB_WORKERS": "1",
            "TMPDIR": str(self.scratch),
            "DJANGO_ALLOW_ASYNC_UNSAFE": None,
            "DJANGO_SETTINGS_MODULE": None,
            **(env or {}),
        }
        self.env = {name: value for name, value in variables.items() if value is not None}
        self.process = None

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.close()
            raise

    def __exit__(self, *_):
        self.close()

    @property
    def database_url(self):
        outside = self.command != "demo" and self.env.get("DATABASE_URL")
        return outside or environment.embedded_database_url(self.data)

    def start(self):
        with (self.scratch / "log").open("a") as log:
            self.process = subprocess.Popen(
                [*self.program, self.command, "--port", str(self.port)],
                env=self.env,
                cwd=self.scratch,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.wait_until_healthy()
        return self

    def stop(self, number=signal.SIGTERM):
        """Stop it as an operator would; returns its exit status."""
        self.process.send_signal(number)
        return self.process.wait(40)

    def restart(self):
        self.stop()
        return self.start()

    def kill(self):
        """SIGKILL the supervisor and everything it runs, as a power cut would."""
        everything = self.processes()
        for process in everything:
            send(process, signal.SIGKILL)
        self.process.wait()
        wait_for(lambda: not any(map(is_alive, everything)), "the killed processes to end")

    def close(self):
        """Quicker than a stop. Only PostgreSQL is asked, so that it frees its shared memory."""
        if self.process:
            self.process.kill()  # its children die with it
            self.process.wait()
            if postmaster := EmbeddedPostgres(self.data).postmaster():
                send(postmaster, signal.SIGCONT)
                send(postmaster, signal.SIGQUIT)
                with suppress(TimeoutError):
                    wait_for(lambda: not is_alive(postmaster), "PostgreSQL to end", seconds=5)
            self.kill()
        shutil.rmtree(environment.socket_dir(self.data), ignore_errors=True)
        shutil.rmtree(self.scratch, ignore_errors=True)

    def log(self):
        """All that it has printed."""
        return (self.scratch / "log").read_text()

    def request(self, method, path, body=None, headers=None):
        """A response whose content is in `.body`."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)) as client:
            client.request(method, path, body, headers or {})
            response = client.getresponse()
            response.body = response.read()
            return response

    def is_healthy(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"the server ended with {self.process.returncode}:\n{self.log()}")
        try:
            return self.request("GET", "/healthz").status == 200
        except (OSError, http.client.HTTPException):
            return False

    def wait_until_healthy(self):
        try:
            wait_for(self.is_healthy, "/healthz", seconds=120)
        except TimeoutError as error:
            error.add_note(self.log())
            raise

    def manage(self, *arguments, check=True):
        """Run a command against this server's data."""
        env = self.env | ({"PEREGON_DEMO": "1"} if self.command == "demo" else {})
        command = [*self.program, *arguments]
        done = subprocess.run(
            command, env=env, cwd=self.scratch, capture_output=True, text=True, check=False
        )
        if check and done.returncode:
            raise RuntimeError(f"{arguments} failed:\n{done.stdout}{done.stderr}")
        return done

    def sql(self, query, parameters=None):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            cursor = connection.execute(query, parameters)
            return cursor.fetchall() if cursor.description else []

    def pids(self, role):
        """The live processes of a role: `web`, `worker`, `neighbours` or `postgres`."""
        if role == "postgres":
            postmaster = EmbeddedPostgres(self.data).postmaster()
            return [postmaster.pid] if postmaster else []
        found = []
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.Error):
                # Celery retitles its process where setproctitle is installed.
                if role in " ".join(child.cmdline()).replace("[celeryd:", "worker").split():
                    found.append(child.pid)
        return found

    def processes(self):
        """The supervisor, PostgreSQL and all their descendants."""
        running = [self.process.pid] if self.process.poll() is None else []
        found = []
        for pid in running + self.pids("postgres"):
            with suppress(psutil.NoSuchProcess):
                found += [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
        return list(dict.fromkeys(found))


@pytest.fixture(scope="session")
def server():
    """One `serve` shared by all tests: use station codes and logins of your own, never kill it."""
    with Server(env={"PEREGON_WEB_WORKERS": None}) as running:
        yield running
