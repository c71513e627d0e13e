"""The status page and the metrics."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from journals.desk.pages import page
from journals.network.authors import Author
from journals.network.models import User
from journals.operations import integrity, status
from journals.operations.condition import Condition
from journals.operations.metrics import Installation
from journals.rules.people import Role


@require_safe
@page(Role.ADMIN)
def status_page(request: HttpRequest, author: Author) -> HttpResponse:
    rows = status.rows(Condition.current())
    troubled = [row.name.lower() for row in rows if row.troubles]
    return render(request, "operations/status.html", {"rows": rows, "troubled": troubled})


@require_safe
@page()
def alarm(request: HttpRequest, author: Author) -> HttpResponse:
    return render(request, "operations/_alarm.html", {"alarming": integrity.is_alarming()})


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if _has_metrics_token(request) or _is_admin(request):
        return HttpResponse(generate_latest(Installation()), CONTENT_TYPE_PLAIN_0_0_4)
    advice = "Send PEREGON_METRICS_TOKEN as a bearer token, or sign in as an administrator.\n"
    if request.user.is_authenticated:
        return HttpResponse(advice, "text/plain", 403)
    return HttpResponse(advice, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})


def _has_metrics_token(request: HttpRequest) -> bool:
    """Not an API token: this one opens nothing else, and works while the database is down."""
    token, sent = settings.METRICS_TOKEN, request.headers.get("Authorization", "")
    return bool(token) and constant_time_compare(sent, f"Bearer {token}")


def _is_admin(request: HttpRequest) -> bool:
    return isinstance(request.user, User) and request.user.role == Role.ADMIN
