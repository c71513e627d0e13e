"""Schemathesis against the running product. FUZZ_EXAMPLES and FUZZ_SEED make a longer run."""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from journals.api.schema.routes import routes
from tests.integration.checks import from_now, run_train
from tests.integration.receivers import Receiver
from tests.support.api import Railway, admin_of
from tests.support.server import Server

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "5"))
SEED = int(os.environ.get("FUZZ_SEED", "47"))
OPERATIONS = [(route.path, method) for route in routes() for method in route.methods]


class Target:
    """Makes generated requests name real things, so that they get past the first check."""

    def __init__(self, server, receiver):
        self.line = line = Railway(admin_of(server)).staffed()
        self.schema = schemathesis.openapi.from_dict(line.admin.get("/schema"))
        self.url, self.receiver = f"{server.url}/api/v1", receiver
        run_train(line, 2001)
        warning = {"section": line.ab, "km_from": 104, "km_to": 105, "speed": 40}
        made = {
            "orders": line.issue("free_text", text="Проверка"),
            "warnings": line.a.api.post("/warnings", starts_at=from_now(), **warning),
            "telephonograms": line.a.send("request", 2003),
            "permits": line.a.all("permits")[0],
            "movements": line.a.move("departure", 2005, irregular="Проверка"),
            "faults": line.a.post("faults", text="Стрелка 3", notified="Лосев"),
            "webhooks": line.admin.post("/webhooks", url=receiver.url),
        }
        self.ids = {name: entry["id"] for name, entry in made.items()}

    def token(self, path):
        if path.startswith(("/orders", "/warnings")) or path.endswith("expected-trains"):
            return self.line.person("dispatcher").token
        return (self.line.a.api if path.startswith("/stations") else self.line.admin).token

    def aim(self, case, plausible):
        line, tag = self.line, case.operation.definition.raw["tags"][0]
        real = {"station": line.a.code, "section": line.ab, "username": line.username("relief")}
        real["id"] = self.ids.get(tag, 10**6)
        case.path_parameters = {n: real.get(n, v) for n, v in case.path_parameters.items()}
        if not isinstance(case.body, dict):
            return
        if "url" in case.body:  # a made-up address must never be called
            case.body["url"] = self.receiver.url
        if plausible:
            sections = dict.fromkeys(("section", "from_section", "to_section"), line.ab)
            fits = sections | {"train": "2003", "track": 1, "at": None, "starts_at": from_now()}
            case.body |= {name: value for name, value in fits.items() if name in case.body}


@pytest.fixture(scope="module")
def target():
    env = {"PEREGON_RATE_LIMIT": "100000", "PEREGON_WEBHOOK_NETWORKS": "127.0.0.1"}
    with Receiver() as receiver, Server(env=env) as server:
        yield Target(server, receiver)


def test_description_is_valid_openapi(target):
    target.schema.validate()
    assert len(list(target.schema.get_all_operations())) == len(OPERATIONS) + 1  # and the stream


@pytest.mark.parametrize(("path", "method"), OPERATIONS)
def test_no_server_error_and_no_answer_outside_the_schema(target, path, method):
    operation = target.schema[path][method]
    cases = operation.as_strategy() | operation.as_strategy(GenerationMode.NEGATIVE)

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases)
    def send(case):
        headers = {"Authorization": f"Bearer {target.token(path)}"}
        for plausible in (False, True)[: 1 + isinstance(case.body, dict)]:
            target.aim(case, plausible)
            case.call_and_validate(base_url=target.url, headers=headers, checks=CHECKS, timeout=120)

    send()
