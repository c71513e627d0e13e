from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.network.codec import to_json
from journals.rules import events as e
from journals.warnings.models import TrackWarning


@projects
def issued(event: e.WarningIssued, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        TrackWarning,
        **stamp.columns(),
        id=event.id,
        number=event.number,
        district=event.district,
        section=event.section,
        restriction_data=to_json(event.restriction),
        ends_at=event.restriction.ends_at,
        signed_by=event.signed_by,
        requester=str(event.requester or ""),
        requested_by=event.requested_by,
        reason=event.reason,
        may_cancel=event.may_cancel,
        extends=event.extends,
    )


@projects
def cancelled(event: e.WarningCancelled, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(
        TrackWarning,
        {"id": event.id},
        cancelled_at=stamp.at,
        cancelled_by=event.signed_by,
        cancel_reason=event.reason,
        cancel_requested_by=event.requested_by,
        cancelled_by_superior=event.superior,
    )
