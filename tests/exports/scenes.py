"""Days of work to print, made through the real commands."""

from datetime import timedelta

from django.utils import timezone

from journals.rules.clock import day_bounds, day_of

MIDNIGHT = day_bounds(day_of(timezone.now()) - timedelta(days=2))[0]
DAY = str(day_of(MIDNIGHT))
BLOCK_LINE = {"paper": "ac", "tracks": 2, "signalling": "automatic_block"}


def at(hours, minutes=0):
    """A time of DAY; hours from 24 on are the next day's."""
    return MIDNIGHT + timedelta(hours=hours, minutes=minutes)


def order_file(desk, journal, file_format="pdf", **period):
    body = {"journal": journal, "format": file_format} | (period or {"date": DAY})
    return desk.api.post(f"/stations/{desk.code}/exports", **body)


def exported(desk, journal, file_format="pdf", **period):
    return desk.api.get(order_file(desk, journal, file_format, **period)["file_url"])


def span(start, end):
    return {"start": start.isoformat(), "end": end.isoformat()}


def telephone_day(railway, **station):
    """Софрино — Пушкино — Мытищи, single line; most of it happens at Пушкино."""
    line = railway(now=at(8), station={"b": station})
    line.now = at(9)
    line.agree(2001)
    line.now = at(9, 5)
    line.send_off(2001)
    line.now = at(9, 20)
    particulars = {"index": "0600-012-1800", "wagons": 57, "mass": 4310, "driver": "Громов"}
    arrival = line.b.move("arrival", 2001, locomotive="2ТЭ116-1620", **particulars)
    line.b.phone("arrived", 2001)
    line.b.post(f"movements/{arrival['id']}/correct", wagons=58, reason="Описка")
    line.now = at(10)
    spoiled = line.c.send("request", 2004, draft=True)
    line.c.post(f"telephonograms/{spoiled['id']}/void")
    spoiled = line.b_ahead.send("request", 2003, draft=True)
    line.b.post(f"telephonograms/{spoiled['id']}/void")
    line.c.phone("request", 2002)
    line.b_ahead.phone("consent", 2002)
    blank = line.c.permit("DU-50", 2002)
    line.c.post(f"permits/{blank['id']}/annul", reason="Испорчен")
    line.c.api.get(line.c.permit("DU-50", 2002)["pdf_url"])
    line.c.move("departure", 2002)
    line.c.phone("departed", 2002)
    line.now = at(10, 16)
    line.b_ahead.move("arrival", 2002, note="=1+1 <b>и</b>")
    line.b_ahead.phone("arrived", 2002)
    line.now = at(11)
    line.b.post("notes", text="Проверена работа стрелок")
    line.b.move("departure", 2002, station_track="4", irregular="Ушёл без записки")
    return line


def stream_of_trains(line, count):
    """Trains leave Пушкино both ways, under automatic block, for paper neighbours."""
    for train in range(1001, 1001 + count):
        desk = line.b_ahead if train % 2 else line.b
        desk.move("departure", train, wagons=57, mass=4310, note="Опробование тормозов полное")
        if train % 10 < 2:  # the arrival of a later train clears the earlier ones
            desk.move("arrival", train, reported_from=line.code(desk.neighbour))
        line.now += timedelta(minutes=5)
