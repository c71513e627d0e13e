"""What the variables make of the connections to the database and the broker."""

import json
import socket
import ssl
import subprocess
import sys
from contextlib import closing

import pytest

from tests.support.server import ROOT, Server
from tests.support.waiting import free_port

SETUP = "import django, json; django.setup(); from config.celery import app\n"


def python(code, **variables):
    """The command and surroundings that run `code` with the product's own settings."""
    with closing(Server(env=variables | {"DJANGO_SETTINGS_MODULE": "config.settings"})) as scratch:
        env = scratch.env | {"PEREGON_SECRET_KEY": "$unused"}
    return {"args": [sys.executable, "-c", SETUP + code], "env": env, "cwd": ROOT}


def value_of(expression, **variables):
    code = f"from django.conf import settings; import os; print(json.dumps({expression}))"
    return json.loads(subprocess.check_output(**python(code, **variables)))


def test_dollar_sign_in_a_variable_is_only_a_character():
    asked = "[settings.METRICS_TOKEN, settings.SECRET_KEY, settings.ALLOWED_HOSTS[-2:]]"
    found = value_of(asked, PEREGON_METRICS_TOKEN="$PATH", PEREGON_ALLOWED_HOSTS="$PATH, b")
    assert found == ["$PATH", "$unused", ["$PATH", "b"]]


def test_demo_ignores_every_variable_that_names_a_real_service():
    names = ("CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL")
    real = dict.fromkeys((*names, "CELERY_RESULT_BACKEND"), f"redis://127.0.0.1:{free_port()}")
    asked = """[
        app.connection_for_read().transport_cls, app.connection_for_write().transport_cls,
        app.conf.result_backend, os.environ.get("PGHOSTADDR"),
    ]"""
    found = value_of(asked, PEREGON_DEMO="1", PGHOSTADDR="127.0.0.1", **real)
    assert found == ["sqla", "sqla", None, None]


def with_database(url):
    return closing(Server(env={"DATABASE_URL": url}))


@pytest.mark.parametrize(
    ("options", "expected"),
    [("-cwork_mem%3D7MB", "('5s', '7MB')"), ("-clock_timeout%3D9s", "('9s', '4MB')")],
)
def test_options_in_the_address_are_added_to_ours(server, options, expected):
    ask = """from django.db import connection; cursor = connection.cursor()
cursor.execute("SELECT current_setting('lock_timeout'), current_setting('work_mem')")
print(cursor.fetchone())"""
    with with_database(f"{server.database_url}?options={options}") as other:
        assert other.manage("shell", "--no-imports", "--command", ask).stdout.strip() == expected


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "WIN1251"])
def test_database_that_is_not_utf8_is_refused_before_any_table_is_made(server, encoding):
    name = encoding.lower()
    locale = "LOCALE_PROVIDER libc LOCALE 'C'"
    server.sql(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}' {locale}")
    with with_database(server.database_url.removesuffix("peregon") + name) as other:
        refused = other.manage("migrate", check=False)
        assert refused.returncode == 1
        assert f"encoding is {encoding}, not UTF8" in refused.stderr
        assert "Traceback" not in refused.stderr
        assert other.sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """Self-signed, for `localhost` alone."""
    path = tmp_path_factory.mktemp("tls") / "localhost.pem"
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", path]
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    make = ["openssl", "req", "-x509", *key, *names]
    signed = subprocess.run(make, check=True, capture_output=True, text=True).stdout
    path.write_text(path.read_text() + signed)
    return path


@pytest.mark.parametrize("scheme", ["rediss", "amqps"])
@pytest.mark.parametrize(
    ("host", "is_trusted", "is_spoken_to"),
    [("localhost", True, True), ("localhost", False, False), ("127.0.0.1", True, False)],
)
def test_broker_is_spoken_to_only_with_a_trusted_certificate_in_its_name(
    certificate, scheme, host, is_trusted, is_spoken_to
):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    with socket.create_server(("127.0.0.1", 0)) as broker:
        broker.settimeout(60)
        client = python(
            "app.connection_for_write(connect_timeout=60).connect()",
            CELERY_BROKER_URL=f"{scheme}://{host}:{broker.getsockname()[1]}/0",
            SSL_CERT_FILE=str(certificate) if is_trusted else None,
        )
        with subprocess.Popen(**client, stderr=subprocess.DEVNULL) as process:
            try:
                with context.wrap_socket(broker.accept()[0], server_side=True) as secured:
                    heard = secured.recv(1)
            except (ssl.SSLError, ConnectionResetError):
                heard = b""
            finally:
                process.kill()
    assert bool(heard) is is_spoken_to
