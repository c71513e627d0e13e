"""Events that change a station's open faults."""

from dataclasses import replace
from functools import singledispatch

from journals.rules import events as e
from journals.rules.world import FaultBook, OpenFault


@singledispatch
def evolve_faults(event: e.Event, book: FaultBook) -> FaultBook:
    return book


@evolve_faults.register
def _(event: e.FaultRecorded, book: FaultBook) -> FaultBook:
    fault = OpenFault(
        id=event.id,
        number=event.number,
        at=event.at,
        text=event.text,
        section=event.section,
        track=event.track,
        block_failed=event.block_failed,
        counters=event.counters,
        notified=event.notified,
        late=event.late,
    )
    return FaultBook((*book.open, fault), event.number)


@evolve_faults.register
def _(event: e.FaultAttended, book: FaultBook) -> FaultBook:
    faults = (
        replace(each, attended_at=event.at, attended_by=event.attended_by)
        if each.id == event.id
        else each
        for each in book.open
    )
    return replace(book, open=tuple(faults))


@evolve_faults.register
def _(event: e.FaultRepaired, book: FaultBook) -> FaultBook:
    return replace(book, open=tuple(each for each in book.open if each.id != event.id))
