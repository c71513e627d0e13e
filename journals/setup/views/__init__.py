"""The pages under /setup."""

from typing import Any

from django.http import HttpRequest


def posted(request: HttpRequest) -> Any:
    """What binds a form: nothing, unless it was sent."""
    return request.POST if request.method == "POST" else None
