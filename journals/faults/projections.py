from collections.abc import Iterator

from journals.faults.models import Fault
from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.network.codec import to_json
from journals.rules import events as e


@projects
def recorded(event: e.FaultRecorded, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        Fault,
        **stamp.columns(),
        id=event.id,
        number=event.number,
        station=event.station,
        section=event.section,
        track=event.track,
        text=event.text,
        block_failed=event.block_failed,
        seal_removed=event.seal_removed,
        counters=to_json(event.counters),
        reported_by=event.reported_by,
        notified=event.notified,
        notified_at=event.notified_at,
        notified_via=event.notified_via,
        dispatcher_told=event.dispatcher_told,
        signed_by=event.signed_by,
    )


@projects
def attended(event: e.FaultAttended, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Fault, {"id": event.id}, attended_at=event.at, attended_by=event.attended_by)


@projects
def repaired(event: e.FaultRepaired, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(
        Fault,
        {"id": event.id},
        repaired_at=stamp.at,
        repair_recorded_at=stamp.recorded_at,
        repair_text=event.text,
        cause=event.cause,
        repair_counters=to_json(event.counters),
        repaired_by=event.repaired_by,
        repair_signed_by=event.signed_by,
    )
