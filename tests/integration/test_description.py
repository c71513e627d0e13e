import json

import jsonschema_rs
import pytest

from journals.api.management.commands.openapi import COPY
from journals.api.schema.document import as_text
from journals.api.schema.errors import REFUSALS
from journals.api.schema.routes import routes
from journals.rules.events import EVENT_TYPES
from journals.rules.lines import CONTROL_ORDERS
from journals.rules.refusals import Code
from tests.integration.checks import run_train
from tests.support.api import PASSWORD, Api


@pytest.fixture(scope="module")
def document():
    return json.loads(as_text())


def validator(document, schema):
    whole = schema | {"components": document["components"]}
    return jsonschema_rs.Draft202012Validator(whole, validate_formats=True)


def examples(document):
    for path, item in document["paths"].items():
        if "post" in item:
            content = item["post"]["requestBody"]["content"]["application/json"]
            assert content["examples"], path
            for example in content["examples"].values():
                yield path, content["schema"], example["value"]


def test_copy_in_the_repository_is_current():
    is_current = COPY.read_text(encoding="utf-8") == as_text()
    assert is_current, "run `./run openapi`"


def test_description_is_served_without_a_token(document):
    assert Api().get("/schema") == Api().get("/schema?format=json") == document


def test_every_operation_refusal_and_event_is_explained(document):
    schemas = document["components"]["schemas"]
    operations = [each for item in document["paths"].values() for each in item.values()]
    assert [each["operationId"] for each in operations if not each["summary"]] == []
    assert len({each["operationId"] for each in operations}) == len(operations)
    assert set(schemas["RefusalCode"]["enum"]) == set(REFUSALS) == set(Code)
    assert all(schemas[f"event.{name}"]["description"] for name in EVENT_TYPES)


def test_every_example_fits_its_schema_and_is_not_invalid(document, admin):
    network = next(body for path, _, body in examples(document) if path == "/network/import")
    admin.post("/network/import", **network)
    people = {}
    for role in ("duty_officer", "integration"):
        user = {"password": PASSWORD, "surname": "Волков", "stations": ["SOF", "ASH"]}
        admin.post("/users", username=role, role=role, **user)
        people[role] = admin.signed_in(role)
    people["duty_officer"].post("/stations/SOF/shifts")
    admin.post("/users", username="petrova", role="duty_officer", **user)
    views, invalid = {route.path: route.view for route in routes()}, []
    by_path = {path: schema for path, schema, _ in examples(document)}
    check = validator(document, {"properties": by_path})
    for path, _, body in examples(document):
        check.validate({path: body})
        views[path].body.read(body)
        station = "ASH" if body.get("kind") in CONTROL_ORDERS else "SOF"
        address = path.format_map({"station": station, "id": 1, "username": "integration"})
        for api in (*people.values(), admin):
            status, _, answer = api.raw("POST", f"{address}?dry_run=true", body)
            if status != 403:
                break
        if status in (400, 403):
            invalid.append((path, body, json.loads(answer)["detail"]))
    assert not invalid, "\n".join(map(str, invalid))


def test_real_events_fit_their_schemas_and_a_wrong_payload_does_not(document, railway):
    line = railway()
    run_train(line, 2001)
    line.order("close", reason="Окно")
    events = line.admin.all("/events")
    check = validator(document, {"$ref": "#/components/schemas/EventEntry"})
    for event in events:
        check.validate(event)
    assert not check.is_valid(events[0] | {"data": events[-1]["data"]})


def test_browser_shows_it_with_no_outside_request_or_policy_violation(server, new_page):
    page = new_page()
    page.set_default_timeout(90_000)  # it lays out every operation first
    page.goto(f"{server.url}/api/v1/docs")
    page.get_by_placeholder("Filter by tag").fill("orders")  # a long list is drawn only in part
    page.get_by_text("Issue an order.").click()
    page.get_by_text('"telephone_working"').first.wait_for()
    assert page.get_by_text("Idempotency-Key").first.is_visible()


def test_every_answer_has_a_schema_for_generated_clients(document):
    contents = [
        (media_type, content)
        for methods in document["paths"].values()
        for operation in methods.values()
        for response in operation["responses"].values()
        for media_type, content in response.get("content", {}).items()
    ]
    assert all(content.get("schema") for _, content in contents)
    pdfs = [content["schema"] for media_type, content in contents if media_type.endswith("pdf")]
    assert pdfs
    assert all(schema == {"type": "string", "format": "binary"} for schema in pdfs)
