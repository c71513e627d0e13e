"""The dispatcher's own ДУ-58: a district's orders, with the handovers across the page (19/2)."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet

from journals.desk.books.base import Note
from journals.desk.books.orders import Orders
from journals.inspection.scope import Scope, within
from journals.network.authors import Author
from journals.orders import queries, shifts
from journals.orders.models import Order
from journals.rules.clock import spoken_moment
from journals.rules.sentences import joined


@dataclass(frozen=True, kw_only=True)
class DistrictOrders(Orders):
    """`station` only gives the book its heading."""

    district: str
    scope: Scope
    reader: Author

    def found(self) -> QuerySet[Order]:
        return self.scope.orders().filter(within((self.start, self.end))).order_by("at", "position")

    def entries(self) -> list[queries.OrderEntry | Note]:
        held = shifts.entries(shifts.during([self.district], self.start, self.end), self.reader)
        notes = (note for shift in held for note in _notes(shift))
        ours = [note for note in notes if self.start <= note.at < self.end]
        return sorted([*queries.entries(list(self.found())), *ours], key=lambda each: each.at)


def _notes(shift: shifts.DispatcherShiftEntry) -> Iterator[Note]:
    taken = f"{spoken_moment(shift.at)}. Дежурство принял {shift.dispatcher}"
    yield Note(shift.at, shift.recorded_at, shift.entered_late, _with(taken, shift.in_force))
    if at := shift.handed_over_at:
        left = f"{spoken_moment(at)}. Дежурство сдал {shift.dispatcher}"
        note = shift.note and f"Сменщику: {shift.note}"
        yield Note(at, at, False, _with(joined(left, note), shift.handed_over))
    elif at := shift.ended_at:
        yield Note(at, at, False, f"{spoken_moment(at)}. {shift.dispatcher}: сдача не записана")


def _with(text: str, in_force: list[str]) -> str:
    return joined(text, "Положение на участке", *in_force) if in_force else text
