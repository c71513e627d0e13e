"""The project's own middleware."""

import logging
from collections.abc import Callable
from functools import lru_cache

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.template.response import SimpleTemplateResponse
from django.urls import resolve
from django.utils.deprecation import MiddlewareMixin

from config import problems

Handler = Callable[[HttpRequest], HttpResponseBase]
# A standby that is still read-only; the server's own failures, such as a write over a quota.
OUTAGE_STATES = ("25006", "XX")

log = logging.getLogger(__name__)
_resolve = lru_cache(maxsize=256)(resolve)


def content_security_policy(get_response: Handler) -> Handler:
    def add_policy(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        return response

    return add_policy


def token_api_shortcut(get_response: Handler) -> Handler:
    """Take token requests straight to their view: they have no session, and so need no CSRF."""

    def route(request: HttpRequest) -> HttpResponseBase:
        has_token = request.META.get("HTTP_AUTHORIZATION", "").startswith("Bearer ")
        if not (has_token and request.path_info.startswith("/api/")):
            return get_response(request)
        request.get_host()  # enforces ALLOWED_HOSTS
        try:
            return _call_view(request)
        except Error as error:
            if not is_outage(error):
                raise
            return _outage_response(request, error)

    return route


def _call_view(request: HttpRequest) -> HttpResponseBase:
    match = request.resolver_match = _resolve(request.path_info)
    response: HttpResponseBase = match.func(request, *match.args, **match.kwargs)
    if isinstance(response, SimpleTemplateResponse):
        response = response.render()
    if isinstance(response, HttpResponse):
        response.headers.setdefault("Content-Length", str(len(response.content)))
    return response


class DatabaseOutageMiddleware(MiddlewareMixin):
    """A database that is down or full is a 503 that says what to do."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _outage_response(request, error) if is_outage(error) else None


def is_outage(error: Exception) -> bool:
    state = getattr(error.__cause__, "sqlstate", None) or ""
    return isinstance(error, OperationalError | InterfaceError) or state.startswith(OUTAGE_STATES)


def _outage_response(request: HttpRequest, error: Exception) -> HttpResponse:
    log.error("database unavailable: %s", error)
    problem, retry = problems.DATABASE_UNAVAILABLE, {"Retry-After": "3"}
    if "text/html" in request.headers.get("Accept", ""):
        page = render_to_string("503.html", {"problem": problem})
        return HttpResponse(page, status=problem.status, headers=retry)
    return HttpResponse(problem.body(), problems.CONTENT_TYPE, problem.status, headers=retry)
