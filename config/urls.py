"""Top-level routes."""

from django.urls import URLPattern, URLResolver, include, path

from config.health import healthz

urlpatterns: list[URLPattern | URLResolver] = [
    path("healthz", healthz, name="healthz"),
    path("api/v1/", include("journals.api.urls")),
    path("demo/", include("journals.demo.urls")),
    path("", include("journals.operations.urls")),
    path("", include("journals.desk.urls")),
]
handler404 = "journals.desk.pages.not_found"
