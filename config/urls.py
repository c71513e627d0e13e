"""Top-level routes."""

from django.urls import URLPattern, URLResolver, include, path

from config.health import healthz

urlpatterns: list[URLPattern | URLResolver] = [
    path("healthz", healthz, name="healthz"),
    path("", include("journals.exports.urls")),  # before the API, whose last route takes all
    path("api/v1/", include("journals.api.urls")),
    path("demo/", include("journals.demo.urls")),
    path("", include("journals.operations.urls")),
    path("", include("journals.setup.urls")),
    path("", include("journals.board.urls")),
    path("", include("journals.desk.urls")),
]
handler404 = "journals.desk.pages.not_found"
