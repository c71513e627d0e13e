"""Asking the railway's directory whether a password is right. It has no say in anything else."""

import threading

from django.conf import settings

from journals.network.models import User

# A directory that hangs must leave request threads for those who are already signed in.
_askers = threading.BoundedSemaphore(max(1, settings.WEB_THREADS // 2))
_TURN_SECONDS = 0.5


class UnavailableError(Exception):
    """Its text is for the person signing in, and `cause` for the admin."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            "Каталог учётных записей недоступен, и проверить пароль нельзя. "
            "Повторите позже или обратитесь к администратору: он может выдать местный пароль."
        )
        self.cause = cause


def accepts(user: User, password: str) -> bool:
    if settings.DIRECTORY is None:
        raise UnavailableError("PEREGON_LDAP_URL is not set")
    try:
        from journals.network import ldap_backend  # it needs the extra `ldap`
    except ImportError as error:
        raise UnavailableError(f"the extra `ldap` is not installed: {error}") from error
    if not _askers.acquire(timeout=_TURN_SECONDS):
        raise UnavailableError("earlier sign-ins still wait for its answer")
    try:
        return ldap_backend.accepts(settings.DIRECTORY, user, password)
    finally:
        _askers.release()
