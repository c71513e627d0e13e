"""The register of blanks."""

from datetime import datetime, timedelta
from typing import Literal
from urllib.parse import quote

from django.db.models import QuerySet
from msgspec import Struct

from journals.ledger import state
from journals.network.prepared import Lookup, fetch
from journals.permits.models import Permit
from journals.rules.blank_facts import Form, WarningRow
from journals.rules.commands import Restriction
from journals.rules.warnings import concerns, lies_on_route

by_id = Lookup(lambda id: Permit.objects.filter(id=id))
one_of_station = Lookup(lambda station, id: Permit.objects.filter(station=station, id=id))


class PermitEntry(Struct, kw_only=True):
    id: str
    form: Form
    status: Literal["draft", "issued", "used", "annulled"]
    text: str
    marks: tuple[str, ...]
    pdf_url: str | None
    notice: "PermitEntry | None"
    rows: tuple[WarningRow, ...]
    number: int | None
    short_code: str
    station: str
    section: str
    sections: list[str]
    track: int | None
    train: str
    at: datetime
    recorded_at: datetime
    signed_by: str
    park_order: str
    annul_reason: str
    late: bool
    entered_late: bool


_DERIVED = ("marks", "pdf_url", "notice", "rows")
_COPIED = [name for name in PermitEntry.__struct_fields__ if name not in _DERIVED]


def entries(permits: list[Permit]) -> list[PermitEntry]:
    wanted = [permit.notice for permit in permits if permit.notice]
    notices = Permit.objects.in_bulk(wanted, field_name="id")
    return [_entry(permit, notices.get(permit.notice)) for permit in permits]


def entry(permit: Permit) -> PermitEntry:
    return entries([permit])[0]


def _entry(permit: Permit, notice: Permit | None) -> PermitEntry:
    address = f"/api/v1/stations/{quote(permit.station)}/permits/{permit.id}/pdf"
    return PermitEntry(
        **{name: getattr(permit, name) for name in _COPIED},
        marks=permit.facts.marks,
        rows=permit.facts.rows,
        pdf_url=None if permit.number is None else address,
        notice=_entry(notice, None) if notice else None,
    )


def times_printed(permit: str) -> int:
    [(times,)] = fetch("SELECT count(*) FROM permits_print WHERE permit = %s", permit)
    return int(times)


def during(station: str, start: datetime, end: datetime) -> QuerySet[Permit]:
    permits = Permit.objects.filter(station=station, at__gte=start, at__lt=end)
    return permits.order_by("at", "position")


def trains_without(
    warning: str, restriction: Restriction, horizon: timedelta, now: datetime
) -> list[str]:
    """Trains whose ДУ-61 for this track, issued within the horizon, lacks the warning."""
    recent = Permit.objects.filter(
        form=Form.DU_61,
        status="issued",
        at__gte=now - horizon,
        sections__contains=[restriction.section],
    )
    latest = {permit.train_number: permit for permit in recent.order_by("at", "position")}
    lacking = [
        permit
        for permit in latest.values()
        if concerns(restriction, permit.train, permit.at, horizon)
        and all(row.warning != warning for row in permit.facts.rows)
    ]
    return state.read(
        lambda world: [
            permit.train
            for permit in lacking
            if lies_on_route(world, restriction, permit.station, permit.sections, permit.train)
        ]
    )
