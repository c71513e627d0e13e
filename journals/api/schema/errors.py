"""What each error status and refusal code means."""

from journals.api import problems
from journals.api.schema.shapes import Schema, Shapes, ref
from journals.rules.refusals import Code

STATUSES = {
    400: "`invalid`: `errors` names each field at fault. An unknown field is invalid.",
    401: "`unauthenticated`: no token, or one that is wrong, revoked or expired.",
    403: "`forbidden`: a wrong role, or a station that is not the user's.",
    404: "`not_found`.",
    409: "A rule refuses. No journal has changed; `rule` cites the clause.",
    410: "`history_cut`: a backup was restored. Take a new snapshot.",
    413: "`too_large`: the body is over this route's limit.",
    422: "`key_reused`: the `Idempotency-Key` was used with another request.",
    429: (
        "`rate_limited`: wait `Retry-After` seconds, or with no such header until one of your "
        "exports is ready. `locked_out`: too many wrong passwords."
    ),
    503: "`unavailable`: the database is down or busy. Repeat with the same `Idempotency-Key`. "
    "`directory_unavailable`: the directory cannot check the password.",
}
REFUSALS = {
    Code.NOT_ON_DUTY: "The user does not hold this station's shift.",
    Code.SHIFT_NOT_HANDED_OVER: "Someone else holds the shift and has not offered it to this user.",
    Code.TIME_OUT_OF_ORDER: "`at` is earlier than the entry that this one follows from.",
    Code.SURNAME_MISMATCH: "The surname is not on record for the paper neighbour.",
    Code.STATE_UNKNOWN: "After an outage or a loss of entries, the record awaits confirmation.",
    Code.ORDER_PENDING: "A change of working awaits acknowledgement.",
    Code.LINE_CLOSED: "The line is closed.",
    Code.LINE_NOT_CLOSED: "The step is only for a closed line.",
    Code.WRONG_WORKING: "The step does not belong to the line's working.",
    Code.WRONG_FORM: "The blank does not belong to the line's working.",
    Code.WRONG_PARITY: "The train's number contradicts its direction; see `keep_number`.",
    Code.TRAIN_NOT_ALLOWED: "This kind of train may not be sent this way.",
    Code.CALLING_ON_FORBIDDEN: "No calling-on signal onto a single or wrong line.",
    Code.LINE_OCCUPIED: "The trains in `blocked_by` are on the line.",
    Code.LINE_RESERVED: "The line is promised to the trains in `blocked_by`.",
    Code.NO_PRIORITY: "In a total failure, the other end has the right to send.",
    Code.TOO_SOON: "The interval behind the previous train has not passed.",
    Code.INSPECTION_REQUIRED: "The line must first be inspected and found clear.",
    Code.ORDER_REQUIRED: "The step needs the dispatcher's order.",
    Code.NO_REQUEST: "There is no confirmed request to consent to.",
    Code.NO_CONSENT: "There is no confirmed consent for this train.",
    Code.NO_PERMIT: "The train has no permit to leave on.",
    Code.NOT_ON_LINE: "The train is not on this line.",
    Code.NOT_DEPARTED: "The departure is not on record.",
    Code.NOT_ARRIVED: "The arrival is not on record.",
    Code.TRAIN_INCOMPLETE: "Part of the train is still on the line.",
    Code.STAFF_MISMATCH: "The staff, or the count of staffs, differs from the record.",
    Code.ALREADY_ISSUED: "The train already has this permit.",
    Code.ALREADY_DEPARTED: "The train has already left.",
    Code.ALREADY_SENT: "This has already been sent.",
    Code.PERMIT_OUTSTANDING: "An unused permit must be annulled first.",
    Code.NUMBER_TAKEN: "A row from paper has a number that the station has used for another entry.",
    Code.ROW_CHANGED: "A row from paper has been sent before under this id, with other contents.",
    Code.ROWS_REFUSED: "Some rows from paper are refused, so none is entered. `rows` says which.",
    Code.WRONG_STATUS: "The step was done before, or is out of turn.",
    Code.KM_OUTSIDE_SECTION: "The kilometre is not on the section.",
    Code.TOO_CLOSE: "The stopping places of two work trains conflict.",
    Code.TERM_TOO_LONG: "The warning lasts longer than its requester may ask for.",
    Code.WARNINGS_NOT_ISSUED: "The station issues warnings, and the train lacks a current ДУ-61.",
    Code.TRACK_CLOSED: "The station track is closed.",
    Code.TRACK_OCCUPIED: "Wagons, or the trains in `blocked_by`, stand on the station track.",
    Code.TRACK_NOT_ALLOWED: "The station track is not meant for this kind of train.",
    Code.FAULT_NOT_REPAIRED: "The block or staff system has an open fault in ДУ-46.",
    Code.MAY_NOT_CANCEL: "The person who asks did not set the warning; see `superior`.",
    Code.TOO_MANY_DRAFTS: "Too many drafts await signature at the station.",
    Code.IN_USE: "The station or section is in use, and cannot be changed this way.",
}


def response_ref(status: int) -> Schema:
    return {"$ref": f"#/components/responses/{status}"}


def refusal_code() -> Schema:
    table = "".join(f"\n| `{code}` | {REFUSALS.get(code, '')} |" for code in Code)
    return {
        "type": "string",
        "enum": [code.value for code in Code],
        "description": f"Where several apply, the first.\n\n| Code | When |\n|---|---|{table}",
    }


def responses(shapes: Shapes) -> dict[str, Schema]:
    problem = shapes.of(problems.Problem)
    coded = {"required": ["rule"], "properties": {"code": ref("RefusalCode")}}
    special = {409: {"allOf": [problem, coded]}}
    return {
        str(status): {
            "description": meaning,
            "content": {problems.CONTENT_TYPE: {"schema": special.get(status, problem)}},
        }
        for status, meaning in STATUSES.items()
    }
