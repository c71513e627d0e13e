"""The order journal, ДУ-58."""

from collections.abc import Iterator
from functools import cached_property

from forms_du.extracts import Book, Cell, Column, Entry, stamped
from journals.exports.contents.base import Contents, late_mark
from journals.network.models import Station
from journals.orders import queries
from journals.orders.queries import OrderEntry

COLUMNS = (
    Column("Номер приказа", ("number",), 15, centred=True),
    Column("Время", ("at",), 14, centred=True),
    Column("Кому", ("addressees",), 36),
    Column("Содержание приказа", ("text",)),
    Column("Подписал", ("signed_by",), 34),
    Column("Кто и когда принял", ("acknowledgements",), 74),
)


class Orders(Contents):
    title = "Журнал диспетчерских распоряжений (ДУ-58)"
    short_title = "Приказы"
    fields = {
        "number": "Номер приказа",
        "addressees": "Кому",
        "train": "Номер поезда",
        "text": "Содержание",
        "signed_by": "Подписал",
        "acknowledgements": "Кто и когда принял",
    }

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        return [(Book(columns=COLUMNS), self._entries())]

    def size(self) -> int:
        return queries.during([self.station.code], self.start, self.end).count()

    @cached_property
    def _names(self) -> dict[str, str]:
        return dict(Station.objects.values_list("code", "name"))

    def _named(self, *codes: str) -> str:
        return ", ".join(self._names.get(code, code) for code in codes)

    def _entries(self) -> Iterator[Entry]:
        for start, end in self.days():
            orders = list(queries.during([self.station.code], start, end))
            yield from map(self._entry, queries.entries(orders))

    def _entry(self, order: OrderEntry) -> Entry:
        accepted = (
            f"{self._named(each.station)}: {each.actor}, {stamped(each.at)}"
            for each in order.acknowledgements
        )
        cells = {
            "number": Cell(number=order.number),
            "at": Cell(moment=order.at),
            "addressees": Cell(self._named(*order.addressees)),
            "train": Cell(order.train),
            "text": Cell(order.text),
            "signed_by": Cell(order.signed_by),
            "acknowledgements": Cell("; ".join(accepted)),
        }
        return Entry(at=order.at, side=0, cells=cells, marks=tuple(self._marks(order)))

    def _marks(self, order: OrderEntry) -> Iterator[str]:
        if order.status == "cancelled":
            yield f"ОТМЕНЁН: {order.cancel_reason}" if order.cancel_reason else "ОТМЕНЁН"
        if order.awaiting:
            yield f"Не подтвердили: {self._named(*order.awaiting)}"
        if order.received_at_station:
            yield f"Принят по телефону: {self._named(order.received_at_station)}"
        yield from late_mark(order)
