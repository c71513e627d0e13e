"""A step's command as the REST request that a client would send for it."""

from dataclasses import fields, is_dataclass
from datetime import datetime

from journals.rules import commands as c

PATHS = {
    c.WriteTelephonogram: "telephonograms",
    c.SignTelephonogram: "telephonograms/{telephonogram}/sign",
    c.VoidTelephonogram: "telephonograms/{telephonogram}/void",
    c.ReadBack: "telephonograms/{telephonogram}/read-back",
    c.ConfirmTelephonogram: "telephonograms/{telephonogram}/confirm",
    c.IssuePermit: "permits",
    c.SignPermit: "permits/{permit}/sign",
    c.AnnulPermit: "permits/{permit}/annul",
    c.RecordMovement: "movements",
    c.TakeBackMovement: "movements/{movement[id]}/take-back",
    c.ConfirmTakeBack: "movements/{movement[id]}/confirm-take-back",
    c.IssueOrder: "orders",
    c.CancelOrder: "orders/{order}/cancel",
    c.AcknowledgeOrder: "orders/{order}/acknowledge",
    c.DeclareOutage: "outages",
    c.RecordInspection: "inspections",
    c.ReceiveNotice: "notices",
    c.RequestHelp: "help-requests",
}
WITH_AN_ID = ("received_by", "confirmed_by", "reason")


def _plain(value):
    if isinstance(value, datetime):
        return value.isoformat()
    if not is_dataclass(value):
        return value
    given = ((each, getattr(value, each.name)) for each in fields(value))
    return {each.name: _plain(part) for each, part in given if part != each.default}


def _body(command):
    body = _plain(command)
    body |= body.pop("run", {}) | body.pop("spot", {})
    if isinstance(command, c.IssuePermit) and (stop := body.pop("works_to", None)):
        body |= {"to_km": stop["km"], "picket": stop["picket"]}
    if isinstance(command, c.ReceiveNotice):
        body["kind"] = body["kind"] or "cancelled"
    return body


def request_for(command):
    """The station whose officer sends it (none for the dispatcher), the path and the body."""
    station, incoming = getattr(command, "station", ""), {}
    if isinstance(command, c.ReceiveOrder):
        command, incoming = command.order or command.cancels, {"incoming": _plain(command.incoming)}
    elif not isinstance(command, c.StationCommand):
        station = ""
    body, path = _body(command), PATHS[type(command)]
    if isinstance(command, c.StationCommand):
        del body["station"]
    if "{" in path:
        path, body = path.format(**body), {name: body[name] for name in WITH_AN_ID if name in body}
    return station, f"/stations/{station}/{path}" if station else f"/{path}", body | incoming
