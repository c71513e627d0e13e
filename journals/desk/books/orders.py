from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cached_property

from django.db.models import QuerySet

from forms_du.extracts import stamped
from journals.desk.books.base import Column, Journal, Note, Paper, Screen, Tab, Values, centred
from journals.desk.books.screen import bad_tag, span, struck, tag, tags, words
from journals.desk.situation import Situation
from journals.network.models import Station
from journals.orders import queries
from journals.orders.models import Order
from journals.orders.queries import OrderEntry
from journals.rules.clock import clock
from journals.rules.people import in_a_sentence


class Orders(Journal[OrderEntry]):
    name, title = "orders", "Журнал диспетчерских распоряжений (ДУ-58)"
    tab = Tab(3, "Приказы", "П", "KeyG", "order.")
    nothing = "За это время приказов нет."
    columns = (
        Column("number", "Номер приказа", centred(15), Screen("№", "bold")),
        Column("at", "Время", centred(14), Screen(style="small"), in_sheet=False),
        Column("addressees", "Кому", Paper(36)),
        Column("train", "Номер поезда"),
        Column("text", "Содержание", Paper(title="Содержание приказа"), Screen("Приказ", "free")),
        Column("signed_by", "Подписал", Paper(34), Screen("Подпись", "small nowrap")),
        Column("accepted", "Кто и когда принял", Paper(74), Screen("Подтверждения", "small roomy")),
    )

    def found(self) -> QuerySet[Order]:
        return queries.during([self.station.code], self.start, self.end)

    def entries(self) -> Sequence[OrderEntry | Note]:
        return queries.entries(list(self.found()))

    def values(self, order: OrderEntry) -> Values:
        accepted = "; ".join(self._heard(order, stamped))
        return {"addressees": self._named(*order.addressees), "accepted": accepted}

    def _heard(self, order: OrderEntry, time: Callable[[datetime], str]) -> Iterator[str]:
        """The time of each check, and the surnames on both sides (19/7)."""
        for done in order.acknowledgements:
            said = f", «Выполняйте» — {done.confirmed_by}" if done.confirmed_by else ""
            yield f"{self._named(done.station)}: {done.actor}, {time(done.at)}{said}"
        for each in order.read_back:
            if each.station in order.awaiting:
                who = in_a_sentence(each.name)
                yield f"{self._named(each.station)}: повторил {who}, {time(each.at)}"
        for each in order.dictated:
            said = f"«Выполняйте» — {each.heard_by}"
            yield f"{self._named(each.station)}: {each.name}, {time(each.at)}, {said}"
        for each in order.drivers:
            yield f"Машинист {each.name}, {time(each.at)}, передал {in_a_sentence(each.heard_by)}"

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
        awaited = words(*(bad_tag(f"ждём: {self._named(code)}") for code in order.awaiting))
        phoned = order.received_at_station and tag("по телефону")
        return {
            "text": words(text, served, phoned, tags(order)),
            "accepted": words(*self._heard(order, clock), awaited, by="<br>"),
        }

    @cached_property
    def _names(self) -> dict[str, str]:
        return dict(Station.objects.values_list("code", "name"))

    def _named(self, *codes: str) -> str:
        return ", ".join(self._names.get(code, code) for code in codes)
