from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.rules import events as e
from journals.rules.trains import digits
from journals.telephonograms.models import BookNote, Telephonogram


def _written(
    event: e.TelephonogramDrafted | e.TelephonogramSent, stamp: Stamp, **more: str
) -> rows.Statement:
    written = event.telephonogram
    return rows.put(
        Telephonogram,
        ("id",),
        **stamp.columns() | {"late": written.late},
        id=written.id,
        station=event.station,
        section=written.section,
        track=written.track,
        kind=written.kind.value,
        train=written.train,
        train_number=digits(written.train),
        sender=written.sender,
        receiver=written.receiver,
        address=written.address,
        text=written.text,
        number=written.number,
        passages=list(written.passages),
        irregular=written.irregular,
        signed_by=written.signed_by,
        **more,
    )


@projects
def drafted(event: e.TelephonogramDrafted, stamp: Stamp) -> Iterator[rows.Statement]:
    yield _written(event, stamp, status="draft", written_by=stamp.actor)


@projects
def sent(event: e.TelephonogramSent, stamp: Stamp) -> Iterator[rows.Statement]:
    yield _written(event, stamp, status="sent")


@projects
def voided(event: e.TelephonogramVoided, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Telephonogram, {"id": event.id}, status="void")


@projects
def read_back(event: e.TelephonogramReadBack, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Telephonogram, {"id": event.id}, status="read_back", received_by=stamp.actor)


@projects
def confirmed(event: e.TelephonogramConfirmed, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(
        Telephonogram,
        {"id": event.id},
        status="confirmed",
        confirmed_at=event.at,
        confirmed_by=event.confirmed_by or stamp.actor,
        **{"received_by": event.received_by} if event.received_by else {},
    )


@projects
def matched(event: e.TelephonogramMatched, stamp: Stamp) -> Iterator[rows.Statement]:
    where = {"id": event.id}
    if event.signed_by:
        yield rows.change(Telephonogram, where, signed_by=event.signed_by)
    if event.received_by:
        yield rows.change(Telephonogram, where, received_by=event.received_by)


@projects
def disputed(event: e.TelephonogramDisputed, stamp: Stamp) -> Iterator[rows.Statement]:
    for version, station in event.books.items():
        yield rows.change(Telephonogram, {"id": version}, only_for=station, irregular=event.text)


@projects
def countersigned(event: e.TelephonogramCountersigned, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.change(Telephonogram, {"id": event.id}, countersigned_by=stamp.actor)


@projects
def noted(event: e.BookNoted, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        BookNote,
        **stamp.columns(),
        station=event.station,
        section=event.section,
        track=event.track,
        kind=event.kind.value,
        text=event.text,
    )
