"""docker-compose.yml is read here, and its commands are run as plain processes."""

import re
import subprocess
import sys
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import yaml

from tests.runtime.chores import worker_clears_an_expired_session
from tests.support.server import ROOT, Server
from tests.support.services import system_postgres, system_redis
from tests.support.waiting import wait_for

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]


def test_long_running_services_have_health_checks_and_volumes():
    assert SERVICES.keys() == {"migrate", "web", "worker", "beat", "postgres", "redis"}
    for name, service in SERVICES.items():
        assert name == "migrate" or service["healthcheck"]["test"]
        assert service["volumes"]
        assert {volume.split(":")[0] for volume in service["volumes"]} <= COMPOSE["volumes"].keys()
        assert service.get("depends_on", {}).keys() <= SERVICES.keys() - {name}


def test_no_service_runs_as_root():
    [image_user] = re.findall(r"^USER (\S+)$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    for service in SERVICES.values():
        assert (image_user if "build" in service else service["user"]) not in ("root", "0")


def test_no_secret_has_a_default():
    secrets = [
        value
        for service in SERVICES.values()
        for name, value in service.get("environment", {}).items()
        if re.search("PASSWORD|SECRET", name)
    ]
    assert secrets
    assert all(re.fullmatch(r"\$\{\w+(:\?.*|:-)\}", value) for value in secrets)
    assert urlsplit(SERVICES["web"]["environment"]["DATABASE_URL"]).password is None


def test_only_the_web_port_is_published_and_only_on_loopback():
    ports = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}


def outside_container(words, host):
    places = {"0.0.0.0": "127.0.0.1", "8000": str(host.port), "/data": str(host.data)}
    pattern = "|".join(map(re.escape, places))
    return [re.sub(pattern, lambda found: places[found[0]], word) for word in words]


def is_healthy(name, host):
    kind, *words = outside_container(SERVICES[name]["healthcheck"]["test"], host)
    command = ["sh", "-c", *words] if kind == "CMD-SHELL" else [sys.executable, *words[1:]]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def test_services_work_against_system_postgres_and_redis():
    names = ("web", "worker", "beat")
    with ExitStack() as stack:
        database = stack.enter_context(system_postgres())
        password = urlsplit(database).password
        env = {
            "DATABASE_URL": database.replace(f":{password}@", "@"),
            "PGPASSWORD": password,
            "CELERY_BROKER_URL": stack.enter_context(system_redis()),
        }
        host = stack.enter_context(closing(Server(env=env)))
        host.manage(*SERVICES["migrate"]["command"])
        assert not any(is_healthy(name, host) for name in names)
        for name in names:
            command = [*host.program, *outside_container(SERVICES[name]["command"], host)]
            process = stack.enter_context(subprocess.Popen(command, env=host.env))
            stack.callback(process.terminate)
        wait_for(lambda: all(is_healthy(name, host) for name in names), "the health checks")
        host.env["DATABASE_URL"] = database
        assert worker_clears_an_expired_session(host)
        assert host.sql("SELECT to_regclass('kombu_message')") == [(None,)]
        assert not (host.data / "postgres").exists()
