from collections.abc import Iterator
from functools import cached_property

from django.db.models import QuerySet

from forms_du.extracts import stamped
from journals.desk.books.base import Column, Journal, Paper, Screen, Tab, Values, centred
from journals.desk.books.screen import bad_tag, span, struck, tag, tags, words
from journals.desk.situation import Situation
from journals.network.models import Station
from journals.orders import queries
from journals.orders.models import Order
from journals.orders.queries import OrderEntry
from journals.rules.clock import clock


class Orders(Journal[OrderEntry]):
    name, title = "orders", "Журнал диспетчерских распоряжений (ДУ-58)"
    tab = Tab(3, "Приказы", "П", "KeyG", "order.")
    nothing = "За это время приказов нет."
    columns = (
        Column("number", "Номер приказа", centred(15), Screen("№", "bold")),
        Column("at", "Время", centred(14), Screen(style="nowrap"), in_sheet=False),
        Column("addressees", "Кому", Paper(36)),
        Column("train", "Номер поезда"),
        Column("text", "Содержание", Paper(title="Содержание приказа"), Screen("Приказ")),
        Column("signed_by", "Подписал", Paper(34), Screen("Подпись", "nowrap")),
        Column("accepted", "Кто и когда принял", Paper(74), Screen("Подтверждения", "small")),
    )

    def found(self) -> QuerySet[Order]:
        return queries.during([self.station.code], self.start, self.end)

    def entries(self) -> list[OrderEntry]:
        return queries.entries(list(self.found()))

    def values(self, order: OrderEntry) -> Values:
        given = order.acknowledgements
        accepted = (f"{self._named(a.station)}: {a.actor}, {stamped(a.at)}" for a in given)
        return {"addressees": self._named(*order.addressees), "accepted": "; ".join(accepted)}

    def marks(self, order: OrderEntry) -> Iterator[str]:
        if order.status == "cancelled":
            yield f"ОТМЕНЁН: {order.cancel_reason}" if order.cancel_reason else "ОТМЕНЁН"
        if order.awaiting:
            yield f"Не подтвердили: {self._named(*order.awaiting)}"
        if order.received_at_station:
            yield f"Принят по телефону: {self._named(order.received_at_station)}"
        yield from super().marks(order)

    def shown(self, order: OrderEntry, now: Situation) -> Values:
        text = order.text
        if order.status == "cancelled":
            text = words(struck(text), tag("отменён"), order.cancel_reason)
        served = order.status == "served" and span("tag good", "исполнен")
        given = order.acknowledgements
        accepted = (f"{self._named(a.station)} {clock(a.at)}, {a.actor}" for a in given)
        awaited = words(*(bad_tag(f"ждём: {self._named(code)}") for code in order.awaiting))
        phoned = order.received_at_station and tag("по телефону")
        return {
            "text": words(text, served, phoned, tags(order)),
            "accepted": words(*(span("nowrap", each) for each in accepted), awaited, by="<br>"),
        }

    @cached_property
    def _names(self) -> dict[str, str]:
        return dict(Station.objects.values_list("code", "name"))

    def _named(self, *codes: str) -> str:
        return ", ".join(self._names.get(code, code) for code in codes)
