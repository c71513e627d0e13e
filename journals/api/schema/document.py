"""The whole description. It depends on no setting and no data, so a copy can be checked."""

import json
from functools import cache

from journals.api.schema import errors, events
from journals.api.schema.operations import Describer
from journals.api.schema.requests import Requests
from journals.api.schema.routes import PREFIX, routes
from journals.api.schema.shapes import Schema, Shapes
from journals.ledger.feed import EventEntry

INTRODUCTION = """\
The train and telephonogram journals of railway stations.

Get a token from `POST /tokens`. Take `GET /snapshot`, then read `GET /events` from its `seq`.

Times are ISO 8601 with an offset, and answers use `+03:00`. In a body, `null` is the same as \
leaving a field out. Errors are `application/problem+json`; `RefusalCode` lists the rules' refusals.
"""


def document() -> Schema:
    shapes, requests = Shapes(), Requests()
    describer = Describer(shapes, requests)
    paths = {
        route.path: {method: describer.operation(route, method) for method in route.methods}
        for route in routes()
    }
    paths["/events/stream"] = {"get": events.stream(requests)}
    responses, payloads = errors.responses(shapes), events.payloads(shapes)
    schemas = shapes.components()
    if clash := schemas.keys() & requests.components.keys():
        raise TypeError(f"a body and an answer share a name: {clash}")
    schemas |= events.components(schemas[EventEntry.__name__], payloads)
    schemas |= requests.components | {"RefusalCode": errors.refusal_code()}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Peregon", "version": "1", "description": INTRODUCTION},
        "servers": [{"url": PREFIX}],
        "security": [{"token": []}],
        "paths": dict(sorted(paths.items())),
        "webhooks": {"event": {"post": events.webhook()}},
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "responses": responses,
            "schemas": dict(sorted(schemas.items())),
        },
    }


@cache
def as_text() -> str:
    return json.dumps(document(), ensure_ascii=False, indent=1) + "\n"
