"""What happened during the day besides the ordinary trains."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta

from journals.demo import line
from journals.demo.line import EAST, HOME, PAPER_OFFICER, QUARRY, WEST
from journals.demo.paper import paper_number
from journals.demo.railway import Railway
from journals.movements.models import Movement
from journals.movements.queries import as_recorded
from journals.rules import commands as c
from journals.rules.blank_facts import Form
from journals.rules.lines import OrderKind
from journals.rules.order_kinds import Works
from journals.rules.passages import Kind, Spot

# A story yields commands, each tried every minute until the rules allow it, and pauses in minutes.
Story = Iterator[c.Command | int]
MAINTAINER = "ШН Лосев"


def _departure(train: str, section: str, station_track: str) -> c.RecordMovement:
    return c.RecordMovement(
        station=HOME,
        event=c.Move.DEPARTURE,
        train=train,
        to_section=section,
        station_track=station_track,
    )


def track_work(railway: Railway) -> Story:
    works = Works(
        kind="смены рельсов",
        manager="дорожный мастер Ковалёв",
        trains=("8201",),
        ends_at=railway.now + timedelta(hours=2),
    )
    yield c.IssueOrder(kind=OrderKind.CLOSE, section=EAST, track=1, works=works)
    yield 4
    yield c.IssuePermit(
        station=HOME,
        form=Form.DU_64,
        section=EAST,
        track=1,
        train="8201",
        station_track="5",
        locomotive="ЧМЭ3-1204",
        works_to=Spot(132.0, 4),
        purpose="смены рельсов",
    )
    yield 3
    yield replace(_departure("8201", EAST, "5"), track=1)
    yield 85
    yield c.RecordMovement(
        station=HOME, event=c.Move.RETURN, train="8201", from_section=EAST, station_track="5"
    )
    yield 4
    yield c.IssueOrder(kind=OrderKind.OPEN, section=EAST, track=1)


def possession_to_try(railway: Railway) -> Story:
    """Still in force when the demo opens, and overrunning ten minutes later."""
    yield 90
    works = Works(
        kind="выгрузки шпал",
        manager="дорожный мастер Ковалёв",
        trains=("8204/8203",),
        ends_at=railway.now + timedelta(minutes=40),
    )
    yield c.IssueOrder(kind=OrderKind.CLOSE, section=WEST, track=2, works=works)


def block_failure(railway: Railway) -> Story:
    yield c.RecordFault(
        station=HOME,
        section=WEST,
        block_failed=True,
        text="Погасли два проходных светофора подряд при свободных блок-участках",
        notified=MAINTAINER,
        notified_via="по телефону",
        dispatcher_told=True,
    )
    fault = railway.world.faults(HOME).open[-1].id
    yield c.IssueOrder(kind=OrderKind.TELEPHONE_WORKING, section=WEST)
    yield 35
    yield c.AttendFault(station=HOME, fault=fault, attended_by=MAINTAINER)
    yield 75
    yield c.RepairFault(
        station=HOME,
        fault=fault,
        cause="перегорел предохранитель в релейном шкафу",
        text="Предохранитель заменён, действие автоблокировки проверено",
        repaired_by=MAINTAINER,
    )
    yield c.IssueOrder(kind=OrderKind.RESTORE_WORKING, section=WEST)


def signal_at_danger(railway: Railway) -> Story:
    """Each of the three ways past it, and so each of the journal's marks. The fault stays open."""
    yield c.RecordFault(
        station=HOME,
        text="Не открывается выходной светофор Ч4",
        notified=MAINTAINER,
        notified_via="по телефону",
        dispatcher_told=True,
    )
    by_radio = c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1, time=railway.now, signal="Ч4")
    yield replace(_departure("3402", WEST, "4"), mark=by_radio)
    yield 35
    yield c.IssuePermit(
        station=HOME, form=Form.DU_54, section=WEST, train="3404", station_track="4", item=1
    )
    yield _departure("3404", WEST, "4")
    yield 30
    yield replace(_departure("3406", WEST, "6"), mark=c.Mark(kind=c.MarkKind.CALLING_ON))


def correction(railway: Railway) -> Story:
    yield _departure("3408", WEST, "4")
    yield 6
    yield c.CorrectMovement(
        station=HOME,
        movement=as_recorded(Movement.objects.get(place=HOME, train="3408")),
        changes=c.Changes(station_track="6"),
        reason="Описка в номере пути",
    )


def _heard(railway: Railway, kind: Kind, train: str) -> c.WriteTelephonogram:
    incoming = c.Incoming(number=paper_number(railway.now), signed_by=PAPER_OFFICER)
    return c.WriteTelephonogram(
        station=HOME, section=QUARRY, kind=kind, train=train, incoming=incoming
    )


def _said(railway: Railway, kind: Kind, train: str) -> Story:
    yield c.WriteTelephonogram(station=HOME, section=QUARRY, kind=kind, train=train)
    sent = railway.world.section(QUARRY).telephonograms[-1].telephonogram
    yield c.ConfirmTelephonogram(
        station=HOME, section=QUARRY, telephonogram=sent.id, received_by=PAPER_OFFICER
    )


def quarry_trip(railway: Railway, out: str, back: str) -> Story:
    """The paper neighbour: our officer writes down both sides of the talk."""
    yield from _said(railway, Kind.REQUEST, out)
    yield _heard(railway, Kind.CONSENT, out)
    yield c.IssuePermit(station=HOME, form=Form.DU_50, section=QUARRY, train=out, station_track="6")
    yield 3
    yield _departure(out, QUARRY, "6")
    yield from _said(railway, Kind.DEPARTED, out)
    yield 10
    yield _heard(railway, Kind.ARRIVED, out)
    yield 70
    yield _heard(railway, Kind.REQUEST, back)
    yield from _said(railway, Kind.CONSENT, back)
    yield 4
    yield _heard(railway, Kind.DEPARTED, back)
    yield 10
    yield c.RecordMovement(
        station=HOME, event=c.Move.ARRIVAL, train=back, from_section=QUARRY, station_track="5"
    )
    yield from _said(railway, Kind.ARRIVED, back)


def warnings(railway: Railway) -> Story:
    now = railway.now
    for restriction in (
        c.Restriction(section=line.LESSON, km_from=4.0, km_to=5.0, speed=40, starts_at=now),
        c.Restriction(section=EAST, track=1, km_from=132.0, km_to=133.0, speed=60, starts_at=now),
        c.Restriction(
            section=WEST,
            track=2,
            km_from=118.0,
            km_to=119.0,
            speed=25,
            starts_at=now,
            ends_at=now + timedelta(days=3),
        ),
    ):
        yield c.IssueWarning(restriction=restriction)
        yield 12


def wagons_left(railway: Railway) -> Story:
    yield c.LeaveWagons(station=HOME, station_track="7", wagons=9, note="под выгрузку щебня")


def notice_to_staff(railway: Railway) -> Story:
    text = "Ожидается усиление ветра. Проверьте закрепление вагонов на станционных путях"
    yield c.IssueOrder(kind=OrderKind.FREE_TEXT, text=text)


# By the hour of the day's history at which each begins.
STORIES: dict[int, Callable[[Railway], Story]] = {
    3: lambda railway: quarry_trip(railway, "3502", "3501"),
    5: wagons_left,
    6: notice_to_staff,
    9: block_failure,
    15: warnings,
    18: track_work,
    19: lambda railway: quarry_trip(railway, "3504", "3503"),
    21: signal_at_danger,
    22: possession_to_try,
    23: correction,
}
