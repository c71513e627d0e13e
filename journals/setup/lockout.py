"""Checking a password, and the lockout. Sessions and tokens never meet either."""

import logging
from typing import Any

from axes.backends import AxesStandaloneBackend
from axes.handlers.database import AxesDatabaseHandler
from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from journals.audit import origin, sign_ins, trail
from journals.audit.models import Action
from journals.network import directory
from journals.network.models import User
from journals.network.sessions import active_user
from journals.rules.people import Person

# The trail has each failure within a bound; axes would log them all, however many.
logging.getLogger("axes").setLevel(logging.ERROR)
log = logging.getLogger(__name__)


class LockingBackend(AxesStandaloneBackend):
    """Axes forgets failures only when a session starts; a token request must clear them too."""

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User:
        super().authenticate(request, **credentials)
        user = _named(credentials)
        if user and user.directory and user.is_active:
            user = user if _directory_accepts(user, credentials["password"]) else None
        else:
            user = ModelBackend().authenticate(request, **credentials)
        if user is None:
            raise PermissionDenied  # spares the next backend hashing the password again
        unlock(user.username)
        return user

    def get_user(self, user_id: int) -> User | None:
        return active_user(user_id)


def _named(credentials: dict[str, Any]) -> User | None:
    return User.objects.filter(username=credentials.get("username")).first()


def _directory_accepts(user: User, password: str) -> bool:
    """An outage passes by axes as an exception, so it counts towards no lockout."""
    try:
        return directory.accepts(user, password)
    except directory.UnavailableError as error:
        if sign_ins.record_failure(user, "Каталог недоступен", error.cause):
            log.error("The directory is unavailable: %s", error.cause)
        raise


def counted_name(request: HttpRequest, credentials: dict[str, Any]) -> str:
    """What failures are counted under.

    An unknown name may be a password in the wrong field. It must lock like any other, or the
    lockout would tell which names exist, so it becomes a keyed mark too short to be traced back.
    """
    if user := _named(credentials):
        return user.username
    typed = str(credentials.get("username"))
    return "?" + salted_hmac("lockout", typed, algorithm="sha256").hexdigest()[:4]


class FailureHandler(AxesDatabaseHandler):
    """Axes stores a request's body, query and headers, so it is shown a request with none."""

    def user_login_failed(
        self, sender: object, credentials: dict[str, Any], request: Any = None, **more: Any
    ) -> None:
        was_locked = request.axes_locked_out
        bare: Any = HttpRequest()
        bare.META["REMOTE_ADDR"] = origin.client_address(request) or "::"
        bare.axes_locked_out = was_locked
        AxesProxyHandler.update_request(bare)  # type: ignore[no-untyped-call]
        super().user_login_failed(sender, credentials, bare)
        request.axes_locked_out = bare.axes_locked_out

        user = _named(credentials)
        locked_now = bare.axes_locked_out and not was_locked
        outcome = f"Вход закрыт на {settings.AXES_COOLOFF_TIME.seconds // 60} минут"
        sign_ins.record_failure(user, _reason(user, was_locked), outcome if locked_now else "")


def _reason(user: User | None, was_locked: bool) -> str:
    if user is None:
        return "Такого имени пользователя нет"
    if was_locked:
        return "Вход закрыт после неверных паролей"
    if not user.is_active:
        return "Работник отключён"
    return "Каталог не принял имя или пароль" if user.directory else "Неверный пароль"


def locked_usernames() -> set[str]:
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    counted = recent.values("username").annotate(failures=Sum("failures_since_start"))
    locked = counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    return {name for row in locked if (name := row["username"])}


def unlock(username: str) -> None:
    AccessAttempt.objects.filter(username=username).delete()


@transaction.atomic
def unlock_by(who: Person, user: User) -> None:
    unlock(user.username)
    trail.record(Action.USER_UNLOCKED, who, trail.name_of(user))
