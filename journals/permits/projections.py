from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.ids import short_code
from journals.ledger.projection import Stamp, projects
from journals.network.codec import to_column
from journals.permits.models import Permit, Print
from journals.rules import events as e
from journals.rules.trains import digits


def _written(event: e.PermitDrafted | e.PermitIssued, stamp: Stamp, status: str) -> rows.Statement:
    permit, facts = event.permit, event.permit.facts
    return rows.put(
        Permit,
        ("id",),
        **stamp.columns() | {"late": permit.late},
        id=permit.id,
        short_code=short_code(permit.id),
        station=event.station,
        section=event.section,
        sections=list(permit.sections),
        track=permit.track,
        form=facts.form.value,
        number=facts.number,
        status=status,
        train=facts.train,
        train_number=digits(facts.train),
        passage=permit.passage,
        notice=permit.notice,
        text=permit.text,
        signed_by="" if status == "draft" else facts.signed_by,
        park_order=permit.park_order,
        facts_data=to_column(facts),
    )


@projects
def drafted(event: e.PermitDrafted, stamp: Stamp) -> Iterator[rows.Statement]:
    yield _written(event, stamp, "draft")


@projects
def issued(event: e.PermitIssued, stamp: Stamp) -> Iterator[rows.Statement]:
    yield _written(event, stamp, "issued")


@projects
def discarded(event: e.PermitDraftAnnulled, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Permit, {"id": event.id}, status="annulled", annul_reason=event.reason)


@projects
def annulled(event: e.PermitAnnulled, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Permit, {"id": event.id}, status="annulled", annul_reason=event.reason)


@projects
def used(event: e.PermitUsed, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Permit, {"id": event.id}, status="used")


@projects
def revived(event: e.PermitRevived, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Permit, {"id": event.id}, status="issued")


@projects
def printed(event: e.PermitPrinted, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(Print, **stamp.columns(), permit=event.id)
