"""One route and method as an OpenAPI operation."""

from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from journals.api.bodies.fields import Strict
from journals.api.bodies.queries import CommandQuery
from journals.api.schema import samples
from journals.api.schema.errors import response_ref
from journals.api.schema.requests import Requests
from journals.api.schema.routes import Route
from journals.api.schema.shapes import Schema, Shapes, own_doc
from journals.api.views.base import LONGEST_KEY, ActionView, DryRun, Page
from journals.ledger.idempotency import KEPT_FOR
from journals.rules.access import roles_for

JSON = "application/json"
_ANY_REQUEST = (400, 401, 403, 404, 429, 503)
_FILE = {"type": "string", "format": "binary"}
_OBJECT = {"type": "object"}
_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": f"For {KEPT_FOR.days} days, a repeat with this key gets the first answer, "
    "a refusal included.",
    "schema": {"type": "string", "maxLength": LONGEST_KEY},
}


@dataclass(frozen=True, slots=True)
class Describer:
    shapes: Shapes
    requests: Requests

    def operation(self, route: Route, method: str) -> Schema:
        view = route.view
        described = self._get(view) if method == "get" else self._post(view)
        summary, _, more = described.pop("text").partition("\n\n")
        notes = "\n\n".join(filter(None, [more, *described.pop("notes")]))
        in_path = [_path_parameter(*each) for each in route.parameters.items()]
        errors = {str(n): response_ref(n) for n in (*_ANY_REQUEST, *described.pop("errors"))}
        return {
            "operationId": "_".join([method, *route.words]),
            "tags": [route.tag],
            "summary": " ".join(summary.split()),
            **({"description": notes} if notes else {}),
            **({"security": []} if method.upper() in view.open_methods else {}),
            **described,
            "parameters": in_path + described["parameters"],
            "responses": dict(sorted((errors | described["responses"]).items())),
        }

    def _get(self, view: Any) -> Schema:
        filters = getattr(view, "filters", Strict)
        parameters = self.requests.parameters(filters)
        return {
            "text": own_doc(view),
            "notes": [own_doc(filters)] if parameters else [],
            "errors": view.other_errors,
            "parameters": parameters,
            "responses": {"200": {"description": "OK", "content": self._content(view)}},
        }

    def _content(self, view: Any) -> Schema:
        page: Any = Page
        if hasattr(view, "show"):
            return {JSON: {"schema": self.shapes.of(view.shows)}}
        if hasattr(view, "lists"):
            return {JSON: {"schema": self.shapes.of(page[view.lists])}}
        return {each: {"schema": _OBJECT if each == JSON else _FILE} for each in view.produces}

    def _post(self, view: Any) -> Schema:
        command, is_action = getattr(view, "command", None), issubclass(view, ActionView)
        roles = ", ".join(f"`{role}`" for role in sorted(roles_for(command))) if command else ""
        examples = samples.examples(view.body, getattr(view, "example", {}))
        content = {
            "schema": self.requests.body(view.body),
            "examples": {name: {"value": value} for name, value in examples.items()},
        }
        return {
            "text": getattr(view, "does", "") or own_doc(view),
            "notes": [f"Roles: {roles}."] if roles else [],
            "errors": (413, 422, *[409] * bool(command), *view.other_errors),
            "parameters": [*self.requests.parameters(CommandQuery), _KEY] if is_action else [],
            "requestBody": {"required": any(examples.values()), "content": {JSON: content}},
            "responses": self._answers(view),
        }

    def _answers(self, view: Any) -> Schema:
        dry_run: Any = DryRun
        done, judged = self.shapes.of(view.answers), self.shapes.of(dry_run[view.answers])
        if view.status == HTTPStatus.OK:
            either = {"anyOf": [done, judged]}
            return {"200": _answer("Done or, in a dry run, acceptable.", either)}
        return {
            "200": _answer("In a dry run: acceptable.", judged),
            str(int(view.status)): _answer("Done.", done),
        }


def _answer(description: str, schema: Schema) -> Schema:
    return {"description": description, "content": {JSON: {"schema": schema}}}


def _path_parameter(name: str, converter: str) -> Schema:
    number, text = {"type": "integer", "minimum": 0}, {"type": "string", "minLength": 1}
    example = {"example": samples.VALUES[name]} if name in samples.VALUES else {}
    schema = number if converter == "int" else text
    return {"name": name, "in": "path", "required": True, "schema": schema} | example
