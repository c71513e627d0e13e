"""The system's own PostgreSQL and Redis, as throw-away servers on loopback."""

import secrets
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import redis

from config.postgres_account import Account
from tests.support.waiting import free_port, wait_for


def system_initdb():
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not installed:
        raise RuntimeError("PostgreSQL is not installed: sudo apt-get install postgresql")
    return installed[-1]


@contextmanager
def system_postgres():
    """Yields a DATABASE_URL."""
    initdb, account = system_initdb(), Account.for_postgres()
    port, password = free_port(), secrets.token_hex(12)
    url = f"postgresql://peregon:{password}@127.0.0.1:{port}/postgres"
    with tempfile.TemporaryDirectory(prefix="peregon-postgres-") as folder:
        account.make_private(Path(folder))
        Path(folder, "password").write_text(password)
        Path(folder, "password").chmod(0o644)
        options = {"cwd": folder, **account.popen_options()}
        login = ["--username=peregon", "--pwfile=password", "--auth=scram-sha-256"]
        create = [initdb, "-D", "cluster", "--no-sync", "--locale=C.UTF-8", *login]
        subprocess.run(create, check=True, stdout=subprocess.DEVNULL, **options)
        address = ["-h", "127.0.0.1", "-p", str(port), "-k", folder]
        with _running([initdb.with_name("postgres"), "-D", "cluster", *address], **options):
            wait_for(lambda: _postgres_answers(url), "PostgreSQL")
            yield url


@contextmanager
def system_redis(port=None):
    """Yields a CELERY_BROKER_URL."""
    port = port or free_port()
    url = f"redis://127.0.0.1:{port}/0"
    with _running(["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]):
        wait_for(lambda: _redis_answers(url), "Redis")
        yield url


@contextmanager
def _running(command, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet, **options) as process:
        try:
            yield
        finally:
            process.send_signal(signal.SIGINT)


def _postgres_answers(url):
    try:
        psycopg.connect(url).close()
    except psycopg.OperationalError:
        return False
    return True


def _redis_answers(url):
    try:
        with redis.Redis.from_url(url) as client:
            return client.ping()
    except redis.ConnectionError:
        return False
