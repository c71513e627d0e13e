"""Top-level routes."""

from django.urls import URLPattern, URLResolver, include, path

from config.health import healthz
from journals.api.views.audit import AuditTrail

urlpatterns: list[URLPattern | URLResolver] = [
    path("healthz", healthz, name="healthz"),
    path("", include("journals.desk.urls")),  # routes are tried in turn, so the busiest go first
    # These come before the API, whose last route takes all.
    path("", include("journals.exports.urls")),
    path("", include("journals.board.urls")),
    path("api/v1/audit", AuditTrail.as_view()),
    path("api/v1/", include("journals.api.urls")),
    path("demo/", include("journals.demo.urls")),
    path("", include("journals.operations.urls")),
    path("", include("journals.setup.urls")),
    path("", include("journals.offline.urls")),
    path("", include("journals.manual.urls")),
]
handler404 = "journals.desk.pages.not_found"
