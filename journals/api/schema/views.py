"""The description and its browser. Neither holds any data, so both are open to anyone."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from journals.api.schema.document import as_text


@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(as_text(), "application/json")


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return HttpResponse(render_to_string("api/docs.html"))
