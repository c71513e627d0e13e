"""Where the work now in hand came from, so that no caller has to pass a request along."""

import getpass
import os
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from journals.audit.models import Via

Handler = Callable[[HttpRequest], HttpResponseBase]
_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)


@dataclass(frozen=True, slots=True)
class Origin:
    via: Via
    source: str  # a client's address, or the system account that ran a command


def remember_request(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponseBase:
        mark = _request.set(request)
        try:
            return get_response(request)
        finally:
            _request.reset(mark)

    return handle


def current() -> Origin:
    request = _request.get()
    if request is None:
        return Origin(Via.COMMAND, _system_account())
    # The pages' buttons post to the API too, with a session in place of a token.
    by_session = hasattr(request, "session") and settings.SESSION_COOKIE_NAME in request.COOKIES
    is_api = request.path_info.startswith("/api/") and not by_session
    return Origin(Via.API if is_api else Via.PAGE, client_address(request))


def client_address(request: HttpRequest) -> str:
    """Behind a proxy it comes from a header, which may hold any text."""
    try:
        return str(ip_address(request.META.get("REMOTE_ADDR", "").partition("%")[0]))
    except ValueError:
        return ""


def _system_account() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under a number that has no name
        return str(os.getuid())
