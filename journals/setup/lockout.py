"""Sign-in lockout. It is asked only when a password is, so sessions and tokens never meet it."""

from typing import Any

from axes.backends import AxesStandaloneBackend
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import PermissionDenied
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

from journals.network.models import User


class LockingBackend(AxesStandaloneBackend):
    """Axes forgets failures only when a session starts; a token request must clear them too."""

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User:
        super().authenticate(request, **credentials)
        user = ModelBackend().authenticate(request, **credentials)
        if user is None:
            raise PermissionDenied  # spares the next backend hashing the password again
        unlock(user.username)
        return user

    def get_user(self, user_id: int) -> User | None:
        return ModelBackend().get_user(user_id)


def locked_usernames() -> set[str]:
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    counted = recent.values("username").annotate(failures=Sum("failures_since_start"))
    locked = counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    return {name for row in locked if (name := row["username"])}


def unlock(username: str) -> None:
    AccessAttempt.objects.filter(username=username).delete()
