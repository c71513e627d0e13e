"""Commands that are run while no server is."""

import fcntl
import json
import logging
import socket
import subprocess
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from config import environment, logs
from config.environment import StartError
from config.listener import base_url, listen
from config.logs import JsonFormatter, RepeatFilter
from config.postgres import EmbeddedPostgres
from config.processes import locked
from tests.support.server import ROOT, Server


def attempt(*arguments, **env):
    with closing(Server(env=env)) as installation:
        return installation.manage(*arguments, check=False)


def test_simultaneous_first_migrations_share_one_postgres_and_the_last_stops_it():
    with closing(Server()) as installation, ThreadPoolExecutor() as threads:
        runs = threads.map(lambda _: installation.manage("migrate", check=False), range(2))
        assert [(run.returncode, run.stderr) for run in runs] == [(0, "")] * 2
        assert installation.pids("postgres") == []
        with EmbeddedPostgres(installation.data).running():
            assert installation.sql("SELECT 1 FROM django_migrations WHERE app = 'sessions'")


def test_data_folder_shared_with_other_files_keeps_its_owner_and_permissions():
    with closing(Server()) as installation:
        installation.data.mkdir(mode=0o755)
        (installation.data / "notes.txt").touch()
        before = installation.data.stat()
        installation.manage("shell", "--no-imports", "--command", "pass")
        after = installation.data.stat()
        assert (after.st_uid, after.st_mode) == (before.st_uid, before.st_mode)
        assert (installation.data / "postgres").stat().st_mode & 0o077 == 0


def test_cluster_in_use_by_an_unseen_server_is_left_alone():
    with closing(Server()) as installation:
        postgres = EmbeddedPostgres(installation.data)
        postgres.cluster.mkdir(parents=True)
        pid_file = postgres.cluster / "postmaster.pid"
        pid_file.write_text("7\n")
        claim = locked(installation.data / "postgres.claim", fcntl.LOCK_EX)
        with claim, pytest.raises(StartError, match="another PostgreSQL"):
            postgres.ensure_started()
        assert pid_file.exists()


@pytest.mark.parametrize(
    ("arguments", "env", "cause"),
    [
        (["serve", "--port", "70000"], {}, "not a port number"),
        (["serve"], {"PEREGON_WEB_WORKERS": "many"}, "PEREGON_WEB_WORKERS must be a number"),
        (["serve"], {"PEREGON_RATE_LIMIT": "0"}, "PEREGON_RATE_LIMIT must be a number"),
        (["web"], {"PEREGON_WEBHOOK_NETWORKS": "10.0.0.1/8"}, "10.0.0.1/8 has host bits set"),
        (["serve"], {"DATABASE_URL": "sqlite:///a"}, "DATABASE_URL must begin with postgresql"),
        (["serve"], {"PEREGON_URL": "station.example"}, "PEREGON_URL must begin with https"),
        (["migrate"], {"DATABASE_URL": "postgresql://a:hush %@/b"}, "DATABASE_URL cannot be read"),
        (["createsuperuser"], {}, "reset_admin_password"),
        (["collectstatic"], {}, "served from where they are installed"),
        (["serve"], {"PEREGON_DATA": "/dev/null/data"}, "cannot make the data folder"),
    ],
)
def test_bad_input_is_named(arguments, env, cause):
    refused = attempt(*arguments, **env)
    assert refused.returncode != 0
    assert cause in refused.stderr
    assert "Traceback" not in refused.stderr
    assert "hush" not in refused.stderr


def test_version_is_the_packages():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert attempt("--version").stdout == f"Peregon {version}\n"


def test_data_folder_of_another_postgres_is_named_and_left_alone():
    with closing(Server()) as installation:
        cluster = EmbeddedPostgres(installation.data).cluster
        cluster.mkdir(parents=True)
        (cluster / "PG_VERSION").write_text("16\n")
        refused = installation.manage("migrate", check=False)
        assert refused.returncode == 1
        assert "made by PostgreSQL 16" in refused.stderr
        assert [path.name for path in cluster.iterdir()] == ["PG_VERSION"]


@pytest.mark.parametrize("host", ["::", "::0", "::1", "0.0.0.0", "", "localhost"])
def test_printed_address_accepts_connections(host):
    with listen(host, 0) as listener:
        printed = urlsplit(base_url(host, listener.getsockname()[1]))
        with socket.create_connection((printed.hostname, printed.port), timeout=30) as client:
            assert listener.accept()[1][1] == client.getsockname()[1]


def test_deployment_check_is_clean_behind_tls():
    arguments = ("check", "--deploy", "--tag=security", "--fail-level=WARNING")
    checked = attempt(*arguments, PEREGON_URL="https://station.example")
    assert checked.returncode == 0, checked.stderr


def test_demo_never_uses_real_data(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgresql://127.0.0.1/real")
    real = environment.data_dir()
    assert environment.database_url() == "postgresql://127.0.0.1/real"
    monkeypatch.setenv("PEREGON_DEMO", "1")
    assert environment.data_dir() == real / "demo"
    assert environment.database_url() == environment.embedded_database_url(real / "demo")


def test_lock_files_pin_every_package_and_hold_no_addresses():
    for name in ("requirements.lock", "requirements-dev.lock"):
        lines = [line for line in (ROOT / name).read_text().splitlines() if line[:1] != "#"]
        assert lines
        assert [line for line in lines if "==" not in line or "/" in line] == []


def test_run_script_passes_commands_on_from_any_folder(tmp_path):
    shown = subprocess.run([ROOT / "run", "--help"], cwd=tmp_path, capture_output=True, check=True)
    assert b"usage: peregon" in shown.stdout


def test_log_lines_are_json_with_their_extra_fields():
    record = logging.makeLogRecord({"msg": "поезд\n%s", "args": (2001,), "station": "a"})
    line = JsonFormatter().format(record)
    assert "\n" not in line
    assert json.loads(line).items() >= {"message": "поезд\n2001", "station": "a"}.items()


def test_repeated_complaint_is_counted_instead_of_logged(monkeypatch):
    def failure(task, cause):
        fields = {"msg": f"task {task} failed", "exc_info": (OSError, OSError(cause), None)}
        return logging.makeLogRecord(fields | {"levelno": logging.ERROR})

    repeats = RepeatFilter()
    assert sum(repeats.filter(failure(task, "disk full")) for task in range(100)) == 3
    assert repeats.filter(failure(100, "another cause"))
    monkeypatch.setattr(logs, "QUIET_SECONDS", -1)
    later = failure(101, "disk full")
    assert repeats.filter(later)
    assert json.loads(JsonFormatter().format(later))["repeats"] == 97
