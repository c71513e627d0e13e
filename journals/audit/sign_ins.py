"""Sign-ins in the trail. Anyone can fail at one, so failures are thinned out in a flood."""

from datetime import datetime
from typing import Any

from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.db import connection
from django.dispatch import receiver
from django.utils import timezone

from journals.audit import trail
from journals.audit.models import Action
from journals.network.models import User

HOURLY_FOR_A_NAME = 10
HOURLY_IN_ALL = 300
_UNKNOWN_NAMES, _ALL_NAMES = "?", "*"  # neither can be a username
_COUNT = """
    INSERT INTO audit_failurecount AS kept (name, hour, count) VALUES (%s, %s, 1)
    ON CONFLICT (name) DO UPDATE SET
        count = CASE WHEN kept.hour = EXCLUDED.hour THEN kept.count + 1 ELSE 1 END,
        hour = EXCLUDED.hour
    RETURNING count
"""


@receiver(user_logged_in)
def record_success(user: User, **signal: Any) -> None:
    trail.record(Action.SIGNED_IN, user.person, "", "Через каталог" if user.directory else "")


@receiver(user_logged_out)
def record_sign_out(user: User | None, **signal: Any) -> None:
    if user:
        trail.record(Action.SIGNED_OUT, user.person)


def record_failure(user: User | None, *reasons: str) -> bool:
    """Returns whether it was written. A name that is no user's is never kept (docs/operations.md).

    From an hour's allowance on, only the 100th, 1000th and so on are written, and say so.
    """
    allowances = (
        (user.username, HOURLY_FOR_A_NAME, "под этим именем")
        if user
        else (_UNKNOWN_NAMES, HOURLY_FOR_A_NAME, "под неизвестными именами"),
        (_ALL_NAMES, HOURLY_IN_ALL, "под всеми именами"),
    )
    notes = []
    for name, allowance, whose in allowances:
        count = _count(name)
        if count > allowance and str(count).rstrip("0") != "1":
            return False
        if count >= allowance:
            notes.append(f"Неудач {whose} за час не меньше {count}, дальше пишутся не все")
    trail.record(Action.SIGN_IN_FAILED, user.person if user else None, "", *reasons, *notes)
    return True


def this_hour() -> datetime:
    return timezone.now().replace(minute=0, second=0, microsecond=0)


def _count(name: str) -> int:
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, [name, this_hour()])
        return int(cursor.fetchone()[0])
