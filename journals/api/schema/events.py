"""Every event type with its payload, and the two ways in which events are pushed."""

from journals.api.bodies.queries import StreamQuery
from journals.api.schema.errors import response_ref
from journals.api.schema.requests import Requests
from journals.api.schema.shapes import Schema, Shapes, own_doc, ref
from journals.api.stream.route import PING_SECONDS
from journals.ledger.feed import EventEntry
from journals.rules.events import EVENT_TYPES


def payloads(shapes: Shapes) -> dict[str, Schema]:
    return {name: shapes.of(kind) for name, kind in sorted(EVENT_TYPES.items())}


def components(envelope: Schema, data: dict[str, Schema]) -> dict[str, Schema]:
    """Replaces the entry whose `data` could be anything by one variant for each type."""
    variants = {f"event.{name}": _variant(name, payload) for name, payload in data.items()}
    return variants | {
        "EventEnvelope": envelope | {"title": "EventEnvelope"},
        EventEntry.__name__: {
            "description": "Later versions add types and fields: pass over those you do not know.",
            "oneOf": [ref(name) for name in variants],
            "discriminator": {
                "propertyName": "type",
                "mapping": {name: ref(f"event.{name}")["$ref"] for name in data},
            },
        },
    }


def _variant(name: str, payload: Schema) -> Schema:
    kind = EVENT_TYPES[name]
    audience = " Only its own station sees it." if kind.PRIVATE else ""
    return {
        "title": name,
        "description": own_doc(kind) + audience,
        "allOf": [ref("EventEnvelope")],
        "properties": {"type": {"const": name}, "data": payload},
    }


def _header(name: str, meaning: str, *, required: bool = True) -> Schema:
    schema = {"type": "string"}
    return {"name": name, "in": "header", "required": required, "schema": schema} | {
        "description": meaning
    }


def stream(requests: Requests) -> Schema:
    resume = _header("Last-Event-ID", "Takes the place of `after`.", required=False)
    messages = {"text/event-stream": {"schema": {"type": "string"}}}
    return {
        "operationId": "get_events_stream",
        "tags": ["events"],
        "summary": "The feed as server-sent events.",
        "description": (
            "Each event is an unnamed message: `id` is its `seq` and `data` an `EventEntry`. "
            f"A `ping` with `now` and the ledger's last `seq` comes at once, then every "
            f"{PING_SECONDS} seconds. Without a cursor the stream starts with the next event."
        ),
        "parameters": [*requests.parameters(StreamQuery), resume],
        "responses": {"200": {"description": "The stream.", "content": messages}}
        | {str(status): response_ref(status) for status in (400, 401, 410, 429, 503)},
    }


def webhook() -> Schema:
    event = {"application/json": {"schema": ref(EventEntry.__name__)}}
    return {
        "operationId": "receive_event",
        "summary": "One event, signed as Standard Webhooks.",
        "security": [],
        "parameters": [
            _header("webhook-id", "The same for every delivery of one event."),
            _header("webhook-timestamp", "When this attempt was made, in Unix seconds."),
            _header("webhook-signature", "One signature for each secret in force."),
        ],
        "requestBody": {"required": True, "content": event},
        "responses": {
            "2XX": {"description": "Taken. The next event follows."},
            "410": {"description": "Pauses the webhook."},
            "default": {"description": "The same event comes again later."},
        },
    }
