"""What docker-compose.yml and the Dockerfile promise. test_production.py runs the services."""

import re
from urllib.parse import urlsplit

from tests.runtime.compose import COMPOSE, OWN_SERVICES, SERVICES, environment_of, filled_in
from tests.support.server import ROOT

MANUAL = (ROOT / "docs/install.md").read_text()
VARIABLE = r"\b(?:PEREGON_[A-Z_]*[A-Z]|DATABASE_URL|CELERY_BROKER_URL|FORWARDED_ALLOW_IPS)\b"
LEAST = {"POSTGRES_PASSWORD": "given"}


def test_long_running_services_have_health_checks_and_volumes():
    assert SERVICES.keys() == {"migrate", "web", "worker", "beat", "postgres", "redis"}
    for name, service in SERVICES.items():
        assert name == "migrate" or service["healthcheck"]["test"]
        assert service["volumes"]
        mounted = {filled_in(volume, {}).split(":")[0] for volume in service["volumes"]}
        assert mounted <= COMPOSE["volumes"].keys()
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
    assert urlsplit(environment_of("web", LEAST)["DATABASE_URL"]).password is None


def test_only_the_web_port_is_published_and_only_on_loopback():
    ports = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}


def test_every_variable_that_the_product_names_is_documented():
    sources = [path for top in ("config", "journals") for path in (ROOT / top).rglob("*.py")]
    named = {name for path in sources for name in re.findall(VARIABLE, path.read_text())}
    assert "PEREGON_WEBHOOK_NETWORKS" in named
    assert named - set(re.findall(VARIABLE, MANUAL)) == set()


def test_every_documented_variable_reaches_every_container():
    given = LEAST | {name: f"/{name.lower()}" for name in re.findall(VARIABLE, MANUAL)}
    assert "FORWARDED_ALLOW_IPS" in given
    for name in OWN_SERVICES:
        assert environment_of(name, given).items() >= (given | {"PEREGON_DATA": "/data"}).items()


def test_the_backup_folder_is_the_hosts():
    for name in OWN_SERVICES:
        given = {"PEREGON_BACKUP_DIR": "/srv/copies"}
        mounts = [filled_in(volume, given) for volume in SERVICES[name]["volumes"]]
        assert mounts[:2] == ["data:/data", "/srv/copies:/srv/copies"]


def test_the_worker_alone_mounts_the_second_copy():
    given = {"PEREGON_SECOND_COPY": "/mnt/far"}
    mounts = {name: [filled_in(x, given) for x in SERVICES[name]["volumes"]] for name in SERVICES}
    assert [name for name in mounts if "/mnt/far:/mnt/far" in mounts[name]] == ["worker"]
