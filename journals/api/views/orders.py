from http import HTTPStatus

from django.db.models import QuerySet

from journals.api.bodies.fields import Data, forbid, require
from journals.api.bodies.orders import OrderBodies, Signed
from journals.api.views.base import STATION, ApiView, CommandView, EntryView, ListView, period
from journals.ledger.write import Result
from journals.orders import queries
from journals.orders.models import Order
from journals.rules import commands as c
from journals.rules import events as e


class Ordering(ApiView):
    answers = lists = shows = queries.OrderEntry

    def stations(self) -> list[str]:
        if "station" in self.kwargs:
            return [self.station]
        return list(self.author.visible_stations().values_list("code", flat=True))

    def order(self) -> Order:
        return queries.concerning(self.stations()).get(id=self.kwargs["id"])

    def find(self, query: Data) -> QuerySet[Order]:
        return queries.during(self.stations(), *period(query))

    def present(self, found: list[Order]) -> list[queries.OrderEntry]:
        return queries.entries(found)

    def answer(self, result: Result) -> object:
        if "id" in self.kwargs:
            return queries.entry(Order.objects.get(id=self.kwargs["id"]))
        event = result.either(e.OrderIssued, e.OrderAcknowledged)
        order_id = event.order.id if isinstance(event, e.OrderIssued) else event.id
        return queries.entry(Order.objects.get(id=order_id))

    def cancellation(self, values: Data) -> c.CancelOrder:
        order = self.order()
        return c.CancelOrder(order=order.id, section=order.section, **values)


def by_dispatcher(values: Data) -> Data:
    forbid(values, "Это поле — для приказа, принятого станцией по телефону.", "incoming")
    return values


def by_telephone(values: Data) -> c.Incoming:
    require(values, "incoming")
    incoming: c.Incoming = values.pop("incoming")
    return incoming


class Orders(Ordering, CommandView, ListView):
    """The dispatcher's order journal."""

    route = "orders"
    does = "Issue an order. A dispatcher system names the dispatcher in `signed_by`."
    example = {"signed_by": "Волков"}
    command, body = c.IssueOrder, OrderBodies

    def build(self, values: Data) -> c.Command:
        return c.IssueOrder(**by_dispatcher(values))


class OneOrder(Ordering, EntryView):
    """One order, with who has and has not acknowledged it."""

    route = "orders/<name:id>"

    def show(self, query: Data) -> object:
        return queries.entry(self.order())


class CancelOrder(Ordering, CommandView):
    """Cancel an order that has not taken effect, or whose train has not left."""

    route = "orders/<name:id>/cancel"
    example = {"reason": "Окно отменено", "signed_by": "Волков"}
    command, body, status = c.CancelOrder, Signed, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        return self.cancellation(by_dispatcher(values))


class StationOrders(Ordering, CommandView, ListView):
    """A station's order journal."""

    route = f"{STATION}/orders"
    does = "Record an order taken by telephone, acknowledged for this station."
    example = {"incoming": {"number": 12, "signed_by": "Волков"}}
    command, body = c.ReceiveOrder, OrderBodies

    def build(self, values: Data) -> c.Command:
        incoming = by_telephone(values)
        return c.ReceiveOrder(station=self.station, incoming=incoming, order=c.IssueOrder(**values))


class CancelStationOrder(Ordering, CommandView):
    """Record an order's cancellation, taken by telephone."""

    route = f"{STATION}/orders/<name:id>/cancel"
    example = {"incoming": {"number": 12, "signed_by": "Волков"}}
    command, body, status = c.ReceiveOrder, Signed, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        incoming = by_telephone(values)
        cancels = self.cancellation(values)
        return c.ReceiveOrder(station=self.station, incoming=incoming, cancels=cancels)


class AcknowledgeOrder(Ordering, CommandView):
    """Acknowledge an order for this station."""

    route = f"{STATION}/orders/<name:id>/acknowledge"
    command, status = c.AcknowledgeOrder, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        order = self.order()
        return c.AcknowledgeOrder(station=self.station, order=order.id, section=order.section)


class ReadOrderBack(Ordering, CommandView):
    """Repeat an order to the dispatcher. It awaits this station until «Выполняйте»."""

    route = f"{STATION}/orders/<name:id>/read-back"
    command, status = c.ReadOrderBack, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        order = self.order()
        return c.ReadOrderBack(station=self.station, order=order.id, section=order.section)


class ConfirmOrder(Ordering, CommandView):
    """«Выполняйте»: acknowledges the order for the stations that have read it back.

    For a station that keeps its book on paper, give `station` and `received_by`.
    """

    route = "orders/<name:id>/confirm"
    example = {"signed_by": "Волков"}
    command, status = c.ConfirmOrder, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        return c.ConfirmOrder(order=queries.as_registered(self.order()), **values)


class TellDriver(Ordering, CommandView):
    """Record the driver to whom the dispatcher gave the order."""

    route = "orders/<name:id>/drivers"
    example = {"signed_by": "Волков"}
    command, status = c.TellDriver, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        return c.TellDriver(order=queries.as_registered(self.order()), **values)


class PassOrderToDriver(Ordering, CommandView):
    """Record the driver to whom this station passed the order on."""

    route = f"{STATION}/orders/<name:id>/drivers"
    command, status = c.PassOrderToDriver, HTTPStatus.OK

    def build(self, values: Data) -> c.Command:
        return super().build(values | {"order": queries.as_registered(self.order())})
