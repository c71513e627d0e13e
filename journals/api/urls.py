"""Every route under /api/v1."""

from django.http import Http404
from django.urls import URLPattern, URLResolver, include, path, re_path, register_converter
from django.urls.converters import StringConverter

from journals.api.schema import views as description
from journals.api.views import (
    incidents,
    inspection,
    movements,
    orders,
    permits,
    setup,
    shifts,
    snapshot,
    state,
    telephonograms,
    tokens,
    warnings,
)
from journals.api.views.base import ApiView
from journals.api.webhooks import views as webhooks


class Name(StringConverter):
    """A code, id or username: nothing that the database could not hold."""

    regex = r"[\w.@+-]{1,64}"


class NotFound(ApiView):
    authentication_classes = permission_classes = ()

    def initial(self, *args: object, **kwargs: object) -> None:
        raise Http404


register_converter(Name, "name")

_station: list[tuple[str, type[ApiView]]] = [
    ("telephonograms", telephonograms.Telephonograms),
    ("telephonograms/<name:id>", telephonograms.OneTelephonogram),
    ("telephonograms/<name:id>/sign", telephonograms.SignTelephonogram),
    ("telephonograms/<name:id>/void", telephonograms.VoidTelephonogram),
    ("telephonograms/<name:id>/read-back", telephonograms.ReadBack),
    ("telephonograms/<name:id>/confirm", telephonograms.ConfirmTelephonogram),
    ("book-notes", telephonograms.BookNotes),
    ("movements", movements.Movements),
    ("movements/<name:id>/correct", movements.CorrectMovement),
    ("movements/<name:id>/take-back", movements.TakeBackMovement),
    ("movements/<name:id>/confirm-take-back", movements.ConfirmTakeBack),
    ("trains", movements.Trains),
    ("renumberings", movements.Renumberings),
    ("notes", movements.Notes),
    ("delays", movements.Delays),
    ("expected-trains", movements.ExpectedTrains),
    ("permits", permits.Permits),
    ("permits/<name:id>", permits.OnePermit),
    ("permits/<name:id>/sign", permits.SignPermit),
    ("permits/<name:id>/annul", permits.AnnulPermit),
    ("permits/<name:id>/pdf", permits.PermitPdf),
    ("reserve-blanks", permits.ReserveBlanks),
    ("shifts", shifts.Shifts),
    ("shifts/hand-over", shifts.HandOver),
    ("shifts/leave", shifts.LeaveDuty),
    ("neighbour-shifts", shifts.NeighbourShifts),
    ("orders", orders.StationOrders),
    ("orders/<name:id>/acknowledge", orders.AcknowledgeOrder),
    ("orders/<name:id>/cancel", orders.CancelStationOrder),
    ("outages", incidents.Outages),
    ("inspections", incidents.Inspections),
    ("notices", incidents.Notices),
    ("help-requests", incidents.HelpRequests),
    ("line-confirmations", incidents.LineConfirmations),
    ("line-agreements", incidents.LineAgreements),
]
_general: list[tuple[str, type[ApiView]]] = [
    ("stations/<name:station>", state.OneStation),
    ("sections", state.Sections),
    ("sections/<name:section>", state.OneSection),
    ("sections/<name:section>/past", inspection.SectionPast),
    ("search", inspection.Search),
    ("train-story", inspection.TrainStory),
    ("refusals", inspection.Refusals),
    ("irregularities", inspection.Irregularities),
    ("events", state.Events),
    ("orders", orders.Orders),
    ("orders/<name:id>", orders.OneOrder),
    ("orders/<name:id>/cancel", orders.CancelOrder),
    ("warnings", warnings.Warnings),
    ("warnings/<name:id>/cancel", warnings.CancelWarning),
    ("schema", description.Description),
    ("docs", description.Browser),
    ("snapshot", snapshot.Snapshot),
    ("tokens", tokens.Tokens),
    ("tokens/<int:id>/revoke", tokens.RevokeToken),
    ("webhooks", webhooks.Webhooks),
    ("webhooks/<int:id>", webhooks.OneWebhook),
    ("webhooks/<int:id>/deliveries", webhooks.Deliveries),
    ("webhooks/<int:id>/replay", webhooks.ReplayWebhook),
    ("webhooks/<int:id>/rotate-secret", webhooks.RotateSecret),
    ("webhooks/<int:id>/remove", webhooks.RemoveWebhook),
    ("users", setup.Users),
    ("users/<name:username>", setup.ChangeUser),
    ("network/import", setup.ImportNetwork),
    ("network/remove", setup.RemoveFromNetwork),
    ("categories", setup.Categories),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("stations/<name:station>/", include([path(at, view.as_view()) for at, view in _station])),
    *(path(at, view.as_view()) for at, view in _general),
    re_path(r"", NotFound.as_view()),
]
