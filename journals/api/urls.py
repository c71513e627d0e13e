"""Every route under /api/v1."""

from importlib import import_module
from pkgutil import iter_modules

from django.http import Http404
from django.urls import URLPattern, URLResolver, path, re_path, register_converter
from django.urls.converters import StringConverter

from journals.api import views
from journals.api.views.base import ROUTES as ROUTES
from journals.api.views.base import ApiView


class Name(StringConverter):
    """A code, id or username: nothing that the database could not hold."""

    regex = r"[\w.@+-]{1,64}"


class NotFound(ApiView):
    authentication_classes = permission_classes = ()

    def initial(self, *args: object, **kwargs: object) -> None:
        raise Http404


register_converter(Name, "name")

# Importing a module enters its views in `ROUTES`.
for _module in iter_modules(views.__path__, f"{views.__name__}."):
    import_module(_module.name)
for _name in ("schema", "webhooks"):
    import_module(f"journals.api.{_name}.views")

urlpatterns: list[URLPattern | URLResolver] = [
    *(path(route, view.as_view()) for route, view in sorted(ROUTES.items())),
    re_path(r"", NotFound.as_view()),
]
