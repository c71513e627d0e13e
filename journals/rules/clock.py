"""Moscow time, in which every journal is kept (app. 5, cl. 14)."""

from datetime import date, datetime, time, timedelta, timezone

MOSCOW = timezone(timedelta(hours=3))
FURTHEST_AHEAD = timedelta(minutes=1)
FURTHEST_BACK = timedelta(days=7)
ENTERED_LATE_AFTER = timedelta(minutes=10)
MONTHS = (
    "января",
    "февраля",
    "марта",
    "апреля",
    "мая",
    "июня",
    "июля",
    "августа",
    "сентября",
    "октября",
    "ноября",
    "декабря",
)


def moscow(moment: datetime) -> datetime:
    return moment.astimezone(MOSCOW)


def day_of(moment: datetime) -> date:
    return moscow(moment).date()


def day_bounds(day: date) -> tuple[datetime, datetime]:
    start = datetime.combine(day, time(), MOSCOW)
    return start, start + timedelta(days=1)


def minute_of(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)


def precedes(moment: datetime, other: datetime | None) -> bool:
    """Journals are kept to the minute, so 14:20 typed by hand does not precede 14:20:35."""
    return other is not None and moment < other and minute_of(moment) < minute_of(other)


def entered_late(at: datetime, recorded_at: datetime) -> bool:
    return recorded_at - at > ENTERED_LATE_AFTER


def clock(moment: datetime) -> str:
    return moscow(moment).time().isoformat("minutes")


def spoken_time(moment: datetime) -> str:
    return f"{moscow(moment):%H ч %M минут}"


def spoken_date(moment: datetime) -> str:
    local = moscow(moment)
    return f"{local.day} {MONTHS[local.month - 1]} {local.year} г."


def spoken_moment(moment: datetime) -> str:
    return f"{spoken_date(moment)}, {spoken_time(moment)}"
