"""A step's command as the REST request that a client would send for it."""

from dataclasses import fields, is_dataclass
from datetime import datetime

from journals.rules import commands as c

PATHS = {
    c.TakeDuty: "shifts",
    c.HandOver: "shifts/hand-over",
    c.LeaveDuty: "shifts/leave",
    c.RecordNeighbourShift: "neighbour-shifts",
    c.WriteTelephonogram: "telephonograms",
    c.SignTelephonogram: "telephonograms/{telephonogram}/sign",
    c.VoidTelephonogram: "telephonograms/{telephonogram}/void",
    c.ReadBack: "telephonograms/{telephonogram}/read-back",
    c.ConfirmTelephonogram: "telephonograms/{telephonogram}/confirm",
    c.IssuePermit: "permits",
    c.SignPermit: "permits/{permit}/sign",
    c.AnnulPermit: "permits/{permit}/annul",
    c.RecordMovement: "movements",
    c.CorrectMovement: "movements/{movement[id]}/correct",
    c.TakeBackMovement: "movements/{movement[id]}/take-back",
    c.ConfirmTakeBack: "movements/{movement[id]}/confirm-take-back",
    c.RenumberTrain: "renumberings",
    c.IssueOrder: "orders",
    c.CancelOrder: "orders/{order}/cancel",
    c.AcknowledgeOrder: "orders/{order}/acknowledge",
    c.DeclareOutage: "outages",
    c.RecordInspection: "inspections",
    c.ReceiveNotice: "notices",
    c.RequestHelp: "help-requests",
    c.ReportObstruction: "obstructions",
    c.LiftObstruction: "obstructions/lift",
    c.NoteDelay: "delays",
    c.AgreeLineState: "line-agreements",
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
        body["kind"] = body.get("kind") or "cancelled"
    if isinstance(command, c.StationCommand):
        del body["station"]
    if isinstance(command, c.RecordNeighbourShift):
        body["station"] = body.pop("neighbour")
    if isinstance(command, c.HandOver):
        body["to"] = command.to.username
    return body


def network(definition):
    """Stations and sections as they are imported."""
    on = {post.code: each.code for each in definition.sections for post in each.posts}
    stations = [
        {"code": place.code, "name": place.name, "journal": place.journal, "kind": place.kind}
        | ({"section": on[place.code], "km": place.km} if place.code in on else {})
        for place, _ in definition.stations
    ]
    names = ("code", "tracks", "signalling", "two_way", "run_minutes", "km_from", "km_to")
    names += ("arrivals_reported", "full_checks")
    sections = [
        {name: getattr(each, name) for name in names}
        | {"odd_from": each.odd_from.code, "odd_to": each.odd_to.code}
        for each in definition.sections
    ]
    return {"stations": stations, "sections": sections}


def request_for(command):
    """The station in whose name it is sent, if any, the rest of the path, and the body."""
    if isinstance(command, c.DefineNetwork):
        return "", "network/import", network(command)
    station, incoming = command.station if isinstance(command, c.StationCommand) else "", {}
    if isinstance(command, c.ReceiveOrder):
        command, incoming = command.order or command.cancels, {"incoming": _plain(command.incoming)}
    body, path = _body(command), PATHS[type(command)]
    if "{" in path:
        kept = {name: body[name] for name in WITH_AN_ID if name in body}
        path, body = path.format(**body), kept | body.get("changes", {})
    return station, path, body | incoming
