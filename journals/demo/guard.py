"""Nothing of the demo runs beside real data."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.http import Http404, HttpResponseBase
from django.views.decorators.csrf import csrf_exempt, csrf_protect

View = Callable[..., HttpResponseBase]


def require_demo() -> None:
    if not settings.DEMO:
        raise CommandError("this command belongs to the demo; start that with `peregon demo`")


def demo_only(view: View) -> View:
    """On a real server the route is simply absent: 404 comes before any other answer."""
    protected = csrf_protect(view)

    @csrf_exempt
    @wraps(view)
    def guarded(*args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.DEMO:
            raise Http404
        return protected(*args, **kwargs)

    return guarded
