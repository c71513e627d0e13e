from django.urls import path

import journals.api.urls  # noqa: F401 (registers the `name` converter)
from journals.offline import views

urlpatterns = [
    path("offline/page", views.page_alone),
    path("offline/record/<name:code>", views.last_record),
    path("offline-worker.js", views.worker),  # at the root, so that it may answer for every page
]
