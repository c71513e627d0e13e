"""The description and its browser. Neither holds any data, so both are open to anyone."""

from django.http import HttpResponse
from django.template.loader import render_to_string
from rest_framework.request import Request

from journals.api.schema.document import as_text
from journals.api.views.base import ApiView


class Description(ApiView):
    """This description."""

    route = "schema"
    open_methods, produces = ("GET", "HEAD"), ("application/json",)

    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(as_text(), "application/json")


class Browser(ApiView):
    """A page that browses this description."""

    route = "docs"
    open_methods, produces = ("GET", "HEAD"), ("text/html",)

    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(render_to_string("api/docs.html"))
